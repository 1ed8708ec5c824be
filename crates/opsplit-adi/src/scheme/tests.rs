//! Discrete identities of the scheme, on random grids and states.

use algebra::BandMatrix;
use grid_core::{Axis, Condition, Problem, Side};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Corners;

/// A cavity on a stretched grid, with rough unknowns.
fn rough_level(cells: [usize; 2], stretch: f64, viscosity: f64, seed: f64) -> AdiLevel {
    let problem =
        Problem::navier_stokes(viscosity).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let axes = [0, 1].map(|d| Axis::stretched(0.0, 1.0 + d as f64, cells[d], stretch).unwrap());
    let mut level = AdiLevel::new(&problem, &axes, Corners::Paper).unwrap();
    level.physics.sound_speed_squared = 1.7;
    for (k, location) in Location::ALL.into_iter().enumerate() {
        for [i, j] in location.unknowns(&level.metrics) {
            level.state[location][[i, j]] =
                (seed * (1 + i * i + 37 * j * i + 11 * k * j) as f64).sin();
        }
    }
    level
}

/// One line's (I − τA)d = r as the paper poses it, wall pressures and fixed faces included, with a
/// pivoted solve. The unknowns are p₀, u₁, p₁, …, u_N, p_N; `side` is zero where data are fixed.
fn coupled_line_by_pivoting(level: &AdiLevel, d: usize, line: usize, tau: f64) -> Vec<f64> {
    let (Metric { per_gap: g, per_width: w, .. }, n) = (&level.metrics[d], level.cells()[d]);
    let (nu, sound) = (level.physics.viscosity, level.physics.sound_speed_squared);
    let u = |k: usize| oriented(&level.state.velocity[d], d)[[k, line]];
    let (mut matrix, mut side) = (BandMatrix::zeros(2 * n + 1, 2), vec![0.0; 2 * n + 1]);
    (matrix[[0, 1]], matrix[[2 * n, 2 * n - 1]]) = (1.0, 1.0);
    for k in 1..=n {
        let row = 2 * k - 1;
        matrix[[row, row]] = 1.0 + tau * nu * g[k] * (w[k - 1] + w[k]);
        (matrix[[row, row - 1]], matrix[[row, row + 1]]) = (-tau * g[k], tau * g[k]);
        if k > 1 {
            matrix[[row, row - 2]] = -tau * g[k] * ((u(k) + u(k - 1)) / 4.0 + nu * w[k - 1]);
        }
        if k < n {
            matrix[[row, row + 2]] = tau * g[k] * ((u(k) + u(k + 1)) / 4.0 - nu * w[k]);
            let (row, c) = (2 * k, tau * w[k]);
            (matrix[[row, row - 2]], matrix[[row, row + 2]]) = (-c * nu * g[k], -c * nu * g[k + 1]);
            (matrix[[row, row - 1]], matrix[[row, row + 1]]) = (-c * sound, c * sound);
            matrix[[row, row]] = 1.0 + c * nu * (g[k] + g[k + 1]);
            side[row] = oriented(&level.work.pressure, d)[[k, line]];
        }
        if 1 < k && k < n {
            side[row] = oriented(&level.work.velocity[d], d)[[k, line]];
        }
    }
    matrix.factor().unwrap();
    matrix.solve(&mut side);
    side
}

