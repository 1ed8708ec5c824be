//! A case under `splitstep`.

use std::borrow::Borrow;
use std::cell::OnceCell;
use std::sync::Arc;

use flow_io::plot::{GridPlot, Role};
use grid_core::{Flow, Point, Progress, Side};
use overset::{AssemblyError, Component, Composite, Probe, Quadrature, Status};
use splitstep::{ArrayLayout, State};

use super::engine::Engine;
use super::scheme::Scheme;
use super::solver::{Grids, Reading, Sample, Solver, StateParts, outlets};
use crate::case::ParsedCase;
use crate::error::Error;
use crate::solver_error::SolverError;

pub(super) struct Overlapping<const D: usize> {
    case: Arc<ParsedCase<D>>,
    engine: Engine<D>,
    /// Made again after the grids have moved.
    stencils: OnceCell<Stencils<D>>,
    /// For the mean pressure, where no outflow sets its level. It is slow to make, and often unused.
    volume: OnceCell<Option<Quadrature>>,
}

struct Stencils<const D: usize> {
    /// Those that are not inside a body.
    probes: Vec<Option<Probe<D>>>,
    outlets: Vec<(Side, Vec<Probe<D>>)>,
}

impl<const D: usize> Overlapping<D> {
    pub(super) fn new(case: &Arc<ParsedCase<D>>, scheme: Scheme) -> Result<Self, Error> {
        let grid = parts(case, scheme).and_then(|parts| parts.build());
        let grid = grid.map_err(|error| case.refuse_assembly(error));
        let grid = case.comm.agree(grid)?.divided(&case.comm);
        let buried = case.output.probes.iter().position(|&point| grid.probe(point).is_err());
        if let Some(index) = buried.filter(|_| !case.has_moving_bodies()) {
            return Err(case.refuse_probe(index));
        }
        let volume = outlets(case).is_empty().then(|| grid.volume_quadrature()).transpose();
        let volume = case.comm.agree(volume.map_err(|error| case.refuse("domain", error)))?.into();
        let engine =
            Engine::new(case, grid, scheme.step_rules).map_err(|error| case.refuse_march(error))?;
        Ok(Self { case: Arc::clone(case), engine, stencils: OnceCell::new(), volume })
    }

    fn stencils(&self) -> &Stencils<D> {
        let probe = |&point: &Point<D>| self.engine.grid().probe(point).ok();
        let on_side =
            |(side, points): (Side, Vec<_>)| (side, points.iter().filter_map(probe).collect());
        self.stencils.get_or_init(|| Stencils {
            probes: self.case.output.probes.iter().map(probe).collect(),
            outlets: outlets(&self.case).into_iter().map(on_side).collect(),
        })
    }

    fn follow_grids(&mut self) {
        if self.case.has_moving_grids() {
            (self.stencils, self.volume) = Default::default();
        }
    }

    fn pressure_level(&self) -> f64 {
        let is_closed = || self.stencils().outlets.is_empty();
        let volume = self
            .volume
            .get_or_init(|| is_closed().then(|| self.engine.grid().volume_quadrature().ok())?);
        volume
            .as_ref()
            .map_or(0.0, |volume| volume.integral(self.engine.pressure()) / volume.measure())
    }

    fn velocities(&self, probes: &[Probe<D>]) -> Vec<Point<D>> {
        let at = |probe: &Probe<D>| self.engine.velocity().map(|component| probe.value(component));
        let mut velocities: Vec<_> = probes.iter().map(at).collect();
        self.case.comm.sum(velocities.as_flattened_mut());
        velocities
    }

    fn samples(
        &self,
        probes: impl Iterator<Item = Option<impl Borrow<Probe<D>>>>,
    ) -> Vec<Option<Sample<D>>> {
        let (mut is_found, mut numbers) = (Vec::new(), Vec::new());
        for probe in probes {
            is_found.push(probe.is_some());
            let functions = self.engine.velocity().into_iter().chain([self.engine.pressure()]);
            numbers.extend(
                functions.map(|f| probe.as_ref().map_or(0.0, |probe| probe.borrow().value(f))),
            );
        }
        self.case.comm.sum(&mut numbers);
        let level = if numbers.is_empty() { 0.0 } else { self.pressure_level() };
        let sample = |(numbers, is_found): (&[f64], bool)| {
            let (velocity, pressure) =
                (std::array::from_fn(|d| numbers[d]), self.case.density * (numbers[D] - level));
            is_found.then_some(Sample { velocity, pressure })
        };
        numbers.chunks(D + 1).zip(is_found).map(sample).collect()
    }
}

