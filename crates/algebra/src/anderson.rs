//! Anderson acceleration of a fixed-point iteration.

use crate::band::dot;
use crate::parallel::{for_each, useful_threads};
use crate::{BandMatrix, vectorized};

/// Keeps the normal equations solvable when the stored steps are nearly dependent.
const REGULARIZATION: f64 = 1e-11;
/// Vectors are stored in pieces of this length, which stay in the cache and are shared among threads.
const PIECE: usize = 4096;

/// Accelerates x ← g(x): the next iterate is the combination of the last few images g(x) whose
/// steps g(x) − x combine to the least 2-norm. On a linear map it is equivalent to GMRES.
///
/// The history holds differences only, whose rounding perturbs the combination but not the fixed
/// point, so it is stored in single precision at half the memory.
#[derive(Clone, Debug)]
pub struct Anderson {
    pieces: Vec<Piece>,
    /// For each piece and slot of the history: the change of the step between two iterations, and
    /// that of the image, scaled to order one. Slots that are never used cost no memory.
    changes: Vec<f32>,
    length: usize,
    /// Images mixed since the last restart.
    count: usize,
    /// The scalar products of the stored changes of step with each other.
    products: Vec<Vec<f64>>,
    normal_matrix: BandMatrix,
    weights: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Piece {
    input: Vec<f64>,
    step: Vec<f64>,
    image: Vec<f64>,
    /// This piece's part of the square of the step.
    square: f64,
    /// And of the product of each change of step with the step, and with the newest change.
    products: Vec<[f64; 2]>,
}

impl Anderson {
    /// An accelerator for vectors of `length` entries that remembers `depth` iterations, at least
    /// one. The iteration starts from zero unless [restarted](Anderson::restart).
    pub fn new(length: usize, depth: usize) -> Self {
        let depth = depth.max(1);
        let piece = |start: usize| Piece::new(PIECE.min(length - start), depth);
        Self {
            pieces: (0..length).step_by(PIECE).map(piece).collect(),
            changes: vec![0.0; 2 * depth * length],
            length,
            count: 0,
            products: vec![vec![0.0; depth]; depth],
            normal_matrix: BandMatrix::zeros(depth, depth),
            weights: vec![0.0; depth],
        }
    }

    /// Forgets the history, and takes `x` as the next argument of g.
    ///
    /// # Panics
    /// If `x` has the wrong length.
    pub fn restart(&mut self, x: &[f64]) {
        assert_eq!(x.len(), self.length, "the iterate must keep its length");
        let pairs = self.pieces.iter_mut().zip(x.chunks(PIECE));
        pairs.for_each(|(piece, x)| piece.input.copy_from_slice(x));
        self.count = 0;
    }

    /// Takes g of the last iterate, and replaces it by the next iterate.
    ///
    /// # Panics
    /// If `x` has the wrong length.
    pub fn mix(&mut self, x: &mut [f64]) {
        assert_eq!(x.len(), self.length, "the iterate must keep its length");
        let depth = self.weights.len();
        let (newest, stored) = ((self.count + depth - 1) % depth, self.count.min(depth));
        let square: f64 = self.pieces.iter().map(|piece| piece.square).sum();
        let scale = 1.0 / square.sqrt().max(f64::MIN_POSITIVE);
        each_piece(
            &mut self.pieces,
            &mut self.changes,
            x,
            #[inline(always)]
            |piece, changes, image| {
                piece.remember(image, scale, &mut changes[2 * newest * image.len()..]);
                piece.project(changes, newest, stored);
            },
        );
        let is_solved = self.solve_normal_equations(newest, stored);
        self.count = if is_solved { self.count + 1 } else { 1 };
        let weights = &self.weights[..if is_solved { stored } else { 0 }];
        each_piece(
            &mut self.pieces,
            &mut self.changes,
            x,
            #[inline(always)]
            |piece, changes, x| piece.combine(changes, weights, x),
        );
    }

    fn solve_normal_equations(&mut self, newest: usize, stored: usize) -> bool {
        self.weights.fill(0.0);
        for slot in 0..stored {
            let total = |k: usize| self.pieces.iter().map(|piece| piece.products[slot][k]).sum();
            (self.weights[slot], self.products[newest][slot]) = (total(0), total(1));
            self.products[slot][newest] = self.products[newest][slot];
        }
        self.normal_matrix.clear();
        for (row, products) in self.products.iter().enumerate() {
            self.normal_matrix[[row, row]] = 1.0;
            if row < stored {
                (0..stored).for_each(|column| self.normal_matrix[[row, column]] = products[column]);
                self.normal_matrix[[row, row]] *= 1.0 + REGULARIZATION;
            }
        }
        if self.normal_matrix.factor().is_err() {
            return false;
        }
        self.normal_matrix.solve(&mut self.weights);
        self.weights.iter().all(|weight| weight.is_finite())
    }
}

fn each_piece(
    pieces: &mut [Piece],
    changes: &mut [f32],
    x: &mut [f64],
    work: impl Fn(&mut Piece, &mut [f32], &mut [f64]) + Sync,
) {
    let batch = pieces.len().div_ceil(useful_threads(x.len())).max(1);
    let history = PIECE * changes.len().checked_div(x.len()).unwrap_or(1);
    let arrays = changes.chunks_mut(batch * history).zip(x.chunks_mut(batch * PIECE));
    for_each(pieces.chunks_mut(batch).zip(arrays), |(pieces, (changes, x))| {
        vectorized(
            #[inline(always)]
            || {
                let arrays = changes.chunks_mut(history).zip(x.chunks_mut(PIECE));
                for (piece, (changes, x)) in pieces.iter_mut().zip(arrays) {
                    work(piece, changes, x);
                }
            },
        );
    });
}

impl Piece {
    fn new(length: usize, depth: usize) -> Self {
        Self {
            input: vec![0.0; length],
            step: vec![0.0; length],
            image: vec![0.0; length],
            square: 0.0,
            products: vec![[0.0; 2]; depth],
        }
    }

    #[inline(always)]
    fn remember(&mut self, image: &[f64], scale: f64, slot: &mut [f32]) {
        let n = image.len();
        let (input, last_step) = (&self.input[..n], &mut self.step[..n]);
        let last_image = &mut self.image[..n];
        let (step_change, image_change) = slot[..2 * n].split_at_mut(n);
        for k in 0..n {
            let step = image[k] - input[k];
            step_change[k] = (scale * (step - last_step[k])) as f32;
            image_change[k] = (scale * (image[k] - last_image[k])) as f32;
            (last_step[k], last_image[k]) = (step, image[k]);
        }
    }

    #[inline(always)]
    fn project(&mut self, changes: &[f32], newest: usize, stored: usize) {
        let n = self.step.len();
        let newest = &changes[2 * newest * n..][..n];
        self.square = dot(&self.step, &self.step);
        for (products, change) in
            self.products[..stored].iter_mut().zip(changes.chunks(n).step_by(2))
        {
            *products = [dot(change, &self.step), dot(change, newest)];
        }
    }

    #[inline(always)]
    fn combine(&mut self, changes: &[f32], weights: &[f64], x: &mut [f64]) {
        for (changes, weight) in changes.chunks(x.len()).skip(1).step_by(2).zip(weights) {
            for (value, &change) in x.iter_mut().zip(changes) {
                *value -= weight * f64::from(change);
            }
        }
        self.input.copy_from_slice(x);
    }
}
