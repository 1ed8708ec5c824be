//! Jacobian-free Newton-Krylov on one grid, with pseudo-transient continuation.
//!
//! A step solves (σ − F′)δ = F by GMRES, where products with F′ are differences of true residuals.
//! Norms are taken after the preconditioner, so they measure errors in the flow (Deuflhard 2004).
//! The factor by which a step reduces the residual decides the next σ.

use std::array::from_fn;

use algebra::parallel;
use sparse::{Gmres, Values};

use super::equations::Equations;
use super::jacobian::{Advection, Jacobian};
use super::preconditioner::Preconditioner;
use super::scales::Scales;
use crate::Error;
use crate::time_step::{Cfl, CflEstimate};

/// In 2D, multigrid is as fast as LU from so many points on, in half the memory.
const LEAST_MULTIGRID: usize = 100_000;
/// If it takes more products than this, LU takes over, unless the factors would take gigabytes.
const SLOW_PRODUCTS: usize = 60;
const MAX_DIRECT: usize = 1_000_000;
const RESTART: usize = 40;
const MAX_PRODUCTS: usize = 200;
/// The scaled size of the change over which F is differenced.
const DIFFERENCE: f64 = 1e-7;
/// Of a linear solve.
const LOOSEST_TOLERANCE: f64 = 0.05;
/// Steps aim to leave this fraction of their residual, and are rejected above the next.
const TARGET_REDUCTION: f64 = 0.4;
const MAX_REDUCTION: f64 = 1.0;
/// The preconditioner is rebuilt once the scaled flow has changed by so much.
const REBUILD_DISTANCE: f64 = 0.02;

/// So many steps solve the Stokes equations to rounding.
const CREEPING_STEPS: usize = 5;
/// The error below which their solution is as good as found.
const NEAR: f64 = 1e-4;

/// How near the start is to the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guess {
    Far,
    Near,
}

#[derive(Debug)]
pub(super) struct Newton<const D: usize> {
    pub(super) equations: Equations<D>,
    pub(super) flow: Vec<Values>,
    pub(super) estimate: CflEstimate,
    /// F at the flow.
    residual: Vec<Values>,
    jacobian: Jacobian<D>,
    preconditioner: Option<Preconditioner>,
    gmres: Gmres,
    /// σ: one over the step in pseudo-time, or zero for Newton's own method.
    rate: f64,
    distance: f64,
}

impl<const D: usize> Newton<D> {
    pub(super) fn new(equations: Equations<D>) -> Self {
        let grid = &equations.spatial.space.grid;
        let is_direct = D == 2 && grid.points() < LEAST_MULTIGRID;
        let advection = if is_direct { Advection::Central } else { Advection::Upwind };
        Self {
            jacobian: Jacobian::new(grid.blocks(), advection),
            flow: equations.nodes.zeros(),
            residual: equations.nodes.zeros(),
            estimate: CflEstimate::default(),
            preconditioner: None,
            gmres: Gmres::new(equations.ranks(), RESTART),
            rate: 0.0,
            distance: 0.0,
            equations,
        }
    }

    pub(super) fn start(&mut self, flow: Vec<Values>, guess: Guess) {
        let masked = |(values, mask): (&Values, &Values)| from_fn(|k| values[k] * mask[k]);
        self.flow = flow.iter().zip(&self.equations.nodes.masks).map(masked).collect();
        self.evaluate();
        let is_far = guess == Guess::Far && self.equations.spatial.fluid.has_inertia();
        self.rate =
            if is_far { Scales::new(&self.equations, &self.flow, 0.0).rates[0] } else { 0.0 };
    }

    /// Starts again from the solution of the Stokes equations, if that nearly solves these too, as it
    /// does in a parallel flow at any Reynolds number. Tells whether it does.
    pub(super) fn try_creeping_flow(&mut self, tolerance: f64) -> Result<bool, Error> {
        let (earlier, rate, fluid) = (self.flow.clone(), self.rate, self.equations.spatial.fluid);
        self.equations.spatial.fluid.equations = grid_core::Equations::Stokes;
        self.preconditioner = None;
        self.start(self.equations.nodes.zeros(), Guess::Near);
        let outcome = (0..CREEPING_STEPS).try_for_each(|_| self.step(f64::EPSILON).map(drop));
        (self.equations.spatial.fluid, self.preconditioner) = (fluid, None);
        let creeping = std::mem::take(&mut self.flow);
        self.start(creeping, Guess::Near);
        let is_near = outcome.and_then(|()| self.step(tolerance))? < NEAR;
        if !is_near {
            self.start(earlier, Guess::Near);
            self.rate = rate;
        }
        Ok(is_near)
    }

    /// Frees the memory that only steps need.
    pub(super) fn release(&mut self) {
        (self.preconditioner, self.gmres) = (None, Gmres::new(self.equations.ranks(), RESTART));
    }

