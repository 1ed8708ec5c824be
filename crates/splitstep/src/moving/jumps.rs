//! The check that prescribed motions are continuous, before the run gets there.

use grid_core::vector::{axpy, distance, norm};
use grid_core::{Variable, VectorField};

use super::bodies::{Mobility, MovingBodies};
use crate::Error;

/// Besides its landmarks, a motion is searched in so many equal spans.
const SPANS: u32 = 256;
/// A change by less than this fraction of the domain, or of a radian, is rounding.
const ROUNDING: f64 = 1e-9;
/// Enough to close in on one instant.
const BISECTIONS: u32 = 64;

impl<const D: usize> MovingBodies<D> {
    pub(super) fn check_continuity(&self, from: f64, to: f64) -> Result<(), Error> {
        let axes = self.setup.grid.blocks()[0].grid().axes();
        let length = axes.iter().map(|axis| axis.length()).fold(f64::INFINITY, f64::min);
        // The velocity at the end is a difference that reaches beyond it.
        let range = [from, to * (1.0 + ROUNDING)];
        for (name, mobility) in self.names.iter().zip(&self.mobilities) {
            let Mobility::Prescribed(path) = mobility else { continue };
            let parts = [("center", length), ("angle", 1.0)];
            for (field, (part, scale)) in path.as_fields().iter().zip(parts) {
                if let Some(time) = first_jump(field, range, scale) {
                    return Err(Error::Jump { body: name.clone(), part, time });
                }
            }
        }
        Ok(())
    }
}

fn first_jump<const D: usize>(
    field: &VectorField<D>,
    [from, to]: [f64; 2],
    scale: f64,
) -> Option<f64> {
    let at = |time: f64| field.at([0.0; D], time);
    let even = |k| from + (to - from) * f64::from(k) / f64::from(SPANS);
    let mut times: Vec<_> = (0..=SPANS).map(even).collect();
    field.landmarks().insert(Variable::Time, [0.0; D], 0.0, &mut times);
    // Twice the distance from the chord, which a jump keeps in however short a span.
    let bend = |[a, b]: [f64; 2]| norm(axpy(axpy(at(a), 1.0, at(b)), -2.0, at(a.midpoint(b))));
    times.array_windows().find_map(|&span| {
        let least = ROUNDING * scale.max(norm(at(span[0])));
        let [a, b] = (0..BISECTIONS).try_fold(span, |[a, b], _| {
            let halves = [[a, a.midpoint(b)], [a.midpoint(b), b]];
            let bends = halves.map(bend);
            (bends[0].max(bends[1]) > least).then_some(halves[usize::from(bends[1] > bends[0])])
        })?;
        // A steep start, as of a root, changes far more in a wider span.
        let wider = [(a - 1e4 * (b - a)).max(from), b + 1e4 * (b - a)];
        let [change, around] = [[a, b], wider].map(|[a, b]| distance(at(a), at(b)));
        (change > least.max(0.5 * around)).then_some(a)
    })
}
