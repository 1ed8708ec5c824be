//! The check that ∮ g·n dS = 0 on a closed boundary, judged on the data and not on the grid.

use std::array::from_fn;
use std::collections::HashMap;

use grid_core::vector::{dot, norm};
use grid_core::{Axis, MassBalance, Point, ProblemError, indices, quadrature};
use overset::{Composite, Geometry, Status};

use super::face::Face;
use crate::Error;
use crate::bodies::exact_normal;

/// Means around a body leave out how its cells vary in length, which may cost this fraction of a flux.
const CURVED_MEANS: f64 = 0.005;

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
    /// Those of its block, if it is a whole side of a box.
    axes: Option<[Axis; D]>,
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
            let is_whole = block.geometry() == Geometry::Cartesian
                && face.points.iter().all(|point| point.status == Status::Active);
            let axes = is_whole.then(|| block.grid().axes().clone());
            openings.push(Opening { face: number, shape, elements: elements.collect(), axes });
        }
        Ok(Self(openings))
    }

    /// The samples at the nodes settle it if they balance. If not, the data are integrated.
    pub(super) fn check(
        &self,
        faces: &[Face<D>],
        time: f64,
        speed: f64,
    ) -> Result<(), ProblemError> {
        let openings = || self.0.iter().map(|opening| (opening, &faces[opening.face]));
        let mut balance = MassBalance::default();
        openings().for_each(|(opening, face)| opening.add_samples(face, speed, &mut balance));
        if balance.check().is_ok() && !openings().any(|pair| pair.1.data.given.is_averaged) {
            return Ok(());
        }
        let mut balance = MassBalance::default();
        for (opening, face) in openings() {
            match &opening.axes {
                Some(axes) => add_integral(face, axes, [time, speed], &mut balance),
                None => {
                    opening.add_samples(face, speed, &mut balance);
                    balance.allow(opening.uncertainty(face));
                }
            }
        }
        balance.check()
    }
}

impl<const D: usize> Opening<D> {
    fn add_samples(&self, face: &Face<D>, speed: f64, balance: &mut MassBalance) {
        for (index, &(area, normal)) in
            self.elements.iter().enumerate().filter(|entry| entry.1.0 != 0.0)
        {
            balance.add(area * dot(face.data.value(index), normal));
            balance.allow_rounding(speed + norm(face.data.value(index)), area.abs());
        }
    }

    /// A bound on the error of the sum of samples. For smooth data, third differences give it.
    fn uncertainty(&self, face: &Face<D>) -> f64 {
        let Self { shape, elements, .. } = self;
        let flux = |index: usize| dot(face.data.value(index), elements[index].1);
        let third_difference = |index: usize, d: usize| {
            let stride: usize = shape[..d].iter().product();
            let place = index / stride % shape[d];
            let first = index - (place - place.saturating_sub(1).min(shape[d] - 4)) * stride;
            let [a, b, c, e] = [0, 1, 2, 3].map(|k| flux(first + k * stride));
            (a - e + 3.0 * (c - b)).abs()
        };
        let error = |index: usize| match face.data.given.is_averaged {
            true => CURVED_MEANS * flux(index).abs(),
            false => {
                (0..D).filter(|&d| shape[d] > 3).map(|d| 0.25 * third_difference(index, d)).sum()
            }
        };
        let in_use = elements.iter().enumerate().filter(|entry| entry.1.0 != 0.0);
        in_use.map(|(index, element)| element.0.abs() * error(index)).sum()
    }
}

/// Adds the flux through a side of a box: by Gauss's rule in each cell, or for means by the trapezoidal.
fn add_integral<const D: usize>(
    face: &Face<D>,
    axes: &[Axis; D],
    [time, speed]: [f64; 2],
    balance: &mut MassBalance,
) {
    let (across, first, is_averaged) =
        (face.side.direction(), &face.points[0], face.data.given.is_averaged);
    let rule: &[_] = if is_averaged { &[(0.0, 0.5), (1.0, 0.5)] } else { &quadrature::GAUSS };
    let counts = from_fn(|d| if d == across { 1 } else { rule.len() * axes[d].cells() });
    for index in indices::<D>(counts) {
        let (mut position, mut area) = (first.position, 1.0);
        for d in (0..D).filter(|&d| d != across) {
            let (cell, (place, weight)) = (index[d] / rule.len(), rule[index[d] % rule.len()]);
            let [low, high] = [0, 1].map(|k| axes[d].nodes()[cell + k]);
            (position[d], area) = (low + place * (high - low), area * weight * (high - low));
        }
        let velocity = face.data.field().at(position, time);
        balance.add(area * dot(velocity, first.normal));
        balance.allow_rounding(speed + norm(velocity), area);
    }
}
