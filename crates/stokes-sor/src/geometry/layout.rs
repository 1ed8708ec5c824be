//! The cells and nodes of one domain.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use grid_core::{
    Axis, Cells, End, Grid, Integrated, Point, Polar, Rotation, Side, VectorField, indices,
};
use interp::Frame;

use crate::domain::{Domain, Shape, Span, Void};
use crate::error::{DomainFault, MIN_CELLS};
use crate::options::Corners;

/// The one-sided differences in a corner give so many nodes of a side weights of their own in its flux.
const CORNER_REACH: usize = 10;

/// A domain on its grid.
///
/// An annulus is always stored as a whole turn, radius first, with a last row of nodes that repeats
/// the first. The lower half of a half-annulus mirrors the upper.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) domain: Domain,
    pub(crate) grid: Grid<2>,
    pub(crate) spacing: [f64; 2],
    /// The sine and cosine of the domain's angle.
    pub(super) turn: (f64, f64),
    cutouts: Vec<(Void, [Range<usize>; 2])>,
    /// For each node, in the order of the flat arrays.
    statuses: Vec<Status>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Missing,
    Boundary,
    Interior,
}

/// A direction along the grid lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) direction: usize,
    pub(crate) toward: End,
}

impl Step {
    pub(crate) fn reversed(self) -> Self {
        Self { toward: self.toward.pick(End::High, End::Low), ..self }
    }

    /// The index `count` steps on. One below zero wraps around, and so lies beyond every grid.
    pub(crate) fn from(self, mut index: [usize; 2], count: isize) -> [usize; 2] {
        let k = &mut index[self.direction];
        *k = k.wrapping_add_signed(self.toward.pick(-count, count));
        index
    }
}

impl Layout {
    pub(crate) fn new(domain: &Domain, corners: Corners) -> Result<Self, DomainFault> {
        let grid = make_grid(domain)?;
        let spacing = grid.axes().each_ref().map(|axis| axis.length() / axis.cells() as f64);
        let snap = |&(void, corners): &(Void, [Point<2>; 2])| {
            Ok((void, snap_cutout(domain, spacing, void, corners)?))
        };
        let snapped: Vec<_> =
            domain.cutouts.iter().map(snap).collect::<Result<_, DomainFault>>()?;
        let mut cutouts = Vec::new();
        for (void, cells) in &snapped {
            let touches = |other: &[Range<usize>; 2]| {
                (0..2).all(|d| cells[d].start <= other[d].end && other[d].start <= cells[d].end)
            };
            let is_alone = snapped.iter().filter(|other| touches(&other.1)).count() == 1;
            let is_chopped = *void == Void::Hole && corners == Corners::Chopped && is_alone;
            match chopped(cells, domain.cells).filter(|_| is_chopped) {
                Some(cross) => cutouts.extend(cross.map(|arm| (*void, arm))),
                None => cutouts.push((*void, cells.clone())),
            }
        }
        let layout = Self {
            domain: domain.clone(),
            grid,
            spacing,
            turn: domain.radians.sin_cos(),
            cutouts,
            statuses: Vec::new(),
        };
        let statuses =
            layout.grid.indices().map(|node| layout.find_status(node, corners)).collect();
        Ok(Self { statuses, ..layout })
    }

    /// Those of its grid, or of one side of that.
    pub(crate) fn cells(&self, side: Option<Side>) -> Cells<2> {
        let is_ring = self.span().is_some_and(|span| span != Span::Half);
        Cells {
            periodic: [false, is_ring],
            corner_reach: CORNER_REACH,
            ..Cells::new(&self.grid, side)
        }
    }

    /// The body force in the form that its nodes may sample.
    pub(crate) fn integrate(&self, force: &VectorField<2>) -> Integrated<2> {
        let cell = |node: [usize; 2]| [0, 1].map(|d| node[d].min(self.domain.cells[d] - 1));
        self.cells(None).integrate(force, &|node| self.void(cell(node)).is_none())
    }

