//! A case under one of the three steady methods.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::sync::Arc;

use flow_io::plot::{GridPlot, Role};
use grid_core::{Equations, Field, Flow, Grid, Loads, Point, Progress};
use stokes_sor::Domain;

use super::prepare::Unready;
use super::rings::{self, Ring};
use super::solver::{Doubts, Grids, Pose, Reading, Sample, Solver, outlets};
use crate::case::{Body, ParsedCase};
use crate::error::Error;
use crate::solver_error::SolverError;

/// A point meant to be on a circle may be this fraction of a cell inside it.
const WALL_SLACK: f64 = 0.05;

pub(super) struct Steady {
    case: Arc<ParsedCase<2>>,
    solver: AnySolver,
    rings: Vec<Ring>,
    /// That of the last step, with a kinematic pressure.
    flow: OnceCell<Flow<2>>,
}

enum AnySolver {
    OpsplitAdi(opsplit_adi::Solver),
    PpeMultigrid(ppe_multigrid::Solver),
    StokesSor(Box<stokes_sor::Solver>),
}

pub(super) fn opsplit_adi(case: &Arc<ParsedCase<2>>) -> Result<Steady, Unready> {
    let options = opsplit_adi::Options::default().with_tolerance(case.solve.steady_tolerance());
    let solver = opsplit_adi::Solver::with_options(&case.problem, &grid(case)?, options);
    let solver = solver.map_err(|error| match error {
        opsplit_adi::Error::Problem(error) => Unready::Case(case.refuse_problem(error)),
        error => Unready::Method(case.refuse("domain", error)),
    })?;
    Steady::new(case, AnySolver::OpsplitAdi(solver), Vec::new())
}

pub(super) fn ppe_multigrid(case: &Arc<ParsedCase<2>>) -> Result<Steady, Unready> {
    let options = ppe_multigrid::Options::default().with_tolerance(case.solve.steady_tolerance());
    let solver = ppe_multigrid::Solver::with_options(&case.problem, &grid(case)?, options);
    let solver = solver.map_err(|error| match error {
        ppe_multigrid::Error::Problem(error) => Unready::Case(case.refuse_problem(error)),
        error => Unready::Method(case.refuse("domain", error)),
    })?;
    Steady::new(case, AnySolver::PpeMultigrid(solver), Vec::new())
}

pub(super) fn stokes_sor(case: &Arc<ParsedCase<2>>) -> Result<Steady, Unready> {
    let rings = rings::around_bodies(case).map_err(|limit| case.refuse("body", limit))?;
    let corner = case.domain.ranges.map(|range| range[0]);
    let size = case.domain.ranges.map(|[low, high]| high - low);
    let mut background = Domain::rectangle(corner, size, case.domain.cells());
    let mut domains = Vec::new();
    for (body, ring) in case.bodies.iter().zip(&rings) {
        let [low, high] = [-ring.hole, ring.hole].map(|half| body.shape.center.map(|x| x + half));
        background = background.with_hole(low, high);
        let annulus = Domain::annulus(body.shape.center, ring.radii, ring.cells);
        domains.push(body.velocity.iter().cloned().fold(annulus, Domain::with_body_velocity));
    }
    domains.insert(0, background);
    let options = stokes_sor::Options::default().with_tolerance(case.solve.steady_tolerance());
    let solver = stokes_sor::Solver::with_options(&case.problem, &domains, options);
    let solver = solver.map_err(|error| match error {
        stokes_sor::Error::Problem(error) => Unready::Case(case.refuse_problem(error)),
        error => Unready::Method(case.refuse("domain", error)),
    })?;
    Steady::new(case, AnySolver::StokesSor(Box::new(solver)), rings)
}

fn grid(case: &ParsedCase<2>) -> Result<Grid<2>, Error> {
    case.domain.axes().map(Grid::new).map_err(|error| case.refuse("domain", error))
}

impl Steady {
    fn new(
        case: &Arc<ParsedCase<2>>,
        solver: AnySolver,
        rings: Vec<Ring>,
    ) -> Result<Self, Unready> {
        let steady = Self { case: Arc::clone(case), solver, rings, flow: OnceCell::new() };
        let buried = case.output.probes.iter().position(|&point| steady.in_fluid(point).is_none());
        buried.map_or(Ok(steady), |index| Err(Unready::Case(case.refuse_probe(index))))
    }

    fn kinematic_flow(&self) -> &Flow<2> {
        self.flow.get_or_init(|| match &self.solver {
            AnySolver::OpsplitAdi(solver) => solver.flow(),
            AnySolver::PpeMultigrid(solver) if !outlets(&self.case).is_empty() => solver.flow(),
            AnySolver::PpeMultigrid(solver) => with_zero_mean(solver.flow()),
            AnySolver::StokesSor(solver) => with_zero_mean(solver.flow()),
        })
    }

    /// The point, or the nearest one on a circle if it lies only just inside.
    fn in_fluid(&self, point: Point<2>) -> Option<Point<2>> {
        self.case.bodies.iter().try_fold(point, |point, body| {
            let (center, radius) = (body.shape.center, body.shape.reach);
            let distance = (point[0] - center[0]).hypot(point[1] - center[1]);
            let slack = WALL_SLACK * self.case.domain.spacings()[0].min(radius);
            let outward = |d: usize| center[d] + (point[d] - center[d]) * radius / distance;
            (distance >= radius - slack)
                .then(|| if distance < radius { [0, 1].map(outward) } else { point })
        })
    }

