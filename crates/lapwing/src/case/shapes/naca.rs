//! The four-digit NACA aerofoils (Jacobs, Ward and Pinkerton 1933).

use std::f64::consts::PI;

use grid_core::Point;

/// On each surface.
const INTERVALS: u8 = 100;

/// The outline of unit chord, with its nose at the origin and its trailing edge closed.
pub(super) fn four_digit(name: &str) -> Option<Vec<Point<2>>> {
    let digits: Vec<f64> =
        name.trim().chars().map(|sign| sign.to_digit(10).map(f64::from)).collect::<Option<_>>()?;
    let [camber, crest, tens, units] = digits[..] else { return None };
    let (camber, crest, thickness) = (camber / 100.0, crest / 10.0, (10.0 * tens + units) / 100.0);
    let point = |k: u8, side: f64| {
        let x = 0.5 - 0.5 * (PI * f64::from(k) / f64::from(INTERVALS)).cos();
        let half = 5.0
            * thickness
            * (0.2969 * x.sqrt() + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
        let span = if x < crest { crest } else { 1.0 - crest };
        let (height, slope) = (
            camber * (1.0 - ((x - crest) / span).powi(2)),
            2.0 * camber * (crest - x) / (span * span),
        );
        let (sin, cos) = slope.atan().sin_cos();
        [x - side * half * sin, height + side * half * cos]
    };
    let (upper, lower) =
        ((0..=INTERVALS).rev().map(|k| point(k, 1.0)), (1..INTERVALS).map(|k| point(k, -1.0)));
    (thickness > 0.0 && (camber == 0.0 || crest > 0.0)).then(|| upper.chain(lower).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_digits_give_the_camber_its_place_and_the_thickness() {
        let points = super::four_digit("2412").unwrap();
        let pairs = (1..100).map(|k| (points[k], points[200 - k]));
        let thickest =
            pairs.clone().map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).fold(0.0, f64::max);
        let middles = pairs.map(|(a, b)| [a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
        let crest = middles.max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
        assert!(
            (thickest - 0.12).abs() < 1e-4
                && (crest[0] - 0.4).abs() < 0.01
                && (crest[1] - 0.02).abs() < 1e-5
        );
    }
}
