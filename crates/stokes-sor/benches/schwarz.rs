//! The paper's two problems at M = 120: its iteration against the default, to one fixed point.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use stokes_sor::{Condition, Domain, Flow, Iteration, Options, Problem, Side, Solver};

const M: usize = 120;

fn stokeslet(center: f64) -> Problem<2> {
    Problem::stokes(1.0).with_boundaries(Condition::velocity(move |[x, y]: [f64; 2]| {
        let (x, y) = (x - center, y - center);
        let square = x * x + y * y;
        [((x * x - y * y) / square - square.ln()) / 2.0, x * y / square]
    }))
}

fn largest_difference([a, b]: &[Flow<2>; 2]) -> f64 {
    let pairs = (0..2).flat_map(|d| a.velocity()[d].points().zip(b.velocity()[d].points()));
    pairs.map(|(a, b)| (a.1 - b.1).abs()).fold(0.0, f64::max)
}

fn main() {
    let mut criterion =
        Criterion::default().warm_up_time(Duration::from_millis(100)).configure_from_args();
    let main = Domain::rectangle([-1.0, 0.0], [2.0, 1.0], [2 * M, M]);
    let tilted = Domain::rectangle([-0.5, 0.0], [0.8, 0.6], [M, M]).turned(-0.6_f64.asin());
    let polar = Domain::half_annulus([0.0; 2], [0.2, 0.9], [M, 14]);
    let symmetric = stokeslet(0.0).with_boundary(Side::Bottom, Condition::Slip);
    let cases = [
        ("Tilted pair", stokeslet(-0.5), [main.clone(), tilted], 4.0),
        ("Cartesian and polar", symmetric, [main.with_hole([-0.4, 0.0], [0.4, 0.4]), polar], 9.0),
    ];
    for (name, problem, domains, damping) in cases {
        let gamma = damping / M as f64;
        let sor = Iteration::SorWith { omega: 2.0 / (1.0 + gamma), gamma };
        let solve = |iteration| {
            let options = Options::default().with_iteration(iteration).with_tolerance(1e-10);
            Solver::with_options(&problem, &domains, options).unwrap().solve().unwrap()
        };
        let mut group =
            criterion.benchmark_group(format!("{name}, M = {M}, to 1e-10, with set-up"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.bench_function("the paper's SOR", |bencher| bencher.iter(|| solve(sor)));
        group.bench_function("default", |bencher| bencher.iter(|| solve(Iteration::Accelerated)));
        let difference = largest_difference(&[sor, Iteration::Accelerated].map(solve));
        println!("figure: {name}: the two velocities differ by at most {difference:.1e}");
    }
}
