//! Inside tests, crossings and nearest points.

use std::f64::consts::{PI, TAU};

use geometry::{Curve, Frame, Outline, Passage, Point, Shape, Smoothing, Solid};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn a_circle_gives_its_crossings_and_nearest_points_to_rounding() {
    let circle = disc([1.0, 2.0], 0.5);
    assert_near(circle.area(), 0.25 * PI, 1e-14);
    for angle in (0..50).map(|k| 0.01 + TAU * f64::from(k) / 50.0) {
        let at = |radius: f64| [1.0 + radius * angle.cos(), 2.0 + radius * angle.sin()];
        let [entry, exit] = circle.crossings(at(1.0), at(-1.0))[..] else { panic!() };
        assert_near(entry.fraction, 0.25, 1e-14);
        assert_near(exit.fraction, 0.75, 1e-14);
        for point in
            [entry.point, circle.nearest(at(0.1)).unwrap(), circle.nearest(at(9.0)).unwrap()]
        {
            assert_near(distance(point.position, at(0.5)), 0.0, 1e-13);
            assert_near(distance(point.normal, [angle.cos(), angle.sin()]), 0.0, 1e-13);
            assert_near(point.place.arc, 0.5 * angle, 1e-13);
        }
    }
}

#[test]
fn places_run_anticlockwise_from_the_greatest_x_and_a_corner_faces_the_point() {
    let clockwise = Outline::polygon(&[[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]]).unwrap();
    assert_near(clockwise.nearest([2.5, 0.25]).unwrap().place.arc, 0.25, 1e-15);
    assert_near(clockwise.nearest([0.5, 0.9]).unwrap().place.arc, 2.5, 1e-15);
    let corner = clockwise.nearest([5.0, 5.0]).unwrap();
    assert_near(
        distance(corner.position, [2.0, 1.0]) + distance(corner.normal, [0.6, 0.8]),
        0.0,
        1e-15,
    );
    assert!(clockwise.nearest([f64::NAN, 0.0]).is_none() && !clockwise.contains([f64::NAN; 2]));
}

#[test]
fn a_wall_is_crossed_however_thin_it_is() {
    let plate = Outline::plate(&[[0.0, -1.0], [0.0, 0.0], [0.0, 1.0]]).unwrap();
    let slivers = [1e-3, 1e-12, 1e-300].map(|thickness| block([0.0; 2], [thickness, 2.0]));
    for wall in slivers.iter().chain([&plate, &Outline::ellipse([1e-14, 1.0]).unwrap()]) {
        // The last two go through a vertex.
        for (from, to) in
            [([-1.0, 0.3], [3.0, -0.2]), ([1.0, 0.0], [-3.0, 0.0]), ([-1.0; 2], [3.0; 2])]
        {
            let [entry, exit] = wall.crossings(from, to)[..] else { panic!("{wall:?}") };
            assert_eq!([entry.passage, exit.passage], [Passage::Entry, Passage::Exit]);
            assert_near(entry.fraction.midpoint(exit.fraction), 0.25, 1e-14);
            assert!(
                entry.point.normal[0] * from[0] > 0.99 && exit.point.normal[0] * from[0] < -0.99
            );
        }
    }
    assert!(
        !plate.contains([0.0, 0.5]) && plate.nearest([-2.0, 0.5]).unwrap().normal == [-1.0, 0.0]
    );
}

/// From 1e-20 to 1e20, and up to 1e9 sizes from the origin.
fn placement() -> impl Strategy<Value = (f64, Frame<2>)> {
    (-20.0..20.0, -3.0..9.0, 0.0..TAU, any::<bool>()).prop_map(
        |(size, offset, angle, is_turned)| {
            let (size, offset) = (10_f64.powf(size), 10_f64.powf(size + offset));
            (size, Frame::at([offset, -0.7 * offset]).turned(if is_turned { angle } else { 0.0 }))
        },
    )
}

fn lattice_point() -> impl Strategy<Value = Point<2>> {
    [0..6, 0..6].prop_map(|point| point.map(f64::from))
}

proptest! {
    #![proptest_config(seeded(150))]

    /// The polygons cross, touch and repeat themselves, and most segments pass through vertices.
    #[test]
    fn answers_agree_on_edges_and_through_vertices(
        corners in prop::collection::vec(lattice_point(), 4..12),
        ends in prop::collection::vec(lattice_point(), 6),
        (size, frame) in placement(),
        is_curved in any::<bool>(),
    ) {
        let Ok(curve) = Curve::polygon(&corners) else { return Ok(()) };
        let curve = curve.smoothed(if is_curved { Smoothing::Always } else { Smoothing::Never });
        let shape = Outline::from(curve).scaled(size).unwrap().moved(frame).unwrap();
        let placed = ends.iter().map(|end| grid_core::Mapping::position(&frame, end.map(|x| x * size)));
        let on_edges = shape.curves()[0].segments().iter().take(3).flat_map(|edge| [edge.start(), edge.at(0.5), edge.at(0.3)]);
        let points: Vec<Point<2>> = placed.chain(on_edges).collect();
        for (k, &from) in points.iter().enumerate() {
            points[..=k].iter().for_each(|&to| assert_consistent(&shape, from, to));
        }
    }

    #[test]
    fn of_triangles_that_tile_a_square_one_holds_each_point(point in lattice_point(), (size, frame) in placement()) {
        let corners = [[-1.0, -1.0], [2.0, -1.0], [7.0, -1.0], [7.0, 2.0], [7.0, 7.0], [-1.0, 7.0], [-1.0, 2.0]];
        let place = |point: Point<2>| grid_core::Mapping::position(&frame, point.map(|x| x * size));
        let triangle = |k: usize| Outline::polygon(&[[2.0; 2], corners[k], corners[(k + 1) % 7]].map(place)).unwrap();
        prop_assert_eq!((0..7).filter(|&k| triangle(k).contains(place(point))).count(), 1);
    }

    #[test]
    fn no_point_of_a_curve_is_nearer_than_the_nearest(
        radii in prop::collection::vec(0.2..1.0, 9), point in [-1.5..1.5, -1.5..1.5],
    ) {
        let points: Vec<_> = ellipse_points([1.0; 2], 9).into_iter().zip(radii).map(|(p, r)| p.map(|x| x * r)).collect();
        let shape = Outline::from(Curve::polygon(&points).unwrap().smoothed(Smoothing::Always));
        let nearest = shape.nearest(point).unwrap();
        let found = distance(nearest.position, point);
        prop_assert!(shape.curves()[0].points(0.01).into_iter().all(|other| distance(other, point) >= found - 1e-12));
        let side = if shape.contains(point) { -found } else { found };
        let back = [0, 1].map(|d| nearest.position[d] + side * nearest.normal[d]);
        prop_assert!(distance(back, point) < 1e-9 || shape.self_crossing().is_some());
    }
}
