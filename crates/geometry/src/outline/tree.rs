//! A hierarchy of bounding boxes over curves, and within each over consecutive segments.
//!
//! Seen from outside its box, a run of segments crosses a ray as its chord does (Jacobson, Kavan and
//! Sorkine-Hornung, ACM Trans. Graph. 32, 2013). So an inside test opens only the boxes that hold
//! the point, however many edges its ray would meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use grid_core::Point;
use grid_core::vector::distance;

use super::predicates::{ray_crosses, ray_crosses_edge};
use crate::{BoundingBox, Curve};

#[cfg(test)]
thread_local!(pub(super) static VISITS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// The number of a curve, and of a segment in it.
pub(super) type Edge = (usize, usize);

#[derive(Clone, Debug)]
struct Node {
    bounds: BoundingBox<2>,
    content: Content,
}

/// The first child of a node follows it, and `second` is the other.
#[derive(Clone, Debug)]
enum Content {
    Curves { second: usize },
    Run { curve: usize, segments: Range<usize>, second: usize },
    Segment(Edge),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree(Vec<Node>);

impl Tree {
    pub(super) fn new(curves: &[Curve]) -> Self {
        let center =
            |curve: &Curve| BoundingBox::of(curve.segments().iter().map(|s| s.start())).center();
        let mut centers: Vec<(usize, Point<2>)> = curves.iter().map(center).enumerate().collect();
        let mut tree = Self::default();
        tree.add_curves(curves, &mut centers);
        tree
    }

    fn add_curves(&mut self, curves: &[Curve], centers: &mut [(usize, Point<2>)]) {
        if let [] | [_] = centers {
            return centers
                .iter()
                .for_each(|&(k, _)| self.add_run(curves, k, 0..curves[k].segments().len()));
        }
        let BoundingBox { low, high } = BoundingBox::of(centers.iter().map(|center| center.1));
        let (longest, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), centers.len() / 2);
        centers.select_nth_unstable_by(half, |a, b| a.1[longest].total_cmp(&b.1[longest]));
        let (first, second) = centers.split_at_mut(half);
        self.add_parent(
            |tree| tree.add_curves(curves, first),
            |tree| tree.add_curves(curves, second),
            |second| Content::Curves { second },
        );
    }

    fn add_run(&mut self, curves: &[Curve], curve: usize, segments: Range<usize>) {
        let Range { start, end } = segments;
        if end - start == 1 {
            let bounds = curves[curve].segments()[start].bounds();
            return self.0.push(Node { bounds, content: Content::Segment((curve, start)) });
        }
        self.add_parent(
            |tree| tree.add_run(curves, curve, start..start.midpoint(end)),
            |tree| tree.add_run(curves, curve, start.midpoint(end)..end),
            |second| Content::Run { curve, segments, second },
        );
    }

    fn add_parent(
        &mut self,
        add_first: impl FnOnce(&mut Self),
        add_second: impl FnOnce(&mut Self),
        content: impl FnOnce(usize) -> Content,
    ) {
        let own = self.0.len();
        self.0.push(Node { bounds: BoundingBox::of([]), content: Content::Curves { second: own } });
        add_first(self);
        let second = self.0.len();
        add_second(self);
        let bounds = self.0[own + 1].bounds.joined(&self.0[second].bounds);
        self.0[own] = Node { bounds, content: content(second) };
    }

    fn node(&self, number: usize) -> Option<&Node> {
        #[cfg(test)]
        VISITS.set(VISITS.get() + 1);
        self.0.get(number)
    }

    /// Whether an odd number of the loops lie around a point.
    pub(super) fn encloses(&self, curves: &[Curve], point: Point<2>) -> bool {
        self.ray_crosses(0, curves, point)
    }

    fn ray_crosses(&self, number: usize, curves: &[Curve], point: Point<2>) -> bool {
        let Some(Node { bounds, content }) = self.node(number) else { return false };
        match *content {
            Content::Run { curve, .. } | Content::Segment((curve, _))
                if !curves[curve].is_closed() =>
            {
                false
            }
            Content::Segment((curve, k)) => ray_crosses(point, &curves[curve].segments()[k]),
            Content::Curves { second } | Content::Run { second, .. } if bounds.contains(point) => {
                self.ray_crosses(number + 1, curves, point)
                    != self.ray_crosses(second, curves, point)
            }
            Content::Curves { .. } => false,
            Content::Run { curve, ref segments, .. } => {
                let all = curves[curve].segments();
                ray_crosses_edge(point, all[segments.start].start(), all[segments.end - 1].end())
            }
        }
    }

    /// Visits each segment whose box, and every box above it, passes a test.
    pub(super) fn for_each(
        &self,
        test: impl Fn(&BoundingBox<2>) -> bool,
        mut visit: impl FnMut(Edge),
    ) {
        self.descend(0, &test, &mut visit);
    }

    fn descend(
        &self,
        number: usize,
        test: &impl Fn(&BoundingBox<2>) -> bool,
        visit: &mut impl FnMut(Edge),
    ) {
        match self.node(number).filter(|node| test(&node.bounds)).map(|node| &node.content) {
            None => {}
            Some(&Content::Segment(edge)) => visit(edge),
            Some(&(Content::Curves { second } | Content::Run { second, .. })) => {
                self.descend(number + 1, test, visit);
                self.descend(second, test, visit);
            }
        }
    }

    /// The segment nearest to a point, with the parameter of its nearest point.
    pub(super) fn nearest(&self, curves: &[Curve], point: Point<2>) -> Option<(Edge, f64)> {
        let (mut least, mut nearest) = (f64::INFINITY, None);
        // The bits of distances are in the order of their sizes.
        let mut open = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((_, number))) =
            open.pop().filter(|next| f64::from_bits(next.0.0) < least)
        {
            match self.node(number)?.content {
                Content::Segment((curve, k)) => {
                    let segment = &curves[curve].segments()[k];
                    let t = segment.nearest(point);
                    let found = distance(segment.at(t), point);
                    if found < least {
                        (least, nearest) = (found, Some(((curve, k), t)));
                    }
                }
                Content::Curves { second } | Content::Run { second, .. } => {
                    let entry = |k: usize| Reverse((self.0[k].bounds.distance(point).to_bits(), k));
                    open.extend([number + 1, second].map(entry));
                }
            }
        }
        nearest
    }
}
