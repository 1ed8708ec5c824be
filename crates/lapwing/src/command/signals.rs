//! The signals that the command catches.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lapwing::{Error, ErrorKind};
use signal_hook::consts::{SIGINT, SIGTERM};

/// Whether Ctrl-C or SIGTERM has asked for a checkpoint and an end.
#[derive(Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub(crate) fn catch(&self) -> Result<(), Error> {
        [SIGINT, SIGTERM].into_iter().try_for_each(|signal| catch(signal, Arc::clone(&self.0)))
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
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
