//! Fairing a loop for a grid that is fitted to it: without detail far below a cell, and without corners.

mod bends;
mod fillets;
mod noise;
mod slits;
mod tips;

use grid_core::Point;

use crate::{Curve, Segment};
use bends::{ROUNDED, Radii};

/// In cells: the radius of a tip, which is the least that any convex part keeps.
const TIP_RADIUS: f64 = 0.125;
/// In cells: how far from a corner its fillet begins. A right angle then loses 0.21 cells.
const SETBACK: f64 = 0.5;
/// On a small body, both are those of a cell that is this fraction of the perimeter.
const LARGEST_CELL: f64 = 0.04;

/// What the wall of a grid must be like.
#[derive(Clone, Copy, Debug)]
pub struct Fairing {
    /// The size of the grid's cells.
    pub cell: f64,
    /// That of every corner, if the user chooses it.
    pub corner_radius: Option<f64>,
    /// Otherwise the least radius of a concave part.
    pub hollow_radius: f64,
}

/// A loop whose tangent is continuous.
#[derive(Clone, Debug)]
pub struct Faired {
    /// It runs anticlockwise.
    pub curve: Curve,
    /// Where each corner was, and the radius that it has now.
    pub corners: Vec<(Point<2>, f64)>,
}

impl Fairing {
    /// The wall around an anticlockwise loop, or around a plate.
    pub fn apply(&self, curve: &Curve) -> Faired {
        let back = curve.segments().iter().rev().map(|segment| segment.reversed());
        let unmarked = |mut segment: Segment| {
            segment.part = 0;
            segment
        };
        let around = curve.segments().iter().copied().chain(back.filter(|_| !curve.is_closed()));
        let curve = Curve::joined(around.map(unmarked).collect(), true);
        let (radii, mut corners) = (self.radii(&curve), Vec::new());
        let curve = slits::close(&curve, &radii).denoised(self.cell_for(&curve));
        let bends = bends::find(&curve, &radii);
        let tips: Vec<_> = bends.iter().filter_map(|bend| bend.tip).collect();
        let curve = fillets::round(&curve, &bends, &radii, &mut corners);
        Faired { curve: tips::blunt(&curve, &tips, &radii, &mut corners), corners }
    }

    /// The shape that the user means: with the fillets of any radius that is chosen, and no other change.
    pub fn as_chosen(&self, curve: &Curve) -> Curve {
        if self.corner_radius.is_none() || !curve.is_closed() {
            return curve.clone();
        }
        let radii = self.radii(curve);
        fillets::round(curve, &bends::find(curve, &radii), &radii, &mut Vec::new())
    }

    fn cell_for(&self, curve: &Curve) -> f64 {
        self.cell.min(LARGEST_CELL * curve.length())
    }

    fn radii(&self, curve: &Curve) -> Radii {
        let (cell, chosen) = (self.cell_for(curve), self.corner_radius);
        Radii {
            chosen,
            tip: (TIP_RADIUS * cell).min(chosen.unwrap_or(f64::INFINITY)),
            hollow: chosen.unwrap_or(self.hollow_radius * cell / self.cell),
            setback: SETBACK * cell,
        }
    }
}

impl Faired {
    /// Whether the point at a distance along it is on a rounded corner.
    pub fn is_rounded_at(&self, arc: f64) -> bool {
        self.curve.segments()[self.curve.segment_at(arc)].part == ROUNDED
    }
}
