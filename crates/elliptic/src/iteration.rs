//! One solve: preconditioned Richardson iteration while that converges fast, and GCR after that.

use crate::gcr::Gcr;
use crate::preconditioner::Preconditioner;
use crate::system::System;
use crate::vector::axpy;
use crate::{Report, SolveError, Tolerance};

/// A Richardson step that leaves more of the residual than this is slow.
const SLOW: f64 = 0.12;
/// A residual within so many times the estimate of rounding is rounding.
const ROUNDING_MARGIN: f64 = 2.0;
/// Squares overflow or vanish for norms beyond this, or below its reciprocal.
const EXTREME: f64 = 1e100;

#[derive(Clone, Copy, PartialEq)]
enum Start {
    Cold,
    Warm,
}

pub(crate) struct Iteration<'a, const D: usize> {
    pub(crate) system: &'a System<D>,
    pub(crate) preconditioner: &'a mut Preconditioner<D>,
    pub(crate) gcr: &'a mut Gcr,
    pub(crate) residual: &'a mut [f64],
    pub(crate) right_side: &'a [f64],
    pub(crate) solution: &'a mut [f64],
    pub(crate) beta: f64,
    /// Norms are multiplied by this.
    pub(crate) scale: f64,
}

impl<const D: usize> Iteration<'_, D> {
    pub(crate) fn run(
        mut self,
        tolerance: Tolerance,
        [least, limit]: [usize; 2],
    ) -> Result<Report, SolveError> {
        let is_zero = |run: overset::Run<D>| self.solution[run.slots()].iter().all(|&u| u == 0.0);
        let is_warm = self.system.grid.ranks().any(!self.system.equations.iter().all(is_zero));
        let start = if is_warm { Start::Warm } else { Start::Cold };
        let reference = self.residual_of_zero(start)?;
        let mut norm = if start == Start::Cold { reference } else { self.warm_start(reference) };
        let (target, mut iterations) = (tolerance.fraction() * reference, 0);
        // Unknown until the solution is roughly known, and not needed while convergence is fast.
        let mut rounding = 0.0;
        while norm > if iterations < least { 0.0 } else { target } && iterations < limit {
            let before = norm;
            norm = if rounding > 0.0 && norm > target && self.gcr.can_step() {
                self.accelerate(target.max(0.25 * rounding), &mut iterations, limit)
            } else {
                iterations += 1;
                self.correct()
            };
            tracing::trace!(iterations, residual = norm / reference);
            // The first correction turns a smooth residual into a rough one, which may be larger.
            if norm > target && norm > SLOW * before && iterations > 1 {
                rounding = self.rounding(reference);
                if norm <= rounding {
                    break;
                }
            }
        }
        if !norm.is_finite() {
            return Err(self.not_finite());
        }
        let relative = |norm: f64| if norm == 0.0 { 0.0 } else { norm / reference };
        if norm > target {
            let rounding = self.rounding(reference);
            if norm > rounding || matches!(tolerance, Tolerance::Relative(_)) {
                let [residual, rounding] = [norm, rounding].map(relative);
                let tolerance = tolerance.fraction();
                return Err(SolveError::Shortfall { iterations, residual, tolerance, rounding });
            }
        }
        if self.system.is_singular() {
            self.remove_mean();
        }
        Ok(Report { iterations, residual: relative(norm), beta: self.beta })
    }

    /// The norm that tolerances refer to. Also chooses the scale.
    fn residual_of_zero(&mut self, start: Start) -> Result<f64, SolveError> {
        let zero = match start {
            Start::Cold => &mut *self.solution,
            Start::Warm => {
                self.system.grid.update(&mut self.gcr.next().values, |_, value| *value = 0.0);
                &mut self.gcr.next().values
            }
        };
        self.system.constrain(zero, Some(self.right_side));
        let mut norm = self.system.residual(self.right_side, zero, 0.0, 1.0, self.residual);
        if !(EXTREME.recip()..EXTREME).contains(&norm) {
            self.scale = if norm < 1.0 { EXTREME.powi(2) } else { EXTREME.powi(-2) };
            norm = self.system.residual(self.right_side, zero, 0.0, self.scale, self.residual);
        }
        if norm.is_finite() { Ok(norm) } else { Err(self.not_finite()) }
    }

    /// Starts from the given solution, unless zero is better.
    fn warm_start(&mut self, reference: f64) -> f64 {
        self.system.constrain(self.solution, Some(self.right_side));
        let mut norm = self.measure();
        if self.system.is_singular() && norm.is_finite() {
            self.beta = mean(self.system, self.residual);
            norm = self.measure();
        }
        if norm <= reference && reference > 0.0 {
            return norm;
        }
        self.system.equations.iter().for_each(|run| self.solution[run.slots()].fill(0.0));
        self.beta = 0.0;
        self.measure()
    }

    fn measure(&mut self) -> f64 {
        self.system.exchange(self.solution, Some(self.right_side));
        self.system.residual(self.right_side, self.solution, self.beta, self.scale, self.residual)
    }

    fn correct(&mut self) -> f64 {
        let correction = &mut self.gcr.next().values;
        self.beta += self.preconditioner.correct(self.system, self.residual, correction);
        self.system.equations.reduce(
            [self.solution],
            #[inline(always)]
            |run, [solution]| {
                axpy(solution, 1.0, &correction[run.slots()]);
                []
            },
        );
        self.measure()
    }

    /// Runs GCR until its own residual meets `target`, and returns the true one.
    fn accelerate(&mut self, target: f64, iterations: &mut usize, limit: usize) -> f64 {
        self.gcr.restart();
        let mut norm = f64::INFINITY;
        while norm > target && *iterations < limit {
            let next = self.gcr.next();
            next.beta = self.preconditioner.correct(self.system, self.residual, &mut next.values);
            norm = self.gcr.step(
                self.system,
                self.scale,
                [self.solution, self.residual],
                &mut self.beta,
            );
            *iterations += 1;
        }
        self.measure()
    }

    fn rounding(&mut self, reference: f64) -> f64 {
        let of_solution =
            self.system.rounding(self.solution, self.scale, &mut self.gcr.next().values);
        ROUNDING_MARGIN * (of_solution + f64::EPSILON * reference)
    }

    /// The last row of the bordered system: the values sum to zero.
    fn remove_mean(&mut self) {
        let mean = mean(self.system, self.solution);
        self.system.equations.reduce(
            [self.solution],
            #[inline(always)]
            |_, [solution]| {
                solution.iter_mut().for_each(|value| *value -= mean);
                []
            },
        );
        self.system.exchange(self.solution, Some(self.right_side));
    }

    fn not_finite(&self) -> SolveError {
        let (grid, slots) =
            (&self.system.grid, self.system.equations.iter().flat_map(|run| run.slots()));
        let sizes = slots.map(|slot| (slot, self.residual[slot].abs()));
        let own = sizes.reduce(|a, b| if b.1.total_cmp(&a.1).is_gt() { b } else { a });
        let position = grid.position(grid.ranks().worst(own.unwrap_or_default()).0);
        SolveError::NotFinite { position: position.map_or(Vec::new(), Vec::from) }
    }
}

fn mean<const D: usize>(system: &System<D>, values: &[f64]) -> f64 {
    let [sum] = system.equations.reduce(
        [],
        #[inline(always)]
        |run, []| [crate::vector::sum(&values[run.slots()])],
    );
    sum / system.equations.total() as f64
}
