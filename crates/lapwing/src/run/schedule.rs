//! When fields and checkpoints are written.

use std::time::{Duration, Instant};

use crate::communicator::Communicator;
use crate::error::Error;

/// Times that differ by this fraction are the same.
pub(super) const ROUNDING: f64 = 1e-12;
const FIRST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// A wait is at least so many times as long as the writing before it.
const WAIT_PER_WRITING: u32 = 30;

/// A time that the steps must land on.
pub(super) struct Stop {
    pub(super) time: f64,
    /// Whether it is a multiple of `every`.
    pub(super) has_frame: bool,
}

impl Stop {
    pub(super) const NEVER: Self = Self { time: f64::INFINITY, has_frame: false };

    pub(super) fn after(now: f64, end: f64, every: Option<f64>) -> Self {
        let Some(every) = every else { return Self { time: end, has_frame: false } };
        let next = every * ((now * (1.0 + ROUNDING) / every).floor() + 1.0);
        // Fifteen digits make 3 × 0.1 the 0.3 that the user means.
        let next: f64 = format!("{next:.14e}").parse().unwrap_or(next);
        let time = if next >= end * (1.0 - ROUNDING) { end } else { next };
        Self { time, has_frame: next <= end * (1.0 + ROUNDING) }
    }
}

/// Spaces checkpoints by the clock: soon at first, and then ever more seldom.
pub(super) struct CheckpointTimer {
    wait: Duration,
    due: Instant,
}

impl CheckpointTimer {
    pub(super) fn new() -> Self {
        Self { wait: FIRST_WAIT, due: Instant::now() + FIRST_WAIT }
    }

    pub(super) fn when_due(
        &mut self,
        comm: &Communicator,
        write: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = Instant::now();
        if comm.any(start >= self.due) {
            write()?;
            self.wait = LONGEST_WAIT.min(2 * self.wait);
            self.due = Instant::now() + self.wait.max(WAIT_PER_WRITING * start.elapsed());
        }
        Ok(())
    }
}
