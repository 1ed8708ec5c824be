//! Unions, differences, intersections and periodic images.
//!
//! Every segment is cut where it meets another operand. A piece is kept if the result lies on one side
//! of it and not on the other, and the pieces are chained into loops. Segments stay exact, and faces
//! that coincide but for rounding leave neither a crack nor a sliver.

use grid_core::Point;
use grid_core::vector::axpy;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Outline;
use super::intersection::{COINCIDENT, add_cuts};
use super::loops::{chained, peeled};
use crate::curve::right_of;
use crate::error::{Error, check_size, require};
use crate::{BoundingBox, Curve, Frame, Segment, Shape, Solid};

/// A loop that crosses itself has only slipped, as at a cusp, if so little of its area is cut off.
const SLIP: f64 = 1e-3;
const MAX_IMAGES: f64 = 1e6;

/// Which of the places that some loops enclose are inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// Those in an odd number of loops.
    EvenOdd,
    /// Those in more anticlockwise loops than clockwise ones, or fewer.
    NonZero,
    /// A loop that lies within another is a hole, and one within a hole an island. Loops that overlap
    /// are joined.
    Nested,
}

impl Outline {
    /// What any of some shapes contains. Their [parts](crate::Place::part) are numbered in turn.
    pub fn union(shapes: &[Self]) -> Self {
        Operands::numbered(shapes)
            .combine(&|inside| !inside.is_empty(), &|_, inside| inside.is_empty())
    }

    /// What this contains and another does not. The other's plates stay out of it.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        Operands::numbered(&[self.clone(), other.clone()])
            .combine(&|inside| inside == [0], &|own, inside| own == 0 && inside.is_empty())
    }

    /// What both contain, with the plates of each that lie in the other.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Operands::numbered(&[self.clone(), other.clone()])
            .combine(&|inside| inside.len() == 2, &|_, inside| !inside.is_empty())
    }

    /// What some loops enclose, as one part. Open curves are plates.
    pub fn filled(curves: &[Curve], fill: Fill) -> Self {
        let curves: Vec<Curve> = curves.iter().flat_map(simple_loops).collect();
        let operands = Operands::new(curves.iter().cloned().map(Self::from).collect(), 1);
        let sign = |k: usize| match fill {
            Fill::EvenOdd | Fill::NonZero => 1 - 2 * isize::from(curves[k].signed_area() < 0.0),
            Fill::Nested => 1 - 2 * (operands.depth(k) % 2) as isize,
        };
        let signs: Vec<isize> = (0..curves.len()).map(sign).collect();
        let is_inside =
            |inside: &[usize]| match (fill, inside.iter().map(|&k| signs[k]).sum::<isize>()) {
                (Fill::EvenOdd, winding) => winding % 2 != 0,
                (Fill::NonZero, winding) => winding != 0,
                (Fill::Nested, winding) => winding > 0,
            };
        operands.combine(&is_inside, &|_, inside| !is_inside(inside))
    }

    /// The union of its images, a whole number of periods away, that reach into a window. Each keeps
    /// its parts. A direction without a period is not repeated.
    ///
    /// # Errors
    /// If a period is not positive, or there would be over a million images.
    pub fn periodic(
        &self,
        periods: [Option<f64>; 2],
        window: BoundingBox<2>,
    ) -> Result<Self, Error> {
        let (own, mut shifts) = (self.bounds(), [vec![0.0], vec![0.0]]);
        for d in (0..2).filter(|_| !self.curves().is_empty()) {
            let Some(period) = periods[d] else { continue };
            check_size("period", period)?;
            let first = ((window.low[d] - own.high[d]) / period).ceil();
            let count = ((window.high[d] - own.low[d]) / period).floor() - first + 1.0;
            let all = count * shifts[1 - d].len() as f64;
            require(all <= MAX_IMAGES, "number of periodic images", all, "a longer period")?;
            shifts[d] = (0..count as usize).map(|k| (first + k as f64) * period).collect();
        }
        let shape = &untangled(self);
        let images = shifts[1]
            .iter()
            .flat_map(|&y| shifts[0].iter().map(move |&x| shape.moved(Frame::at([x, y]))));
        let operands = Operands::new(images.collect::<Result<_, _>>()?, self.0.parts);
        Ok(operands.combine(&|inside| !inside.is_empty(), &|_, inside| inside.is_empty()))
    }
}

struct Operands {
    shapes: Vec<Outline>,
    boxes: RTree<GeomWithData<Rectangle<Point<2>>, usize>>,
    /// Those of the result.
    parts: usize,
}

impl Operands {
    fn new(shapes: Vec<Outline>, parts: usize) -> Self {
        let boxed = shapes.iter().enumerate().filter(|(_, shape)| !shape.curves().is_empty()).map(
            |(k, shape)| {
                let BoundingBox { low, high } = shape.bounds().widened(2.0 * tolerance(shape));
                GeomWithData::new(Rectangle::from_corners(low, high), k)
            },
        );
        Self { boxes: RTree::bulk_load(boxed.collect()), shapes, parts }
    }

    fn numbered(shapes: &[Outline]) -> Self {
        let mut parts = 0;
        let renumbered = |shape: &Outline| {
            let first = parts;
            parts += shape.0.parts;
            untangled(shape).with_segments(parts, |mut segment| {
                segment.part += first;
                segment
            })
        };
        Self::new(shapes.iter().map(renumbered).collect(), parts)
    }

    /// The other operands whose boxes meet a box, in order.
    fn near(&self, own: usize, bounds: BoundingBox<2>) -> Vec<usize> {
        let found =
            self.boxes.locate_in_envelope_intersecting(AABB::from_corners(bounds.low, bounds.high));
        let mut near: Vec<usize> = found.map(|entry| entry.data).filter(|&k| k != own).collect();
        near.sort_unstable();
        near
    }

