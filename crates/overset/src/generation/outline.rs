//! A body of any outline: its wall is faired for the spacing, and gets an O-grid.

use std::sync::Arc;

use geometry::fitting::Fairing;
use geometry::{Curve, Outline, Shape as _, Solid};
use grid_core::Point;
use grid_core::vector::distance;

use super::o_grid::{self, Attempt, Hollow, Wall};
use super::plan::{Fitted, Mass, Plan, Shape};
use crate::error::{AssemblyError, require};
use crate::grid::Component;

/// In cells: the least radius of a concave part. Each is tried if the one before leaves no room.
const HOLLOW_RADII: [f64; 4] = [0.5, 1.0, 2.0, 4.0];
/// A crossing is a slip if it is gone from the wall for cells of this fraction of the perimeter.
const SLIP_CELL: f64 = 0.02;

/// One anticlockwise loop, or one plate.
#[derive(Debug)]
pub(super) struct Profile(Outline);

impl Profile {
    pub(super) fn new(name: &str, curve: &Curve) -> Result<Self, AssemblyError> {
        let profile = Self(curve.clone().into());
        if let Some(position) = profile.0.self_crossing() {
            let cell = SLIP_CELL * curve.length();
            let fairing =
                Fairing { cell, corner_radius: None, hollow_radius: HOLLOW_RADII[0] * cell };
            if Outline::from(fairing.apply(profile.curve()).curve).self_crossing().is_some() {
                return Err(AssemblyError::SelfCrossing {
                    body: name.to_owned(),
                    position: position.into(),
                });
            }
        }
        let area = profile.0.area();
        let has_area = area > 1e-9 * curve.length().powi(2) || !curve.is_closed();
        require(has_area, name, "area", area, "points that enclose an area").map(|()| profile)
    }

    fn curve(&self) -> &Curve {
        &self.0.curves()[0]
    }

    fn try_fit(&self, plan: &Plan<2>) -> Attempt {
        let (cell, corner_radius) = (plan.spacing, plan.options.corner_radius);
        let mut hollow = Hollow::default();
        for radius in &HOLLOW_RADII[..if corner_radius.is_some() { 1 } else { HOLLOW_RADII.len() }]
        {
            let fairing = Fairing { cell, corner_radius, hollow_radius: radius * cell };
            let faired = fairing.apply(self.curve());
            if let Some(position) = Outline::from(faired.curve.clone()).self_crossing() {
                return Err(AssemblyError::SelfCrossing {
                    body: plan.name.to_owned(),
                    position: position.into(),
                });
            }
            let wall = Wall {
                perimeter: faired.curve.length(),
                samples: &|spacing| faired.curve.samples(spacing),
                at: &|arc| faired.curve.at(arc),
                is_rounded_at: &|arc| faired.is_rounded_at(arc),
                corners: &faired.corners,
                given: &fairing.as_chosen(self.curve()).into(),
                mass: Mass::OfGivenShape,
                solid: |_, outline| Arc::new(outline.clone()),
            };
            match wall.fit(plan)? {
                Ok(fitted) => return Ok(Ok(fitted)),
                Err(cramped) => hollow = cramped,
            }
        }
        Ok(Err(hollow))
    }
}

impl Shape<2> for Profile {
    fn wall_points(&self, spacing: f64, _: &Component<2>) -> Vec<Point<2>> {
        // A long edge may pass through cells that are finer than those at its ends.
        self.curve().points(spacing.min(self.curve().length() / 64.0))
    }

    fn clearance(&self, point: Point<2>) -> f64 {
        let nearest = self.0.nearest(point).filter(|_| !self.0.contains(point));
        nearest.map_or(0.0, |nearest| distance(nearest.position, point))
    }

    fn fit(&self, plan: &Plan<2>) -> Result<Fitted<2>, AssemblyError> {
        o_grid::fit_or_advise(plan, &|plan| self.try_fit(plan))
    }
}
