//! Sizing the grids of bodies from the spacing around them and the gaps between them.

use geometry::BoundingBox;
use grid_core::vector::axpy;
use grid_core::vector::identity;
use grid_core::{Mapping, Point, Side};

use super::Body;
use super::plan::{Fitted, Options, Plan, host_cells_across};
use crate::error::{AssemblyError, Cause, Remedy};
use crate::grid::{Block, Component, Geometry, Order, ROUNDING};

/// Grids are always valid across a gap of so many cells.
const CELLS_PER_GAP: f64 = 6.0;
/// A body's grid is made at most so many times finer than the grid around it.
const MAX_REFINEMENT: f64 = 4.0;

/// The narrowest passage beside a body.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    body: String,
    neighbor: String,
    position: Vec<f64>,
    width: f64,
    /// The spacing of the grid around the body.
    spacing: f64,
}

impl Gap {
    /// The width in cells, over the number that always does.
    pub(crate) fn room(&self) -> f64 {
        self.width / (CELLS_PER_GAP * self.spacing)
    }

    pub(crate) fn into_error(self) -> AssemblyError {
        let Self { body, neighbor, position, width, .. } = self;
        let cause = Cause::NarrowGap { neighbor, gap: width };
        // A little less, so that it still does when rounded for print or to a whole number of cells.
        let remedy = Remedy::Spacing(0.98 * width / CELLS_PER_GAP);
        AssemblyError::Invalid { grid: body, position, cause, remedy }
    }
}

/// A body, with the grid around it.
struct PlacedBody<'a, const D: usize> {
    body: &'a Body<D>,
    wall: Vec<Point<D>>,
    bounds: BoundingBox<D>,
    finest: f64,
    coarsest: f64,
}

/// The grids of each body, and the gap with the least room.
pub(crate) fn fit_all<const D: usize>(
    bodies: &[&Body<D>],
    hosts: &[&Component<D>],
    order: Order,
) -> Result<(Vec<Fitted<D>>, Option<Gap>), AssemblyError> {
    let blocks: Vec<Block<D>> = hosts.iter().map(|host| Block::new(host, order, 0)).collect();
    let placed = |body| PlacedBody::new(body, hosts[0], &blocks);
    let placed_bodies = bodies.iter().copied().map(placed).collect::<Result<Vec<_>, _>>()?;
    let mut gaps = Vec::new();
    for (side, gap) in placed_bodies.iter().filter_map(|s| s.gap_to_sides(&blocks[0])) {
        if gap.width <= ROUNDING * gap.spacing {
            let Gap { body: name, position, .. } = gap;
            return Err(AssemblyError::Outside { name, position, touches: Some(side) });
        }
        gaps.push(gap);
    }
    let mut widths = vec![f64::INFINITY; bodies.len()];
    for (a, b) in (0..bodies.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        if let Some(gap) = placed_bodies[a].gap_to(&placed_bodies[b])? {
            (widths[a], widths[b]) = (widths[a].min(gap.width), widths[b].min(gap.width));
            gaps.push(gap);
        }
    }
    let narrowest = gaps.into_iter().min_by(|a, b| a.room().total_cmp(&b.room()));
    if let Some(gap) = narrowest.as_ref().filter(|gap| gap.room() * MAX_REFINEMENT < 1.0) {
        return Err(gap.clone().into_error());
    }
    let fit = |(placed, width): (&PlacedBody<D>, f64)| placed.fit(width, hosts[0], order);
    Ok((placed_bodies.iter().zip(widths).map(fit).collect::<Result<_, _>>()?, narrowest))
}