    fn sample_at(&self, point: Point<2>) -> Option<Sample<2>> {
        let (flow, point) = (self.kinematic_flow(), self.in_fluid(point)?);
        Some(Sample {
            velocity: flow.velocity_at(point).ok()?,
            pressure: self.case.density * flow.pressure_at(point).ok()?,
        })
    }

    /// By the trapezoidal rule over the nodes of the wall.
    fn loads(&self, body: &Body<2>, ring: &Ring) -> Loads<2> {
        let (center, radius, count) = (body.shape.center, ring.radii[0], ring.cells[1] as f64);
        let piece = |k: usize| {
            let (sin, cos) = (TAU * k as f64 / count).sin_cos();
            (
                [center[0] + radius * cos, center[1] + radius * sin],
                [cos, sin].map(|n| -n * TAU * radius / count),
            )
        };
        self.kinematic_flow()
            .loads((0..ring.cells[1]).map(piece), self.case.problem.viscosity(), center)
            .unwrap_or(Loads::UNKNOWN)
    }
}

fn with_zero_mean(flow: Flow<2>) -> Flow<2> {
    let mean = flow.pressure().mean();
    flow.map_pressure(|pressure| pressure - mean)
}

impl Solver<2> for Steady {
    fn step(&mut self, _: f64) -> Result<Progress, SolverError> {
        self.flow.take();
        Ok(match &mut self.solver {
            AnySolver::OpsplitAdi(solver) => solver.step()?,
            AnySolver::PpeMultigrid(solver) => solver.step()?,
            AnySolver::StokesSor(solver) => solver.step()?,
        })
    }

    fn reading(&self) -> Reading<2> {
        let (case, flow) = (&*self.case, self.kinematic_flow());
        let velocities = |points: Vec<Point<2>>| {
            points.into_iter().filter_map(|point| flow.velocity_at(point).ok()).collect()
        };
        let samples = self.sample(&case.output.probes);
        let bodies = case.bodies.iter().zip(&self.rings);
        let outlets = outlets(case).into_iter().map(|(side, points)| (side, velocities(points)));
        let has_inertia = case.solve.equations == Equations::NavierStokes;
        Reading {
            probes: samples.into_iter().map(|sample| sample.unwrap_or(Sample::UNKNOWN)).collect(),
            loads: bodies.map(|(body, ring)| self.loads(body, ring)).collect(),
            poses: case.bodies.iter().map(Pose::at_rest).collect(),
            outlets: outlets.collect(),
            speed: flow.greatest_component(),
            doubts: Doubts {
                unresolved: if has_inertia {
                    flow.unresolved_share(case.problem.viscosity())
                } else {
                    0.0
                },
                narrow_peaks: grid(case)
                    .map_or(Vec::new(), |grid| case.problem.integrated(&grid, 0).1),
                ..Doubts::default()
            },
        }
    }

    fn sample(&self, points: &[Point<2>]) -> Vec<Option<Sample<2>>> {
        points.iter().map(|&point| self.sample_at(point)).collect()
    }

    fn flow(&self) -> Flow<2> {
        self.kinematic_flow().clone().map_pressure(|pressure| self.case.density * pressure)
    }

    fn grids(&self) -> Grids {
        if self.rings.is_empty() {
            let points = self.case.domain.cells().iter().map(|cells| cells + 1).product();
            return Grids { count: 1, points, corners: Vec::new(), walls: Vec::new() };
        }
        let fields = self.kinematic_flow().pressure().fields();
        let points =
            fields.iter().map(|field| field.node_values().iter().flatten().count()).sum::<usize>();
        // The nodes on the periodic boundary of a ring are listed twice.
        let repeated: usize = self.rings.iter().map(|ring| ring.cells[0] + 1).sum();
        Grids {
            count: fields.len(),
            points: points - repeated,
            corners: Vec::new(),
            walls: Vec::new(),
        }
    }

    fn picture(&self) -> GridPlot<2> {
        let names =
            ["domain"].into_iter().chain(self.case.bodies.iter().map(|body| body.name.as_str()));
        let fields = names.zip(self.kinematic_flow().pressure().fields());
        fields.fold(GridPlot::default(), |plot, (name, field)| {
            plot.with_grid(name, field.grid(), |index| role(field, index))
        })
    }
}

/// The edge of a hole, and the outer edge of a ring, take their values from another grid.
fn role(field: &Field<2>, [i, j]: [usize; 2]) -> Role {
    let [nx, ny] = field.grid().cells();
    let near = |k: usize, last: usize| k.saturating_sub(1)..=(k + 1).min(last);
    let is_beside_hole = near(i, nx).any(|i| near(j, ny).any(|j| field.get([i, j]).is_none()));
    match field.get([i, j]) {
        None => Role::Hole,
        Some(_) if is_beside_hole || field.grid().mapping().is_some() && i == nx => {
            Role::Interpolated
        }
        Some(_) => Role::Solved,
    }
}
