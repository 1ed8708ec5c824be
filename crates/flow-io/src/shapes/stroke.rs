//! One line of a drawing, made without lifting the pen.

use std::f64::consts::FRAC_PI_2;

use geometry::{BoundingBox, Curve, Segment};
use grid_core::Point;
use grid_core::vector::{axpy, distance};

use super::affine::Affine;
use super::fault::Fault;

/// Lengths below this share of a size are rounding.
pub(super) const ROUNDING: f64 = 1e-9;

pub(super) struct Stroke {
    pub(super) segments: Vec<Segment>,
    /// Its start, and the end of each line, arc or curve that the user drew.
    pub(super) points: Vec<Point<2>>,
    pub(super) is_closed: bool,
}

/// A curve, and the line of the file that drew it.
pub(super) struct Drawn {
    pub(super) curve: Curve,
    pub(super) line: usize,
}

impl Stroke {
    pub(super) fn new(start: Point<2>) -> Self {
        Self { segments: Vec::new(), points: vec![start], is_closed: false }
    }

    pub(super) fn of(segments: Vec<Segment>) -> Self {
        let mut stroke = Self::new(segments.first().map_or([0.0; 2], Segment::start));
        stroke.extend(segments);
        stroke
    }

    pub(super) fn ellipse(center: Point<2>, axes: [Point<2>; 2]) -> Self {
        let mut stroke = Self::new(axpy(center, 1.0, axes[0]));
        for quarter in [0.0, 1.0, 2.0, 3.0] {
            stroke.extend(Segment::arc(
                center,
                axes,
                [quarter, quarter + 1.0].map(|k| k * FRAC_PI_2),
            ));
        }
        stroke.points.pop();
        Self { is_closed: true, ..stroke }
    }

    pub(super) fn end(&self) -> Point<2> {
        self.points[self.points.len() - 1]
    }

    pub(super) fn line_to(&mut self, end: Point<2>) {
        self.extend([Segment::line(self.end(), end)]);
    }

    /// Adds the pieces of one arc or curve.
    pub(super) fn extend(&mut self, pieces: impl IntoIterator<Item = Segment>) {
        self.segments.extend(pieces);
        self.points.extend(self.segments.last().map(Segment::end));
    }

    /// The same for an arc whose ends are known better than its centre and angles give them.
    pub(super) fn arc_to(&mut self, mut pieces: Vec<Segment>, end: Point<2>) {
        if let Some(first) = pieces.first_mut() {
            *first = with_start(*first, self.end());
        }
        if let Some(last) = pieces.last_mut() {
            *last = with_start(last.reversed(), end).reversed();
        }
        self.extend(pieces);
    }

    pub(super) fn mapped(mut self, map: Affine) -> Self {
        self.segments
            .iter_mut()
            .for_each(|segment| *segment = segment.mapped(|point| map.apply(point)));
        self.points.iter_mut().for_each(|point| *point = map.apply(*point));
        self
    }

    /// A loop if it was closed or ends where it starts, and nothing if it has no length.
    pub(super) fn curve(&self) -> Result<Option<Curve>, Fault> {
        let samples =
            || self.segments.iter().flat_map(|segment| [0.0, 0.3, 0.7, 1.0].map(|t| segment.at(t)));
        let (Some(start), Some(end)) = (samples().next(), samples().next_back()) else {
            return Ok(None);
        };
        let size = BoundingBox::of(samples()).diagonal();
        if size <= 8.0 * f64::EPSILON * start[0].abs().max(start[1].abs())
            && samples().flatten().all(f64::is_finite)
        {
            return Ok(None);
        }
        let segments = self.segments.iter().copied();
        let is_closed = self.is_closed || distance(start, end) <= ROUNDING * size;
        Ok(Some(if is_closed { Curve::closed(segments)? } else { Curve::open(segments)? }))
    }
}

/// A segment with its start moved a little.
pub(super) fn with_start(segment: Segment, start: Point<2>) -> Segment {
    if segment.is_line() {
        return Segment::line(start, segment.end());
    }
    segment.mapped(|point| if point == segment.start() { start } else { point })
}

/// Whether a loop only runs to and fro along a line. The lobes of a figure of eight may cancel in its area.
pub(super) fn is_flat(curve: &Curve) -> bool {
    let origin = curve.segments()[0].start();
    let offsets = || {
        curve
            .segments()
            .iter()
            .flat_map(|segment| [0.0, 0.3, 0.7].map(|t| axpy(segment.at(t), -1.0, origin)))
    };
    let square = |[x, y]: Point<2>| x * x + y * y;
    let far = offsets().max_by(|a, b| square(*a).total_cmp(&square(*b))).unwrap_or_default();
    offsets().all(|offset| grid_core::vector::cross(offset, far).abs() <= ROUNDING * square(far))
}