pub(super) fn parts<const D: usize>(
    case: &ParsedCase<D>,
    scheme: Scheme,
) -> Result<overset::Builder<D>, AssemblyError> {
    let periodic = (0..D).filter(|&d| case.domain.periodic[d]);
    let background = periodic.fold(
        Component::cartesian("domain", case.domain.unrefined().axes()?),
        Component::with_periodic,
    );
    let mut builder =
        Composite::builder(background).order(scheme.order).refinement(case.domain.refinement);
    for patch in &case.patches {
        builder = builder.component(match patch.frame {
            Some(frame) => Component::turned(&patch.name, patch.domain.axes()?, frame),
            None => Component::cartesian(&patch.name, patch.domain.axes()?),
        });
    }
    Ok(case.bodies.iter().fold(builder, |builder, body| builder.body(body.shape.solid.clone())))
}

impl<const D: usize> Solver<D> for Overlapping<D> {
    fn step(&mut self, stop: f64) -> Result<Progress, SolverError> {
        self.follow_grids();
        Ok(self.engine.step(stop)?)
    }

    fn reading(&self) -> Reading<D> {
        let Stencils { probes, outlets } = self.stencils();
        let samples = self.samples(probes.iter().map(Option::as_ref));
        let poses: Vec<_> = self.case.bodies.iter().map(|body| self.engine.pose(body)).collect();
        let bodies = self.case.bodies.iter().zip(&poses);
        Reading {
            probes: samples.into_iter().map(|sample| sample.unwrap_or(Sample::UNKNOWN)).collect(),
            loads: bodies
                .map(|(body, pose)| {
                    self.engine.loads(&body.name, pose.center).unwrap_or(grid_core::Loads::UNKNOWN)
                })
                .collect(),
            poses,
            outlets: outlets
                .iter()
                .map(|(side, probes)| (*side, self.velocities(probes)))
                .collect(),
            speed: self.engine.speed(),
            doubts: self.engine.doubts(self.case.solve.goal),
        }
    }

    fn sample(&self, points: &[Point<D>]) -> Vec<Option<Sample<D>>> {
        self.samples(points.iter().map(|&point| self.engine.grid().probe(point).ok()))
    }

    fn flow(&self) -> Flow<D> {
        let level = self.pressure_level();
        self.engine.flow().map_pressure(|pressure| self.case.density * (pressure - level))
    }

    fn state_layout(&self) -> Vec<ArrayLayout> {
        if let Engine::Marching(solver) = &self.engine { solver.state_layout() } else { Vec::new() }
    }

    fn state_parts(&self) -> StateParts<'_> {
        let Engine::Marching(solver) = &self.engine else { return Box::new(std::iter::empty()) };
        Box::new(solver.whole_state().1)
    }

    fn restore(&mut self, state: &State) -> Result<(), SolverError> {
        self.follow_grids();
        let Engine::Marching(solver) = &mut self.engine else { return Ok(()) };
        Ok(solver.restore(state)?)
    }

    fn grids(&self) -> Grids {
        let grid = self.engine.grid();
        Grids {
            count: grid.blocks().len(),
            points: grid.points(),
            corners: grid.rounded_corners().to_vec(),
            walls: grid.fitted_walls().to_vec(),
        }
    }

    fn held_grids(&self) -> Vec<usize> {
        let blocks = self.engine.grid().blocks();
        (0..blocks.len()).filter(|&k| !blocks[k].partition().own()[0].is_empty()).collect()
    }

    fn picture(&self) -> GridPlot<D> {
        let grid = self.engine.grid();
        grid.blocks().iter().fold(GridPlot::default(), |plot, block| {
            plot.with_grid(block.name(), block.grid(), |index| {
                match grid.status()[block.slot(index.map(|k| k as isize))] {
                    Status::Active => Role::Solved,
                    Status::Interpolated => Role::Interpolated,
                    _ => Role::Hole,
                }
            })
        })
    }
}
