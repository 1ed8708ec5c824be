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
    pub(crate) back_offs: u32,
}

impl Watchdog {
    pub(crate) fn new(start: &Fields) -> Self {
        Self { best: start.clone(), trend: Trend::default(), back_offs: 0 }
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

    /// Goes back to the best iterate.
    pub(crate) fn restore(&self, state: &mut Fields) {
        state.assign(&self.best);
    }

    /// Starts a clean record for a gentler iteration, or returns the failure if that has been done
    /// `most` times or cannot help.
    pub(crate) fn back_off(&mut self, failure: Failure, most: u32) -> Result<(), Failure> {
        let is_worth_retrying = self.back_offs < most && self.trend.best() > ROUND_OFF;
        if !is_worth_retrying {
            return Err(failure);
        }
        (self.trend, self.back_offs) = (Trend::default(), self.back_offs + 1);
        Ok(())
    }
}
