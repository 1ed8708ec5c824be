//! A well-balanced form for a force with jumps.
//!
//! Fluid at rest needs ∇ₕp = F in the momentum equation and Δₕp = ∇·F in the pressure's. At a jump no p
//! meets both, since Δₕ is not ∇ₕ·∇ₕ. So each component is integrated along its own grid line to a potential
//! φ, and the equations get ∂ₕφ for the force and ∂ₕ²φ for its divergence. A layered force is then balanced
//! by p = φ exactly.

use std::array::from_fn;

use overset::Geometry;

use crate::fields::Vector;
use crate::grid::Space;

/// The offset of the first node that a difference reads, and the weights of F in ∂ₕφ and in ∂ₕ²φ.
type Stencil = (isize, [[f64; 5]; 2]);

#[derive(Debug)]
pub(super) struct WellBalanced<const D: usize> {
    /// At each node along each direction of the background.
    stencils: [Vec<Stencil>; D],
    /// Scratch: one component as it was sampled.
    means: Vec<f64>,
}

impl<const D: usize> WellBalanced<D> {
    /// Nothing, unless the background is Cartesian.
    pub(super) fn new(space: &Space<D>) -> Option<Self> {
        let block =
            Some(&space.grid.blocks()[0]).filter(|b| b.geometry() == Geometry::Cartesian)?;
        let width = block.order().width();
        let stencils = block.lines().each_ref().map(|line| {
            let stencil = |node: isize| {
                // One-sided at the ends, as the pressure's ghosts are extrapolated.
                let first = line.window(node, width);
                let weights = line.differences(first, width, node).map(|of_potential| {
                    // By the trapezoidal rule, a cell adds to φ at all the nodes after it.
                    let of_cell = |cell: usize| {
                        let after: f64 = of_potential[..width].iter().skip(cell + 1).sum();
                        if cell + 1 < width {
                            0.5 * after * line.cell_width(first + cell as isize)
                        } else {
                            0.0
                        }
                    };
                    from_fn(|k| of_cell(k) + k.checked_sub(1).map_or(0.0, of_cell))
                });
                (first - node, weights)
            };
            (0..line.count() as isize).map(stencil).collect()
        });
        Some(Self { stencils, means: space.zeros() })
    }

    /// Replaces a sampled force and its divergence at the active nodes of the background.
    pub(super) fn apply(
        &mut self,
        space: &Space<D>,
        force: &mut Vector<D>,
        divergence: &mut [f64],
    ) {
        let block = &space.grid.blocks()[0];
        let (strides, width) = (block.layout().strides(), block.order().width());
        for d in 0..D {
            self.means.copy_from_slice(&force[d]);
            space.grid.active().reduce(
                [&mut force[d], &mut *divergence],
                |run, [force, divergence]| {
                    for (i, (node, slot)) in run.nodes().enumerate().filter(|_| run.block == 0) {
                        let (first, weights) = &self.stencils[d][node[d] as usize];
                        let start = slot.wrapping_add_signed(first * strides[d] as isize);
                        let [value, slope]: [f64; 2] = weights.map(|weights| {
                            (0..width)
                                .map(|k| weights[k] * self.means[start + k * strides[d]])
                                .sum()
                        });
                        force[i] = value;
                        divergence[i] = slope + if d > 0 { divergence[i] } else { 0.0 };
                    }
                    []
                },
            );
        }
    }
}
