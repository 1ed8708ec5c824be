//! Anderson acceleration of a fixed-point iteration.

use crate::band::dot;
use crate::{BandMatrix, vectorized};

/// Keeps the normal equations solvable when the stored steps are nearly dependent.
const REGULARIZATION: f64 = 1e-11;
/// Vectors are read in blocks that stay in the first-level cache.
const BLOCK: usize = 1024;

/// Accelerates x ← g(x): the next iterate is the combination of the last few images g(x) whose
/// steps g(x) − x combine to the least 2-norm. On a linear map it is equivalent to GMRES.
///
/// The history holds differences only, whose rounding perturbs the combination but not the fixed
/// point, so it is stored in single precision at half the memory.
#[derive(Clone, Debug)]
pub struct Anderson {
    input: Vec<f64>,
    step: Vec<f64>,
    image: Vec<f64>,
    history: Vec<Difference>,
    /// Images mixed since the last restart.
    count: usize,
    normal_matrix: BandMatrix,
    weights: Vec<f64>,
}

/// The change between two consecutive iterations, scaled to order one.
#[derive(Clone, Debug)]
struct Difference {
    step: Vec<f32>,
    image: Vec<f32>,
    /// The scalar product of `step` with that of each entry of the history.
    products: Vec<f64>,
}

impl Anderson {
    /// An accelerator for vectors of `length` entries that remembers `depth` iterations, at least
    /// one. The iteration starts from zero unless [restarted](Anderson::restart).
    pub fn new(length: usize, depth: usize) -> Self {
        let depth = depth.max(1);
        let difference = |_| Difference {
            step: vec![0.0; length],
            image: vec![0.0; length],
            products: vec![0.0; depth],
        };
        Self {
            input: vec![0.0; length],
            step: vec![0.0; length],
            image: vec![0.0; length],
            history: (0..depth).map(difference).collect(),
            count: 0,
            normal_matrix: BandMatrix::zeros(depth, depth),
            weights: vec![0.0; depth],
        }
    }

    /// Forgets the history, and takes `x` as the next argument of g.
    ///
    /// # Panics
    /// If `x` has the wrong length.
    pub fn restart(&mut self, x: &[f64]) {
        self.input.copy_from_slice(x);
        self.count = 0;
    }

    /// Takes g of the last iterate, and replaces it by the next iterate.
    ///
    /// # Panics
    /// If `x` has the wrong length.
    pub fn mix(&mut self, x: &mut [f64]) {
        assert_eq!(x.len(), self.input.len(), "the iterate must keep its length");
        let depth = self.history.len();
        let (newest, stored) = ((self.count + depth - 1) % depth, self.count.min(depth));
        self.count += 1;
        vectorized(
            #[inline(always)]
            || {
                self.remember(x, newest);
                self.project(newest, stored);
                if self.solve_normal_equations(stored) {
                    self.combine(x, stored);
                } else {
                    self.count = 1;
                }
            },
        );
        self.input.copy_from_slice(x);
    }

    #[inline(always)]
    fn remember(&mut self, image: &[f64], slot: usize) {
        let scale = 1.0 / dot(&self.step, &self.step).sqrt().max(f64::MIN_POSITIVE);
        let (n, difference) = (image.len(), &mut self.history[slot]);
        let (input, last_step) = (&self.input[..n], &mut self.step[..n]);
        let last_image = &mut self.image[..n];
        let (step_change, image_change) = (&mut difference.step[..n], &mut difference.image[..n]);
        for k in 0..n {
            let step = image[k] - input[k];
            step_change[k] = (scale * (step - last_step[k])) as f32;
            image_change[k] = (scale * (image[k] - last_image[k])) as f32;
            (last_step[k], last_image[k]) = (step, image[k]);
        }
    }

    /// Takes the products of each stored difference with the newest one, and with the last step.
    #[inline(always)]
    fn project(&mut self, newest: usize, stored: usize) {
        self.weights.fill(0.0);
        self.history[newest].products.fill(0.0);
        for start in (0..self.step.len()).step_by(BLOCK) {
            let block = start..self.step.len().min(start + BLOCK);
            for slot in 0..stored {
                let column = &self.history[slot].step[block.clone()];
                self.weights[slot] += dot(column, &self.step[block.clone()]);
                let product = dot(column, &self.history[newest].step[block.clone()]);
                self.history[newest].products[slot] += product;
            }
        }
        for slot in 0..stored {
            self.history[slot].products[newest] = self.history[newest].products[slot];
        }
    }

    fn solve_normal_equations(&mut self, stored: usize) -> bool {
        self.normal_matrix.clear();
        for (row, difference) in self.history.iter().enumerate() {
            self.normal_matrix[[row, row]] = 1.0;
            if row < stored {
                for column in 0..stored {
                    self.normal_matrix[[row, column]] = difference.products[column];
                }
                self.normal_matrix[[row, row]] *= 1.0 + REGULARIZATION;
            }
        }
        if self.normal_matrix.factor().is_err() {
            return false;
        }
        self.normal_matrix.solve(&mut self.weights);
        self.weights.iter().all(|weight| weight.is_finite())
    }

    #[inline(always)]
    fn combine(&self, x: &mut [f64], stored: usize) {
        for (start, block) in (0..).step_by(BLOCK).zip(x.chunks_mut(BLOCK)) {
            for (difference, weight) in self.history[..stored].iter().zip(&self.weights) {
                for (value, &change) in block.iter_mut().zip(&difference.image[start..]) {
                    *value -= weight * f64::from(change);
                }
            }
        }
    }
}
