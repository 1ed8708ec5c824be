//! Periodic quintic splines, smooth enough for differences of fourth order.

use grid_core::Point;
use grid_core::vector::axpy;

/// Row `p` gives the coefficient of tᵖ in a cell from the six control points around it, times 120.
const BASIS: [[f64; 6]; 6] = [
    [1.0, 26.0, 66.0, 26.0, 1.0, 0.0],
    [-5.0, -50.0, 0.0, 50.0, 5.0, 0.0],
    [10.0, 20.0, -60.0, 20.0, 10.0, 0.0],
    [-10.0, 20.0, 0.0, -20.0, 10.0, 0.0],
    [5.0, -20.0, 30.0, -20.0, 5.0, 0.0],
    [-1.0, 5.0, -10.0, 10.0, -5.0, 1.0],
];
/// Each Gauss-Seidel sweep more than halves the error in the control points.
const SWEEPS: usize = 56;

/// The spline that takes given values at the parameters 0, 1, 2, …
#[derive(Clone, Debug)]
pub(crate) struct Spline {
    /// The coefficients of each cell's polynomial.
    cells: Vec<[Point<2>; 6]>,
}

impl Spline {
    pub(crate) fn through(values: &[Point<2>]) -> Self {
        let count = values.len();
        let combine = |controls: &[Point<2>], cell: usize, row: &[f64; 6]| {
            (0..6).fold([0.0; 2], |sum, k| {
                axpy(sum, row[k] / 120.0, controls[(cell + count + k - 2) % count])
            })
        };
        let mut controls = values.to_vec();
        for cell in (0..SWEEPS).flat_map(|_| 0..count) {
            let miss = axpy(values[cell], -1.0, combine(&controls, cell, &BASIS[0]));
            controls[cell] = axpy(controls[cell], 120.0 / BASIS[0][2], miss);
        }
        let polynomial = |cell: usize| BASIS.each_ref().map(|row| combine(&controls, cell, row));
        Self { cells: (0..count).map(polynomial).collect() }
    }

    /// The value and the derivative.
    #[inline]
    pub(crate) fn at(&self, parameter: f64) -> [Point<2>; 2] {
        let count = self.cells.len() as f64;
        let parameter =
            if (0.0..count).contains(&parameter) { parameter } else { parameter.rem_euclid(count) };
        let cell = (parameter as usize).min(self.cells.len() - 1);
        let t = parameter - cell as f64;
        let horner = |[value, derivative]: [Point<2>; 2], &term| {
            [axpy(term, t, value), axpy(value, t, derivative)]
        };
        self.cells[cell].iter().rev().fold([[0.0; 2]; 2], horner)
    }
}
