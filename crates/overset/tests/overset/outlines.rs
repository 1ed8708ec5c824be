//! Bodies given by points.

use std::f64::consts::PI;

use overset::geometry::Shape;
use overset::{AssemblyError, Body, Cause, Composite, Order, Point, Remedy, Surface};

use crate::support::*;

fn around(points: &[Point<2>], cells: usize, order: Order) -> Result<Composite<2>, AssemblyError> {
    cube(1.0, cells, order).body(Body::outline("shape", [0.0; 2], points)?).build()
}

fn area(grid: &Composite<2>) -> f64 {
    -grid.surface_quadrature(Surface::Body(0), |x, normal| x[0] * normal[0]).unwrap().measure()
}

#[test]
fn a_smooth_outline_keeps_its_shape_either_way_round() {
    let mut points = flower(0.4, 0.3, 5);
    for order in ORDERS {
        let grid = around(&points, 160, order).unwrap();
        assert_valid(&grid, |[x, y]| {
            x.hypot(y) < 0.4 * (1.0 + 0.3 * (5.0 * y.atan2(x)).cos()) - 1e-3
        });
        assert!(grid.rounded_corners().is_empty());
        assert!((area(&grid) / (PI * 0.16 * 1.045) - 1.0).abs() < 1e-4);
        assert!(points.iter().all(|&point| grid.probe(point).is_ok()));
        points.reverse();
        points.push(points[0]);
    }
}

#[test]
fn a_trailing_edge_is_rounded_in_place_and_reported() {
    for (order, cells) in ORDERS.into_iter().flat_map(|order| [(order, 50), (order, 200)]) {
        let grid = around(&aerofoil(0.12, 60), cells, order).unwrap();
        assert_valid(&grid, |[x, y]| x.abs() < 0.4 && y.abs() < 0.01);
        let ([corner], h) = (grid.rounded_corners(), 2.0 / cells as f64) else { panic!() };
        assert!((corner.position[0] - 0.5).hypot(corner.position[1]) < 1e-12);
        let [wall] = grid.fitted_walls() else { panic!() };
        let bounds = wall.outline.bounds();
        assert!((bounds.high[0] - bounds.low[0] - 1.0).abs() < 1e-4, "{bounds:?}");
        assert!(corner.radius < 0.15 * h && wall.deviation < 0.15 * h, "{}", wall.deviation / h);
        assert!((area(&grid) / 0.081_706 - 1.0).abs() < 0.005, "{}", area(&grid));
    }
}

#[test]
fn corners_take_the_radius_asked_for() {
    let square =
        Body::outline("square", [0.0; 2], &[[0.3, 0.3], [-0.3, 0.3], [-0.3, -0.3], [0.3, -0.3]]);
    let grid =
        cube(1.0, 80, Order::Second).body(square.unwrap().with_corner_radius(0.1)).build().unwrap();
    assert_eq!(grid.rounded_corners().len(), 4);
    assert!(grid.rounded_corners().iter().all(|corner| (corner.radius - 0.1).abs() < 1e-12));
    assert!((area(&grid) - (0.36 - (4.0 - PI) * 0.01)).abs() < 2e-5);
}

#[test]
fn concave_corners_and_thin_plates_give_valid_grids() {
    let bracket = [[-0.5, -0.5], [0.5, -0.5], [0.5, -0.1], [-0.1, -0.1], [-0.1, 0.5], [-0.5, 0.5]];
    let plate = [[-0.5, 0.003], [0.5, 0.003], [0.5, 0.007], [-0.5, 0.007]];
    for order in ORDERS {
        let grid = around(&bracket, 100, order).unwrap();
        assert_valid(&grid, |[x, y]| x.min(y) > -0.49 && x.max(y) < 0.49 && x.min(y) < -0.11);
        grid.volume_quadrature().unwrap();

        // No node of the background lies in the plate, and yet no stencil may cross it.
        let grid = around(&plate, 100, order).unwrap();
        assert_valid(&grid, |_| false);
        let jump = |[x, y]: Point<2>| if x.abs() < 0.45 { (y - 0.005).signum() } else { 0.0 };
        let values = grid.values(jump);
        for y in [-0.03, -0.01, 0.003, 0.007, 0.02, 0.04] {
            assert!((grid.probe([0.1, y]).unwrap().value(&values) - jump([0.1, y])).abs() < 1e-12);
        }
    }
}

#[test]
fn a_narrow_hollow_is_refused_with_a_spacing_that_does() {
    let cup = [
        [-0.5, -0.5],
        [0.5, -0.5],
        [0.5, 0.5],
        [0.15, 0.5],
        [0.15, 0.0],
        [-0.15, 0.0],
        [-0.15, 0.5],
        [-0.5, 0.5],
    ];
    for order in ORDERS {
        let Err(AssemblyError::Invalid {
            cause: Cause::Concave { .. },
            remedy: Remedy::Spacing(h),
            position,
            ..
        }) = around(&cup, 40, order)
        else {
            panic!("{:?}", around(&cup, 40, order).err())
        };
        assert!(position[0].abs() < 0.3 && position[1] > -0.1);
        assert_valid(&around(&cup, (2.0 / h).ceil() as usize, order).unwrap(), |_| false);
    }
}
