//! Grids given cell by cell: patches, the paper's grids, and mappings of the user's.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use grid_core::max_or_nan;
use overset::{
    Axis, Body, Component, Composite, Formula, Frame, MetricTerms, Order, Point, Side, Status,
};

use crate::support::*;

fn radius<const D: usize>(x: Point<D>) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

fn assert_order<const D: usize>(order: Order, grid: impl Fn(usize) -> Composite<D>) {
    let rate = (exchange_error(&grid(1), wave) / exchange_error(&grid(2), wave)).log2();
    assert!(rate > order.width() as f64 - 0.5, "{order:?} interpolates at order {rate}");
}

#[test]
fn turned_patches_interpolate_polynomials_exactly() {
    for order in ORDERS {
        let degree = order.width() as i32 - 1;
        let patch =
            Component::turned("patch", axes(0.4, 12), Frame::at([0.1, 0.0]).turned(PI / 6.0));
        let plane = cube(1.0, 30, order).component(patch).build().unwrap();
        assert_valid(&plane, |_| false);
        assert!(exchange_error(&plane, |[x, y]| (x - 0.7 * y + 0.2).powi(degree)) < 1e-13);
        assert_eq!(
            plane.status()[plane.blocks()[0].slot([16, 15])] == Status::Covered,
            degree == 2
        );

        let directions = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let frame =
            directions.into_iter().fold(Frame::at([0.0; 3]), |f, d| f.turned_about(d, FRAC_PI_4));
        let solid = cube(1.0, 20, order).component(Component::turned("patch", axes(0.4, 8), frame));
        let solid = solid.build().unwrap();
        assert_valid(&solid, |_| false);
        assert!(exchange_error(&solid, |[x, y, z]| (x - 0.7 * y + 0.3 * z).powi(degree)) < 1e-13);
    }
}

#[test]
fn later_patches_take_priority() {
    let patch = |x: f64| Component::turned("patch", axes(0.4, 32), Frame::at([x, 0.0]));
    let grid =
        cube(1.0, 40, Order::Second).component(patch(-0.1)).component(patch(0.1)).build().unwrap();
    let at_origin = grid.blocks().iter().map(|block| {
        grid.status()[block.slot(block.locate([0.0; 2]).unwrap().map(|at| at.nearest()))]
    });
    assert_eq!(at_origin.collect::<Vec<_>>(), [Status::Covered, Status::Covered, Status::Active]);
}

#[test]
fn a_patch_may_lie_on_a_side_or_reach_past_it() {
    for (order, left) in ORDERS.into_iter().flat_map(|order| [(order, -1.0), (order, -1.2)]) {
        let patch =
            [Axis::uniform(left, 0.0, 41).unwrap(), Axis::stretched(-0.5, 0.5, 40, 2.0).unwrap()];
        let grid =
            cube(1.0, 40, order).component(Component::cartesian("patch", patch)).build().unwrap();
        assert_valid(&grid, |_| false);
        assert_eq!(grid.blocks()[1].boundaries().count(), usize::from(left == -1.0));
        assert!(exchange_error(&grid, |[x, y]| x * x - x * y) < 1e-13);
    }
}

/// Henshaw and Petersson's Tables 2 and 3. The coarsest annulus has three lines.
#[test]
fn the_papers_grids_are_valid() {
    let circle = |k: usize| {
        let ring = Component::annulus(
            "circle",
            [0.0; 2],
            &Axis::uniform(0.5, 1.0, 2 * k).unwrap(),
            15 * k,
        );
        cube(2.0, 12 * k, Order::Second).component(ring.unwrap()).build().unwrap()
    };
    let sphere = |k: usize| {
        let (layers, across) = (Axis::uniform(0.0, 0.5, 3 * k), Axis::uniform(-1.25, 1.25, 11 * k));
        let caps = Component::caps(
            "sphere",
            Frame::at([0.0; 3]),
            [0.5; 3],
            &layers.unwrap(),
            &across.unwrap(),
        );
        caps.unwrap()
            .into_iter()
            .fold(cube(2.0, 16 * k, Order::Second), |b, cap| b.component(cap))
            .build()
            .unwrap()
    };
    [1, 2, 4, 8].into_iter().for_each(|k| assert_valid(&circle(k), |x| radius(x) < 0.499_999));
    [1, 2].into_iter().for_each(|k| assert_valid(&sphere(k), |x| radius(x) < 0.499_999));
    assert_order(Order::Second, |k| circle(4 * k));
}