impl<'a, const D: usize> PlacedBody<'a, D> {
    fn new(
        body: &'a Body<D>,
        background: &Component<D>,
        hosts: &[Block<D>],
    ) -> Result<Self, AssemblyError> {
        body.check()?;
        let wall_points = |spacing: f64| {
            let local = body.shape.wall_points(spacing, background);
            let wall: Vec<Point<D>> = local.into_iter().map(|x| body.frame.position(x)).collect();
            match wall.iter().find(|&&x| hosts[0].locate(x).is_none()) {
                Some(&x) => Err(AssemblyError::Outside {
                    name: body.name.clone(),
                    position: x.into(),
                    touches: None,
                }),
                None => Ok(wall),
            }
        };
        let coarse_wall = wall_points(f64::INFINITY)?;
        let cell_sizes = |x: Point<D>| {
            let found = hosts.iter().rev().find_map(|host| Some((host, host.locate(x)?)));
            let sizes =
                found.map(|(host, location)| host.cell_sizes(location.map(|at| at.nearest())));
            sizes.into_iter().flat_map(|sizes| sizes.into_iter().take(body.shape.directions()))
        };
        let sizes: Vec<f64> = coarse_wall.iter().copied().flat_map(cell_sizes).collect();
        let finest = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        // The overlap is at the outer face, where the cells of a stretched host may be longer.
        let reach = host_cells_across(hosts[0].order()) * sizes.iter().copied().fold(0.0, f64::max);
        let axes = identity::<D>();
        let around = |&x: &Point<D>| {
            axes.into_iter().flat_map(move |e| [-reach, reach].map(|k| axpy(x, k, e)))
        };
        let outer = coarse_wall.iter().flat_map(around).flat_map(cell_sizes);
        let coarsest = outer.chain(sizes).fold(0.0, f64::max);
        let wall = wall_points(0.5 * coarsest)?;
        Ok(Self { body, bounds: BoundingBox::of(wall.iter().copied()), wall, finest, coarsest })
    }

    fn gap(&self, neighbor: String, position: Point<D>, width: f64) -> Gap {
        let (body, spacing) = (self.body.name.clone(), self.coarsest);
        Gap { body, neighbor, position: position.into(), width, spacing }
    }

    fn gap_to_sides(&self, background: &Block<D>) -> Option<(Side, Gap)> {
        let is_box = background.geometry() == Geometry::Cartesian;
        let sides = Side::all::<D>()
            .filter(|side| is_box && side.direction() < self.body.shape.directions());
        let widths = sides.flat_map(|side| {
            let axis = background.lines()[side.direction()].axis();
            let level = side.end().pick(axis.low(), axis.high());
            self.wall.iter().map(move |&x| (side, x, (x[side.direction()] - level).abs()))
        });
        let (side, position, width) = widths.min_by(|a, b| a.2.total_cmp(&b.2))?;
        Some((side, self.gap(format!("the {side} side"), position, width)))
    }

    /// The gap to another body, unless that is far away.
    fn gap_to(&self, other: &Self) -> Result<Option<Gap>, AssemblyError> {
        let spacing = self.coarsest.max(other.coarsest);
        let clearances = [(self, other), (other, self)].into_iter().flat_map(|(from, to)| {
            let near = to.bounds.widened((CELLS_PER_GAP + 1.0) * spacing);
            let within = move |x: &&Point<D>| {
                (0..to.body.shape.directions())
                    .all(|d| (near.low[d]..=near.high[d]).contains(&x[d]))
            };
            let clearance = |&x: &Point<D>| (x, to.body.shape.clearance(to.body.frame.local(x)));
            from.wall.iter().filter(within).map(clearance)
        });
        let (first, second) = (self.body.name.clone(), other.body.name.clone());
        match clearances.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((x, width)) if width > ROUNDING * spacing => {
                Ok(Some(Gap { spacing, ..self.gap(format!("\"{second}\""), x, width) }))
            }
            Some((x, _)) => Err(AssemblyError::Intersection { first, second, position: x.into() }),
            None => Ok(None),
        }
    }

    fn fit(
        &self,
        gap: f64,
        background: &Component<D>,
        order: Order,
    ) -> Result<Fitted<D>, AssemblyError> {
        let Body { name, shape, frame, options } = self.body;
        let spacing = self.finest.min(gap / CELLS_PER_GAP).max(self.coarsest / MAX_REFINEMENT);
        let (frame, options, host_spacing) = (*frame, *options, self.coarsest);
        let plan = Plan { name, frame, options, order, background, host_spacing, spacing };
        let Some(asked) = options.cells_around else { return shape.fit(&plan) };
        // More cells around than planned make the cells across finer in proportion.
        let options = Options { cells_around: None, ..options };
        let automatic = shape.fit(&Plan { options, ..plan })?.grids;
        let planned = automatic.iter().map(|grid| grid.grid.cells()[0]).sum::<usize>();
        shape.fit(&Plan { spacing: spacing * (planned as f64 / asked as f64).min(1.0), ..plan })
    }
}
