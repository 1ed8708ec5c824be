//! The signals that the command catches.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lapwing::{Error, ErrorKind};
use signal_hook::consts::{SIGINT, SIGTERM};

/// Whether a signal has asked for a checkpoint and an end.
#[derive(Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub(crate) fn catch(&self) -> Result<(), Error> {
        let mut signals = [SIGINT, SIGTERM].into_iter().chain(other_endings());
        signals.try_for_each(|signal| catch(signal, Arc::clone(&self.0)))
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The warnings of batch systems, and a closed terminal unless `nohup` is to outlast that.
#[cfg(unix)]
fn other_endings() -> impl Iterator<Item = c_int> {
    use std::io::{IsTerminal, stderr};

    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    // Where the system does not tell, `nohup` shows by taking the output off the terminal.
    let outlasts = crate::process::ignores(SIGHUP).unwrap_or_else(|| !stderr().is_terminal());
    [SIGUSR1, SIGUSR2, SIGXCPU].into_iter().chain((!outlasts).then_some(SIGHUP))
}

/// Ctrl-Break.
#[cfg(windows)]
fn other_endings() -> [c_int; 1] {
    [signal_hook::consts::SIGBREAK]
}

/// A limit on the size of files then gives an error, like a full disk, and does not kill.
pub(crate) fn survive_file_size_limit() -> Result<(), Error> {
    #[cfg(unix)]
    catch(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

fn catch(signal: c_int, flag: Arc<AtomicBool>) -> Result<(), Error> {
    let failure = |error| Error::new(ErrorKind::System, format!("cannot catch signals: {error}"));
    signal_hook::flag::register(signal, flag).map(drop).map_err(failure)
}
