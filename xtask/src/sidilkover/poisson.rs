//! The standard cycle of §2 on Poisson's equation alone, with either boundary condition.

use grid_core::indices;
use ndarray::Array2;
use validate::{Bound, Check, Norms, Tolerance};

use crate::study::{Cell, Depth, Findings, StudyError, Table};

const CYCLES: i32 = 8;

#[derive(Clone, Copy, PartialEq)]
enum Sides {
    Dirichlet,
    /// The finite-volume rows of §2, which mirror the neighbours in the boundary.
    Neumann,
}

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new(
        "Mean reduction per red-black V(2,1) cycle",
        ["Level", "Dirichlet", "Neumann", "Ratio"],
    );
    for &level in depth.pick(&[5][..], &[5, 7]) {
        let [dirichlet, neumann] =
            [Sides::Dirichlet, Sides::Neumann].map(|sides| sides.reduction(1 << level));
        let name = format!("level {level}, Neumann over Dirichlet");
        let check =
            Check::claim(name, neumann / dirichlet, Bound::Near(1.0, Tolerance::Factor(1.25)));
        table.push([
            Cell::text(level),
            Cell::number(dirichlet),
            Cell::number(neumann),
            check.into(),
        ]);
    }
    Ok(Findings { tables: vec![table], figures: Vec::new() })
}

/// Right sides and residuals are multiplied by h².
impl Sides {
    /// On Δp = 0, from a start that holds every wavelength.
    fn reduction(self, cells: usize) -> f64 {
        let zero = Array2::zeros([cells + 1; 2]);
        let mut p = zero.clone();
        self.unknowns(cells)
            .for_each(|[i, j]| p[[i, j]] = 1.0 + ((i * i * 7 + j * j * j + i * j) as f64).sin());
        let first = Norms::of(self.residual(&p, &zero)).mean;
        (0..CYCLES).for_each(|_| self.cycle(&mut p, &zero));
        (first / Norms::of(self.residual(&p, &zero)).mean).powf(1.0 / f64::from(CYCLES))
    }

    fn unknowns(self, cells: usize) -> impl Iterator<Item = [usize; 2]> {
        indices([cells + 1; 2])
            .filter(move |node| self == Self::Neumann || node.iter().all(|&k| k % cells != 0))
    }

    fn residual(self, p: &Array2<f64>, side: &Array2<f64>) -> Array2<f64> {
        let mut residual = Array2::zeros(p.dim());
        self.unknowns(p.nrows() - 1)
            .for_each(|node| residual[node] = side[node] - laplacian(p, node));
        residual
    }

    fn relax(self, p: &mut Array2<f64>, side: &Array2<f64>) {
        for color in 0..2 {
            for node in self.unknowns(p.nrows() - 1).filter(|[i, j]| (i + j) % 2 == color) {
                p[node] += (laplacian(p, node) - side[node]) / 4.0;
            }
        }
    }

    fn cycle(self, p: &mut Array2<f64>, side: &Array2<f64>) {
        let cells = p.nrows() - 1;
        (0..if cells == 2 { 20 } else { 2 }).for_each(|_| self.relax(p, side));
        if cells == 2 {
            return;
        }
        let (residual, zero) = (self.residual(p, side), Array2::zeros([cells / 2 + 1; 2]));
        let (mut coarse_side, mut correction) = (zero.clone(), zero);
        for [i, j] in self.unknowns(cells / 2) {
            let weighted = |[a, b]: [usize; 2]| {
                mirrored(&residual, [2 * i, 2 * j], [a as isize - 1, b as isize - 1])
                    * ((1 + a % 2) * (1 + b % 2)) as f64
            };
            coarse_side[[i, j]] = indices([3, 3]).map(weighted).sum::<f64>() / 4.0;
        }
        self.cycle(&mut correction, &coarse_side);
        for [i, j] in self.unknowns(cells) {
            p[[i, j]] +=
                indices([2, 2]).map(|[a, b]| correction[[(i + a) / 2, (j + b) / 2]]).sum::<f64>()
                    / 4.0;
        }
        self.relax(p, side);
    }
}

fn laplacian(p: &Array2<f64>, node: [usize; 2]) -> f64 {
    [[-1, 0], [1, 0], [0, -1], [0, 1]]
        .into_iter()
        .map(|step| mirrored(p, node, step) - p[node])
        .sum()
}

fn mirrored(values: &Array2<f64>, node: [usize; 2], step: [isize; 2]) -> f64 {
    let last = values.nrows() - 1;
    values[[0, 1].map(|d| last - last.abs_diff((node[d] as isize + step[d]).unsigned_abs()))]
}
