//! The scaling of u, v and p for Anderson acceleration of the cycles.

use algebra::Iterate;

use crate::scheme::{Fields, Scales};

/// Cycles remembered. Few smooth modes are badly corrected by the coarse grids; this catches them.
pub(super) const DEPTH: usize = 10;

/// The unknowns, without their dimensions.
pub(super) struct Scaled<'a>(pub(super) &'a mut Fields, pub(super) &'a Scales);

impl Iterate for Scaled<'_> {
    /// The weights are powers of two, so the boundary values come back exactly.
    fn parts(&mut self) -> impl Iterator<Item = (&mut [f64], f64)> {
        let Self(Fields { velocity: [u, v], pressure }, scales) = self;
        [(u, scales.speed), (v, scales.speed), (pressure, scales.pressure())].into_iter().map(
            |(values, scale)| {
                (
                    values.as_slice_memory_order_mut().unwrap_or_default(),
                    (-scale.log2().round()).exp2(),
                )
            },
        )
    }
}
