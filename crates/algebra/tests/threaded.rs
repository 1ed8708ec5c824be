//! Each threaded kernel against a plain loop, at small, odd and prime sizes.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use algebra::{Stencils, TensorProduct, parallel};

const SHAPES: [[usize; 2]; 6] = [[1, 1], [2, 7], [13, 3], [211, 157], [5, 8191], [9001, 5]];

fn rough(count: usize) -> Vec<f64> {
    (0..count).map(|k| ((1 + k * k) as f64).sin()).collect()
}

/// The result, which must be the same on one, two and three threads.
fn on_any_threads<R: PartialEq + Send>(work: impl Fn() -> R + Sync) -> R {
    let [one, two, three] = [1, 2, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&work)
    });
    assert!(one == two && two == three);
    one
}

#[test]
fn sweeps_and_sums_reach_each_entry_once() {
    for count in [0, 1, 7, 8191, 16_411, 70_001] {
        let values = rough(count);
        let (swept, sum, reach) = on_any_threads(|| {
            let mut swept = vec![0.0; count];
            parallel::update(&mut swept, |k, entry| *entry += k as f64);
            parallel::zip(&mut swept, &values, |entry, value| *entry += value);
            (swept, parallel::sum(&values, |x| x * x), parallel::reach(&values, 0.25))
        });
        assert!((0..count).all(|k| swept[k] == k as f64 + values[k]));
        assert!((sum - values.iter().map(|x| x * x).sum::<f64>()).abs() < 1e-8);
        assert_eq!(reach, values.iter().map(|x| (x - 0.25).abs()).fold(0.0, f64::max));
    }
    assert!(parallel::reach(&[1.0, -f64::NAN, f64::INFINITY], 0.0).is_nan());
}

#[test]
fn a_transfer_is_the_product_of_its_stencils() {
    for (shape, width) in SHAPES.into_iter().zip([1, 2, 3, 4, 5, 2]) {
        let (sources, weight) = (shape.map(|n| n + width), |k: usize| 1.0 + k as f64);
        let source = rough(sources[0] * sources[1]);
        let ours = on_any_threads(|| {
            let of = |target: usize| (target, (0..width).map(weight).collect());
            let stencils = [0, 1].map(|d| Stencils::new(0..shape[d], 0..sources[d], of));
            let mut target = vec![1.0; shape[0] * shape[1]];
            TensorProduct::new(stencils, sources[0], shape[0]).apply(
                &source,
                &mut target,
                |t, x| *t += x,
            );
            target
        });
        let total = (0..width).map(weight).sum::<f64>().powi(2);
        for (k, ours) in ours.iter().enumerate() {
            let first = k % shape[0] + k / shape[0] * sources[0];
            let term = |a, b| weight(a) * weight(b) * source[first + a + b * sources[0]];
            let plain: f64 = (0..width * width).map(|m| term(m % width, m / width)).sum();
            assert!((ours - 1.0 - plain / total).abs() < 1e-13);
        }
    }
}
