//! On a line of unit cells that starts at a wall, two quadratures make differences
//! telescope:
//!
//! ```text
//! Σ wᵢ (D²p)ᵢ = −p′₀      with ghosts from the Neumann condition
//! Σ vᵢ (Df)ᵢ  = −f₀       with extrapolated ghosts
//! ```

use overset::Order;

/// w and v from the wall inward; further in they are 1.
///
/// They follow from equating the coefficient of each pⱼ or fⱼ in the sums above. At fourth order,
/// away from the wall, that is a recurrence with the central stencil's coefficients, whose decaying
/// solutions are wᵢ − 1 ∝ (7 − 4√3)ⁱ and vᵢ − 1 ∝ (4 − √15)ⁱ. The equations next to the wall then
/// give the first two weights of each, below.
pub(crate) fn quadratures(order: Order) -> [Vec<f64>; 2] {
    let (root_3, root_15) = (3.0_f64.sqrt(), 15.0_f64.sqrt());
    // Three weights stand for the infinite tail. They keep the Euler-Maclaurin conditions
    // Σ(wₖ − 1) kᵖ = −1/2, 1/12 and 0 for p = 0, 1 and 2, of which m is the tail's part.
    let closed = |first: f64, second: f64| {
        let [m0, m1, m2] = [1.5 - first - second, 13.0 / 12.0 - second, 1.0 - second];
        let factor = |a: f64, b: f64| m2 - (a + b) * m1 + a * b * m0;
        vec![
            first,
            second,
            1.0 + 0.5 * factor(3.0, 4.0),
            1.0 - factor(2.0, 4.0),
            1.0 + 0.5 * factor(2.0, 3.0),
        ]
    };
    match order.reach() {
        1 => [vec![0.5, 1.0], vec![0.25, 1.25]],
        _ => [
            closed((4.0 - root_3) / 6.0, (26.0 - 11.0 * root_3) / 6.0),
            closed((51.0 + root_15) / 144.0, (75.0 + 2.0 * root_15) / 72.0),
        ],
    }
}
