//! The steady equations on one grid: (5) and (6) without ∂u/∂t, and with the march's boundaries.

use std::array::from_fn;
use std::sync::Arc;

use algebra::parallel;
use grid_core::Quantity;
use overset::{Composite, Ranks};
use sparse::Values;

use super::nodes::Nodes;
use crate::boundary::{Boundary, Conditions, Kind, Moment};
use crate::far_field::body_sizes;
use crate::fluid::Fluid;
use crate::forcing::Forcing;
use crate::level::Level;
use crate::momentum::Momentum;
use crate::pressure::{self, Equation, Source};
use crate::recipe::Recipe;
use crate::scheme::Drive;
use crate::space::{Space, at};
use crate::step::DampingRate;
use crate::step::Treatment;
use crate::survey::{Look, Stability, Survey};
use crate::{Closure, Dissipation, Error, PressureCondition, Stepper};

#[derive(Debug)]
pub(super) struct Equations<const D: usize> {
    pub(super) space: Space<D>,
    pub(super) boundary: Boundary<D>,
    pub(super) nodes: Nodes,
    pub(super) fluid: Fluid,
    pub(super) drive: Drive,
    /// α at each node. It follows from the data alone, so no step has a say in the answer.
    pub(super) dampings: Vec<f64>,
    /// The flow that was last evaluated, ghosts and all.
    pub(super) level: Level<D>,
    damping: DampingRate,
    forcing: Forcing<D>,
    source: Source<D>,
    laplacian: elliptic::Operator<D>,
    /// Scratch: the residual of the pressure equation.
    misfit: Vec<f64>,
}

impl<const D: usize> Equations<D> {
    pub(super) fn new(recipe: &Recipe<D>, grid: Arc<Composite<D>>) -> Result<Self, Error> {
        let problem = &recipe.problem;
        let conditions = Conditions::new(problem, &grid, &recipe.body_velocities)?;
        let space = Space::new(Arc::clone(&grid));
        let mut boundary = Boundary::new(&space, &conditions, None)?;
        let force = problem.field(Quantity::Force)?.clone();
        let unsteady = boundary.faces.iter().find_map(|face| face.data.name_if_unsteady());
        if let Some(data) = unsteady.or((!force.is_steady()).then(|| Quantity::Force.to_string())) {
            return Err(Error::Unsteady { data });
        }
        let mut forcing = Forcing::new(&space, force, recipe.force_divergence.clone());
        let speed = boundary.sample(Moment { time: 0.0, span: 1.0 })?;
        let drive = Drive {
            speed,
            force: forcing.sample(&space, |values| boundary.extrapolate(values), 0.0)?,
        };
        boundary.check_balance(0.0, speed)?;
        let fluid = Fluid { viscosity: problem.viscosity(), equations: problem.equations() };
        let (viscous, advective) = (2.0 * fluid.viscosity, speed * f64::from(fluid.has_inertia()));
        let nodes = Nodes::new(&space, &boundary);
        let rate = |stiffness: &f64| viscous * stiffness + advective * stiffness.sqrt();
        Ok(Self {
            dampings: nodes.stiffnesses.iter().map(rate).collect(),
            damping: DampingRate { viscous, advective, most: f64::INFINITY },
            source: Source::new(&space, &boundary, Closure::Conservative),
            laplacian: pressure::poisson(&space, &boundary).operator()?,
            level: Level::at_rest(&space),
            misfit: space.zeros(),
            space,
            boundary,
            nodes,
            fluid,
            drive,
            forcing,
        })
    }

    pub(super) fn ranks(&self) -> &Ranks {
        self.space.grid.ranks()
    }

    /// The root mean square over the nodes.
    pub(super) fn mean_size(&self, vector: &[Values]) -> f64 {
        sparse::norm(self.ranks(), vector) / (self.nodes.total as f64).sqrt()
    }

    /// Whether no outflow fixes the level of the pressure.
    pub(super) fn is_closed(&self) -> bool {
        self.boundary.faces.iter().all(|face| face.kind != Kind::Outflow)
    }

    /// The least and the greatest length of the problem: of the domain's sides, and of its bodies.
    pub(super) fn lengths(&self) -> [f64; 2] {
        let grid = &self.space.grid;
        let sides = grid.blocks()[0].grid().axes().iter().map(|axis| axis.length());
        let widen = |[least, most]: [f64; 2], length: f64| [least.min(length), most.max(length)];
        sides.chain(body_sizes(grid)).fold([f64::INFINITY, 0.0], widen)
    }

    /// Sets `out` to ∂u/∂t and to the mass that the pressure equation lacks in unit time and volume.
    pub(super) fn evaluate(
        &mut self,
        flow: impl Fn(usize) -> Values + Sync,
        look: Look,
        out: &mut [Values],
    ) -> Survey {
        let Self { space, boundary, forcing, level, source, misfit, nodes, .. } = self;
        let (fluid, damping) = (self.fluid, self.damping);
        let (closure, condition) = (Closure::Conservative, PressureCondition::CurlCurl);
        nodes.scatter(space.grid.active(), flow, level);
        boundary.fill(space, &mut level.velocity);
        let equation = Equation { space, forcing, fluid, closure, condition, damping };
        source.prepare(&equation, boundary, &level.velocity);
        boundary.close(Kind::Given, space, &mut level.velocity, None);
        self.laplacian.residual(&source.right_side, &mut level.pressure, misfit);
        pressure::extend_behind_outflows(boundary, &mut level.pressure);
        let (dissipation, stability) =
            (Dissipation::WhereNeeded, Stability::new(Stepper::default(), space.grid.order()));
        let nodes = &boundary.moving;
        let momentum = Momentum { space, boundary, nodes, forcing, fluid, dissipation, stability };
        let survey = momentum.evaluate(level, Treatment::Explicit, look);

        let beta = if self.is_closed() { self.imbalance() } else { 0.0 };
        parallel::update(out, |k, out| {
            let slot = self.nodes.slots[k];
            out[..D].copy_from_slice(&at(&self.level.rate, slot));
            out[D] = (beta - self.misfit[slot]) / self.dampings[k];
            *out = from_fn(|i| out[i] * self.nodes.masks[k][i]);
        });
        survey
    }

    /// The β of section 1.3: the part of the misfit that no pressure can take away.
    fn imbalance(&self) -> f64 {
        let weights = self.nodes.volumes.iter().zip(&self.dampings).map(|(v, rate)| v / rate);
        let terms = weights.zip(&self.nodes.slots).map(|(w, &slot)| [w * self.misfit[slot], w]);
        let own = terms.fold([0.0; 2], |sums, terms| from_fn(|k| sums[k] + terms[k]));
        let [sum, total] = self.ranks().sums(own);
        sum / total
    }
}
