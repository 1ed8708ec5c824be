//! The local correction, which follows the global one on overlapping grids and at fourth order. It is
//! multiplicative Schwarz: a V-cycle on each grid but the background in turn, and sweeps of the [`band`]s.

use overset::{Order, Runs};

use super::band::{self, Band};
use crate::SetupError;
use crate::multigrid::{Discretisation, Hierarchy};
use crate::system::{BlockSetup, System};
use crate::vector::axpy;

const BAND_SWEEPS: usize = 2;

#[derive(Default)]
pub(crate) struct LocalCorrection<const D: usize> {
    /// One for each block but the background.
    subdomains: Vec<Subdomain<D>>,
    /// One for each block.
    bands: Vec<Band>,
}

impl<const D: usize> LocalCorrection<D> {
    pub(crate) fn new(system: &System<D>, setups: &[BlockSetup<D>]) -> Result<Self, SetupError> {
        if setups.len() == 1 && system.grid.order() == Order::Second {
            return Ok(Self::default());
        }
        let in_band = band::flags(system, setups);
        let nodes = |block: usize| system.equations.of_block(block);
        let subdomain = |block: usize| Subdomain::new(&setups[block], nodes(block));
        let band = |block: usize| Band::new(system, &nodes(block).filtered(|slot| in_band[slot]));
        Ok(Self {
            subdomains: (1..setups.len()).map(subdomain).collect::<Result<_, _>>()?,
            bands: (0..setups.len()).map(band).collect(),
        })
    }

    pub(crate) fn set_shift(&mut self, shift: f64) -> Result<(), SetupError> {
        self.subdomains.iter_mut().try_for_each(|block| block.hierarchy.set_shift(shift, false))
    }

    /// Improves a correction whose border is `beta`.
    pub(crate) fn improve(
        &mut self,
        system: &System<D>,
        residual: &[f64],
        correction: &mut [f64],
        beta: f64,
    ) {
        if self.bands.is_empty() {
            return;
        }
        system.set_dirichlet(correction, None);
        if !system.grid.is_explicit() {
            system.grid.exchange(correction);
        }
        // The V-cycles are of second order, so fourth-order equations need one more round.
        for _ in 0..=system.grid.order().reach() {
            for block in (1..self.bands.len()).chain([0]) {
                if block == 0 {
                    system.grid.exchange_into(block, correction);
                } else {
                    system.exchange_block(block, correction);
                    self.subdomains[block - 1].cycle(system, residual, correction, beta);
                }
                for _ in (0..BAND_SWEEPS).filter(|_| !self.bands[block].is_empty) {
                    system.grid.exchange_halo(block, correction);
                    self.bands[block].sweep(system.shift, residual, correction, beta);
                }
            }
        }
    }
}

/// One block, with the values around it held.
struct Subdomain<const D: usize> {
    hierarchy: Hierarchy<D>,
    nodes: Runs<D>,
    /// The slot at which the vectors below begin.
    first: usize,
    jacobians: Vec<f64>,
    right_side: Vec<f64>,
    change: Vec<f64>,
}

impl<const D: usize> Subdomain<D> {
    fn new(setup: &BlockSetup<D>, nodes: Runs<D>) -> Result<Self, SetupError> {
        let layout = *setup.block.layout();
        let (first, zeros) = (layout.slots().start, || vec![0.0; layout.slots().len()]);
        let mut jacobians = zeros();
        for (node, slot) in nodes.iter().flat_map(|run| run.nodes()) {
            jacobians[slot - first] = setup.jacobian(node);
        }
        let matrix = Discretisation::new(setup).of_equations();
        let hierarchy = Hierarchy::new(matrix, layout, setup.block.partition())?;
        Ok(Self { hierarchy, nodes, first, jacobians, right_side: zeros(), change: zeros() })
    }

    fn cycle(&mut self, system: &System<D>, residual: &[f64], correction: &mut [f64], beta: f64) {
        let Self { hierarchy, nodes, first, jacobians, right_side, change } = self;
        nodes.reduce_from(
            *first,
            [right_side],
            #[inline(always)]
            |run, [out]| {
                system.residual_on(run, residual, correction, beta, out);
                out.iter_mut().zip(&jacobians[run.start - *first..]).for_each(|(r, j)| *r *= j);
                []
            },
        );
        hierarchy.cycle(right_side, change);
        nodes.reduce(
            [correction],
            #[inline(always)]
            |run, [correction]| {
                axpy(correction, 1.0, &change[run.start - *first..]);
                []
            },
        );
    }
}
