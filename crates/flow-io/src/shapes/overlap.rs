//! Bounds the work of filling and joining loops, which grows as the cube of how many overlap.

use geometry::{BoundingBox, Curve, Segment};
use grid_core::Point;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::fault::Fault;
use super::figure::Figure;
use super::limits::{LOOPS, OVERLAPS};

/// Boxes, each with the index of its loop.
pub(super) type Boxes = RTree<GeomWithData<Rectangle<Point<2>>, usize>>;

/// Cutting a curve costs about so many times as much as telling on which side of a loop a piece lies.
const CURVE_CUT: usize = 16;

pub(super) fn check(figures: &[Figure]) -> Result<(), Fault> {
    let loops: Vec<&Curve> = figures.iter().flat_map(|figure| &figure.loops).collect();
    LOOPS.check(loops.len())?;
    if loops.len() == 1 {
        return Ok(());
    }
    let of_loop = |(k, curve): (usize, &&Curve)| -> Vec<_> {
        curve.segments().iter().map(|segment| (bounds(segment), k, segment.is_line())).collect()
    };
    let segments: Vec<_> = loops.iter().enumerate().flat_map(of_loop).collect();
    let of_segments = boxes(segments.iter().map(|&(bounds, k, _)| (bounds, k)));
    let of_loops = boxes(loops.iter().map(|curve| curve.bounds()).zip(0..));
    // Each run of holes is cut from all that came before it.
    let passes = figures.chunk_by(|a, b| a.is_hole == b.is_hole).count();
    let mut work = 0;
    for (BoundingBox { low, high }, own, is_line) in segments {
        let meeting = |boxes: &Boxes| {
            let found = boxes.locate_in_envelope_intersecting(AABB::from_corners(low, high));
            found.fold([0, 0], |[all, others], entry| {
                [all + 1, others + usize::from(entry.data != own)]
            })
        };
        let ([all, cuts], [_, around]) = (meeting(&of_segments), meeting(&of_loops));
        let each = around + passes + if is_line { 0 } else { CURVE_CUT * cuts.min(1) };
        OVERLAPS.spend(&mut work, (1 + cuts).saturating_mul(each).saturating_add(all / 4))?;
    }
    Ok(())
}

/// Near enough, for a segment of a curve turns little.
fn bounds(segment: &Segment) -> BoundingBox<2> {
    BoundingBox::of([0.0, 0.5, 1.0].map(|t| segment.at(t)))
}

pub(super) fn boxes(all: impl Iterator<Item = (BoundingBox<2>, usize)>) -> Boxes {
    let entry =
        |(BoundingBox { low, high }, k)| GeomWithData::new(Rectangle::from_corners(low, high), k);
    RTree::bulk_load(all.map(entry).collect())
}
