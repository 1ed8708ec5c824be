//! The unknowns on one grid, and the splitting step that advances them.

use std::ops::{Add, Range};

use algebra::parallel;
use grid_core::{Axis, Point, Problem, ProblemError, Quantity};
use ndarray::{Array2, ShapeBuilder, s};

use super::fields::{memory, row};
use super::line::LineOperator;
use super::scratch::{Panel, RowBuffers};
use super::{Fields, Location, Metric, Physics, boundary};
use crate::options::Corners;

/// The discrete problem on one grid.
#[derive(Clone, Debug)]
pub(crate) struct AdiLevel {
    pub(crate) metrics: [Metric; 2],
    pub(crate) physics: Physics,
    pub(crate) state: Fields,
    /// The residual, which the sweeps turn into the rate. Only its unknowns have meaning.
    pub(crate) work: Fields,
    /// The body force, less `mean_force`, and the source in the pressure equation.
    pub(crate) forcing: Option<Fields>,
    /// The ∇·u that FAS asks of a coarse level. It is zero on the walls and on the finest level.
    pub(crate) target_divergence: Array2<f64>,
    /// Balanced by a linear pressure outside the iteration, so that gravity costs no digits.
    pub(super) mean_force: Point<2>,
    pub(super) row_buffers: Vec<RowBuffers>,
    pub(super) operator: LineOperator,
    pub(super) panels: Vec<Panel>,
}

impl AdiLevel {
    /// The problem on a grid of at least four cells each way, at its initial velocity.
    pub(crate) fn new(
        problem: &Problem<2>,
        axes: &[Axis; 2],
        corners: Corners,
    ) -> Result<Self, ProblemError> {
        let metrics = axes.each_ref().map(Metric::new);
        let [nx, ny] = axes.each_ref().map(Axis::cells);
        let threads = parallel::useful_threads(nx * ny);
        let mut state = sample(problem, Quantity::InitialVelocity, &metrics)?
            .unwrap_or_else(|| Fields::zeros(&metrics));
        boundary::impose(problem, &metrics, corners, &mut state)?;
        let mut forcing = sample(problem, Quantity::Force, &metrics)?;
        let mean_force = forcing.as_mut().map_or([0.0; 2], |force| remove_mean(force, &metrics));
        Ok(Self {
            physics: Physics::new(problem),
            state,
            work: Fields::zeros(&metrics),
            forcing,
            target_divergence: Array2::zeros([nx + 2, ny + 2].f()),
            mean_force,
            row_buffers: vec![RowBuffers::new(nx); threads],
            operator: LineOperator::new(nx.max(ny)),
            panels: vec![Panel::new(nx.max(ny)); threads],
            metrics,
        })
    }

    pub(crate) fn cells(&self) -> [usize; 2] {
        self.metrics.each_ref().map(Metric::cells)
    }

    /// One step of the stabilising correction (2.1).
    pub(crate) fn relax(&mut self, tau: f64) {
        self.compute_rate(tau);
        self.advance(tau);
    }

    /// Leaves the rate (θⁿ⁺¹ − θⁿ)/τ in `work`. Written for it, (2.2) is
    /// (I − τA₁)(I − τA₂) rate = (A₁ + A₂)θⁿ + Gⁿ.
    pub(crate) fn compute_rate(&mut self, tau: f64) {
        self.compute_residual();
        self.sweep(0, tau);
        self.sweep(1, tau);
    }

    /// Adds τ times the rate in `work` to the state.
    pub(crate) fn advance(&mut self, tau: f64) {
        let _span = tracing::trace_span!("update").entered();
        for location in Location::ALL {
            let [columns, rows] = location.interior(&self.metrics);
            let (pitch, rates) = (self.cells()[0] + 2, &self.work[location]);
            parallel::chunks(
                [&mut memory(&mut self.state[location])[rows.start * pitch..rows.end * pitch]],
                pitch,
                #[inline(always)]
                |start, [state]| {
                    let rates = &row(rates, rows.start + start / pitch)[columns.clone()];
                    let values = state[columns.clone()].iter_mut();
                    values.zip(rates).for_each(|(value, rate)| *value += tau * rate);
                },
            );
        }
    }

    /// Imposes (1.7) on the interior nodes.
    pub(crate) fn remove_mean_pressure(&mut self) {
        let mean = self.node_mean(&self.state.pressure);
        Location::Node.update(&self.metrics, &mut self.state.pressure, |_, p| *p -= mean);
    }

    /// The mean over the interior nodes, weighted by their control volumes.
    pub(crate) fn node_mean(&self, values: &Array2<f64>) -> f64 {
        let [x, y] = &self.metrics;
        let row_sum = |j: usize| {
            let row = row(values, j).iter().zip(&x.per_width).take(x.cells()).skip(1);
            row.map(|(value, per_width)| value / per_width).sum::<f64>() / y.per_width[j]
        };
        let of_rows = |rows: Range<usize>| rows.map(row_sum).sum();
        parallel::reduce(1..y.cells(), x.cells(), &of_rows, f64::add)
            / (x.interior_length() * y.interior_length())
    }
}

/// A vector field on the faces inside the walls, unless it is zero.
fn sample(
    problem: &Problem<2>,
    quantity: Quantity,
    metrics: &[Metric; 2],
) -> Result<Option<Fields>, ProblemError> {
    if problem.field(quantity)?.is_zero() {
        return Ok(None);
    }
    let mut fields = Fields::zeros(metrics);
    for d in 0..2 {
        let [x, y] = [0, 1].map(|axis| Location::Face(d).coordinates(metrics, axis));
        for j in 1..y.len() - 1 {
            for i in 1..x.len() - 1 {
                fields.velocity[d][[i, j]] = problem.sample(quantity, [x[i], y[j]])?[d];
            }
        }
    }
    Ok(Some(fields))
}

fn remove_mean(force: &mut Fields, metrics: &[Metric; 2]) -> Point<2> {
    [0, 1].map(|d| {
        let [x, y] = [0, 1].map(|axis| Location::Face(d).coordinates(metrics, axis).len() - 1);
        let mut sampled = force.velocity[d].slice_mut(s![1..x, 1..y]);
        // Summing departures from one sample leaves exactly nothing of a constant force.
        let first = sampled[[0, 0]];
        let mean = first + sampled.fold(0.0, |sum, f| sum + (f - first)) / sampled.len() as f64;
        sampled -= mean;
        mean
    })
}
