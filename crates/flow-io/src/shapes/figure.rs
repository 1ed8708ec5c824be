//! One filled element of a drawing.

use geometry::{Curve, Fill, Outline, Smoothing};

/// Loops that are filled together.
#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub(super) loops: Vec<Curve>,
    pub(super) fill: Fill,
    /// Whether it is cut out of the figures before it.
    pub(super) is_hole: bool,
}

impl Figure {
    pub(super) fn nested(loops: Vec<Curve>) -> Self {
        Self { loops, fill: Fill::Nested, is_hole: false }
    }

    pub(super) fn outline(&self, smoothing: Smoothing) -> Outline {
        let loops: Vec<Curve> = self.loops.iter().map(|curve| curve.smoothed(smoothing)).collect();
        match <[Curve; 1]>::try_from(loops) {
            Ok([curve]) => curve.into(),
            Err(loops) => Outline::filled(&loops, self.fill),
        }
    }
}
