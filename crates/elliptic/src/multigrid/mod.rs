//! Geometric multigrid on one block.
//!
//! The cycle smooths on the way up only. Going down is then a bare restriction, and going up is a
//! function of the coarse solution and the right side, which one pass over memory computes.

mod chain;
mod chebyshev;
mod coarsening;
mod coarsest;
mod discretisation;
mod level;
mod network;
mod portion;
mod stage;
#[cfg(test)]
mod tests;
mod transfer;

use std::array::from_fn;
use std::ops::Range;

use grid_core::End;
use overset::Layout;
use overset::discrete::Partition;
use overset::ranks::Route;

use chain::Thinning;
use coarsest::Coarsest;
pub(crate) use discretisation::{Discretisation, Role};
use level::Level;
pub(crate) use network::{Cell, Network};
use portion::Supply;
use stage::Stage;
use transfer::{Lattice, Transfer};

use crate::SetupError;

/// A level with no more nodes than this is factored.
const COARSEST_NODES: usize = 100;

/// The values on the level below a stage.
struct Coarse<const D: usize> {
    layout: Layout<D>,
    /// The rows that this rank restricts to.
    own: [Range<usize>; D],
    /// Completes the right side.
    supply: Supply<D>,
    /// Fetches what the stage prolongs.
    parents: Route,
    right_side: Vec<f64>,
    solution: Vec<f64>,
}

pub(crate) struct Hierarchy<const D: usize> {
    /// Completes the right side of the finest level.
    supply: Supply<D>,
    stages: Vec<(Stage<D>, Coarse<D>)>,
    coarsest: Coarsest,
}

impl<const D: usize> Hierarchy<D> {
    /// Collective, as its cycles are.
    pub(crate) fn new(
        mut network: Network<D>,
        layout: Layout<D>,
        partition: &Partition<D>,
    ) -> Result<Self, SetupError> {
        let (mut layout, mut stages) =
            (Layout::new(layout.shape(), layout.ghosts(), 0), Vec::new());
        let mut plan = Plan::new(&network, End::Low);
        let (supply, mut partition) = share(&network, &layout, partition.clone(), plan.as_ref());
        while let Some(Plan { coarse, thinnings, weights }) = plan {
            let near = portion::near(&partition, &network.chains, weights.len());
            let parents: [_; D] = from_fn(|d| thinnings[d].parents_of(&near[d]));
            let pieces = partition.mapped(|d, cut| thinnings[d].kept_before(cut));
            let part = (!partition.ranks().is_alone()).then(|| network.within(&near));
            let level = Level::new(part.as_ref().unwrap_or(&network));
            let transfer = Transfer::new(thinnings, &network.chains, &coarse.chains);
            let stage = Stage::new(level, layout, partition.own().clone(), transfer, weights);
            (layout, network) = (Layout::new(coarse.shape(), 0, 0), coarse);
            plan = Plan::new(&network, End::BOTH[(stages.len() + 1) % 2]);
            let own = pieces.own().clone();
            let supply;
            (supply, partition) = share(&network, &layout, pieces, plan.as_ref());
            let [right_side, solution] = [(); 2].map(|()| vec![0.0; network.count()]);
            let parents = partition.route(&layout, portion::rows(&parents));
            stages.push((stage, Coarse { layout, own, supply, parents, right_side, solution }));
        }
        Ok(Self { supply, stages, coarsest: Coarsest::new(&network, &layout)? })
    }

    /// Needed before the first cycle.
    pub(crate) fn set_shift(&mut self, shift: f64, is_singular: bool) -> Result<(), SetupError> {
        self.stages.iter_mut().for_each(|(stage, _)| stage.level.set_shift(shift));
        self.coarsest.set_shift(shift, is_singular)
    }

    /// One V-cycle from zero, on the block's own slots. Returns β. The right side is per unit
    /// volume of the block's coordinates, and zero at nodes that are not live. Its rows that other
    /// ranks own are overwritten.
    pub(crate) fn cycle(&mut self, right_side: &mut [f64], solution: &mut [f64]) -> f64 {
        self.supply.complete(right_side);
        cycle(&mut self.stages, &mut self.coarsest, right_side, solution)
    }
}

/// How a level is coarsened and smoothed.
struct Plan<const D: usize> {
    coarse: Network<D>,
    thinnings: [Thinning; D],
    weights: Vec<f64>,
}

impl<const D: usize> Plan<D> {
    /// Nothing, for the coarsest level.
    fn new(network: &Network<D>, from: End) -> Option<Self> {
        let (coarse, thinnings) =
            (network.count() > COARSEST_NODES).then(|| coarsening::coarsen(network, from))??;
        Some(Self { weights: chebyshev::weights(network, &thinnings), coarse, thinnings })
    }
}

/// How a level whose right side comes in these pieces gets the rest, and the pieces that it works in.
fn share<const D: usize>(
    network: &Network<D>,
    layout: &Layout<D>,
    pieces: Partition<D>,
    plan: Option<&Plan<D>>,
) -> (Supply<D>, Partition<D>) {
    match plan {
        _ if pieces.ranks().is_alone() => (Supply::Halo(Route::default()), pieces),
        Some(plan) if !portion::is_small(pieces.ranks(), network.count()) => {
            let near = portion::near(&pieces, &network.chains, plan.weights.len());
            (Supply::Halo(pieces.route(layout, portion::rows(&near))), pieces)
        }
        _ => (Supply::Gather(pieces, *layout), Partition::whole(network.shape())),
    }
}

fn cycle<const D: usize>(
    stages: &mut [(Stage<D>, Coarse<D>)],
    coarsest: &mut Coarsest,
    right_side: &[f64],
    solution: &mut [f64],
) -> f64 {
    let Some(((stage, coarse), rest)) = stages.split_first_mut() else {
        return coarsest.solve(right_side, solution);
    };
    let next = rest.first().map(|(stage, _)| &stage.level);
    stage.restrict(right_side, next, (&coarse.layout, &coarse.own), &mut coarse.right_side);
    coarse.supply.complete(&mut coarse.right_side);
    let beta = cycle(rest, coarsest, &coarse.right_side, &mut coarse.solution);
    coarse.parents.fetch(&mut [&mut coarse.solution]);
    stage.correct(
        Lattice { layout: &coarse.layout, values: &coarse.solution },
        right_side,
        beta,
        solution,
    );
    beta
}
