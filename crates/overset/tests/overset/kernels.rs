//! The row kernels against sums taken node by node, at small, odd and prime sizes.

use std::array::from_fn;

use overset::discrete::{GhostLines, GhostRule, Gradient, Laplacian, extrapolation_terms, shifted};
use overset::{Axis, Body, Component, Composite, Order, Side};

fn assert_plain<const D: usize>(grid: &Composite<D>) {
    let mut u: Vec<f64> = (0..grid.slots()).map(|k| ((k * k) as f64).sin()).collect();
    grid.exchange_periodic(&mut u);
    let (reach, width) = (grid.order().reach() as isize, grid.order().width());
    for (number, block) in grid.blocks().iter().enumerate() {
        let metrics = block.metrics();
        let (laplacian, gradient) =
            (Laplacian::new(block, &metrics), Gradient::new(block, &metrics));
        for (_, run) in grid.active().of_block(number).iter().flat_map(|run| run.pieces(37)) {
            let (mut rest, mut derivatives) = (vec![0.0; run.len], [[0.0; 37]; D]);
            laplacian.subtract(&run, &u, &mut rest, |_, _| 0.0);
            gradient.apply(&run, &u, &mut derivatives);
            for (i, (node, slot)) in run.nodes().enumerate() {
                let (mut plain, mut size) = (0.0, 0.0);
                laplacian.terms(node, slot, |other, weight| {
                    (plain, size) = (plain + weight * u[block.slot(other)], size + weight.abs());
                });
                assert!((rest[i] + plain).abs() < 1e-13 * size, "Δu at {node:?} of {number}");
                let along: [f64; D] = from_fn(|a| {
                    let [weights, _] =
                        block.lines()[a].differences(node[a] - reach, width, node[a]);
                    let values = (-reach..=reach).map(|k| u[block.slot(shifted(node, a, k))]);
                    values.zip(weights).map(|(value, weight)| value * weight).sum()
                });
                for m in 0..D {
                    let plain: f64 =
                        (0..D).map(|a| gradient.of_coordinates(slot)[a][m] * along[a]).sum();
                    assert!(
                        (derivatives[m][i] - plain).abs() < 1e-13 * size.sqrt(),
                        "∇u at {node:?}"
                    );
                }
            }
        }
    }
}

fn stretched<const D: usize>(cells: [usize; D], order: Order) -> overset::Builder<D> {
    let axes = from_fn(|d| Axis::stretched(0.0, 1.0, cells[d], 1.0 + 0.2 * d as f64).unwrap());
    Composite::builder(Component::cartesian("box", axes)).order(order)
}

#[test]
fn the_laplacian_and_the_gradient_match_their_stencils() {
    for order in [Order::Second, Order::Fourth] {
        assert_plain(&stretched([7, 11], order).build().unwrap());
        let even = [7, 37, 9].map(|cells| Axis::uniform(0.0, 1.0, cells).unwrap());
        let builder = Composite::builder(Component::cartesian("box", even));
        assert_plain(&builder.order(order).build().unwrap());
        assert_plain(&stretched([41, 7, 9], order).build().unwrap());
        let ellipse = Body::ellipse("ellipse", [0.5; 2], [0.2, 0.12]).unwrap();
        assert_plain(&stretched([67, 59], order).body(ellipse).build().unwrap());
    }
    let sphere = Body::sphere("sphere", [0.5; 3], 0.15).unwrap();
    assert_plain(&stretched([23, 29, 25], Order::Second).body(sphere).build().unwrap());
}

#[test]
fn the_metric_of_a_grid_whose_lines_meet_aslant_has_its_mixed_term() {
    let axes = [8, 9].map(|cells| overset::Axis::uniform(0.0, 1.0, cells).unwrap());
    let fan = overset::Formula::new(&axes, |[r, s]: [f64; 2]| [r * (1.0 + 0.5 * s), s]);
    let grid =
        overset::Composite::builder(overset::Component::mapped("fan", axes, fan)).build().unwrap();
    let block = &grid.blocks()[0];
    for (node, metric) in block.layout().nodes().iter().zip(block.metrics()) {
        // Δr, for r = x/(1 + y/2). Differences are exact on a bilinear mapping.
        let [x, y] = block.position(node);
        assert!((metric.laplacians[0] - 0.5 * x / (1.0 + 0.5 * y).powi(3)).abs() < 1e-11);
    }
}

#[test]
fn ghost_rules_are_exact_for_their_polynomials() {
    for order in [Order::Second, Order::Fourth] {
        let grid = stretched([7, 9], order).build().unwrap();
        let (block, degree) = (&grid.blocks()[0], order.width() as i32 - 1);
        let rules = [(GhostRule::Extrapolation, degree), (GhostRule::Even, 2), (GhostRule::Odd, 3)];
        for (side, (rule, power)) in Side::all::<2>().flat_map(|side| rules.map(|r| (side, r))) {
            let (d, node) = (side.direction(), block.side_nodes(side).low);
            let offset = f64::from(rule == GhostRule::Extrapolation) - block.position(node)[d];
            let exact = |x: [f64; 2]| (x[d] + offset).powi(power);
            let mut u = grid.values(exact);
            GhostLines::new(block, side).fill(rule, &mut u);
            for depth in 1..=order.reach() as isize {
                let ghost = shifted(node, d, side.end().pick(-depth, depth));
                let (value, terms) =
                    (u[block.slot(ghost)], extrapolation_terms(block, side, ghost));
                let sum: f64 = terms.map(|(node, weight)| weight * u[block.slot(node)]).sum();
                assert!((value - exact(block.position(ghost))).abs() < 1e-9, "{rule:?}, {side}");
                assert!(power > degree || (sum - value).abs() < 1e-9, "{rule:?}, {side}");
            }
        }
    }
}
