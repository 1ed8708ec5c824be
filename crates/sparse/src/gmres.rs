//! Restarted GMRES (Saad and Schultz 1986).

use std::ops::{Add, Range};

use algebra::block::axpy;
use algebra::parallel;
use ranks::Ranks;

use crate::{Values, WIDTH};

/// A restart that leaves more of the residual than this is the last.
const STAGNATION: f64 = 0.95;

/// Solves Ax = b from products with A alone. A preconditioner is part of both.
#[derive(Debug)]
pub struct Gmres {
    /// It grows as needed.
    basis: Vec<Vec<Values>>,
    restart: usize,
    ranks: Ranks,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The products with A.
    pub iterations: usize,
    /// The norm of the residual, over that of b.
    pub residual: f64,
}

fn dot(ranks: &Ranks, a: &[Values], b: &[Values]) -> f64 {
    let of_part = |part: Range<usize>| {
        let mut sums = [0.0; WIDTH];
        for (a, b) in a[part.clone()].iter().zip(&b[part]) {
            (0..WIDTH).for_each(|i| sums[i] += a[i] * b[i]);
        }
        sums.iter().sum()
    };
    ranks.sums([parallel::reduce(0..a.len(), 1, &of_part, f64::add)])[0]
}

/// The 2-norm over all ranks.
pub fn norm(ranks: &Ranks, vector: &[Values]) -> f64 {
    dot(ranks, vector, vector).sqrt()
}

fn axpy_all(sum: &mut [Values], factor: f64, term: &[Values]) {
    parallel::zip(sum, term, |sum, term| axpy(sum, factor, term));
}

/// Returns the norm that the vector had.
fn normalize(ranks: &Ranks, vector: &mut [Values]) -> f64 {
    let length = norm(ranks, vector);
    let factor = if length > 0.0 { length.recip() } else { 0.0 };
    parallel::update(vector, |_, values| *values = values.map(|x| x * factor));
    length
}

impl Gmres {
    /// One that starts again after so many iterations, and holds as many vectors.
    pub fn new(ranks: &Ranks, restart: usize) -> Self {
        Self { basis: Vec::new(), restart: restart.max(1), ranks: ranks.clone() }
    }

    /// Sets `x`, from zero, until the residual is `tolerance` times b, it stagnates, or `limit`
    /// products are spent. `apply` sets its second argument to A times its first.
    pub fn solve(
        &mut self,
        mut apply: impl FnMut(&[Values], &mut [Values]),
        b: &[Values],
        x: &mut [Values],
        tolerance: f64,
        limit: usize,
    ) -> Outcome {
        x.fill([0.0; WIDTH]);
        let (reference, mut iterations) = (norm(&self.ranks, b), 0);
        let (mut residual, mut length) = (b.to_vec(), reference);
        while length > tolerance * reference && iterations < limit {
            let (before, most) = (length, self.restart.min(limit - iterations));
            iterations += self.cycle(&mut apply, &mut residual, x, tolerance * reference, most);
            length = norm(&self.ranks, &residual);
            if length > STAGNATION * before {
                break;
            }
        }
        Outcome { iterations, residual: if reference == 0.0 { 0.0 } else { length / reference } }
    }

    /// Improves `x` and its residual within one Krylov space, and returns its dimension.
    fn cycle(
        &mut self,
        apply: &mut impl FnMut(&[Values], &mut [Values]),
        residual: &mut [Values],
        x: &mut [Values],
        target: f64,
        most: usize,
    ) -> usize {
        self.reserve(1, x.len());
        self.basis[0].copy_from_slice(residual);
        let mut fit = LeastSquares::new(normalize(&self.ranks, &mut self.basis[0]));
        while fit.misfit() > target && fit.columns.len() < most {
            let k = fit.columns.len();
            self.reserve(k + 2, x.len());
            let (known, rest) = self.basis.split_at_mut(k + 1);
            let next = &mut rest[0];
            apply(&known[k], next);
            let project = |vector: &Vec<Values>| {
                let overlap = dot(&self.ranks, next, vector);
                axpy_all(next, -overlap, vector);
                overlap
            };
            let mut column: Vec<f64> = known.iter().map(project).collect();
            column.push(normalize(&self.ranks, next));
            fit.push(column);
        }
        fit.solution().iter().zip(&self.basis).for_each(|(&y, vector)| axpy_all(x, y, vector));
        residual.fill([0.0; WIDTH]);
        fit.remainder().iter().zip(&self.basis).for_each(|(&r, v)| axpy_all(residual, r, v));
        fit.columns.len()
    }

    fn reserve(&mut self, count: usize, nodes: usize) {
        self.basis.retain(|vector| vector.len() == nodes);
        self.basis.resize_with(self.basis.len().max(count), || {
            let mut vector = Vec::new();
            parallel::extend(&mut vector, nodes, |_| [0.0; WIDTH]);
            vector
        });
    }
}

/// The least ‖βe₁ − Hy‖ for a Hessenberg matrix H, which Givens rotations keep triangular.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    /// The cosine and the sine of each.
    rotations: Vec<(f64, f64)>,
    right_side: Vec<f64>,
}

fn rotate(values: &mut [f64], k: usize, (cos, sin): (f64, f64)) {
    let (a, b) = (values[k], values[k + 1]);
    (values[k], values[k + 1]) = (cos * a + sin * b, cos * b - sin * a);
}

impl LeastSquares {
    fn new(beta: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), right_side: vec![beta] }
    }

    fn misfit(&self) -> f64 {
        self.right_side[self.columns.len()].abs()
    }

    fn push(&mut self, mut column: Vec<f64>) {
        let k = self.columns.len();
        (0..k).for_each(|i| rotate(&mut column, i, self.rotations[i]));
        let length = column[k].hypot(column[k + 1]);
        let rotation = (column[k] / length, column[k + 1] / length);
        self.right_side.push(0.0);
        rotate(&mut column, k, rotation);
        rotate(&mut self.right_side, k, rotation);
        self.rotations.push(rotation);
        self.columns.push(column);
    }

    fn solution(&self) -> Vec<f64> {
        let mut y = self.right_side[..self.columns.len()].to_vec();
        for (k, column) in self.columns.iter().enumerate().rev() {
            y[k] /= column[k];
            (0..k).for_each(|i| y[i] -= column[i] * y[k]);
        }
        y
    }

    /// βe₁ − Hy.
    fn remainder(&self) -> Vec<f64> {
        let mut values = self.right_side.clone();
        values[..self.columns.len()].fill(0.0);
        for (k, &(cos, sin)) in self.rotations.iter().enumerate().rev() {
            rotate(&mut values, k, (cos, -sin));
        }
        values
    }
}
