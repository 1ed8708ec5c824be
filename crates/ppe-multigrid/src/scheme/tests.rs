//! The truncation error of every flux in every octant, and the conservation of mass.

use std::f64::consts::PI;

use grid_core::{Axis, Condition, Grid, Problem, Side};

use super::operator::Offset;
use super::*;
use crate::{Options, Reading, Scheme};

fn level(problem: &Problem<2>, cells: [usize; 2], scheme: Scheme) -> PpeLevel {
    let axes = cells.map(|cells| Axis::uniform(0.0, 1.0, cells).unwrap());
    let scales = Scales::new(problem, &Grid::new(axes.clone())).unwrap();
    PpeLevel::new(problem, axes, scales, &Options::default().with_scheme(scheme)).unwrap()
}

/// The momentum residual of an inviscid flow that heads along `angle` at the origin, under the force
/// that makes it a solution. The cells are 1.3 times as tall as wide.
fn truncation_error(scheme: Scheme, angle: f64, h: f64) -> f64 {
    let flow = |[x, y]: [f64; 2]| {
        let (a, b) = ((x + 0.4).sin_cos(), (2.0 * y + 0.7).sin_cos());
        let (u, v) = (9.0 * angle.cos() + 2.0 * a.0 * b.1, 9.0 * angle.sin() - a.1 * b.0);
        let [ux, uy, vx, vy] = [2.0 * a.1 * b.1, -4.0 * a.0 * b.0, a.0 * b.0, -2.0 * a.1 * b.1];
        let p = 5.0 * (x + 2.0 * y).exp();
        [u, v, p, u * ux + v * uy + p, u * vx + v * vy + 2.0 * p]
    };
    let spacing = [h, 1.3 * h];
    let operator = level(&Problem::navier_stokes(0.0), [4, 4], scheme).operator;
    let operator = Operator { spacing, per_spacing: spacing.map(f64::recip), ..operator };
    let at =
        |field: usize, [i, j]: Offset| flow([i as f64 * spacing[0], j as f64 * spacing[1]])[field];
    let [u, v, _] = operator.interior_equations(&at, &|c, offset| at(3 + c, offset));
    (u - at(3, [0, 0])).hypot(v - at(4, [0, 0]))
}

#[test]
fn each_flux_has_its_order_in_all_eight_octants_with_a_force() {
    let mut schemes = vec![
        (Scheme::Upwind, 1.0),
        (Scheme::N, 1.0),
        (Scheme::Nc, 1.0),
        (Scheme::ContinuousT, 2.0),
    ];
    for reading in [Reading::Narrow, Reading::Box] {
        schemes.extend([(Scheme::Z(reading), 1.0), (Scheme::Zc(reading), 1.0)]);
        schemes.extend([(Scheme::T(reading), 2.0), (Scheme::Tc(reading), 2.0)]);
    }
    for (scheme, expected) in schemes {
        for octant in 0..8 {
            let angle = (f64::from(octant) + 0.5) * PI / 4.0;
            let order = (truncation_error(scheme, angle, 2e-3)
                / truncation_error(scheme, angle, 1e-3))
            .log2();
            assert!((order - expected).abs() < 0.05, "{scheme:?} in octant {octant}: {order}");
        }
    }
}

/// A cavity with rough unknowns, fast enough for the switch to be on at some faces and off at others.
fn rough_cavity(cells: [usize; 2], scheme: Scheme) -> PpeLevel {
    let problem =
        Problem::navier_stokes(0.02).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let mut level = level(&problem, cells, scheme);
    for node @ [i, j] in level.grid.indices() {
        for field in (0..3).filter(|&field| !level.operator.is_given(node, field)) {
            let size = if j < cells[1] / 2 { 0.1 } else { 1.0 };
            level.state[field][level.operator.place(node)] =
                size * ((1 + i * i + 7 * i * j + 3 * field * j) as f64).sin();
        }
    }
    level
}

#[test]
fn the_row_kernel_matches_the_equations_node_by_node() {
    for cells in [[4, 4], [5, 13], [17, 6], [11, 11]] {
        for scheme in [Scheme::Upwind, Scheme::ContinuousT, Scheme::Tc(Reading::Box)] {
            let mut level = rough_cavity(cells, scheme);
            level.compute_residual();
            for node in level.grid.indices() {
                let rows = level.work.each_ref().map(|values| values[level.operator.place(node)]);
                assert_eq!(rows, level.residual_at(node), "{scheme:?} at {node:?}");
            }
        }
    }
}

/// Whatever the state, so a lid's singular corners can neither make nor lose fluid.
#[test]
fn the_damped_pressure_equations_sum_to_zero() {
    for cells in [[4, 4], [9, 14]] {
        let level = rough_cavity(cells, Scheme::Upwind);
        let weight =
            |node: [usize; 2], d| if level.operator.side_at(node, d).is_some() { 0.5 } else { 1.0 };
        let sum: f64 = level
            .grid
            .indices()
            .map(|node| weight(node, 0) * weight(node, 1) * level.residual_at(node)[P])
            .sum();
        assert!(sum.abs() < 1e-9, "{sum}");
    }
}
