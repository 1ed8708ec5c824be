//! What the user sees. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use lapwing::{Communicator, Error};
use tracing::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Console {
    /// With a progress bar.
    Terminal,
    /// With a line of progress now and then.
    Plain,
    /// With warnings only.
    Quiet,
    /// For all ranks but the first, which would only repeat it.
    Silent,
}

impl Console {
    pub(crate) fn new(comm: &Communicator, is_quiet: bool, is_tracing: bool) -> Self {
        let can_redraw = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        match (comm.is_first(), is_quiet) {
            (false, _) => Self::Silent,
            (true, true) => Self::Quiet,
            _ if can_redraw && !is_tracing => Self::Terminal,
            _ => Self::Plain,
        }
    }

    pub(crate) fn is_quiet(self) -> bool {
        matches!(self, Self::Quiet | Self::Silent)
    }

    /// A closed pipe must not end a run, so a failure to print is passed over.
    pub(crate) fn say(self, text: impl Display) {
        if !self.is_quiet() {
            let _ = writeln!(io::stdout(), "{text}");
        }
    }

    pub(crate) fn warn(self, text: impl Display) {
        if self != Self::Silent {
            remark(format_args!("warning: {text}"));
        }
    }
}

pub(crate) fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// An error may repeat the user's text, which must not steer the terminal.
pub(crate) fn report(error: &Error) {
    remark(
        format!("error: {error}")
            .replace(|sign: char| sign.is_control() && sign != '\n', "\u{fffd}"),
    );
}

pub(crate) fn trace(verbosity: u8) {
    if verbosity > 0 {
        let level = if verbosity == 1 { Level::DEBUG } else { Level::TRACE };
        let timer = tracing_subscriber::fmt::time::uptime();
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_timer(timer)
            .with_writer(io::stderr)
            .log_internal_errors(false)
            .init();
    }
}