    /// How many others an operand lies within.
    fn depth(&self, own: usize) -> usize {
        let shape = &self.shapes[own];
        let holds = |&k: &usize| {
            let other = &self.shapes[k];
            let sunk = |piece: &Segment| {
                let margin = tolerance(shape).max(tolerance(other));
                axpy(piece.at(0.5), -margin, right_of(piece.tangent(0.5)))
            };
            let segments = shape.curves().iter().flat_map(Curve::segments);
            let mut pieces = segments.flat_map(|segment| self.cut(own, segment, &[k]));
            other.area() > (1.0 + 1e-9) * shape.area()
                && pieces.all(|piece| other.contains(sunk(&piece)))
        };
        self.near(own, shape.bounds()).into_iter().filter(holds).count()
    }

    /// The pieces of a segment between its meetings with some other operands.
    fn cut(&self, own: usize, segment: &Segment, others: &[usize]) -> Vec<Segment> {
        let (mut cuts, mut widest) = (Vec::new(), 0.0_f64);
        for other in others.iter().map(|&k| &self.shapes[k]) {
            let margin = tolerance(&self.shapes[own]).max(tolerance(other));
            let reach = segment.bounds().widened(margin);
            other.0.tree.for_each(
                |bounds| bounds.intersects(&reach),
                |(curve, k)| {
                    add_cuts(segment, &other.curves()[curve].segments()[k], margin, &mut cuts)
                },
            );
            widest = widest.max(margin);
        }
        let same = widest / segment.bounds().diagonal();
        cuts.retain(|&t| same < t && t < 1.0 - same);
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier <= same && *later < 1.0);
        cuts.array_windows().map(|&[from, to]| segment.portion(from, to)).collect()
    }

    /// The other operands that lie just left of a piece, and just right of it.
    fn beside(&self, own: usize, piece: &Segment, others: &[usize]) -> [Vec<usize>; 2] {
        let (middle, normal) = (piece.at(0.5), right_of(piece.tangent(0.5)));
        [-1.0, 1.0].map(|side| {
            let holds = |&k: &usize| {
                let margin = tolerance(&self.shapes[own]).max(tolerance(&self.shapes[k]));
                self.shapes[k].contains(axpy(middle, side * margin, normal))
            };
            others.iter().copied().filter(holds).collect()
        })
    }

    /// `is_inside` tells from the operands around a point whether the result contains it, and
    /// `keeps_plate` from the others whether a plate of one operand stays.
    fn combine(
        &self,
        is_inside: &dyn Fn(&[usize]) -> bool,
        keeps_plate: &dyn Fn(usize, &[usize]) -> bool,
    ) -> Outline {
        let (mut runs, mut plates) = (Vec::new(), Vec::new());
        for (own, shape) in self.shapes.iter().enumerate() {
            for curve in shape.curves() {
                let mut judged = Vec::new();
                for segment in curve.segments() {
                    let others = self.near(own, segment.bounds().widened(tolerance(shape)));
                    for piece in self.cut(own, segment, &others) {
                        let [mut left, right] = self.beside(own, &piece, &others);
                        // Of faces that coincide, the first operand's is kept.
                        let earlier = |side: &[usize]| side.partition_point(|&k| k < own);
                        let is_repeat = left[..earlier(&left)] != right[..earlier(&right)];
                        let fate = if curve.is_closed() {
                            left.insert(earlier(&left), own);
                            Some(is_inside(&left))
                                .filter(|&on_left| on_left != is_inside(&right) && !is_repeat)
                        } else {
                            (keeps_plate(own, &left) || keeps_plate(own, &right)).then_some(true)
                        };
                        judged.push((piece, fate));
                    }
                }
                for run in judged.chunk_by(|a, b| a.1 == b.1) {
                    let pieces = run.iter().map(|pair| pair.0);
                    match run[0].1 {
                        None => {}
                        Some(_) if !curve.is_closed() => {
                            plates.push(Curve::joined(pieces.collect(), false))
                        }
                        Some(true) => runs.push(pieces.collect()),
                        Some(false) => runs.push(pieces.rev().map(Segment::reversed).collect()),
                    }
                }
            }
        }
        Outline::new(chained(&runs).into_iter().chain(plates).collect(), self.parts)
    }
}

/// A loop as loops that do not cross themselves.
fn simple_loops(curve: &Curve) -> Vec<Curve> {
    let shape = Outline::new(vec![curve.clone()], 1);
    if !curve.is_closed() || shape.self_crossing().is_none() {
        return vec![curve.clone()];
    }
    let operands = Operands::new(vec![shape.clone()], 1);
    let pieces = curve.segments().iter().flat_map(|segment| operands.cut(0, segment, &[0]));
    let loops = peeled(pieces.collect(), 16.0 * tolerance(&shape));
    let areas = loops.iter().map(|curve| curve.signed_area().abs());
    let is_slip = areas.clone().sum::<f64>() < (1.0 + SLIP) * areas.fold(0.0, f64::max);
    if is_slip { vec![curve.clone()] } else { loops }
}

/// The same shape, with itself on the left of every segment. Only one that was made of one loop may not be.
fn untangled(shape: &Outline) -> Outline {
    match shape.curves() {
        [curve] if shape.0.parts == 1 && simple_loops(curve).len() > 1 => {
            Outline::filled(shape.curves(), Fill::EvenOdd)
        }
        _ => shape.clone(),
    }
}

fn tolerance(shape: &Outline) -> f64 {
    COINCIDENT * shape.bounds().rounding()
}
