//! The wall that a fitted grid gets.

use std::f64::consts::TAU;

use geometry::fitting::{Faired, Fairing};
use geometry::{Curve, Outline, Point, Smoothing};
use proptest::prelude::*;

use crate::support::*;

/// It is checked to be smooth and simple. Gives its distance from the given curve too, in cells.
#[track_caller]
fn faired(given: &Curve, cell: f64) -> (Faired, f64) {
    let given = Outline::from(given.clone());
    let faired =
        Fairing { cell, corner_radius: None, hollow_radius: 0.5 * cell }.apply(&given.curves()[0]);
    let wall = Outline::from(faired.curve.clone());
    assert!(
        faired.curve.corners().is_empty() && wall.self_crossing().is_none(),
        "{:?} {:?}",
        faired.curve.corners(),
        wall.self_crossing()
    );
    (faired, wall.furthest_from(&given, 0.2 * cell).unwrap().1 / cell)
}

fn read(points: &[Point<2>]) -> Curve {
    Curve::polygon(points).unwrap().smoothed(Smoothing::Automatic)
}

/// In full turns. It is 1 for a convex wall, and the nodes of a grid grow with it.
fn turning(curve: &Curve) -> f64 {
    let steps = curve.samples(0.002);
    steps.array_windows().map(|[a, b]| a.curvature.abs() * (b.parameter - a.parameter)).sum::<f64>()
        / TAU
}

#[test]
fn a_smooth_outline_is_left_alone() {
    let ellipse = read(&ellipse_points([0.5, 0.2], 60));
    assert_eq!(faired(&ellipse, 0.02).0.curve, ellipse);
}

#[test]
fn an_aerofoil_keeps_its_chord_whatever_is_wrong_at_its_tail() {
    let clean = aerofoil(0.12, 30);
    let with = |last: &[Point<2>]| [&clean[..], last].concat();
    let blunt =
        clean.iter().enumerate().map(|(k, &[x, y])| [x, y + if k < 30 { 1e-3 } else { -1e-3 } * x]);
    let cusped = clean.iter().map(|&[x, y]| [x, y * (1.0 - x) + 0.2 * x * (1.0 - x)]);
    let foils = [
        clean.clone(),
        with(&[[1.00001, 0.0]]),
        with(&[[0.999, 3e-4]]),
        blunt.chain([[1.0, -1e-3]]).collect(),
        cusped.collect(),
    ];
    for (k, points) in foils.iter().enumerate() {
        for cell in [0.005, 0.02, 0.08] {
            let (wall, deviation) = faired(&read(points), cell);
            let bounds = wall.curve.bounds();
            assert_near(bounds.high[0] - bounds.low[0], 1.0, 2e-4);
            assert!(deviation < 0.25, "{k}, {cell}: {deviation}");
        }
    }
}

#[test]
fn a_plate_gets_an_even_thickness_and_keeps_its_length() {
    let (wall, deviation) = faired(&Curve::polyline(&[[0.0; 2], [1.0, 0.0]]).unwrap(), 0.04);
    let bounds = wall.curve.bounds();
    assert_near(
        distance(bounds.low, [0.0, -0.005]) + distance(bounds.high, [1.0, 0.005]),
        0.0,
        1e-8,
    );
    assert_near(deviation, 0.125, 1e-6);
    assert!(faired(&Curve::polyline(&[[0.0; 2], [1.0, 0.0], [1.5, 0.5]]).unwrap(), 0.04).1 < 0.25);
}

#[test]
fn a_hairline_slit_is_closed() {
    for bottom in [0.0, 1e-3] {
        let slit = [[0.101, 0.3], [0.1 + bottom, 0.0], [0.1 - bottom, 0.0], [0.099, 0.3]];
        let points = [&[[-0.5, 0.3], [-0.5, -0.3], [0.5, -0.3], [0.5, 0.3]], &slit[..]].concat();
        let (wall, deviation) = faired(&read(&points), 0.05);
        assert_near(turning(&wall.curve), 1.0, 0.02);
        assert_near(deviation * 0.05, 0.3, 1e-3);
    }
}

#[test]
fn noise_that_is_larger_than_the_steps_between_points_is_smoothed() {
    let noisy = |(k, [x, y]): (usize, Point<2>)| {
        let phase = (k * k) as f64;
        [x + 1e-3 * phase.sin(), y + 1e-3 * (1.7 * phase).cos()]
    };
    let points: Vec<_> =
        ellipse_points([0.5, 0.2], 3000).into_iter().enumerate().map(noisy).collect();
    let wall = Outline::from(faired(&read(&points), 0.02).0.curve);
    assert!(wall.furthest_from(&Outline::ellipse([0.5, 0.2]).unwrap(), 0.01).unwrap().1 < 2e-3);
}

#[test]
fn rounded_digits_and_pixel_stairs_leave_a_wall_as_plain_as_the_true_one() {
    let exact = Outline::ellipse([0.5, 0.2]).unwrap();
    for (quantum, cell) in [(1e-4, 0.05), (1e-4, 0.01), (1e-3, 0.03), (0.01, 0.03), (0.005, 0.03)] {
        let mut points: Vec<_> = ellipse_points([0.5, 0.2], 2000)
            .iter()
            .map(|p| p.map(|x| (x / quantum).round() * quantum))
            .collect();
        points.dedup();
        let wall = faired(&read(&points), cell).0.curve;
        let error = Outline::from(wall.clone()).furthest_from(&exact, cell).unwrap().1;
        assert!(
            error < 1.5 * quantum && turning(&wall) < 1.1,
            "{quantum} {cell}: {error} {}",
            turning(&wall)
        );
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_wall_of_a_convex_polygon_is_within_a_quarter_of_a_cell(
        angles in prop::collection::btree_set(0..720_u32, 3..9), height in 0.02..1.0, cell in 0.005..0.1,
    ) {
        let angles = angles.into_iter().map(|k| f64::from(k) * TAU / 720.0);
        let points: Vec<_> = angles.map(|angle| [angle.cos(), height * angle.sin()]).collect();
        let deviation = faired(&Curve::polygon(&points).unwrap(), cell).1;
        prop_assert!(deviation < 0.25, "{}", deviation);
    }
}

#[test]
fn a_plate_through_many_or_rounded_points_gets_a_wall() {
    let line = |count: u16, point: &dyn Fn(f64) -> Point<2>| {
        (0..=count).map(|k| point(f64::from(k) / f64::from(count))).collect::<Vec<_>>()
    };
    let mut plates = vec![vec![[0.0; 2], [0.5, 0.166667], [1.0, 0.333333]]];
    plates.extend(
        [1e3, 1e4, 1e6].map(|digits| line(10, &|s| [s, (digits * s / 3.0).round() / digits])),
    );
    plates
        .extend([20, 200, 1000].map(|count| line(count, &|s| [(1.4 * s).sin(), (1.4 * s).cos()])));
    let camber = |s: f64| [0.5 - 0.5 * (0.5 * TAU * s).cos(), 0.05 * (0.5 * TAU * s).sin().powi(2)];
    plates.extend([40, 80].map(|count| line(count, &camber)));
    for (k, points) in plates.iter().enumerate() {
        assert!(faired(&Curve::polyline(points).unwrap(), 0.04).1 < 0.14, "{k}");
    }
}
