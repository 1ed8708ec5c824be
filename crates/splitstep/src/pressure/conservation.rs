//! The conservative closure: discrete compatibility of the pressure's Neumann problem.
//!
//! Δp = f with ∂p/∂n = g needs ∫f dV = ∮g dS. If the discrete sums differ, the difference is a
//! source of mass. Second differences telescope under the [`quadratures`] w, and first ones under v.
//!
//! The Poisson equation sums with w. So its terms that are first differences, the damping α∇·u and
//! the curl-curl data, are reweighted near a wall to sum as they would with v. In smooth flow that
//! changes them by the truncation error. At a jump in the data it removes a source of strength
//! O(h).

use overset::{Composite, Run};

use crate::Closure;
use crate::boundary::Boundary;
use crate::grid::{line_quadratures, quadratures};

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

    /// Takes v/w from the background's own cells where they are unequal. In smooth flow the ratios of equal
    /// cells do as well, but beside the jumps of an inlet ∇·u is large enough to tell.
    pub(super) fn fit_to_cells(&mut self, grid: &Composite<D>, boundary: &Boundary<D>) {
        for d in 0..D {
            let mut walls = [false; 2];
            for face in boundary.faces.iter().filter(|f| f.block == 0 && f.side.direction() == d) {
                walls[face.side.end().pick(0, 1)] = face.gives_velocity();
            }
            if let Some([w, v]) = line_quadratures(&grid.blocks()[0], d, walls) {
                self.weights[0][d] = v.iter().zip(w).map(|(v, w)| v / w).collect();
            }
        }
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
