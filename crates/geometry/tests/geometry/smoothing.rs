//! Which points are a polygon, and which sample a curve.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use geometry::{Curve, Outline, Point, Segment, Smoothing};
use proptest::prelude::*;

use crate::support::*;

fn read(points: &[Point<2>]) -> Curve {
    Curve::polygon(points).unwrap().smoothed(Smoothing::Automatic)
}

fn gap(curve: Curve, exact: &Outline) -> f64 {
    Outline::from(curve).furthest_from(exact, 0.01).unwrap().1
}

fn subdivided(corners: &[Point<2>], parts: u8) -> Vec<Point<2>> {
    let edges = Curve::polygon(corners).unwrap();
    let along = |edge: Segment| (0..parts).map(move |k| edge.at(f64::from(k) / f64::from(parts)));
    edges.segments().iter().copied().flat_map(along).collect()
}

/// A rectangle of 2 by 1, whose corners are arcs of so many edges.
fn rounded_rectangle(radius: f64, edges: u8) -> Vec<Point<2>> {
    let corner = |(quarter, [x, y]): (u8, Point<2>)| {
        let angles = (0..=edges)
            .map(move |k| FRAC_PI_2 * (f64::from(quarter) + f64::from(k) / f64::from(edges)));
        angles.map(move |a| {
            [x * (1.0 - radius) + radius * a.cos(), y * (0.5 - radius) + radius * a.sin()]
        })
    };
    (0..).zip([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]).flat_map(corner).collect()
}

#[test]
fn polygons_keep_their_edges_and_corners_at_any_angle() {
    let pier = |tip: f64, half: f64| {
        vec![[1.0, 0.0], [tip, half], [-tip, half], [-1.0, 0.0], [-tip, -half], [tip, -half]]
    };
    let shaved = ellipse_points([1.0; 2], 8)
        .into_iter()
        .flat_map(|[x, y]| [-0.03, 0.03].map(|s| [x - s * y, y + s * x]));
    let mut polygons = vec![
        rounded_rectangle(0.05, 1),
        rounded_rectangle(0.2, 2),
        pier(0.75, 0.2),
        pier(0.3, 0.01),
        shaved.collect(),
    ];
    polygons.extend((3..=12).map(|sides| ellipse_points([1.0; 2], sides)));
    polygons.push(ellipse_points([1.0, 0.005], 4));
    for corners in polygons {
        for parts in [1, 2, 7] {
            let curve = read(&subdivided(&corners, parts));
            assert!(curve.segments().iter().all(Segment::is_line), "{parts}: {corners:?}");
            assert_eq!(curve.corners().len(), corners.len());
        }
    }
}

#[test]
fn samples_of_a_curve_give_it_at_fourth_order() {
    let exact = Outline::ellipse([1.0, 0.3]).unwrap();
    let [coarse, fine] =
        [40, 80].map(|count| gap(read(&ellipse_points([1.0, 0.3], count)), &exact));
    assert!(coarse < 2e-4 && coarse / fine > 12.0, "{coarse} {fine}");
    assert!(read(&ellipse_points([1.0, 0.3], 16)).corners().is_empty());
    for (thickness, intervals) in [(0.06, 16), (0.12, 12), (0.12, 100), (0.24, 20)] {
        assert_eq!(read(&aerofoil(thickness, intervals)).corners().len(), 1);
    }
}

#[test]
fn straight_edges_between_arcs_stay_straight() {
    for (radius, edges) in [(0.1, 4), (0.1, 12), (0.3, 8), (0.5, 6), (0.5, 30)] {
        let curve = read(&rounded_rectangle(radius, edges));
        assert!(curve.corners().is_empty(), "{radius} {edges}");
        assert_near(curve.signed_area(), 2.0 - (4.0 - PI) * radius * radius, 1e-4);
        assert_near(curve.bounds().high[1], 0.5, 1e-12);
    }
    let half: Vec<_> = ellipse_points([1.0; 2], 40).into_iter().take(21).collect();
    assert_eq!(read(&half).corners().len(), 2);
    assert_near(read(&half).signed_area(), FRAC_PI_2, 1e-4);
}

#[test]
fn the_cones_behind_a_round_nose_stay_straight() {
    let nose = ellipse_points([-0.2, -0.2], 48).into_iter().cycle().skip(36).take(25);
    for side in [[[0.8, 0.2], [1.5, 0.35], [2.2, 0.7]], [[0.8, 0.2], [1.5, 0.15], [2.2, 0.05]]] {
        let back = side.into_iter().rev();
        let points: Vec<_> = nose.clone().chain(side.map(|[x, y]| [x, -y])).chain(back).collect();
        assert_eq!(read(&points).corners().len(), 6);
    }
}

#[test]
fn the_choice_can_be_overruled() {
    let [few, many] =
        [8, 40].map(|count| Curve::polygon(&ellipse_points([1.0; 2], count)).unwrap());
    assert!(gap(few.smoothed(Smoothing::Always), &disc([0.0; 2], 1.0)) < 4e-3);
    assert_eq!(many.smoothed(Smoothing::Never).corners().len(), 40);
    assert_eq!(
        Curve::polygon(&aerofoil(0.12, 8)).unwrap().smoothed(Smoothing::Always).corners().len(),
        1
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_polygon_of_few_corners_is_not_taken_for_a_curve(corners in prop::collection::vec((0.0..0.8, 0.6..1.0), 4..10)) {
        let step = TAU / corners.len() as f64;
        let corner = |(k, &(shift, radius)): (usize, &(f64, f64))| {
            let (sin, cos) = (step * (k as f64 + shift)).sin_cos();
            [radius * cos, radius * sin]
        };
        let curve = read(&corners.iter().enumerate().map(corner).collect::<Vec<_>>());
        prop_assert!(curve.segments().iter().all(Segment::is_line));
    }

    #[test]
    fn the_reading_does_not_depend_on_the_start_the_direction_or_the_scale(
        steps in prop::collection::vec((0.3..1.0, 0.8..1.0), 4..40), start in 0..40_usize, scale in -9.0..9.0,
    ) {
        let (total, mut angle) = (steps.iter().map(|step| step.0).sum::<f64>(), 0.0);
        let point = |&(step, radius): &(f64, f64)| {
            angle += TAU * step / total;
            [angle.cos(), angle.sin()].map(|x| x * radius.max(0.97))
        };
        let (mut points, scale): (Vec<_>, f64) = (steps.iter().map(point).collect(), 10_f64.powf(scale));
        let first = read(&points);
        points.rotate_left(start % steps.len());
        let second = read(&points.iter().rev().map(|point| point.map(|x| x * scale)).collect::<Vec<_>>());
        prop_assert_eq!(first.corners().len(), second.corners().len());
        assert_near(-second.signed_area() / scale.powi(2), first.signed_area(), 1e-9);
    }
}
