//! Full multigrid on the paper's Example 2, against the default iteration, and as the grid grows.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use ppe_multigrid::{Axis, Condition, Cycle, Flow, Grid, Iteration, Options, Problem, Solver};
use rayon::ThreadPoolBuilder;

fn velocity([x, y]: [f64; 2]) -> [f64; 2] {
    let ((sin_x, cos_x), (sin_y, cos_y)) = (x.sin_cos(), y.sin_cos());
    [sin_x * sin_y, cos_x * cos_y]
}

fn solver(cells: usize, iteration: Iteration) -> Solver {
    let problem = Problem::navier_stokes(1.0)
        .with_boundaries(Condition::velocity(velocity))
        .with_force(|position| velocity(position).map(|component| 2.0 * component));
    let axis = Axis::uniform(0.0, 2.0, cells).unwrap();
    Solver::with_options(
        &problem,
        &Grid::new([axis.clone(), axis]),
        Options::paper().with_iteration(iteration),
    )
    .unwrap()
}

/// From the problem to the result: set-up, one step, and the copy into a `Flow`.
fn full_multigrid(cells: usize) -> Flow<2> {
    let mut solver = solver(cells, Iteration::Fas(Cycle::default()));
    solver.step().unwrap();
    solver.flow()
}

fn error(flow: &Flow<2>) -> f64 {
    flow.velocity()[0].points().map(|(position, u)| (u - velocity(position)[0]).abs()).sum()
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let [one, two] =
        [1, 2].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for cells in [256, 512, 1024, 2048] {
        let mut group = criterion.benchmark_group(format!("Example 2, {cells:4} x {cells}"));
        group
            .throughput(Throughput::Elements((cells as u64 + 1).pow(2)))
            .sampling_mode(SamplingMode::Flat)
            .sample_size(10);
        group.bench_function("FMG, one thread", |bencher| {
            bencher.iter(|| one.install(|| full_multigrid(cells)))
        });
        if cells == 256 {
            let solve = || solver(cells, Iteration::Newton).solve().unwrap();
            group.bench_function("Newton to 1e-10, one thread", |bencher| {
                bencher.iter(|| one.install(solve))
            });
        }
        if cells == 1024 {
            group.bench_function("FMG, two threads", |bencher| {
                bencher.iter(|| two.install(|| full_multigrid(cells)))
            });
        }
    }

    let mut fmg_error = f64::NAN;
    let heap =
        one.install(|| allocation_counter::measure(|| fmg_error = error(&full_multigrid(1024))));
    let mut converged = solver(1024, Iteration::Fas(Cycle::default()));
    (0..7).for_each(|_| _ = converged.step().unwrap());
    println!(
        "figure: Peak heap of FMG at 1024 x 1024: {} bytes per node",
        heap.bytes_max / 1025_u64.pow(2)
    );
    println!(
        "figure: Its error in u, over that after six more cycles: {:.2}",
        fmg_error / error(&converged.flow())
    );
}