#[test]
fn bodies_interpolate_at_the_design_order() {
    for order in ORDERS {
        let ellipse = Body::ellipse("ellipse", [0.1, 0.0], [0.4, 0.1]).unwrap().turned(0.3);
        assert_order(order, |k| cube(1.0, 240 * k, order).body(ellipse.clone()).build().unwrap());
        let egg = Body::ellipsoid("egg", [0.0; 3], [0.3, 0.2, 0.25])
            .unwrap()
            .turned_about([1.0, 2.0, 3.0], 1.0);
        assert_order(order, |k| {
            cube(1.0, 24, order).body(egg.clone()).refinement(3.0 * k as f64).build().unwrap()
        });
    }
}

#[test]
fn a_cylinder_spans_walls_or_a_period() {
    for (order, periodic) in ORDERS.into_iter().flat_map(|order| [(order, false), (order, true)]) {
        let [x, y] = axes(1.0, 40);
        let duct =
            Component::cartesian("duct", [x, y, Axis::stretched(0.0, 2.0, 16, 2.0).unwrap()]);
        let grid = Composite::builder(if periodic { duct.with_periodic(2) } else { duct })
            .body(Body::cylinder("post", [0.0, 0.0], 0.3).unwrap())
            .order(order)
            .build()
            .unwrap();
        assert_valid(&grid, |[x, y, _]| x.hypot(y) < 0.299_999);
        assert_eq!(grid.blocks()[1].boundaries().count(), if periodic { 1 } else { 3 });
        assert!(exchange_error(&grid, wave) < 0.2 * (PI / 20.0).powi(order.width() as i32));
        let volume = grid.volume_quadrature().unwrap().measure();
        assert!((volume / (2.0 * (4.0 - PI * 0.09)) - 1.0).abs() < 1e-6, "{volume}");
    }
}

#[test]
fn periodic_ghosts_repeat_the_far_side() {
    let torus = Component::cartesian("torus", axes(1.0, 50)).with_periodic(0).with_periodic(1);
    let near_boundary = Body::circle("disc", [0.55, -0.55], 0.2).unwrap();
    let grid = Composite::builder(torus).order(Order::Fourth).body(near_boundary).build().unwrap();
    let mut values = grid.values(wave);
    grid.exchange(&mut values);
    let block = &grid.blocks()[0];
    for ghost in [[-2, 7], [51, 30], [-1, -2], [50, 51]] {
        assert!((values[block.layout().slot(ghost)] - wave(block.position(ghost))).abs() < 1e-14);
    }
    assert!((grid.probe([0.995, 0.3]).unwrap().value(&values) - wave([0.995, 0.3])).abs() < 1e-6);
}

#[test]
fn a_formula_gives_a_body_or_a_domain() {
    let wall = |angle: f64| 0.4 + 0.05 * (3.0 * angle).cos();
    for order in ORDERS {
        let around = |k: usize| {
            let ring = [
                Axis::uniform(0.0, TAU, 100 * k).unwrap(),
                Axis::uniform(0.0, 0.3, 12 * k).unwrap(),
            ];
            let mapping =
                Formula::new(&ring, move |[a, n]| [a.cos(), a.sin()].map(|x| x * (wall(a) + n)));
            let body = Component::mapped("trefoil", ring, mapping)
                .with_periodic(0)
                .with_wall(Side::Bottom);
            cube(1.0, 60 * k, order).component(body).build().unwrap()
        };
        assert_valid(&around(1), |[x, y]| x.hypot(y) < wall(y.atan2(x)) - 1e-9);
        assert_order(order, around);

        let wavy = Formula::new(&axes(1.0, 60), |[x, y]| [x, y + 0.1 * (3.0 * x).sin()]);
        let grid = Composite::builder(Component::mapped("wavy", axes(1.0, 60), wavy))
            .body(Body::circle("disc", [0.0, 0.5], 0.2).unwrap())
            .order(order)
            .build()
            .unwrap();
        assert_valid(&grid, |[x, y]| x.hypot(y - 0.5) < 0.199_999);
        assert!((grid.volume_quadrature().unwrap().measure() - (4.0 - PI * 0.04)).abs() < 1e-6);
    }
}

