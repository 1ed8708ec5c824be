//! Contact of free bodies, without bounce or friction, at the least gap that the grids allow.

use algebra::BandMatrix;

/// Of projected Gauss-Seidel.
const SWEEPS: usize = 40;
/// A landing takes at least so many steps.
const LEAST_STEPS: f64 = 2.0;
/// A gap that closes too fast is slowed in this fraction of a landing, and not in one step.
const RECOVERY: f64 = 0.25;

/// At one point, a·`row` ≥ `bound` for the accelerations a of all the degrees of freedom.
#[derive(Clone, Debug)]
pub(super) struct Contact {
    pub(super) row: Vec<f64>,
    pub(super) bound: f64,
}

/// The least rate at which a gap must open at the end of a step, if it now opens at `rate`.
///
/// It may close at what it has to `spare` over the time of a `landing`. One with none to spare is
/// only kept from closing, since to open it would be a jolt.
pub(super) fn least_opening(spare: f64, rate: f64, landing: f64, step: f64) -> f64 {
    let (spare, landing) = (spare.max(0.0), landing.max(LEAST_STEPS * step));
    let excess = (rate + spare / landing).min(0.0) * (1.0 - step / (RECOVERY * landing)).max(0.0);
    // The gap at the end of the step is by the trapezoidal rule.
    (excess - (spare + 0.5 * step * rate).max(0.0) / landing) / (1.0 + 0.5 * step / landing)
}

/// Adds the least normal forces that make the accelerations keep every contact, by projected
/// Gauss-Seidel. The `inertia` is factored.
pub(super) fn enforce(contacts: &[Contact], inertia: &BandMatrix, accelerations: &mut [f64]) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut forces: Vec<Option<(f64, Vec<f64>)>> = vec![None; contacts.len()];
    for _ in 0..SWEEPS {
        for (Contact { row, bound }, push) in contacts.iter().zip(&mut forces) {
            let violation = bound - dot(row, accelerations);
            if violation <= 0.0 && push.is_none() {
                continue;
            }
            let (force, effect) = push.get_or_insert_with(|| {
                let mut effect = row.clone();
                inertia.solve(&mut effect);
                (0.0, effect)
            });
            let mobility = dot(row, effect);
            let change = if mobility > 0.0 { (violation / mobility).max(-*force) } else { 0.0 };
            *force += change;
            accelerations.iter_mut().zip(&*effect).for_each(|(a, effect)| *a += change * effect);
        }
    }
}