    pub(crate) fn span(&self) -> Option<Span> {
        match self.domain.shape {
            Shape::Annulus { span, .. } => Some(span),
            Shape::Rectangle { .. } => None,
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.grid.shape().iter().product()
    }

    /// A node's place in the flat arrays.
    pub(crate) fn place(&self, [i, j]: [usize; 2]) -> usize {
        i + j * (self.domain.cells[0] + 1)
    }

    /// The part of an annulus's grid that is not a mirror image, with each angle divided by `factor`.
    pub(crate) fn own_grid(&self, factor: usize) -> Grid<2> {
        let Domain { origin, radians, cells, .. } = self.domain;
        let turn = if self.span() == Some(Span::Half) { PI } else { TAU };
        let [across, whole] = self.grid.axes().clone();
        // It cannot fail where the whole turn did not.
        let around = Axis::uniform(radians, radians + turn, factor * cells[1]).unwrap_or(whole);
        Grid::mapped([across, around], Polar::new(origin, radians + turn / 2.0))
    }

    /// The nodes that are neither holes nor copies of others.
    pub(crate) fn own_nodes(&self) -> impl Iterator<Item = [usize; 2]> {
        let [nx, ny] = self.domain.cells;
        let rows = if self.span() == Some(Span::Whole) { ny } else { ny + 1 };
        indices([nx + 1, rows]).filter(|&node| self.has_node(node))
    }

    /// What stands in place of a cell, if it holds no fluid. Cell (i, j) lies above node (i, j).
    pub(crate) fn void(&self, cell: [usize; 2]) -> Option<Void> {
        let is_beyond = |d: usize| cell[d] >= self.domain.cells[d];
        if self.span().is_some() {
            let void = if cell[0] == usize::MAX { self.domain.core } else { Void::Beyond };
            return is_beyond(0).then_some(void);
        }
        let holds = |ranges: &[Range<usize>; 2]| (0..2).all(|d| ranges[d].contains(&cell[d]));
        let cutout = self.cutouts.iter().rev().find(|(_, ranges)| holds(ranges));
        if is_beyond(0) || is_beyond(1) { Some(Void::Beyond) } else { cutout.map(|found| found.0) }
    }

    /// By §5 the corner of a hole is interior.
    fn find_status(&self, [i, j]: [usize; 2], corners: Corners) -> Status {
        let (left, below) = (i.wrapping_sub(1), j.wrapping_sub(1));
        let voids = [[left, below], [i, below], [left, j], [i, j]].map(|cell| self.void(cell));
        match voids.iter().flatten().count() {
            0 => Status::Interior,
            1 if corners != Corners::Sharp && voids.contains(&Some(Void::Hole)) => Status::Interior,
            4 => Status::Missing,
            _ => Status::Boundary,
        }
    }

    fn status(&self, node: [usize; 2]) -> Status {
        let [nx, ny] = self.grid.cells();
        if node[0] <= nx && node[1] <= ny {
            self.statuses[self.place(node)]
        } else {
            Status::Missing
        }
    }

    pub(crate) fn has_node(&self, node: [usize; 2]) -> bool {
        self.status(node) != Status::Missing
    }

    /// Whether the equations hold at a node.
    pub(crate) fn is_interior(&self, node: [usize; 2]) -> bool {
        self.status(node) == Status::Interior
    }

    /// The area of a cell at this node.
    pub(crate) fn cell_area(&self, [i, _]: [usize; 2]) -> f64 {
        let arm = if self.span().is_some() { self.grid.axes()[0].nodes()[i] } else { 1.0 };
        arm * self.spacing[0] * self.spacing[1]
    }

    /// The finest spacing of a rectangle, or the radial one of an annulus.
    pub(crate) fn resolution(&self) -> f64 {
        if self.span().is_some() { self.spacing[0] } else { self.spacing[0].min(self.spacing[1]) }
    }

    /// The shorter side of a rectangle, or the width of an annulus.
    pub(crate) fn width(&self) -> f64 {
        let [first, second] = self.grid.axes().each_ref().map(Axis::length);
        if self.span().is_some() { first } else { first.min(second) }
    }

    /// The directions of the velocity components at a position.
    pub(crate) fn frame(&self, position: Point<2>) -> Frame {
        Frame::of(&self.grid, position)
    }

    /// How far a position lies inside the fluid of this domain; negative outside it. A depth within
    /// rounding of zero is zero.
    pub(crate) fn depth(&self, position: Point<2>) -> f64 {
        let Domain { origin, shape, cells, .. } = self.domain;
        let (x, y) = (position[0] - origin[0], position[1] - origin[1]);
        let (sin, cos) = self.turn;
        let own = [cos * x + sin * y, cos * y - sin * x];
        let depth = match shape {
            Shape::Annulus { radii, span } => {
                let radius = (x * x + y * y).sqrt();
                let in_ring = (radius - radii[0]).min(radii[1] - radius);
                if span == Span::Half { in_ring.min(own[1]) } else { in_ring }
            }
            Shape::Rectangle { size } => {
                // A cutout that reaches an edge of the rectangle goes on beyond it.
                let outside = |ranges: &[Range<usize>; 2], d: usize| {
                    let line = |k: usize| k as f64 * self.spacing[d];
                    let Range { start, end } = ranges[d];
                    let before = if start == 0 { f64::MIN } else { line(start) - own[d] };
                    before.max(if end == cells[d] { f64::MIN } else { own[d] - line(end) })
                };
                let clearances = self.cutouts.iter().map(|(_, r)| outside(r, 0).max(outside(r, 1)));
                let edges = [own[0], size[0] - own[0], own[1], size[1] - own[1]];
                let depth = clearances.chain(edges).fold(f64::MAX, f64::min);
                let is_on_edge = depth.abs() <= self.rounding();
                if is_on_edge && !self.borders_fluid(own) { -self.width() } else { depth }
            }
        };
        if depth.abs() <= self.rounding() { 0.0 } else { depth }
    }

    /// Whether a cell of fluid touches a position in a rectangle's own coordinates. None does along
    /// the seam between two cutouts.
    fn borders_fluid(&self, own: Point<2>) -> bool {
        let cell = |corner: [usize; 2]| {
            [0, 1].map(|d| {
                let nudged = own[d] + [-2.0, 2.0][corner[d]] * self.rounding();
                (nudged / self.spacing[d]).floor() as isize as usize
            })
        };
        indices([2, 2]).any(|corner| self.void(cell(corner)).is_none())
    }

    /// A position in a hole that reaches from one edge of the rectangle to the opposite one, with
    /// fluid on both its sides.
    pub(crate) fn parting_hole(&self) -> Option<Point<2>> {
        let cells = self.domain.cells;
        let parts = |ranges: &[Range<usize>; 2], d: usize| {
            ranges[d].len() == cells[d]
                && ranges[1 - d].start > 0
                && ranges[1 - d].end < cells[1 - d]
        };
        let mut holes = self.cutouts.iter().filter(|cutout| cutout.0 == Void::Hole);
        let (_, ranges) = holes.find(|(_, ranges)| (0..2).any(|d| parts(ranges, d)))?;
        Some(self.grid.node(ranges.each_ref().map(|range| range.start.midpoint(range.end))))
    }

    /// The distance below which two positions are the same.
    pub(crate) fn rounding(&self) -> f64 {
        let [x, y] = self.domain.origin;
        1e-12 * self.width() + 8.0 * f64::EPSILON * (x.abs() + y.abs())
    }
}

fn make_grid(domain: &Domain) -> Result<Grid<2>, DomainFault> {
    let Domain { shape, origin, cells, radians, .. } = *domain;
    if cells.iter().any(|&count| count < MIN_CELLS) {
        return Err(DomainFault::TooFewCells(cells));
    }
    if !(origin[0] + origin[1] + radians).is_finite() {
        return Err(DomainFault::Placement(origin, radians));
    }
    match shape {
        Shape::Rectangle { .. } if domain.core == Void::Hole => {
            Err(DomainFault::Unsuited("an open core, but is a rectangle"))
        }
        Shape::Rectangle { size } => {
            let axes = |[x, y]: Point<2>| -> Result<_, DomainFault> {
                Ok([
                    Axis::uniform(x, x + size[0], cells[0])?,
                    Axis::uniform(y, y + size[1], cells[1])?,
                ])
            };
            Ok(match radians == 0.0 {
                true => Grid::new(axes(origin)?),
                false => Grid::mapped(axes([0.0; 2])?, Rotation::new(origin, radians)),
            })
        }
        Shape::Annulus { .. } if !domain.cutouts.is_empty() => {
            Err(DomainFault::Unsuited("a hole or an obstacle, but is an annulus"))
        }
        Shape::Annulus { radii, .. } if !(radii[0] > 0.0) => {
            Err(DomainFault::InnerRadius(radii[0]))
        }
        Shape::Annulus { radii, span } => {
            let angles = if span == Span::Half { cells[1].saturating_mul(2) } else { cells[1] };
            let across = Axis::uniform(radii[0], radii[1], cells[0])?;
            let around = Axis::uniform(radians, radians + TAU, angles)?;
            Ok(Grid::mapped([across, around], Polar::new(origin, radians + PI)))
        }
    }
}

/// A hole without its corner cells, as the two arms of a cross, if it is wide enough. Once the
/// corners of those are rounded, the boundary nodes lie on a diagonal.
fn chopped(hole: &[Range<usize>; 2], cells: [usize; 2]) -> Option<[[Range<usize>; 2]; 2]> {
    let [x, y] = [0, 1].map(|d| {
        // An end on the rectangle's edge has no re-entrant corner.
        let Range { start, end } = hole[d];
        start + usize::from(start > 0)..end - usize::from(end < cells[d])
    });
    (x.len() >= 2 && y.len() >= 2).then(|| [[x, hole[1].clone()], [hole[0].clone(), y]])
}

/// The cells that a box cuts out. A cut of one cell would leave no node out, and so separate nothing.
fn snap_cutout(
    domain: &Domain,
    spacing: [f64; 2],
    void: Void,
    corners: [Point<2>; 2],
) -> Result<[Range<usize>; 2], DomainFault> {
    let lines = corners.map(|corner| {
        [0, 1].map(|d| {
            ((corner[d] - domain.origin[d]) / spacing[d]).clamp(0.0, domain.cells[d] as f64)
        })
    });
    let ranges = [0, 1].map(|d| lines[0][d].round() as usize..lines[1][d].round() as usize);
    let is_everything = (0..2).all(|d| ranges[d].len() == domain.cells[d]);
    if is_everything
        || ranges.iter().any(|r| r.len() < 2)
        || lines.as_flattened().iter().any(|k| k.is_nan())
    {
        return Err(DomainFault::Cutout(corners));
    }
    let is_off_grid = |&k: &usize| lines[k].iter().any(|line| (line - line.round()).abs() > 1e-6);
    match (0..2).find(is_off_grid) {
        Some(k) if void == Void::Body => Err(DomainFault::OffGrid(corners[k])),
        _ => Ok(ranges),
    }
}
