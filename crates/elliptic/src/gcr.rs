//! Truncated GCR, generalised conjugate residuals (Eisenstat, Elman and Schultz 1983). Each correction z
//! is orthogonalised so that Az is orthogonal to the last few, and its step minimises the residual.

use crate::system::System;
use crate::vector::{axpy, dot};

/// The corrections kept, the newest among them.
pub(crate) const WINDOW: usize = 4;

/// A correction, and what it adds to the residual.
pub(crate) struct Direction {
    pub(crate) values: Vec<f64>,
    pub(crate) beta: f64,
    change: Vec<f64>,
    /// The squared norm of `change`, with the solve's scale.
    square: f64,
}

pub(crate) struct Gcr {
    /// The newest stands first.
    directions: Vec<Direction>,
    /// How many of the others are in use.
    kept: usize,
}

impl Gcr {
    /// A `window` of zero has room for a correction, but can take no step.
    pub(crate) fn new(slots: usize, window: usize) -> Self {
        let change = || vec![0.0; if window > 0 { slots } else { 0 }];
        let direction =
            |_| Direction { values: vec![0.0; slots], beta: 0.0, change: change(), square: 0.0 };
        Self { directions: (0..window.max(1)).map(direction).collect(), kept: 0 }
    }

    pub(crate) fn can_step(&self) -> bool {
        self.directions.len() > 1
    }

    pub(crate) fn restart(&mut self) {
        self.kept = 0;
    }

    /// Where the next correction goes.
    pub(crate) fn next(&mut self) -> &mut Direction {
        &mut self.directions[0]
    }

    /// Takes the correction into `solution` and `beta`, and returns the norm of the new residual.
    pub(crate) fn step<const D: usize>(
        &mut self,
        system: &System<D>,
        scale: f64,
        [solution, residual]: [&mut [f64]; 2],
        beta: &mut f64,
    ) -> f64 {
        let Some((new, old)) = self.directions.split_first_mut() else { return f64::NAN };
        let old = &old[..self.kept];
        system.constrain(&mut new.values, None);
        let products: [f64; WINDOW] = system.equations.reduce(
            [&mut new.change],
            #[inline(always)]
            |run, [change]| {
                system.change_on(run, &new.values, new.beta, change);
                let mut products = [0.0; WINDOW];
                for (product, old) in products.iter_mut().zip(old) {
                    *product = dot(change, &old.change[run.slots()], scale);
                }
                products
            },
        );
        let projections =
            || old.iter().zip(products).map(|(old, product)| (old, product / old.square));
        let [square, along] = system.equations.reduce(
            [&mut new.values, &mut new.change],
            #[inline(always)]
            |run, [values, change]| {
                for (old, projection) in projections() {
                    axpy(values, -projection, &old.values[run.slots()]);
                    axpy(change, -projection, &old.change[run.slots()]);
                }
                [dot(change, change, scale), dot(change, &residual[run.slots()], scale)]
            },
        );
        new.beta -= projections().map(|(old, projection)| projection * old.beta).sum::<f64>();
        new.square = square;
        let length = if square > 0.0 { -along / square } else { 0.0 };
        *beta += length * new.beta;
        let [squares] = system.equations.reduce(
            [solution, residual],
            #[inline(always)]
            |run, [solution, residual]| {
                axpy(solution, length, &new.values[run.slots()]);
                axpy(residual, length, &new.change[run.slots()]);
                [dot(residual, residual, scale)]
            },
        );
        if square > 0.0 {
            self.kept = (self.kept + 1).min(self.directions.len() - 1);
            self.directions.rotate_right(1);
        }
        squares.sqrt()
    }
}
