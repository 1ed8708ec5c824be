//! Noticing that an iteration has gone astray, and remembering where it was best.

use grid_core::Failure;

use crate::scheme::Fields;

/// A residual this many times the best one will not come back.
const RUNAWAY: f64 = 1e4;
/// An iteration that stalls below this has met round-off, which no backing off cures.
const ROUND_OFF: f64 = 1e-11;

/// Follows the residual, and keeps the iterate from the last time that it halved.
#[derive(Clone, Debug)]
pub(crate) struct Watchdog {
    best: Fields,
    best_residual: f64,
    steps_since_best: usize,
}

impl Watchdog {
    pub(crate) fn new(start: &Fields) -> Self {
        Self { best: start.clone(), best_residual: f64::INFINITY, steps_since_best: 0 }
    }

    /// Takes note of an iterate. It is a stall if `patience` steps have not halved the residual.
    pub(crate) fn review(
        &mut self,
        state: &Fields,
        residual: f64,
        patience: usize,
    ) -> Result<(), Failure> {
        self.steps_since_best += 1;
        if !residual.is_finite() || residual > RUNAWAY * self.best_residual {
            return Err(Failure::Diverged);
        }
        if residual <= self.best_residual / 2.0 {
            self.best.assign(state);
            (self.best_residual, self.steps_since_best) = (residual, 0);
        }
        if self.steps_since_best > patience { Err(Failure::Stalled) } else { Ok(()) }
    }

    /// Whether a gentler iteration could do better than this one has.
    pub(crate) fn is_worth_retrying(&self) -> bool {
        self.best_residual > ROUND_OFF
    }

    /// Goes back to the best iterate.
    pub(crate) fn restore(&self, state: &mut Fields) {
        state.assign(&self.best);
    }

    /// Starts a clean record, for a changed iteration.
    pub(crate) fn forget(&mut self) {
        (self.best_residual, self.steps_since_best) = (f64::INFINITY, 0);
    }
}
