//! Setting up a level: the flow's scales, and the force and boundary data at the nodes.

use algebra::parallel;
use grid_core::{
    Axis, Condition, Equations, Grid, Point, Problem, ProblemError, Quantity, Side, indices,
};

use super::operator::offset;
use super::{Operator, P, PpeLevel, SideKind};
use crate::options::{Damping, Options};

/// The damping rate is this many times ν/h², or this many times U/h if that is more, with h the wider
/// spacing. At a higher rate the smoother fails.
const VISCOUS_DAMPING: f64 = 4.0;
const ADVECTIVE_DAMPING: f64 = 0.3;
/// The step, in cells, by which data are read close to a boundary node.
const NEARBY: f64 = 1.0 / 256.0;
/// The viscous decay of a box's longest waves, in ν/L²: their wavenumber squared is a few tens.
const LONGEST_WAVES: f64 = 30.0;
/// An error may be so many times the residual that stands for it.
const ERROR_ALLOWANCE: f64 = 30.0;

/// The size of a flow, judged from its data alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// The greatest boundary speed, or what the forces could drive.
    pub(crate) speed: f64,
    /// The shorter side.
    pub(crate) length: f64,
    /// The greatest speed at which fluid is given to cross a side.
    pub(crate) crossing: f64,
}

impl Scales {
    pub(crate) fn new(problem: &Problem<2>, grid: &Grid<2>) -> Result<Self, ProblemError> {
        let axes = grid.axes();
        let (length, longest) =
            (axes[0].length().min(axes[1].length()), axes[0].length().max(axes[1].length()));
        let (mut speed, mut pressures) = (0.0_f64, [f64::INFINITY, f64::NEG_INFINITY]);
        let mut crossing = 0.0_f64;
        for side in Side::all::<2>().filter(|&side| side_kind(problem, side) != SideKind::Periodic)
        {
            let (n, faces) = (side.direction(), axes[1 - side.direction()].staggered());
            for &along in &faces.nodes()[1..faces.cells()] {
                let mut position = [along; 2];
                position[n] = side.end().pick(axes[n].low(), axes[n].high());
                if side_kind(problem, side) == SideKind::Velocity {
                    let [u, v] = problem.sample(Quantity::BoundaryVelocity(side), position)?;
                    speed = speed.max(u.hypot(v));
                    crossing = crossing.max([u, v][n].abs());
                } else {
                    let traction = problem.sample(Quantity::BoundaryTraction(side), position)?;
                    let (pressure, shear) =
                        (-side.end().outward() * traction[n], traction[1 - n].abs());
                    pressures =
                        [pressures[0].min(pressure - shear), pressures[1].max(pressure + shear)];
                }
            }
        }
        let mut strongest = (pressures[1] - pressures[0]).max(0.0) / longest;
        let (mut first, mut unevenness) = (None, 0.0_f64);
        for cell in indices([8, 8]) {
            let position =
                [0, 1].map(|d| axes[d].low() + (cell[d] as f64 + 0.5) / 8.0 * axes[d].length());
            let [fx, fy] = problem.sample(Quantity::Force, position)?;
            let [first_x, first_y] = *first.get_or_insert([fx, fy]);
            strongest = strongest.max(fx.hypot(fy));
            unevenness = unevenness.max((fx - first_x).hypot(fy - first_y) / 2.0);
        }
        // The peak of channel flow under a force, or the speed of free fall across the box.
        let driven = |force: f64| {
            (force * length * length / (8.0 * problem.viscosity())).min((force * longest).sqrt())
        };
        // A uniform force, such as gravity, may drive nothing, so it counts only if nothing else does.
        let candidates =
            [speed.max(driven(unevenness)), driven(strongest), problem.viscosity() / length];
        let speed = candidates.into_iter().find(|&speed| speed > 0.0).unwrap_or(1.0);
        Ok(Self { speed, length, crossing })
    }

    /// The pressure that goes with a unit velocity: by inertia, and by viscosity.
    pub(crate) fn impedance(&self, operator: &Operator) -> f64 {
        operator.advection * self.speed + LONGEST_WAVES * operator.viscosity / self.length
    }

    /// The factor on a residual that takes errors to decay at the flow's own rate. Where no given
    /// stream flushes them out, only viscosity does, and they may be larger by the Reynolds number.
    /// Without viscosity they are no errors, but other solutions.
    pub(crate) fn slowness(&self, operator: &Operator) -> f64 {
        let slowest = Self { speed: self.crossing, ..*self }.impedance(operator);
        if operator.viscosity > 0.0 {
            self.impedance(operator) / (ERROR_ALLOWANCE * slowest)
        } else {
            0.0
        }
    }
}

