//! A multigrid cycle for −Δ on a rectangle with holes, for any cell counts and aspect ratio.

use std::ops::Range;

use algebra::{SparseMatrix, parallel};
use grid_core::{End, indices};

use super::galerkin::Multigrid;
use super::runs::Runs;
use crate::geometry::{Layout, Step};

/// A direction is coarsened only while its spacing is within this factor of the finer one.
const ANISOTROPY: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Laplacian {
    /// The place of each unknown in the domain's arrays.
    places: Vec<usize>,
    free: Runs,
    multigrid: Multigrid<2>,
}

/// The unknowns of one level: a subset of the fine grid's lines, and a number for each free crossing.
struct Lattice {
    lines: [Vec<usize>; 2],
    numbers: Vec<Option<usize>>,
    count: usize,
}

impl Laplacian {
    /// The unknowns are the interior nodes and `free_edge`, where the normal derivative is zero.
    pub(super) fn new(layout: &Layout, free_edge: &[[usize; 2]]) -> Self {
        let mut is_free: Vec<bool> =
            layout.grid.indices().map(|node| layout.is_interior(node)).collect();
        free_edge.iter().for_each(|&node| is_free[layout.place(node)] = true);
        let on_lines = |lines| Lattice::new(lines, |node| is_free[layout.place(node)]);
        let finest = on_lines(layout.grid.shape().map(|nodes| (0..nodes).collect()));
        let prolongations = || {
            let coarsen = |fine: &Lattice| coarser_lines(&fine.lines, layout.spacing).map(on_lines);
            let coarser: Vec<_> = std::iter::successors(coarsen(&finest), coarsen).collect();
            let pairs = [&finest].into_iter().chain(&coarser).zip(&coarser);
            pairs.map(|(fine, coarse)| fine.prolongation_from(coarse)).collect()
        };
        let (matrix, prolongations) =
            parallel::both(finest.count, || assemble(layout, &finest), prolongations);
        let places: Vec<_> = (0..is_free.len()).filter(|&place| is_free[place]).collect();
        Self {
            free: places.iter().copied().collect(),
            places,
            multigrid: Multigrid::new(&matrix, prolongations),
        }
    }

    /// Adds to some components of the velocity an approximate solution of −Δe = residual, which
    /// must be zero on the edges.
    pub(super) fn correct(
        &mut self,
        components: Range<usize>,
        [ru, rv]: &[Vec<f64>; 2],
        velocity: &mut [Vec<f64>; 2],
    ) {
        parallel::zip(self.multigrid.right_side(), &self.places, |entry, &place| {
            *entry = [ru[place], rv[place]];
        });
        let corrections = self.multigrid.cycle();
        for d in components {
            self.free.update(&mut velocity[d], |run, values| {
                let first = self.places.partition_point(|&place| place < run.start);
                values
                    .iter_mut()
                    .zip(&corrections[first..])
                    .for_each(|(value, by)| *value += by[d]);
            });
        }
    }
}

/// The five-point matrix. A link that runs along an edge has half a cell to conduct through.
fn assemble(layout: &Layout, finest: &Lattice) -> SparseMatrix {
    let mut matrix = SparseMatrix::new(finest.count);
    for (node, own) in finest.unknowns() {
        let mut row = [(own, 0.0); 5];
        let is_on_edge = !layout.is_interior(node);
        for (k, (direction, toward)) in
            [(1, End::Low), (0, End::Low), (0, End::High), (1, End::High)].into_iter().enumerate()
        {
            let next = Step { direction, toward }.from(node, 1);
            let fraction = match is_on_edge {
                true if !layout.has_node(next) => continue,
                true if !layout.is_interior(next) => 0.5,
                _ => 1.0,
            };
            let conductance = fraction / layout.spacing[direction].powi(2);
            row[4].1 += conductance;
            row[k] = finest.number(next).map_or(row[k], |number| (number, -conductance));
        }
        matrix.push_row(row.into_iter().filter(|&(_, value)| value != 0.0));
    }
    matrix
}

/// Every other line, and the last, in the directions that are fine enough.
fn coarser_lines(lines: &[Vec<usize>; 2], spacing: [f64; 2]) -> Option<[Vec<usize>; 2]> {
    let gap = [0, 1].map(|d| match lines[d][..] {
        [first, second, _, _, ..] => spacing[d] * (second - first) as f64,
        _ => f64::INFINITY,
    });
    let finest = gap[0].min(gap[1]);
    let thinned = |d: usize| {
        let kept = |&(k, _): &(usize, &usize)| {
            gap[d] > ANISOTROPY * finest || k % 2 == 0 || k + 1 == lines[d].len()
        };
        lines[d].iter().enumerate().filter(kept).map(|(_, &line)| line).collect()
    };
    finest.is_finite().then(|| [0, 1].map(thinned))
}

impl Lattice {
    fn new(lines: [Vec<usize>; 2], is_free: impl Fn([usize; 2]) -> bool) -> Self {
        let mut count = 0;
        let number = |[i, j]: [usize; 2]| {
            is_free([lines[0][i], lines[1][j]]).then(|| {
                count += 1;
                count - 1
            })
        };
        let numbers = indices(lines.each_ref().map(Vec::len)).map(number).collect();
        Self { lines, numbers, count }
    }

    fn number(&self, [i, j]: [usize; 2]) -> Option<usize> {
        self.numbers[i + j * self.lines[0].len()]
    }

    fn unknowns(&self) -> impl Iterator<Item = ([usize; 2], usize)> {
        let crossings = indices(self.lines.each_ref().map(Vec::len));
        crossings.zip(&self.numbers).filter_map(|(crossing, number)| Some((crossing, (*number)?)))
    }

    /// Bilinear interpolation, with zero at the coarse nodes that are not free.
    fn prolongation_from(&self, coarse: &Self) -> SparseMatrix {
        let stencils = [0, 1].map(|d| -> Vec<[(usize, f64); 2]> {
            let from = &coarse.lines[d];
            let between = |&line: &usize| {
                let after = from.partition_point(|&other| other <= line).min(from.len() - 1);
                let fraction =
                    (line - from[after - 1]) as f64 / (from[after] - from[after - 1]) as f64;
                [(after - 1, 1.0 - fraction), (after, fraction)]
            };
            self.lines[d].iter().map(between).collect()
        });
        let mut prolongation = SparseMatrix::new(coarse.count);
        for ([i, j], _) in self.unknowns() {
            let entry = |[a, b]: [usize; 2]| {
                let ((column, across), (row, up)) = (stencils[0][i][a], stencils[1][j][b]);
                Some((coarse.number([column, row])?, across * up)).filter(|entry| entry.1 > 0.0)
            };
            prolongation.push_row([[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().filter_map(entry));
        }
        prolongation
    }
}
