//! The long waves of the pressure in a slender rectangle, which (4.2) hardly moves.
//!
//! Between walls a distance W apart, a pressure that varies slowly along them drives the mean velocity
//! −(W²/12ν) ∂p/∂x: Reynolds's lubrication equation. Solving that for the divergence that is left
//! keeps the number of steps from growing with the length. It changes no solution.

use super::runs::Runs;
use crate::geometry::{BoundaryNode, Layout, Role};

/// A rectangle is slender from this ratio of its sides. Below it, acceleration finds the few long waves.
const SLENDER: f64 = 8.0;

#[derive(Clone, Debug)]
pub(super) struct Lubrication {
    along: usize,
    pitch: usize,
    /// The second difference of p/ν along the rectangle that removes a unit sum of divergence across it.
    resistance: f64,
    /// One value for each grid line across.
    lines: Vec<f64>,
}

impl Lubrication {
    /// Nothing, unless the domain is a slender rectangle whose long sides hold the fluid back.
    pub(super) fn new(layout: &Layout, boundary: &[BoundaryNode]) -> Option<Self> {
        let (cells, spacing) = (layout.domain.cells, layout.spacing);
        let size = [0, 1].map(|d| cells[d] as f64 * spacing[d]);
        let along =
            (0..2).find(|&d| layout.span().is_none() && size[d] >= SLENDER * size[1 - d])?;
        let across = 1 - along;
        let is_wall = |line: usize| {
            let side = boundary.iter().filter(|at| at.node[across] == line);
            2 * side.filter(|at| matches!(at.role, Role::Given(_))).count() > cells[along]
        };
        let friction = match [0, cells[across]].map(is_wall) {
            [true, true] => 12.0,
            [false, false] => return None,
            _ => 3.0,
        };
        let resistance = friction * (spacing[along] / size[across]).powi(2) / cells[across] as f64;
        Some(Self {
            along,
            pitch: layout.place([0, 1]),
            resistance,
            lines: vec![0.0; cells[along] + 1],
        })
    }

    /// Adds to the pressure what removes `excess`, the divergence less its mean.
    pub(super) fn correct(
        &mut self,
        interior: &Runs,
        excess: impl Fn(usize) -> f64,
        viscosity: f64,
        pressure: &mut [f64],
    ) {
        let line =
            |place: usize| if self.along == 0 { place % self.pitch } else { place / self.pitch };
        self.lines.fill(0.0);
        interior.places().for_each(|place| self.lines[line(place)] += excess(place));
        let (mut gradient, mut level) = (0.0, 0.0);
        for value in &mut self.lines {
            gradient += self.resistance * std::mem::replace(value, level);
            level += gradient;
        }
        let mean = self.lines.iter().sum::<f64>() / self.lines.len() as f64;
        interior
            .places()
            .for_each(|place| pressure[place] += viscosity * (self.lines[line(place)] - mean));
    }
}
