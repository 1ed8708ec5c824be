//! Which grids a study runs.

use crate::error::Failure;

/// An observed order needs so many.
pub(super) const LEAST_GRIDS: usize = 3;

/// Which grids a [`Study`](crate::Study) runs. By default three, each √2 times finer than the last.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(super) ratio: f64,
    pub(super) target: Option<f64>,
    pub(super) max_grids: usize,
}

impl Default for Plan {
    fn default() -> Self {
        Self { ratio: std::f64::consts::SQRT_2, target: None, max_grids: 7 }
    }
}

impl Plan {
    /// Sets how many times finer each grid is than the last, from 1.2 to 4.
    pub fn with_ratio(self, ratio: f64) -> Self {
        Self { ratio, ..self }
    }

    /// Refines until every bar is within this fraction of its value.
    pub fn with_target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Sets the most grids to try for the target. The default is 7, and three are always run.
    pub fn with_max_grids(self, max_grids: usize) -> Self {
        Self { max_grids, ..self }
    }

    pub(super) fn check(self) -> Result<(), Failure> {
        let refuse = |name, value, expected| Err(Failure::Plan { name, value, expected });
        match (self.ratio, self.target) {
            (ratio, _) if !(1.2..=4.0).contains(&ratio) => refuse("ratio", ratio, "1.2 to 4"),
            (_, Some(target)) if !(target > 0.0 && target < 1.0) => {
                refuse("target", target, "a fraction between 0 and 1")
            }
            _ => Ok(()),
        }
    }
}
