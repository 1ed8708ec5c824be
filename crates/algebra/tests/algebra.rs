//! The solvers against each other and against their definitions.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use std::array::from_fn;

use algebra::{Anderson, BandMatrix, block};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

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
fn blocks_of_any_size_are_multiplied_and_inverted() {
    fn check<const N: usize>() {
        let entry = |k: usize, i: usize| ((1 + k + N * i) as f64).sin() + 9.0 * f64::from(k == i);
        let a: block::Block<N> = from_fn(|k| from_fn(|i| entry(k, i)));
        for (i, ours) in block::times(&a, &a[0]).into_iter().enumerate() {
            assert!((ours - (0..N).map(|k| a[k][i] * a[0][k]).sum::<f64>()).abs() < 1e-13);
        }
        let mut zero = a;
        block::eliminate(&mut zero, [&a, &block::inverse(a), &a]);
        assert!(zero.as_flattened().iter().all(|x| x.abs() < 1e-13), "{zero:?}");
    }
    for check in [check::<1>, check::<2>, check::<3>, check::<4>, check::<5>, check::<7>] {
        check();
    }
}
