//! Outlines of images and conditions.

use std::f64::consts::PI;

use geometry::{Outline, Point, Solid};

use crate::support::*;

fn of_condition(holds: impl Fn(Point<2>) -> bool) -> Outline {
    let axis: Vec<f64> = (0..=200).map(|k| f64::from(k) / 100.0 - 1.0).collect();
    Outline::of_condition(holds, [&axis; 2]).unwrap()
}

fn of_image(pixels: usize, holds: impl Fn(Point<2>) -> bool) -> Outline {
    let center =
        |k: usize| [k % pixels, k / pixels].map(|k| (k as f64 + 0.5) * 2.0 / pixels as f64 - 1.0);
    let values: Vec<f32> = (0..pixels * pixels).map(|k| f32::from(holds(center(k)))).collect();
    Outline::of_image(&values, [pixels; 2], [2.0; 2]).unwrap()
}

#[test]
fn a_condition_gives_its_curves_and_its_corners() {
    let ring = of_condition(|[x, y]| (0.3..0.8).contains(&x.hypot(y)));
    assert_near(ring.area(), 0.55 * PI, 1e-6);
    assert!(
        ring.curves().len() == 2 && ring.curves().iter().all(|curve| curve.corners().is_empty())
    );
    let triangle = of_condition(|[x, y]| x > -0.503 && (y - 0.011).abs() < 0.3 * (0.707 - x));
    assert_near(triangle.area(), 0.3 * 1.21 * 1.21, 1e-12);
    assert_eq!(triangle.curves()[0].corners().len(), 3);
    assert_near(of_condition(|[x, y]| y < 0.2 * (3.0 * x).sin()).area(), 2.0, 1e-6);
    assert!(of_condition(|[x, _]| x == 0.0).curves().is_empty());
}

#[test]
fn an_image_gives_the_contour_between_its_pixels_and_not_their_stairs() {
    for pixels in [40, 100, 400] {
        let circle = of_image(pixels, |[x, y]| (x - 0.1).hypot(y) < 0.7);
        let error = circle.furthest_from(&disc([0.1, 0.0], 0.7), 0.01).unwrap().1;
        // Along a flat run, the pixels do not tell where within half a pixel the wall lies.
        assert!(error < 0.5 * 2.0 / pixels as f64, "{pixels}: {}", error * pixels as f64 / 2.0);
        assert_near(circle.curves()[0].length() / (1.4 * PI), 1.0, 5e-3);
    }
    let corner = of_image(20, |[x, y]| x > 0.0 && y > 0.5);
    assert!(corner.contains([0.99, 0.8]) && !corner.contains([0.5, 0.49]));
    assert_near(corner.area(), 0.5, 0.006);
    assert!(Outline::of_image(&[1.0], [2, 2], [1.0; 2]).is_err());
}