pub(crate) fn side_kind(problem: &Problem<2>, side: Side) -> SideKind {
    match problem.condition(side) {
        Condition::Outflow | Condition::Traction(_) => SideKind::Traction,
        Condition::Periodic => SideKind::Periodic,
        _ => SideKind::Velocity,
    }
}

/// Whether sampled data miss being periodic by more than constants rounded to four digits would.
fn jumps(operator: &Operator, components: &[Vec<f64>]) -> bool {
    let size = || components.iter().map(|values| parallel::reach(values, 0.0)).fold(0.0, f64::max);
    let gaps = operator.periodic_pairs().flat_map(|(first, image)| {
        components.iter().map(move |values| (values[first] - values[image]).abs())
    });
    gaps.reduce(f64::max).is_some_and(|gap| gap > 1e-3 * size())
}

impl PpeLevel {
    /// The problem on a uniform grid of at least four cells each way, at its initial velocity.
    pub(crate) fn new(
        problem: &Problem<2>,
        axes: [Axis; 2],
        scales: Scales,
        options: &Options,
    ) -> Result<Self, ProblemError> {
        let spacing = axes.each_ref().map(|axis| axis.length() / axis.cells() as f64);
        let advection = if problem.equations() == Equations::Stokes { 0.0 } else { 1.0 };
        let widest = spacing[0].max(spacing[1]);
        let crossing_rate = advection * scales.speed / widest;
        let damping = (VISCOUS_DAMPING * problem.viscosity() / widest.powi(2))
            .max(ADVECTIVE_DAMPING * crossing_rate);
        let sides = [[Side::Left, Side::Right], [Side::Bottom, Side::Top]];
        let operator = Operator {
            cells: axes.each_ref().map(Axis::cells),
            spacing,
            per_spacing: spacing.map(f64::recip),
            sides: sides.map(|pair| pair.map(|side| side_kind(problem, side))),
            outflows: sides
                .map(|pair| pair.map(|side| matches!(problem.condition(side), Condition::Outflow))),
            viscosity: problem.viscosity(),
            advection,
            damping: if options.damping == Damping::On { damping } else { 0.0 },
            least_rate: 0.1 * crossing_rate,
            scheme: options.scheme,
        };
        let zeros = || [(); 3].map(|()| vec![0.0; operator.node_count()]);
        let mut level = Self {
            grid: Grid::new(axes),
            operator,
            state: zeros(),
            right_side: zeros(),
            work: zeros(),
            force: [Vec::new(), Vec::new()],
            threads: parallel::useful_threads(operator.node_count()),
        };
        if let Some([u, v]) = level.sample(problem, Quantity::InitialVelocity)? {
            [level.state[0], level.state[1]] = [u, v];
        }
        if let Some(force) = level.sample(problem, Quantity::Force)? {
            level.force = force;
            if jumps(&operator, &level.force) {
                tracing::warn!("the force differs at the two periodic sides, so it jumps there");
            }
            operator.copy_to_images(&mut level.force);
            level.add_force(problem)?;
        }
        operator.ring(0).try_for_each(|node| level.add_boundary_data(problem, node))?;
        if jumps(&operator, &level.state[..P]) {
            tracing::warn!(
                "the given velocity differs at the two periodic sides, so it jumps there"
            );
        }
        operator.copy_to_images(&mut level.state);
        operator.copy_to_images(&mut level.right_side);
        Ok(level)
    }

    fn sample(
        &self,
        problem: &Problem<2>,
        quantity: Quantity,
    ) -> Result<Option<[Vec<f64>; 2]>, ProblemError> {
        if problem.field(quantity)?.is_zero() {
            return Ok(None);
        }
        let mut arrays = [(); 2].map(|()| Vec::with_capacity(self.operator.node_count()));
        for node in self.grid.indices() {
            let vector = problem.sample(quantity, self.grid.node(node))?;
            (0..2).for_each(|c| arrays[c].push(vector[c]));
        }
        Ok(Some(arrays))
    }

