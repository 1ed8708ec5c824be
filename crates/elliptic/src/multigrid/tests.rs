//! The fused pass of a level against plain loops, at small, odd and prime sizes.

use std::array::from_fn;

use grid_core::{Axis, End, indices};
use overset::{Component, Composite, Layout};

use super::grid1d::{Ends, Grid1d};
use super::matrix::{Index, State, area, volume};
use super::*;

const SHIFT: f64 = 3.0;
const BETA: f64 = 0.5;

fn place<const D: usize>(shape: Index<D>, index: Index<D>) -> usize {
    (0..D).rev().fold(0, |place, d| place * shape[d] + index[d])
}

fn rough(count: usize) -> Vec<f64> {
    (0..count).map(|k| ((1 + k * k) as f64).sin()).collect()
}

fn stencil<const D: usize>(axes: &[Grid1d; D], index: Index<D>) -> Stencil<D> {
    let couplings =
        from_fn(|d| End::BOTH.map(|end| axes[d].conductance(index[d], end) * area(axes, index, d)));
    Stencil { couplings, mass: volume(axes, index), ..Stencil::EMPTY }
}

/// The last direction is stretched, and every third node of a row has its equation stored.
fn assert_plain<const D: usize>(sizes: [usize; D], ends: Ends) {
    let axis = |d: usize| Axis::stretched(0.0, 1.0, sizes[d], 1.0 + f64::from(d == D - 1)).unwrap();
    let grid = Composite::<D>::builder(Component::cartesian("box", from_fn(axis))).build().unwrap();
    let axes = grid.blocks()[0].lines().each_ref().map(|line| Grid1d::new(line, ends, |_| 1.0));
    let mark = |row: Index<D>, flags: &mut [bool]| {
        flags.iter_mut().step_by(3).for_each(|flag| *flag = row[1].is_multiple_of(2));
    };
    let matrix = LevelMatrix::new(axes.clone(), mark, |index| State::Active(stencil(&axes, index)));
    let (coarse, coarsenings) = galerkin::coarsen(&matrix, End::Low).unwrap();
    let (shape, weights) = (matrix.shape(), vec![0.6, 1.1, 0.8]);
    let (right_side, below) = (rough(matrix.count()), rough(coarse.count()));

    let (mut plain, mut restricted) = (vec![0.0; matrix.count()], vec![0.0; coarse.count()]);
    for (k, index) in indices(shape).enumerate() {
        for corner in indices([2; D]) {
            let parents: [_; D] = from_fn(|d| coarsenings[d].parents[index[d]][corner[d]]);
            let (parent, weight) =
                (parents.map(|p| p.0), parents.iter().map(|p| p.1).product::<f64>());
            let fraction = weight * volume(&axes, index) / volume(&coarse.axes, parent);
            plain[k] += weight * below[place(coarse.shape(), parent)];
            restricted[place(coarse.shape(), parent)] += fraction * right_side[k];
        }
    }
    for weight in &weights {
        let relaxed = |(k, index): (usize, Index<D>)| {
            let stencil = stencil(&axes, index);
            let term = |[d, side]: [usize; 2]| {
                let mut next = index;
                next[d] = axes[d].neighbour(index[d], End::BOTH[side]).unwrap_or(index[d]);
                stencil.couplings[d][side] * plain[place(shape, next)]
            };
            let sum =
                indices([D, 2]).map(term).sum::<f64>() + stencil.mass * (BETA - right_side[k]);
            (1.0 - weight) * plain[k] + weight * sum / (stencil.diagonal() + SHIFT * stencil.mass)
        };
        plain = indices(shape).enumerate().map(relaxed).collect();
    }

    let transfer = Transfer::new(coarsenings, &matrix.axes, &coarse.axes);
    let mut level = MultigridLevel::new(
        Smoother::new(&matrix),
        Layout::new(shape, 0, 0),
        shape.map(|n| 0..n),
        transfer,
        weights,
    );
    level.smoother.set_shift(SHIFT);
    let (layout, mut up, mut down) =
        (Layout::new(coarse.shape(), 0, 0), plain.clone(), below.clone());
    up.fill(f64::NAN);
    level.restrict(&right_side, None, (&layout, &coarse.shape().map(|n| 0..n)), &mut down);
    level.correct(LevelValues { layout: &layout, values: &below }, &right_side, BETA, &mut up);
    for (ours, plain) in up.iter().zip(&plain).chain(down.iter().zip(&restricted)) {
        assert!((ours - plain).abs() < 1e-12, "{sizes:?}, {ends:?}: {ours} for {plain}");
    }
}

#[test]
fn the_fused_pass_is_a_prolongation_and_jacobi_sweeps() {
    for ends in [Ends::Robin([0.0; 2]), Ends::Periodic] {
        [[5, 7], [16, 13], [131, 137]].into_iter().for_each(|sizes| assert_plain(sizes, ends));
        [[5, 7, 6], [23, 19, 41]].into_iter().for_each(|sizes| assert_plain(sizes, ends));
    }
}
