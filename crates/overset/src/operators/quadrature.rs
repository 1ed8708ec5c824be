//! Volume and surface integrals, with overlaps counted once: ∫ f = Σ ∫ w_k f over the grids k.
//!
//! The w_k are a smooth [partition of unity](super::blending). Each grid integrates its term by Gauss
//! quadrature, cell by cell, on interpolated values.

use std::array::from_fn;

use geometry::BoundingBox;
use grid_core::vector::{determinant, distance, norm};
use grid_core::{Point, Side};
use ranks::Ranks;

use crate::composite::Composite;
use crate::connectivity::Stencil;
use crate::error::SampleError;
use crate::grid::{Block, Geometry, Node, NodeBox, Surface, Weights};

/// Gauss's three-point rule on [0, 1].
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];
/// Cells are split until so many span a body's grid, in 2D and in 3D.
const PARTS_PER_THICKNESS: [f64; 2] = [10.0, 4.5];
/// A limit to that splitting along each direction, in 2D and in 3D.
const MAX_PARTS: [f64; 2] = [64.0, 12.0];

/// Weights on nodes, whose sum with a function's values is an integral.
#[derive(Clone, Debug)]
pub struct Quadrature {
    own: Vec<(usize, f64)>,
    /// Those of a surface that other ranks own.
    foreign: Vec<(usize, f64)>,
    ranks: Ranks,
}

impl Quadrature {
    /// The integral of a function. Collective.
    ///
    /// # Panics
    /// If `values` is shorter than [`Composite::slots`].
    pub fn integral(&self, values: &[f64]) -> f64 {
        self.ranks.sums([self.own.iter().map(|&(slot, weight)| weight * values[slot]).sum()])[0]
    }

    /// The slot and the weight of each node. Of a volume, a rank has only its own.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.own.iter().chain(&self.foreign).copied()
    }

    /// The integral of 1. Collective.
    pub fn measure(&self) -> f64 {
        self.ranks.sums([self.own.iter().map(|term| term.1).sum()])[0]
    }

    fn from_dense<const D: usize>(grid: &Composite<D>, weights: Vec<f64>) -> Self {
        let terms = weights.into_iter().enumerate().filter(|term| term.1 != 0.0);
        let (own, foreign) = terms.partition(|term| grid.owns(term.0));
        Self { own, foreign, ranks: grid.ranks().clone() }
    }
}

impl<const D: usize> Composite<D> {
    /// The rule for ∫ f dV over the fluid.
    ///
    /// # Errors
    /// If some point of the fluid has no stencil of nodes in use around it.
    pub fn volume_quadrature(&self) -> Result<Quadrature, SampleError> {
        let mut weights = vec![0.0; self.slots()];
        let whole_cells = whole_cell_weights(&self.blocks[0]);
        for (number, block) in self.blended_blocks() {
            let may_count = |&cell: &Node<D>| {
                number > 0
                    || block.is_near_own(cell, block.order().width())
                    || self.neighbors(number, cell).next().is_some()
            };
            for cell in cells(block).iter().filter(may_count) {
                match self.plain_cell(number, cell, &whole_cells) {
                    Some(stencil) => stencil.terms().for_each(|(slot, w)| weights[slot] += w),
                    None => self.add_cell(number, cell, None, &|_, _| 1.0, &mut weights)?,
                }
            }
        }
        Ok(Quadrature { foreign: Vec::new(), ..Quadrature::from_dense(self, weights) })
    }

    /// The rule for ∫ f · density dS over a surface, where `density` is a function of the position
    /// and of the unit normal that points out of the fluid. It is empty if there is no such surface.
    ///
    /// # Errors
    /// If some point of the surface has no stencil of nodes in use around it.
    pub fn surface_quadrature(
        &self,
        surface: Surface,
        density: impl Fn(Point<D>, Point<D>) -> f64,
    ) -> Result<Quadrature, SampleError> {
        let mut weights = vec![0.0; self.slots()];
        for (number, block) in self.blended_blocks() {
            for (side, _) in block.boundaries().filter(|boundary| boundary.1 == surface) {
                let (all, d) = (cells(block), side.direction());
                for cell in all.slice(d, side.end().pick(0, all.high[d])).iter() {
                    self.add_cell(number, cell, Some(side), &density, &mut weights)?;
                }
            }
        }
        Ok(Quadrature::from_dense(self, weights))
    }

