//! Geometric multigrid on one block: V(0, ν) cycles with semi-coarsening and a Chebyshev smoother.
//!
//! There is no pre-smoothing. Going down is then a bare restriction, and going up is a function of the
//! coarse solution and the right side, which one pass over memory computes.

mod chebyshev;
mod coarsest;
mod discretisation;
mod galerkin;
mod grid1d;
mod halo;
mod level;
mod matrix;
mod smoother;
#[cfg(test)]
mod tests;
mod transfer;

use std::array::from_fn;
use std::ops::Range;

use grid_core::End;
use overset::Layout;
use overset::discrete::Partition;
use overset::ranks::Route;

use coarsest::Coarsest;
pub(crate) use discretisation::{Discretisation, Role};
use grid1d::Coarsening;
use halo::RightSideExchange;
use level::MultigridLevel;
pub(crate) use matrix::{LevelMatrix, Stencil};
use smoother::Smoother;
use transfer::{LevelValues, Transfer};

use crate::SetupError;

/// A level with no more nodes than this is factored.
const COARSEST_NODES: usize = 100;

/// The values on the next coarser level.
struct Coarse<const D: usize> {
    layout: Layout<D>,
    /// The rows that this rank restricts to.
    own: [Range<usize>; D],
    /// Completes the right side.
    exchange: RightSideExchange<D>,
    /// Fetches the values that the finer level prolongs.
    parents: Route,
    right_side: Vec<f64>,
    solution: Vec<f64>,
}

pub(crate) struct Hierarchy<const D: usize> {
    /// Completes the right side of the finest level.
    exchange: RightSideExchange<D>,
    levels: Vec<(MultigridLevel<D>, Coarse<D>)>,
    coarsest: Coarsest,
}

impl<const D: usize> Hierarchy<D> {
    /// Collective, as its cycles are.
    pub(crate) fn new(
        mut matrix: LevelMatrix<D>,
        layout: Layout<D>,
        partition: &Partition<D>,
    ) -> Result<Self, SetupError> {
        let (mut layout, mut levels) =
            (Layout::new(layout.shape(), layout.ghosts(), 0), Vec::new());
        let mut plan = LevelPlan::new(&matrix, End::Low);
        let (exchange, mut partition) =
            distribute(&matrix, &layout, partition.clone(), plan.as_ref());
        while let Some(LevelPlan { coarse, coarsenings, weights }) = plan {
            let near = halo::near(&partition, &matrix.axes, weights.len());
            let parents: [_; D] = from_fn(|d| coarsenings[d].parents_of(&near[d]));
            let pieces = partition.mapped(|d, cut| coarsenings[d].kept_before(cut));
            let part = (!partition.ranks().is_alone()).then(|| matrix.within(&near));
            let smoother = Smoother::new(part.as_ref().unwrap_or(&matrix));
            let transfer = Transfer::new(coarsenings, &matrix.axes, &coarse.axes);
            let level =
                MultigridLevel::new(smoother, layout, partition.own().clone(), transfer, weights);
            (layout, matrix) = (Layout::new(coarse.shape(), 0, 0), coarse);
            plan = LevelPlan::new(&matrix, End::BOTH[(levels.len() + 1) % 2]);
            let own = pieces.own().clone();
            let exchange;
            (exchange, partition) = distribute(&matrix, &layout, pieces, plan.as_ref());
            let [right_side, solution] = [(); 2].map(|()| vec![0.0; matrix.count()]);
            let parents = partition.route(&layout, halo::rows(&parents));
            levels.push((level, Coarse { layout, own, exchange, parents, right_side, solution }));
        }
        Ok(Self { exchange, levels, coarsest: Coarsest::new(&matrix, &layout)? })
    }

    /// Needed before the first cycle.
    pub(crate) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.levels.iter_mut().for_each(|(level, _)| level.smoother.set_shift(shift));
        self.coarsest.set_shift(shift, is_singular)
    }

    /// One V-cycle from zero, on the block's own slots. Returns β. The right side is per unit
    /// volume of the block's coordinates, and zero at nodes that are not active. Its rows that other
    /// ranks own are overwritten.
    pub(crate) fn cycle(&mut self, right_side: &mut [f64], solution: &mut [f64]) -> f64 {
        self.exchange.complete(right_side);
        cycle(&mut self.levels, &mut self.coarsest, right_side, solution)
    }
}

/// How a level is coarsened and smoothed.
struct LevelPlan<const D: usize> {
    coarse: LevelMatrix<D>,
    coarsenings: [Coarsening; D],
    weights: Vec<f64>,
}

impl<const D: usize> LevelPlan<D> {
    /// Nothing, for the coarsest level.
    fn new(matrix: &LevelMatrix<D>, from: End) -> Option<Self> {
        let (coarse, coarsenings) =
            (matrix.count() > COARSEST_NODES).then(|| galerkin::coarsen(matrix, from))??;
        Some(Self { weights: chebyshev::weights(matrix, &coarsenings), coarse, coarsenings })
    }
}

/// For a right side that is restricted in these pieces: how it is completed, and the partition that
/// the level works in. A small level is agglomerated.
fn distribute<const D: usize>(
    matrix: &LevelMatrix<D>,
    layout: &Layout<D>,
    pieces: Partition<D>,
    plan: Option<&LevelPlan<D>>,
) -> (RightSideExchange<D>, Partition<D>) {
    match plan {
        _ if pieces.ranks().is_alone() => (RightSideExchange::Halo(Route::default()), pieces),
        Some(plan) if !halo::is_small(pieces.ranks(), matrix.count()) => {
            let near = halo::near(&pieces, &matrix.axes, plan.weights.len());
            (RightSideExchange::Halo(pieces.route(layout, halo::rows(&near))), pieces)
        }
        _ => (RightSideExchange::Gather(pieces, *layout), Partition::whole(matrix.shape())),
    }
}

fn cycle<const D: usize>(
    levels: &mut [(MultigridLevel<D>, Coarse<D>)],
    coarsest: &mut Coarsest,
    right_side: &[f64],
    solution: &mut [f64],
) -> f64 {
    let Some(((level, coarse), rest)) = levels.split_first_mut() else {
        return coarsest.solve(right_side, solution);
    };
    let next = rest.first().map(|(level, _)| &level.smoother);
    level.restrict(right_side, next, (&coarse.layout, &coarse.own), &mut coarse.right_side);
    coarse.exchange.complete(&mut coarse.right_side);
    let beta = cycle(rest, coarsest, &coarse.right_side, &mut coarse.solution);
    coarse.parents.fetch(&mut [&mut coarse.solution]);
    level.correct(
        LevelValues { layout: &coarse.layout, values: &coarse.solution },
        right_side,
        beta,
        solution,
    );
    beta
}