#[test]
fn metrics_converge_to_those_of_polar_coordinates() {
    for order in ORDERS {
        let error = |k: usize| {
            let ring = Component::annulus(
                "ring",
                [3.0, 0.0],
                &Axis::stretched(1.0, 2.0, 8 * k, 2.0).unwrap(),
                24 * k,
            );
            let grid = Composite::builder(ring.unwrap()).order(order).build().unwrap();
            let block = &grid.blocks()[0];
            let errors =
                block.layout().nodes().iter().zip(block.metrics()).flat_map(|(node, metric)| {
                    let r = 1.0 + block.lines()[1].node(node[1]);
                    [
                        metric.volume - r,
                        metric.product(0, 0) - 1.0 / (r * r),
                        metric.laplacians[1] - 1.0 / r,
                    ]
                });
            errors.map(f64::abs).fold(0.0, max_or_nan)
        };
        assert!((error(1) / error(2)).log2() > 2.0 * order.reach() as f64 - 0.1);
    }
}

#[test]
fn exact_metric_terms_are_those_of_polar_coordinates_on_any_grid() {
    for (order, cells) in [(Order::Second, 15), (Order::Fourth, 40)] {
        let ring =
            Component::annulus("ring", [3.0, 0.0], &Axis::uniform(1.0, 2.0, 6).unwrap(), cells);
        let builder =
            Composite::builder(ring.unwrap()).order(order).metric_terms(MetricTerms::Exact);
        let grid = builder.build().unwrap();
        let block = &grid.blocks()[0];
        // What a difference makes of the derivative of a sine.
        let step = 2.0 * PI / cells as f64;
        let sinc = |k: f64| (k * step).sin() / (k * step);
        let slope =
            if order == Order::Second { sinc(1.0) } else { (4.0 * sinc(1.0) - sinc(2.0)) / 3.0 };
        for (node, metric) in block.layout().nodes().iter().zip(block.metrics()) {
            let r = 1.0 + block.lines()[1].node(node[1]);
            let errors = [
                metric.volume - r,
                metric.product(0, 0) - 1.0 / (r * r),
                metric.laplacians[0],
                metric.laplacians[1] - slope / r,
            ];
            assert!(errors.iter().all(|error| error.abs() < 1e-12), "{node:?}: {errors:?}");
        }
    }
}

#[test]
fn body_grids_follow_spacing_curvature_and_gaps() {
    let cells = |builder: overset::Builder<2>| builder.build().unwrap().blocks()[1].grid().cells();
    let around = |body: Body<2>, n| cube(1.0, n, Order::Second).body(body);
    let wall_cell = |body, n| around(body, n).build().unwrap().blocks()[1].lines()[1].cell_width(0);
    let disc = |name: &str, x: f64| Body::circle(name, [x, 0.0], 0.2).unwrap();
    let [alone, finer] = [100, 200].map(|n| cells(around(disc("a", 0.0), n)));
    assert!(finer[0].abs_diff(2 * alone[0]) <= 4);
    assert!((wall_cell(disc("a", 0.0), 100) / wall_cell(disc("a", 0.0), 200) - 2.0).abs() < 0.1);
    assert!(wall_cell(Body::ellipse("e", [0.0; 2], [0.2, 0.02]).unwrap(), 100) < 0.001);
    let close = cells(around(disc("a", -0.23), 100).body(disc("b", 0.23)));
    assert!(close[0] > alone[0] * 19 / 10 && close[1] > alone[1] * 18 / 10);
    assert_eq!(cells(around(disc("a", 0.0).with_cells_around(301), 100))[0], 301);
    let patch = Component::cartesian("patch", axes(0.6, 120));
    assert_eq!(cells(around(disc("a", 0.0), 100).component(patch)), finer);
}

#[test]
fn exchange_and_reduce_allocate_nothing_and_ignore_the_threads() {
    let discs = [-0.26, 0.26].map(|x| Body::circle(&x.to_string(), [x, 0.66], 0.25).unwrap());
    let grid = discs
        .into_iter()
        .fold(cube(1.0, 300, Order::Fourth), |b, disc| b.body(disc))
        .build()
        .unwrap();
    let mut values = grid.values(wave);
    let sum =
        |values: &[f64]| grid.active().reduce([], |run, []| [values[run.slots()].iter().sum()]);
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    assert_eq!(on(1).install(|| sum(&values)), on(3).install(|| sum(&values)));
    let plain: f64 =
        grid.active().iter().flat_map(|run| run.slots()).map(|slot| values[slot]).sum();
    assert!((sum(&values)[0] - plain).abs() < 1e-8);
    let work = || {
        allocation_counter::measure(|| {
            grid.exchange(&mut values);
            sum(&values);
        })
    };
    assert_eq!(on(1).install(work).count_total, 0);
}
