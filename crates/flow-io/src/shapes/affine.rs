//! Maps of the plane that keep lines straight.

use grid_core::Point;

/// `[a, b, c, d, e, f]` takes (x, y) to (a x + c y + e, b x + d y + f), as in SVG.
#[derive(Clone, Copy)]
pub(super) struct Affine(pub(super) [f64; 6]);

impl Affine {
    pub(super) const IDENTITY: Self = Self::scaling([1.0; 2]);

    pub(super) const fn scaling([x, y]: Point<2>) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    pub(super) fn shift([x, y]: Point<2>) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    pub(super) fn rotation(degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        // Quarter turns leave edges exactly level or upright.
        let [sin, cos] = [sin, cos].map(|x| if degrees % 90.0 == 0.0 { x.round() } else { x });
        Self([cos, sin, -sin, cos, 0.0, 0.0])
    }

    /// The factor of lengths, as a mean over directions.
    pub(super) fn magnification(self) -> f64 {
        let [a, b, c, d, ..] = self.0;
        (a * d - b * c).abs().sqrt()
    }

    pub(super) fn apply(self, [x, y]: Point<2>) -> Point<2> {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }
}

impl std::ops::Mul for Affine {
    type Output = Self;

    /// The map on the right acts first.
    fn mul(self, Self([a, b, c, d, e, f]): Self) -> Self {
        let linear = Self([self.0[0], self.0[1], self.0[2], self.0[3], 0.0, 0.0]);
        let [[a, b], [c, d], [e, f]] =
            [linear.apply([a, b]), linear.apply([c, d]), self.apply([e, f])];
        Self([a, b, c, d, e, f])
    }
}
