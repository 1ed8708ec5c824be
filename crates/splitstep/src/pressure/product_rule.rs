//! The summation-by-parts correction to the nonlinear pressure source.
//!
//! With J = ∇u:∇uᵀ and δ = ∇·u, the source J − δ² is −2 times the sum of the 2×2 principal minors of
//! ∇u: in 2D, −2(uₓv_y − u_yvₓ). Integration by parts turns its integral into a flux through the
//! boundary, as the Neumann problem for p needs. Central differences sum by parts too, but the
//! one-sided rows of the difference matrix D near a wall leave a defect:
//!
//! ```text
//! Σ wᵢ (u Df + f Du)ᵢ = −u₀f₀ + w₀ uᵀMf
//! ```
//!
//! Here u is the normal velocity and f the tangential divergence. In smooth flow the defect has the
//! order of the scheme. Beside a jump in the data it is O(1), and a source of mass: an inlet would lose
//! some of its flow. This module takes it out at the wall nodes of Cartesian blocks.

use std::array::from_fn;

use grid_core::vector::dot;
use overset::{Composite, Geometry, Status};

use crate::Closure;
use crate::boundary::{Boundary, BoundaryPoint, Face};
use crate::fields::Vector;
use crate::grid::{Space, quadratures};

/// The size of M at fourth order: the five nodes whose weight w is not 1, and the two more that they read.
const DEPTH: usize = 7;

#[derive(Debug)]
pub(super) struct ProductRule {
    /// The flat walls that end on edges, or have jumps: each face's number, and the width of its first cell.
    walls: Vec<(usize, f64)>,
    /// The M for which Σ w (u Df + f Du) = −u₀f₀ + w₀ uᵀMf, on unit cells.
    defect: [[f64; DEPTH]; DEPTH],
    /// Its rows that are not zero.
    size: usize,
}

impl ProductRule {
    /// The slots from one on a face inward. Beyond the size of M the last is repeated.
    fn column<const D: usize>(&self, face: &Face<D>, slot: usize) -> [usize; DEPTH] {
        from_fn(|k| face.ghosts.beyond(slot, -(k.min(self.size - 1) as isize)))
    }

    pub(super) fn new<const D: usize>(
        grid: &Composite<D>,
        boundary: &Boundary<D>,
        closure: Closure,
    ) -> Self {
        let reach = grid.order().reach();
        let size = if reach == 1 { 3 } else { DEPTH };
        // In a sealed box the defect at second order is about as small as the truncation error.
        let is_needed = reach == 2 || boundary.has_through_flow();
        let wall = |(number, face): (usize, &Face<D>)| {
            let block = &grid.blocks()[face.block];
            let line = &block.lines()[face.side.direction()];
            let applies = (closure, block.geometry())
                == (Closure::Conservative, Geometry::Cartesian)
                && is_needed
                && face.gives_velocity()
                && line.count() >= size
                && (face.data.given.is_averaged || face.points.iter().any(|point| point.is_edge));
            applies.then(|| {
                (number, line.cell_width(face.side.end().pick(0, line.count() as isize - 2)))
            })
        };
        let [w, _] = quadratures(grid.order());
        // wᵢDᵢⱼ. With extrapolated ghosts, the first rows of D are the one-sided differences.
        let weighted = |i: usize, j: usize| {
            let (first, taps) = match (reach, i) {
                (1, 0) => (0, [-18.0, 24.0, -6.0, 0.0, 0.0]),
                (1, _) => (i - 1, [-6.0, 0.0, 6.0, 0.0, 0.0]),
                (_, 0) => (0, [-25.0, 48.0, -36.0, 16.0, -3.0]),
                (_, 1) => (0, [-3.0, -10.0, 18.0, -6.0, 1.0]),
                _ => (i - 2, [1.0, -8.0, 0.0, 8.0, -1.0]),
            };
            w.get(i).unwrap_or(&1.0) * taps.get(j.wrapping_sub(first)).unwrap_or(&0.0) / 12.0
        };
        Self {
            size,
            walls: boundary.faces.iter().enumerate().filter_map(wall).collect(),
            defect: from_fn(|i| {
                from_fn(|j| (weighted(i, j) + weighted(j, i) + f64::from(i + j == 0)) / w[0])
            }),
        }
    }

    /// Adds the correction to the pressure source on the walls.
    pub(super) fn restore<const D: usize>(
        &self,
        space: &Space<D>,
        boundary: &Boundary<D>,
        u: &Vector<D>,
        out: &mut [f64],
    ) {
        let is_solved = |slots: [usize; DEPTH]| {
            slots.iter().all(|&slot| space.grid.status()[slot] == Status::Active)
        };
        for &(number, width) in &self.walls {
            let face = &boundary.faces[number];
            let d = face.side.direction();
            for (_, point) in
                face.active().filter(|entry| is_solved(self.column(face, entry.1.slot)))
            {
                let mut defect = self.on_wall(face, point, u);
                for &(other, width) in self.walls.iter().filter(|_| point.is_edge) {
                    let other = &boundary.faces[other];
                    let e = other.side.direction();
                    let meets = other.block == face.block && e > d && other.touches(point.node);
                    if meets
                        && self
                            .column(face, point.slot)
                            .into_iter()
                            .all(|slot| is_solved(self.column(other, slot)))
                    {
                        defect += other.side.end().outward()
                            * self.on_edge([face, other], point, u)
                            / width;
                    }
                }
                out[point.slot] += 2.0 * face.side.end().outward() * defect / width;
            }
        }
    }

    /// uᵀMf, for the normal velocity u and the divergence f along the wall.
    fn on_wall<const D: usize>(
        &self,
        face: &Face<D>,
        point: &BoundaryPoint<D>,
        u: &Vector<D>,
    ) -> f64 {
        let (d, slots) = (face.side.direction(), self.column(face, point.slot));
        let derivative =
            |a: usize, slot| face.stencils.tangential_derivative(point, a, slot, &u[a]);
        let divergence =
            slots.map(|slot| (0..D).filter(|&a| a != d).map(|a| derivative(a, slot)).sum());
        dot(slots.map(|slot| u[d][slot]), self.defect.map(|row| dot(row, divergence)))
    }

    /// uᵀ(M ⊗ M)v, for the two normal velocities: the part that both walls have counted.
    fn on_edge<const D: usize>(
        &self,
        [face, other]: [&Face<D>; 2],
        point: &BoundaryPoint<D>,
        u: &Vector<D>,
    ) -> f64 {
        let [first, second] = [face, other].map(|wall| {
            let component = &u[wall.side.direction()];
            self.column(face, point.slot)
                .map(|slot| self.column(other, slot).map(|slot| component[slot]))
        });
        let product = second.map(|line| self.defect.map(|row| dot(row, line)));
        (0..DEPTH).map(|i| dot(self.defect[i], product.map(|line| dot(first[i], line)))).sum()
    }
}