    /// The integral over a cell of a box-shaped background that no other grid comes near.
    fn plain_cell(
        &self,
        number: usize,
        cell: Node<D>,
        tables: &[Vec<Weights>; D],
    ) -> Option<Stencil<D>> {
        let block = &self.blocks[number];
        let is_box = number == 0 && block.geometry() != Geometry::Curved;
        let first = from_fn(|d| block.lines()[d].window(cell[d], block.order().width()));
        let plain = is_box
            && self.neighbors(number, cell).next().is_none()
            && block.stencil_all(first, |slot| self.status[slot].has_value());
        plain.then(|| Stencil::with_weights(block, first, from_fn(|d| tables[d][cell[d] as usize])))
    }

    /// The other grids, besides the background, that may reach into a cell.
    fn neighbors(&self, number: usize, cell: Node<D>) -> impl Iterator<Item = &Block<D>> {
        let corners = NodeBox::cube(cell, 2).iter().map(|node| self.blocks[number].position(node));
        let bounds = BoundingBox::of(corners);
        let others = self.blocks.iter().enumerate().skip(1).filter(move |other| other.0 != number);
        others.map(|other| other.1).filter(move |other| other.bounds.intersects(&bounds))
    }

    /// Adds the integral over a cell, or over its face on one side.
    fn add_cell(
        &self,
        number: usize,
        cell: Node<D>,
        side: Option<Side>,
        density: &dyn Fn(Point<D>, Point<D>) -> f64,
        weights: &mut [f64],
    ) -> Result<(), SampleError> {
        let block = &self.blocks[number];
        let scale = self.neighbors(number, cell).map(finest_feature).fold(f64::INFINITY, f64::min);
        let parts =
            block.cell_sizes(cell).map(|size| (size / scale).ceil().clamp(1.0, MAX_PARTS[D - 2]));
        let across = |d: usize| side.filter(|side| side.direction() == d);
        let last =
            from_fn(|d| across(d).map_or(parts[d] as isize * GAUSS.len() as isize - 1, |_| 0));
        for point in (NodeBox { low: [0; D], high: last }).iter() {
            let rule: [(f64, f64); D] = from_fn(|d| {
                let (line, k) = (&block.lines()[d], point[d] as usize);
                let ((offset, weight), width) =
                    (GAUSS[k % GAUSS.len()], line.cell_width(cell[d]) / parts[d]);
                let inside = (
                    line.node(cell[d]) + ((k / GAUSS.len()) as f64 + offset) * width,
                    weight * width,
                );
                across(d).map_or(inside, |side| (line.node(cell[d] + side.end().pick(0, 1)), 1.0))
            });
            let coordinates = rule.map(|(coordinate, _)| coordinate);
            let position = block.grid().position(coordinates);
            let blending_weight = self.blending_weight(number, position);
            if blending_weight == 0.0 {
                continue;
            }
            let gradients = block.grid().coordinate_gradients(coordinates);
            let area = side.map_or(1.0, |side| {
                let (gradient, length) =
                    (gradients[side.direction()], norm(gradients[side.direction()]));
                length * density(position, gradient.map(|x| side.end().outward() * x / length))
            });
            let weight = blending_weight * area * rule.iter().map(|r| r.1).product::<f64>()
                / determinant(gradients).abs();
            let (donor, location, first) = self.best_stencil(position)?;
            Stencil::new(donor, &location, first)
                .terms()
                .for_each(|(slot, w)| weights[slot] += weight * w);
        }
        Ok(())
    }
}

fn cells<const D: usize>(block: &Block<D>) -> NodeBox<D> {
    NodeBox { low: [0; D], high: block.grid().cells().map(|cells| cells as isize - 1) }
}

/// The length that a Gauss rule may span near a block: part of a body's grid, or two patch cells.
fn finest_feature<const D: usize>(block: &Block<D>) -> f64 {
    match block.wall() {
        Some((side, _)) => {
            let ends =
                [side, side.opposite()].map(|side| block.position(block.side_nodes(side).low));
            distance(ends[0], ends[1]) / PARTS_PER_THICKNESS[D - 2]
        }
        None => 2.0 * block.cell_sizes([0; D]).into_iter().fold(0.0, f64::max),
    }
}

/// For each cell along each direction, the integrals over it of the Lagrange basis around it.
fn whole_cell_weights<const D: usize>(block: &Block<D>) -> [Vec<Weights>; D] {
    let width = block.order().width();
    block.lines().each_ref().map(|line| {
        let integrals = |cell: isize| {
            let (first, size) = (line.window(cell, width), line.cell_width(cell));
            let values =
                GAUSS.map(|(offset, _)| line.values(first, width, line.node(cell) + offset * size));
            from_fn(|k| size * GAUSS.iter().zip(&values).map(|(g, v)| g.1 * v[k]).sum::<f64>())
        };
        (0..line.axis().cells() as isize).map(integrals).collect()
    })
}
