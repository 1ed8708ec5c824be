//! The residual of the steady equations: the march's own [`Discretisation`], without ∂u/∂t.

use std::array::from_fn;
use std::sync::Arc;

use algebra::parallel;
use grid_core::Quantity;
use overset::{Composite, Ranks};
use sparse::Values;

use super::nodes::Nodes;
use crate::boundary::{SampleTime, Unknown};
use crate::fields::{TimeLevel, at};
use crate::grid::{Space, body_sizes};
use crate::scheme::{DataScales, Discretisation, Setup};
use crate::time_step::{Cfl, CflEstimate, DampingRate, Treatment};
use crate::{Error, Options};

#[derive(Debug)]
pub(super) struct Equations<const D: usize> {
    pub(super) spatial: Discretisation<D>,
    pub(super) nodes: Nodes,
    pub(super) data: DataScales,
    /// α at each node. It follows from the data alone, so no step has a say in the answer.
    pub(super) dampings: Vec<f64>,
    /// The flow that was last evaluated, ghosts and all.
    pub(super) level: TimeLevel<D>,
    damping: DampingRate,
    laplacian: elliptic::Operator<D>,
    /// Scratch: the residual of the pressure equation.
    poisson_residual: Vec<f64>,
}

impl<const D: usize> Equations<D> {
    pub(super) fn new(setup: &Setup<D>, grid: Arc<Composite<D>>) -> Result<Self, Error> {
        let mut spatial = Discretisation::new(setup, Space::new(grid), Options::default(), None)?;
        let force = setup.problem.field(Quantity::Force)?;
        let unsteady = spatial.boundary.faces.iter().find_map(|face| face.data.name_if_unsteady());
        if let Some(data) = unsteady.or((!force.is_steady()).then(|| Quantity::Force.to_string())) {
            return Err(Error::Unsteady { data });
        }
        let data @ DataScales { speed, .. } =
            spatial.sample(SampleTime { time: 0.0, span: 1.0 })?;
        let Discretisation { space, boundary, fluid, .. } = &spatial;
        boundary.check_balance(0.0, speed)?;
        let (viscous, advective) = (2.0 * fluid.viscosity, speed * f64::from(fluid.has_inertia()));
        let nodes = Nodes::new(space, boundary);
        let background = space.grid.blocks()[0].layout().slots();
        let rate = |(&stiffness, slot): (&f64, &usize)| {
            let stiffness = if background.contains(slot) {
                stiffness.min(spatial.source.most_stiffness)
            } else {
                stiffness
            };
            viscous * stiffness + advective * stiffness.sqrt()
        };
        Ok(Self {
            dampings: nodes.stiffnesses.iter().zip(&nodes.slots).map(rate).collect(),
            damping: DampingRate { viscous, advective, cap: f64::INFINITY },
            laplacian: boundary.laplacian(space, Unknown::Pressure).operator()?,
            level: TimeLevel::at_rest(space.grid.slots()),
            poisson_residual: space.zeros(),
            spatial,
            nodes,
            data,
        })
    }

    pub(super) fn ranks(&self) -> &Ranks {
        self.spatial.space.grid.ranks()
    }

    /// The root mean square over the nodes.
    pub(super) fn mean_size(&self, vector: &[Values]) -> f64 {
        sparse::norm(self.ranks(), vector) / (self.nodes.total as f64).sqrt()
    }

    /// The least and the greatest length of the problem: of the domain's sides, and of its bodies.
    pub(super) fn lengths(&self) -> [f64; 2] {
        let grid = &self.spatial.space.grid;
        let sides = grid.blocks()[0].grid().axes().iter().map(|axis| axis.length());
        let widen = |[least, most]: [f64; 2], length: f64| [least.min(length), most.max(length)];
        sides.chain(body_sizes(grid)).fold([f64::INFINITY, 0.0], widen)
    }

    /// Sets `out` to ∂u/∂t and to the residual of the pressure equation over α, a divergence.
    pub(super) fn evaluate(
        &mut self,
        flow: impl Fn(usize) -> Values + Sync,
        cfl: Cfl,
        out: &mut [Values],
    ) -> CflEstimate {
        let Self { spatial, level, poisson_residual, .. } = self;
        self.nodes.scatter(spatial.space.grid.active(), flow, level);
        spatial.apply_boundary_conditions(level);
        spatial.assemble_pressure_source(&mut level.velocity, self.damping);
        self.laplacian.residual(&spatial.source.right_side, &mut level.pressure, poisson_residual);
        spatial.boundary.extend_pressure(&spatial.space, &mut level.pressure);
        let estimate = spatial.momentum().tendency(level, Treatment::Explicit, cfl);

        let beta = if self.spatial.boundary.is_closed() { self.imbalance() } else { 0.0 };
        parallel::update(out, |k, out| {
            let slot = self.nodes.slots[k];
            out[..D].copy_from_slice(&at(&self.level.tendency, slot));
            out[D] = (beta - self.poisson_residual[slot]) / self.dampings[k];
            *out = from_fn(|i| out[i] * self.nodes.masks[k][i]);
        });
        estimate
    }

    /// The β of section 1.3: the part of the residual that is incompatible with the Neumann problem.
    fn imbalance(&self) -> f64 {
        let weights = self.nodes.volumes.iter().zip(&self.dampings).map(|(v, rate)| v / rate);
        let terms =
            weights.zip(&self.nodes.slots).map(|(w, &slot)| [w * self.poisson_residual[slot], w]);
        let own = terms.fold([0.0; 2], |sums, terms| from_fn(|k| sums[k] + terms[k]));
        let [sum, total] = self.ranks().sums(own);
        sum / total
    }
}