    /// The force s, and ∇·s. On a wall s also enters the pressure's normal derivative (1.7).
    fn add_force(&mut self, problem: &Problem<2>) -> Result<(), ProblemError> {
        let operator @ Operator { per_spacing, .. } = self.operator;
        let [fx, fy] = &self.force;
        let holds_means = problem.field(Quantity::Force)?.holds_means();
        (0..2).for_each(|c| self.right_side[c].copy_from_slice(&self.force[c]));
        let is_on_side = |node: &[usize; 2]| (0..2).any(|d| operator.side_at(*node, d).is_some());
        for node in self.grid.indices().filter(|node| !is_on_side(node)) {
            let k = operator.neighbours(node);
            self.right_side[P][k([0, 0])] = ((fx[k([1, 0])] - fx[k([-1, 0])]) * per_spacing[0]
                + (fy[k([0, 1])] - fy[k([0, -1])]) * per_spacing[1])
                / 2.0;
            // At a jump the pressure balances the force only if both are means of the two faces' values.
            for (c, force) in self.force.iter().enumerate().filter(|_| holds_means) {
                let [low, middle, high] = [-1, 0, 1].map(|step| force[k(offset(c, step, 0))]);
                self.right_side[c][k([0, 0])] = 0.25 * (low + 2.0 * middle + high);
            }
        }
        for node in operator.ring(0).filter(|node| is_on_side(node) && !operator.is_image(*node)) {
            let mut side = 0.0;
            for d in 0..2 {
                let inward = self.operator.side_at(node, d).map(|(_, inward)| inward as f64);
                if holds_means && inward.is_none() {
                    // Means have a kink at each node, so a slope to one side is not the divergence.
                    let [low, high] =
                        [-1, 1].map(|step| operator.neighbours(node)(offset(d, step, 0)));
                    side += 0.5 * per_spacing[d] * (self.force[d][high] - self.force[d][low]);
                    continue;
                }
                let way = inward.unwrap_or(1.0);
                let [a, b, c] =
                    self.nearby(problem, Quantity::Force, node, d, way, 0.0)?.map(|force| force[d]);
                side += way
                    * per_spacing[d]
                    * ((4.0 * (b - a) - (c - a)) / (2.0 * NEARBY)
                        + inward.map_or(0.0, |_| 2.0 * a));
            }
            let is_open = self.operator.lies_on(node, SideKind::Traction);
            self.right_side[P][self.operator.place(node)] = if is_open { 0.0 } else { side };
        }
        Ok(())
    }

    /// The data at three close points from a node along `d`, the first `skip` steps away.
    fn nearby(
        &self,
        problem: &Problem<2>,
        quantity: Quantity,
        node: [usize; 2],
        d: usize,
        way: f64,
        skip: f64,
    ) -> Result<[Point<2>; 3], ProblemError> {
        let sample = |steps: f64| {
            let mut position = self.grid.node(node);
            position[d] += way * (skip + steps) * NEARBY * self.operator.spacing[d];
            problem.sample(quantity, position)
        };
        Ok([sample(0.0)?, sample(1.0)?, sample(2.0)?])
    }

    /// A side's data at a node. In a corner it is their limit along the side, since a closure may
    /// answer there for its neighbour.
    fn side_data(
        &self,
        problem: &Problem<2>,
        quantity: Quantity,
        node: [usize; 2],
        tangent: usize,
    ) -> Result<Point<2>, ProblemError> {
        let Some((_, inward)) = self.operator.side_at(node, tangent) else {
            return problem.sample(quantity, self.grid.node(node));
        };
        let [a, b, c] = self.nearby(problem, quantity, node, tangent, inward as f64, 1.0)?;
        Ok([0, 1].map(|k| 3.0 * (a[k] - b[k]) + c[k]))
    }

    /// Where two velocity sides disagree in a corner, each gives the component through itself, so
    /// that no fluid passes a wall.
    fn add_boundary_data(
        &mut self,
        problem: &Problem<2>,
        node: [usize; 2],
    ) -> Result<(), ProblemError> {
        let (operator, place) = (self.operator, self.operator.place(node));
        let kind_at = |d: usize| operator.side_at(node, d).map(|(kind, _)| kind);
        let is_own_side = |side: &Side| {
            let d = side.direction();
            !operator.is_periodic(d) && node[d] == side.end().pick(0, operator.cells[d])
        };
        for side in Side::all::<2>().filter(is_own_side) {
            let (n, t) = (side.direction(), 1 - side.direction());
            let shares_corner = kind_at(t) == kind_at(n);
            if kind_at(n) == Some(SideKind::Velocity) {
                let velocity =
                    self.side_data(problem, Quantity::BoundaryVelocity(side), node, t)?;
                self.state[n][place] = velocity[n];
                if !shares_corner {
                    self.state[t][place] = velocity[t];
                }
            } else {
                let traction =
                    self.side_data(problem, Quantity::BoundaryTraction(side), node, t)?;
                let weight = if shares_corner { 0.5 } else { 1.0 };
                self.right_side[P][place] -= weight * side.end().outward() * traction[n];
                self.state[P][place] = self.right_side[P][place];
                // Without viscosity there is no shear to give.
                if operator.viscosity > 0.0 {
                    self.right_side[t][place] += 2.0 * operator.per_spacing[n] * traction[t];
                }
            }
        }
        Ok(())
    }
}