fn transverse_line_by_pivoting(level: &AdiLevel, d: usize, line: usize, tau: f64) -> Vec<f64> {
    let (Metric { per_gap: g, per_width: w, .. }, n) = (&level.metrics[d], level.cells()[d]);
    let (nu, u) = (level.physics.viscosity, oriented(&level.state.velocity[d], d));
    let carried = |k: usize| (u[[k, line]] + u[[k, line - 1]]) / 4.0;
    let (mut matrix, mut side) = (BandMatrix::zeros(n + 1, 1), vec![0.0; n + 1]);
    (matrix[[0, 0]], matrix[[n, n]]) = (1.0, 1.0);
    for k in 1..n {
        matrix[[k, k - 1]] = -tau * w[k] * (carried(k) + nu * g[k]);
        matrix[[k, k]] = 1.0 + tau * w[k] * nu * (g[k] + g[k + 1]);
        matrix[[k, k + 1]] = tau * w[k] * (carried(k + 1) - nu * g[k + 1]);
        side[k] = oriented(&level.work.velocity[1 - d], d)[[k, line]];
    }
    matrix.factor().unwrap();
    matrix.solve(&mut side);
    side
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn sweeps_match_a_pivoted_solve_of_the_whole_line(
        cells in prop::array::uniform2(4..30_usize),
        (stretch, seed) in (1.0..6.0, 1.0..9.0),
        (log_viscosity, log_tau) in (-4.0..0.0, -3.0..1.0),
        d in 0..2_usize,
    ) {
        let tau = 10_f64.powf(log_tau);
        let mut before = rough_level(cells, stretch, 10_f64.powf(log_viscosity), seed);
        before.work = rough_level(cells, stretch, 1.0, seed + 1.0).state;
        let mut after = before.clone();
        after.sweep(d, tau);
        let ours = |location, k, line| oriented(&after.work[location], d)[[k, line]];
        for line in 1..cells[1 - d] {
            let coupled = coupled_line_by_pivoting(&before, d, line, tau);
            let transverse = transverse_line_by_pivoting(&before, d, line, tau);
            for k in 1..cells[d] {
                prop_assert!((ours(Location::Node, k, line) - coupled[2 * k]).abs() < 1e-10);
                prop_assert!(k == 1 || (ours(Location::Face(d), k, line) - coupled[2 * k - 1]).abs() < 1e-10);
                prop_assert!((ours(Location::Face(1 - d), k, line) - transverse[k]).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn the_row_kernel_matches_momentum_face_by_face(cells in prop::array::uniform2(4..20_usize), stretch in 1.0..6.0, seed in 1.0..9.0) {
        let mut level = rough_level(cells, stretch, 0.05, seed);
        level.compute_residual();
        for d in 0..2 {
            let [u, v, p] = [&level.state.velocity[d], &level.state.velocity[1 - d], &level.state.pressure].map(|all| oriented(all, d));
            let [x, y] = [&level.metrics[d], &level.metrics[1 - d]];
            for face in Location::Face(d).unknowns(&level.metrics) {
                let (i, j) = (face[d], face[1 - d]);
                let along = |low: usize, far: usize| 0.05 * (u[[low + 1, j]] - u[[low, j]]) * x.per_width[low] - 0.25 * (u[[low, j]] + u[[low + 1, j]]) * u[[far, j]] - p[[low, j]];
                let across = |high: usize, far: usize| 0.05 * (u[[i, high]] - u[[i, high - 1]]) * y.per_gap[high] - 0.25 * (v[[i - 1, high]] + v[[i, high]]) * u[[i, far]];
                let plain = (along(i, i + 1) - along(i - 1, i - 1)) * x.per_gap[i] + (across(j + 1, j + 1) - across(j, j - 1)) * y.per_width[j];
                prop_assert!((level.work.velocity[d][face] - plain).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn advection_does_no_work(cells in prop::array::uniform2(4..20_usize), stretch in 1.0..6.0, seed in 1.0..9.0) {
        let mut level = rough_level(cells, stretch, 0.0, seed);
        level.state.pressure.fill(0.0);
        level.compute_residual();
        for d in 0..2 {
            let [along, across] = [&level.metrics[d], &level.metrics[1 - d]];
            let work: f64 = Location::Face(d).unknowns(&level.metrics).map(|face| {
                let volume = 1.0 / (along.per_gap[face[d]] * across.per_width[face[1 - d]]);
                level.state.velocity[d][face] * level.work.velocity[d][face] * volume
            }).sum();
            prop_assert!(work.abs() < 1e-13, "{work}");
        }
    }

    /// The identity on which the coarse problems rest.
    #[test]
    fn the_pressure_equation_follows_from_momentum_and_continuity(
        cells in prop::array::uniform2(4..14_usize),
        (stretch, seed) in (1.0..6.0, 1.0..9.0),
    ) {
        let nu = 0.05;
        let mut level = rough_level(cells, stretch, nu, seed);
        level.compute_residual();
        let divergence = |node: [usize; 2]| {
            if (0..2).all(|d| (1..cells[d]).contains(&node[d])) { level.state.divergence(&level.metrics, node) } else { 0.0 }
        };
        for node in Location::Node.unknowns(&level.metrics) {
            let mut expected = -1.7 * divergence(node);
            for d in 0..2 {
                let (metric, k) = (&level.metrics[d], node[d]);
                let at = |k| if d == 0 { [k, node[1]] } else { [node[0], k] };
                let flux = |k: usize| {
                    let residual = if (2..cells[d]).contains(&k) { level.work.velocity[d][at(k)] } else { 0.0 };
                    nu * nu * (divergence(at(k)) - divergence(at(k - 1))) * metric.per_gap[k] - nu * residual
                };
                expected += (flux(k + 1) - flux(k)) * metric.per_width[k];
            }
            prop_assert!((level.work.pressure[node] - expected).abs() < 1e-10);
        }
    }
}