    /// Takes a step toward a tolerance, and returns the error that is left.
    pub(super) fn step(&mut self, tolerance: f64) -> Result<f64, Error> {
        let mut preconditioner = self.current_preconditioner()?;
        let (scales, rate) = (preconditioner.scales, self.rate);
        let mut right_side = self.residual.clone();
        preconditioner.apply(&self.equations, &mut right_side);
        let before = self.equations.mean_size(&right_side);
        let accuracy =
            if rate > 0.0 { LOOSEST_TOLERANCE } else { before.max(0.3 * tolerance / before) };
        let (change, products) =
            self.solve(&mut preconditioner, &right_side, accuracy.clamp(1e-4, LOOSEST_TOLERANCE));

        let trial = (0..change.len()).map(moved(&self.flow, 1.0, &change, &scales)).collect();
        let earlier = std::mem::replace(&mut self.flow, trial);
        self.evaluate();
        let mut remainder = right_side;
        for ((remainder, residual), change) in remainder.iter_mut().zip(&self.residual).zip(&change)
        {
            *remainder = *residual;
            (0..D).for_each(|m| remainder[m] -= rate * scales.of_values[m] * change[m]);
        }
        preconditioner.apply(&self.equations, &mut remainder);
        let (after, size) =
            (self.equations.mean_size(&remainder), self.equations.mean_size(&change));
        let reduction = if after <= tolerance && rate == 0.0 { 0.0 } else { after / before };
        let points = self.equations.nodes.total;
        tracing::debug!(points, rate, products, size, reduction);
        self.preconditioner = Some(preconditioner);
        if products > SLOW_PRODUCTS {
            self.prefer_direct();
        }
        let is_taken = reduction < MAX_REDUCTION || after == 0.0;
        if is_taken {
            self.distance += size;
        } else {
            self.flow = earlier;
            self.evaluate();
        }
        self.rate = next_rate(rate, if after == 0.0 { 0.0 } else { reduction }, &scales);
        // A short step in pseudo-time changes little, however far the answer is.
        Ok(if is_taken && rate == 0.0 { after } else { before * (1.0 + rate / scales.rates[1]) })
    }

    /// Where advection dominates, the upwind Jacobian that multigrid needs is a poor approximation.
    fn prefer_direct(&mut self) {
        let grid = &self.equations.spatial.space.grid;
        if D == 2 && grid.points() <= MAX_DIRECT && self.jacobian.advection() == Advection::Upwind {
            (self.jacobian, self.preconditioner) =
                (Jacobian::new(grid.blocks(), Advection::Central), None);
        }
    }

    fn evaluate(&mut self) {
        let _span = tracing::trace_span!("residual").entered();
        self.estimate =
            self.equations.evaluate(|k| self.flow[k], Cfl::Estimate, &mut self.residual);
    }

    fn current_preconditioner(&mut self) -> Result<Preconditioner, Error> {
        let _span = tracing::trace_span!("preconditioner").entered();
        let is_like = |rate: f64| (0.5 * rate..=2.0 * rate).contains(&self.rate);
        match self.preconditioner.take() {
            Some(old) if self.distance < REBUILD_DISTANCE && is_like(old.rate) => Ok(old),
            earlier => {
                self.distance = 0.0;
                let scales = Scales::new(&self.equations, &self.flow, self.rate);
                Preconditioner::new(&self.jacobian, &self.equations, scales, self.rate, earlier)
            }
        }
    }

    /// The δ for a preconditioned residual, and the products that it took.
    fn solve(
        &mut self,
        preconditioner: &mut Preconditioner,
        right_side: &[Values],
        accuracy: f64,
    ) -> (Vec<Values>, usize) {
        let _span = tracing::trace_span!("gmres").entered();
        let Self { equations, flow, residual, gmres, rate, .. } = self;
        let (scales, epsilon) =
            (preconditioner.scales, DIFFERENCE * (equations.nodes.total as f64).sqrt());
        let apply = |direction: &[Values], out: &mut [Values]| {
            equations.evaluate(moved(flow, epsilon, direction, &scales), Cfl::Skip, out);
            parallel::update(out, |node, out| {
                let (residual, direction) = (residual[node], direction[node]);
                *out = from_fn(|k| (residual[k] - out[k]) / epsilon);
                (0..D).for_each(|m| out[m] += *rate * scales.of_values[m] * direction[m]);
            });
            preconditioner.apply(equations, out);
        };
        let mut change = right_side.to_vec();
        let outcome = gmres.solve(apply, right_side, &mut change, accuracy, MAX_PRODUCTS);
        (change, outcome.iterations)
    }
}

fn moved(
    flow: &[Values],
    length: f64,
    direction: &[Values],
    scales: &Scales,
) -> impl Fn(usize) -> Values {
    let factors = scales.of_values.map(|unit| length * unit);
    move |node| from_fn(|k| flow[node][k] + factors[k] * direction[node][k])
}

/// The σ after a step that left this fraction of its residual.
fn next_rate(rate: f64, reduction: f64, scales: &Scales) -> f64 {
    let [fast, slow] = scales.rates;
    if !(reduction < MAX_REDUCTION) {
        return (4.0 * rate).max(0.05 * fast);
    }
    let next = rate * (reduction / TARGET_REDUCTION).clamp(0.1, 1.0);
    // Below this, a step outlasts all that the flow does.
    if next < (0.1 * slow).clamp(0.001 * fast, 0.01 * fast) { 0.0 } else { next }
}
