//! The cycle on Poisson's equation alone, which §2 takes as its yardstick.

use grid_core::{Condition, Grid, Point, Problem};

use super::Fas;
use crate::hierarchy::MIN_CELLS;
use crate::scheme::{P, Scales, SideKind};
use crate::{Cycle, Error, Options};

impl Cycle {
    /// The mean residual of Δp = 0 at the start and after each of `count` cycles. On a
    /// [wall](Condition::Wall) ∂p/∂n is zero, and on an [outflow](Condition::Outflow) p is.
    ///
    /// # Errors
    /// If the grid does not suit the method, or the condition is neither of those.
    #[doc(hidden)]
    pub fn poisson_residuals(
        self,
        grid: &Grid<2>,
        sides: Condition<2>,
        start: impl Fn(Point<2>) -> f64,
        count: usize,
    ) -> Result<Vec<f64>, Error> {
        grid.check_cartesian(MIN_CELLS, super::BYTES_PER_CELL)?;
        grid.check_uniform()?;
        // Without viscosity and inertia the velocity drops out of (2.5) and (2.10).
        let (problem, scales) = (
            Problem::stokes(0.0).with_boundaries(sides),
            Scales { speed: 1.0, length: 1.0, crossing: 0.0 },
        );
        let mut fas = Fas::new(&problem, grid.axes(), scales, &Options::paper(), self)?;
        // The momentum equations are still relaxed, and need a diagonal.
        fas.shift = 1.0;
        fas.hierarchy.levels.iter_mut().for_each(|level| level.operator.least_rate = 1.0);

        let finest = &mut fas.hierarchy.levels[0];
        let operator = finest.operator;
        for node in grid.indices().filter(|&node| !operator.lies_on(node, SideKind::Traction)) {
            finest.state[P][operator.place(node)] = start(grid.node(node));
        }
        let residual = |done: usize| {
            if done > 0 {
                fas.run_cycle(0);
            }
            let finest = &mut fas.hierarchy.levels[0];
            finest.compute_residual();
            finest.work[P].iter().map(|r| r.abs()).sum::<f64>() / operator.node_count() as f64
        };
        Ok((0..=count).map(residual).collect())
    }
}
