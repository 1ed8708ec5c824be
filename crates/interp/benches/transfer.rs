//! What storing the weights saves over finding them at every use.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::f64::consts::{PI, TAU};
use std::time::Duration;

use criterion::{Criterion, Throughput};
use interp::{Axis, Donor, Formula, Grid, Polar, Radial, Transfer};

const POINTS: usize = 1000;

fn main() {
    let second = Duration::from_secs(1);
    let mut criterion =
        Criterion::default().warm_up_time(second).measurement_time(second).configure_from_args();
    let axes = [Axis::uniform(1.0, 2.0, 128).unwrap(), Axis::uniform(0.0, TAU, 32).unwrap()];
    let grid = Grid::mapped(axes, Polar::new([0.0; 2], PI));
    let values: Vec<f64> = grid.indices().map(|index| grid.node(index)[0]).collect();
    let spiral = |k: usize| grid.position([1.0 + k as f64 / POINTS as f64, k as f64 % TAU]);
    let positions: Vec<_> = (0..POINTS).map(spiral).collect();
    let mut results = vec![0.0; POINTS];

    for formula in [
        Formula::Bilinear,
        Formula::SixPoint,
        Formula::Lagrange(5),
        Formula::Fourier(Radial::Quadratic),
    ] {
        let donor = Donor::new(grid.clone(), formula).unwrap();
        let build = || Transfer::new(&donor, positions.iter().copied()).unwrap();
        let mut group = criterion.benchmark_group(format!("{formula:?}, {POINTS} points"));
        group.throughput(Throughput::Elements(POINTS as u64)).sample_size(20);
        group.bench_function("weights found each time", |bencher| {
            bencher.iter(|| build().apply(&values, &mut results));
        });
        let stored = build();
        group.bench_function("stored transfer", |bencher| {
            bencher.iter(|| stored.apply(&values, &mut results))
        });
    }
}
