//! The check that ∮ g·n dS = 0 on a closed boundary, to the accuracy of its quadrature.

use std::collections::HashMap;

use grid_core::vector::{dot, norm};
use grid_core::{MassBalance, Point, ProblemError};
use overset::Composite;

use super::face::Face;
use crate::Error;
use crate::bodies::exact_normal;

/// The faces whose velocity is not zero.
#[derive(Debug)]
pub(super) struct FluxBalance<const D: usize>(Vec<Opening<D>>);

#[derive(Debug)]
struct Opening<const D: usize> {
    face: usize,
    /// The points along each direction.
    shape: [usize; D],
    /// The area that each point stands for, and the normal there.
    elements: Vec<(f64, Point<D>)>,
}

impl<const D: usize> FluxBalance<D> {
    pub(super) fn new(grid: &Composite<D>, faces: &[Face<D>]) -> Result<Self, Error> {
        let mut openings = Vec::new();
        for (number, face) in faces.iter().enumerate().filter(|entry| !entry.1.data.is_zero()) {
            let block = &grid.blocks()[face.block];
            let areas: HashMap<_, _> =
                grid.surface_quadrature(face.surface, |_, _| 1.0)?.terms().collect();
            let elements = face.points.iter().map(|point| {
                let area = areas.get(&point.slot).copied().unwrap_or(0.0);
                (area, exact_normal(block, face.side, point.node))
            });
            let mut shape = block.layout().shape();
            shape[face.side.direction()] = 1;
            openings.push(Opening { face: number, shape, elements: elements.collect() });
        }
        Ok(Self(openings))
    }

    pub(super) fn check(&self, faces: &[Face<D>], speed: f64) -> Result<(), ProblemError> {
        let mut balance = MassBalance::default();
        for Opening { face, shape, elements } in &self.0 {
            let data = &faces[*face].data;
            let flux = |index: usize| dot(data.value(index), elements[index].1);
            for (index, &(area, _)) in elements.iter().enumerate().filter(|entry| entry.1.0 != 0.0)
            {
                balance.add(area * flux(index));
                balance.allow_rounding(speed + norm(data.value(index)), area.abs());
                // Third differences bound the error of the quadrature, at a jump in the data too.
                for d in (0..D).filter(|&d| shape[d] > 3) {
                    let stride: usize = shape[..d].iter().product();
                    let place = index / stride % shape[d];
                    let first =
                        index - (place - place.saturating_sub(1).min(shape[d] - 4)) * stride;
                    let [a, b, c, e] = [0, 1, 2, 3].map(|k| flux(first + k * stride));
                    balance.allow(0.25 * (area * (a - e + 3.0 * (c - b))).abs());
                }
            }
        }
        balance.check()
    }
}
