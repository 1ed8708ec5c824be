use std::f64::consts::{PI, TAU};

use geometry::{Frame, Outline, Passage, Point, Shape, Solid};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..Config::default() }
}

pub(crate) fn distance(a: Point<2>, b: Point<2>) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[track_caller]
pub(crate) fn assert_near(found: f64, exact: f64, tolerance: f64) {
    assert!((found - exact).abs() <= tolerance, "{found} is not {exact} to {tolerance}");
}

pub(crate) fn disc(center: Point<2>, radius: f64) -> Outline {
    Outline::ellipse([radius; 2]).unwrap().moved(Frame::at(center)).unwrap()
}

pub(crate) fn block(center: Point<2>, size: Point<2>) -> Outline {
    Outline::rectangle(size).unwrap().moved(Frame::at(center)).unwrap()
}

pub(crate) fn ellipse_points([a, b]: Point<2>, count: usize) -> Vec<Point<2>> {
    let angles = (0..count).map(|k| TAU * k as f64 / count as f64);
    angles.map(|angle| [a * angle.cos(), b * angle.sin()]).collect()
}

/// A symmetric NACA aerofoil of chord 1, from its tail round by its nose.
pub(crate) fn aerofoil(thickness: f64, intervals: usize) -> Vec<Point<2>> {
    let point = |k: usize| {
        let angle = PI * k as f64 / intervals as f64;
        let x = 0.5 + 0.5 * angle.cos();
        let half = 0.2969 * x.sqrt() + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1036 * x)));
        [x, 5.0 * thickness * half * angle.sin().signum()]
    };
    (0..2 * intervals).map(point).collect()
}

/// The crossings of a segment lead from the side of its start to that of its end, in order.
#[track_caller]
pub(crate) fn assert_consistent(shape: &Outline, from: Point<2>, to: Point<2>) {
    let (mut is_inside, mut last) = (shape.contains(from), 0.0);
    let crossings = shape.crossings(from, to);
    for crossing in &crossings {
        assert_eq!(crossing.passage == Passage::Exit, is_inside, "{crossings:?}");
        assert!(last <= crossing.fraction && crossing.fraction <= 1.0, "{crossings:?}");
        (is_inside, last) = (!is_inside, crossing.fraction);
    }
    assert_eq!(is_inside, shape.contains(to), "{from:?} to {to:?}: {crossings:?}");
    assert_eq!(shape.crossings(to, from).len(), crossings.len());
}
