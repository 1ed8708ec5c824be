//! Detecting divergence and stalls, with the best iterate kept for a restart.

use grid_core::{Failure, Trend};

use crate::scheme::Fields;

/// An iteration that stalls below this has met round-off, which no backing off cures.
const ROUND_OFF: f64 = 1e-11;

/// Follows the residual, and keeps the iterate from the last time that it halved.
#[derive(Clone, Debug)]
pub(crate) struct Watchdog {
    best: Fields,
    trend: Trend,
}

impl Watchdog {
    pub(crate) fn new(start: &Fields) -> Self {
        Self { best: start.clone(), trend: Trend::default() }
    }

    /// Takes note of an iterate. It is a stall if `patience` steps have not halved the residual.
    pub(crate) fn review(
        &mut self,
        state: &Fields,
        residual: f64,
        patience: usize,
    ) -> Result<(), Failure> {
        if self.trend.review(residual, patience)? {
            self.best.assign(state);
        }
        Ok(())
    }

    /// Whether a gentler iteration could do better than this one has.
    pub(crate) fn is_worth_retrying(&self) -> bool {
        self.trend.best() > ROUND_OFF
    }

    /// Goes back to the best iterate.
    pub(crate) fn restore(&self, state: &mut Fields) {
        state.assign(&self.best);
    }

    /// Starts a clean record, for a changed iteration.
    pub(crate) fn forget(&mut self) {
        self.trend = Trend::default();
    }
}
