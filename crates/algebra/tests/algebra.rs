//! The solvers against each other and against their definitions.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use algebra::lines::{LANES, Lanes, Pentadiagonal, Tridiagonal, Workspace};
use algebra::{Anderson, BandMatrix};
use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Five entries and a right side, for each lane.
type Row = [[f64; LANES]; 6];

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let row = prop::array::uniform6(prop::array::uniform8(-1.0..1.0));
    vec(
        row.prop_map(|mut row: Row| {
            row[2] = row[2].map(|diagonal| diagonal + 5.5);
            row
        }),
        1..40,
    )
}

fn pivoted(rows: &[Row], lane: usize, bandwidth: usize) -> Vec<f64> {
    let mut matrix = BandMatrix::zeros(rows.len(), bandwidth);
    for (k, row) in rows.iter().enumerate() {
        for column in k.saturating_sub(bandwidth)..rows.len().min(k + bandwidth + 1) {
            matrix[[k, column]] = row[column + 2 - k][lane];
        }
    }
    let mut values: Vec<f64> = rows.iter().map(|row| row[5][lane]).collect();
    matrix.factor().unwrap();
    matrix.solve(&mut values);
    values
}

/// The tridiagonal and pentadiagonal solutions of each row.
fn in_lanes<S: Simd>(simd: S, rows: &[Row]) -> Vec<[[f64; LANES]; 2]> {
    let (mut narrow, mut wide) = (Workspace::new(rows.len()), Workspace::new(rows.len()));
    let mut tri = Tridiagonal::new(simd, &mut narrow);
    let mut penta = Pentadiagonal::new(simd, &mut wide);
    for row in rows {
        let [a, b, c, d, e, side] = row.map(|lanes| Lanes::load_array(simd, lanes));
        tri.push([b, c, d], side);
        penta.push([a, b, c, d, e], side);
    }
    let (mut tri, mut penta) = (tri.solve(), penta.solve());
    let mut solutions: Vec<_> =
        rows.iter().map(|_| [tri.pop().into(), penta.pop().into()]).collect();
    solutions.reverse();
    solutions
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn line_solves_match_a_pivoted_solve_at_every_simd_level(rows in rows()) {
        let best = dispatch!(Level::new(), simd => in_lanes(simd, &rows));
        prop_assert_eq!(&best, &dispatch!(Level::baseline(), simd => in_lanes(simd, &rows)));
        for lane in 0..LANES {
            for bandwidth in 1..=2 {
                for (ours, exact) in best.iter().zip(pivoted(&rows, lane, bandwidth)) {
                    prop_assert!((ours[bandwidth - 1][lane] - exact).abs() < 1e-14);
                }
            }
        }
    }

    #[test]
    fn band_solves_are_backward_stable_with_a_zero_diagonal(
        half_size in 1..15_usize,
        bandwidth in 1..12_usize,
        entries in vec(-1.0..1.0, 900),
    ) {
        let size = 2 * half_size;
        let entry = |i: usize, j: usize| {
            if (1..=bandwidth).contains(&i.abs_diff(j)) { entries[30 * i + j] } else { 0.0 }
        };
        let mut matrix = BandMatrix::zeros(size, bandwidth);
        // Twice, since a matrix is cleared and used again.
        for _ in 0..2 {
            matrix.clear();
            for i in 0..size {
                (0..size).filter(|&j| i.abs_diff(j) <= bandwidth).for_each(|j| matrix[[i, j]] = entry(i, j));
            }
            matrix.factor().unwrap();
            let mut x: Vec<f64> = (0..size).map(|i| i as f64).collect();
            matrix.solve(&mut x);
            let scale: f64 = x.iter().map(|x| x.abs()).sum();
            for i in 0..size {
                let product: f64 = (0..size).map(|j| entry(i, j) * x[j]).sum();
                prop_assert!((product - i as f64).abs() < 1e-14 * scale);
            }
        }
    }
}

#[test]
fn singular_and_nan_matrices_are_errors() {
    for last in [0.0, f64::NAN] {
        let mut matrix = BandMatrix::zeros(3, 1);
        (matrix[[0, 0]], matrix[[1, 1]], matrix[[2, 2]]) = (1.0, 1.0, last);
        assert_eq!(matrix.factor().unwrap_err().column, 2);
    }
}

#[test]
fn anderson_solves_a_divergent_linear_map_at_any_scale() {
    let gains = [3.0, -2.0, 0.99, 0.5];
    for scale in [1e-60, 1.0, 1e60] {
        let (mut anderson, mut x) = (Anderson::new(2500, 6), vec![0.0; 2500]);
        for _ in 0..14 {
            (0..x.len()).for_each(|k| x[k] = gains[k % 4] * x[k] + scale);
            anderson.mix(&mut x);
        }
        for (k, x) in x.iter().enumerate() {
            assert!((x * (1.0 - gains[k % 4]) / scale - 1.0).abs() < 1e-9, "{x} at scale {scale}");
        }
    }
}

#[test]
fn anderson_stays_at_a_fixed_point() {
    let (mut anderson, mut x) = (Anderson::new(2, 3), [1.0, 2.0]);
    anderson.restart(&x);
    (0..5).for_each(|_| anderson.mix(&mut x));
    assert_eq!(x, [1.0, 2.0]);
}

#[test]
fn moments_keep_a_small_deviation_under_a_large_mean() {
    let moments: algebra::Moments = [(1e9 + 1.0, 3.0), (1e9 + 5.0, 1.0)].into_iter().collect();
    assert_eq!((moments.mean(), moments.weight()), (1e9 + 2.0, 4.0));
    assert!((moments.deviation() - 3_f64.sqrt()).abs() < 1e-12);
    assert!(algebra::Moments::default().mean().is_nan());
}

#[test]
fn a_multigrid_cycle_nearly_inverts_the_second_difference() {
    let matrix_of = |height: usize, width: usize, row: &dyn Fn(usize) -> Vec<(usize, f64)>| {
        let mut matrix = algebra::SparseMatrix::new(width);
        (0..height)
            .for_each(|k| matrix.push_row(row(k).into_iter().filter(|entry| entry.0 < width)));
        matrix
    };
    let second = matrix_of(255, 255, &|k| vec![(k.wrapping_sub(1), -1.0), (k, 2.0), (k + 1, -1.0)]);
    let linear = |k: usize| {
        if k % 2 == 1 {
            vec![(k / 2, 1.0)]
        } else {
            vec![((k / 2).wrapping_sub(1), 0.5), (k / 2, 0.5)]
        }
    };
    let prolongations =
        (1..8).rev().map(|level| matrix_of((2 << level) - 1, (1 << level) - 1, &linear));
    let mut multigrid = algebra::Multigrid::new(&second, prolongations.collect());
    multigrid.right_side().fill([2.0]);
    for (k, [value]) in (1..).zip(multigrid.cycle()) {
        assert!((value - f64::from(k * (256 - k))).abs() < 0.2 * 128.0 * 128.0);
    }
}
