//! The cost of one plain iteration, and of a whole solve by each iteration.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use opsplit_adi::{Axis, Condition, Grid, Iteration, Options, Problem, Side, Solver};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The paper's cavity at Re 1000, `cells` across.
fn cavity(cells: usize, iteration: Iteration) -> Solver {
    let problem =
        Problem::navier_stokes(1e-3).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let axes = [1, 2].map(|length| Axis::uniform(0.0, length as f64, length * cells).unwrap());
    Solver::with_options(&problem, &Grid::new(axes), Options::paper().with_iteration(iteration))
        .unwrap()
}

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

fn plain_iteration(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("One plain iteration, 256 x 512");
    group.throughput(Throughput::Elements(256 * 512)).sampling_mode(SamplingMode::Flat);
    for (name, threads) in [("one thread", 1), ("two threads", 2)] {
        let pool = pool(threads);
        let mut solver = pool.install(|| cavity(256, Iteration::PlainWithTau(0.09)));
        group.bench_function(name, |bencher| {
            bencher.iter(|| pool.install(|| solver.step().unwrap()))
        });
    }
}

fn whole_solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("Re 1000 to 1e-10, 128 x 256, one thread");
    group
        .throughput(Throughput::Elements(128 * 256))
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10);
    let pool = pool(1);
    for (name, iteration) in
        [("plain", Iteration::PlainWithTau(0.09)), ("multigrid", Iteration::Multigrid)]
    {
        let solve = || cavity(128, iteration).solve().unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| pool.install(solve)));
    }
}

fn main() {
    let mut criterion =
        Criterion::default().warm_up_time(Duration::from_secs(1)).configure_from_args();
    plain_iteration(&mut criterion);
    whole_solve(&mut criterion);
}
