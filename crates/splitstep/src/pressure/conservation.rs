//! What makes the pressure equation a balance of mass, up to the corners.
//!
//! Along a line of equal cells that ends on a wall, second differences with a Neumann condition sum
//! to the fluxes at the ends under one set of weights, w. First differences with extrapolated ghosts
//! do so under another, v. The two differ only near the wall. Terms that are first differences are
//! therefore reweighted, so that their sum under w is their sum under v. For smooth flow that is a
//! change of the size of the truncation error; at a jump it removes a source of strength O(h).

use overset::{Composite, Order, Run};

use crate::Closure;
use crate::boundary::Boundary;

/// w and v from the wall inward; further in they are 1.
pub(super) fn quadratures(order: Order) -> [Vec<f64>; 2] {
    // At fourth order they only tend to 1. Three weights stand for each tail, and keep the
    // conditions of Euler and Maclaurin: Σ(w − 1) kᵖ = −1/2, 1/12 and 0 for p = 0, 1 and 2.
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
        _ => [closed(0.377_991_53, 1.157_906_85), closed(0.381_062_38, 1.149_249_54)],
    }
}

#[derive(Debug)]
pub(super) struct Conservation<const D: usize> {
    /// v/w at each node along each direction of each block.
    weights: Vec<[Vec<f64>; D]>,
    /// (v − w)/w₀, from the wall inward.
    transfer: Vec<f64>,
    /// For each face: the sites on its edges, each with the step away from that edge.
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
