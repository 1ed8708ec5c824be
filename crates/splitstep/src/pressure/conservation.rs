//! The conservative closure: discrete compatibility of the pressure's Neumann problem.
//!
//! Δp = f with ∂p/∂n = g needs ∫f dV = ∮g dS. If the discrete sums differ, the difference is a
//! source of mass. On a line of unit cells that starts at a wall, two quadratures make differences
//! telescope:
//!
//! ```text
//! Σ wᵢ (D²p)ᵢ = −p′₀      with ghosts from the Neumann condition
//! Σ vᵢ (Df)ᵢ  = −f₀       with extrapolated ghosts
//! ```
//!
//! The Poisson equation sums with w. So its terms that are first differences, the damping α∇·u and
//! the curl-curl data, are reweighted near a wall to sum as they would with v. In smooth flow that
//! changes them by the truncation error. At a jump in the data it removes a source of strength
//! O(h).

use overset::{Composite, Order, Run};

use crate::Closure;
use crate::boundary::Boundary;

/// w and v from the wall inward; further in they are 1.
///
/// They follow from equating the coefficient of each pⱼ or fⱼ in the sums above. At fourth order,
/// away from the wall, that is a recurrence with the central stencil's coefficients, whose decaying
/// solutions are wᵢ − 1 ∝ (7 − 4√3)ⁱ and vᵢ − 1 ∝ (4 − √15)ⁱ. The equations next to the wall then
/// give the first two weights of each, below.
pub(super) fn quadratures(order: Order) -> [Vec<f64>; 2] {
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

#[derive(Debug)]
pub(super) struct Conservation<const D: usize> {
    /// v/w at each node along each direction of each block.
    weights: Vec<[Vec<f64>; D]>,
    /// (v − w)/w₀, from the wall inward.
    transfer: Vec<f64>,
    /// For each face: the points on its edges, each with the step away from that edge.
    edges: Vec<Vec<(usize, isize)>>,
}

impl<const D: usize> Conservation<D> {
    pub(super) fn new(grid: &Composite<D>, boundary: &Boundary<D>, closure: Closure) -> Self {
        let [w, v] = quadratures(grid.order());
        let shape = |block: usize| grid.blocks()[block].layout().shape();
        let mut weights: Vec<_> =
            (0..grid.blocks().len()).map(|b| shape(b).map(|n| vec![1.0; n])).collect();
        let mut edges = vec![Vec::new(); boundary.faces.len()];
        let walls = || {
            let faces = boundary.faces.iter().enumerate();
            faces.filter(move |entry| entry.1.gives_velocity() && closure == Closure::Conservative)
        };
        for (_, wall) in walls() {
            let (d, end) = (wall.side.direction(), wall.side.end());
            let line = &mut weights[wall.block][d];
            for k in 0..w.len().min(line.len()) {
                let index = end.pick(k, line.len() - 1 - k);
                line[index] *= v[k] / w[k];
            }
            for (number, face) in
                walls().filter(|(_, f)| f.block == wall.block && f.side.direction() != d)
            {
                let lower = (0..d).filter(|&a| a != face.side.direction());
                let stride = lower.map(|a| shape(face.block)[a]).product::<usize>() as isize;
                let ends = face.active().filter(|entry| wall.touches(entry.1.node));
                edges[number].extend(ends.map(|(index, _)| (index, end.pick(stride, -stride))));
            }
        }
        let transfer = w.iter().zip(v).map(|(wk, vk)| (vk - wk) / w[0]).collect();
        Self { weights, transfer, edges }
    }

    /// The factors of the divergence on a piece: one for each node, and one for all.
    #[inline(always)]
    pub(super) fn weights(&self, piece: &Run<D>) -> (&[f64], f64) {
        let lines = &self.weights[piece.block];
        let across = (1..D).map(|d| lines[d][piece.first[d] as usize]).product();
        (&lines[0][piece.first[0] as usize..], across)
    }

    /// Changes the ends of the curl-curl data on a face, which are differences of the vorticity
    /// along it, so that they sum to the vorticity on its edges.
    pub(super) fn telescope(&self, face: usize, data: &mut [f64]) {
        for &(index, inward) in &self.edges[face] {
            let term = |(k, factor): (isize, &f64)| {
                factor * (data[index.wrapping_add_signed(k * inward)] - data[index])
            };
            data[index] += (0..).zip(&self.transfer).map(term).sum::<f64>();
        }
    }
}
