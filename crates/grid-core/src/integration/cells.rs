//! Means of a field over the cells around the nodes of a grid, or of one of its sides.

use std::array::from_fn;
use std::convert::Infallible;

use super::products::ProductMeans;
use super::quadrature::{Accuracy, integrate_vector};
use crate::landmarks::{Landmarks, Variable};
use crate::vector::{axpy, distance, norm};
use crate::{Condition, Grid, Point, Problem, Side, VectorField, indices};

/// Without landmarks, a cell of a side is searched in so many pieces along each direction: in 2D, and
/// in 3D.
const PIECES: [u32; 2] = [16, 4];
/// A fraction of a cell that is rounding.
const ROUNDING: f64 = 1e-9;
/// Within this fraction of a cell of its end, a side's closure may answer for the next side.
const EDGE: f64 = 1e-5;
/// Means that are taken anew at each time spend no effort below this fraction of the highest peak.
const FAR_TAIL: f64 = 1e-12;

/// The cells of a grid, or of one of its sides.
#[derive(Clone, Debug)]
pub struct Cells<const D: usize> {
    /// The grid.
    pub grid: Grid<D>,
    /// Absent for the whole volume.
    pub side: Option<Side>,
    /// The directions whose last node is their first.
    pub periodic: [bool; D],
    /// So many nodes at each end of a side count toward the method's flow rate with weights of its own.
    /// If the data are rough among them, they share one normal velocity, which any weights sum rightly.
    pub corner_reach: usize,
}

/// A field with its landmarks, a node, the time, and the least size that counts.
type Task<'a, const D: usize> = (&'a VectorField<D>, &'a Landmarks<D>, [usize; D], [f64; 2]);

impl<const D: usize> Cells<D> {
    /// With no periodic direction and no `corner_reach`.
    pub fn new(grid: &Grid<D>, side: Option<Side>) -> Self {
        Self { grid: grid.clone(), side, periodic: [false; D], corner_reach: 0 }
    }

    /// Of a box, with the periodic directions of a problem.
    pub(crate) fn of(problem: &Problem<D>, grid: &Grid<D>, side: Option<Side>) -> Self {
        let mut periodic = [false; D];
        for side in Side::all::<D>() {
            periodic[side.direction()] |= matches!(problem.condition(side), Condition::Periodic);
        }
        Self { periodic, ..Self::new(grid, side) }
    }

    /// Those along which they extend.
    pub(super) fn directions(&self) -> impl Iterator<Item = usize> + Clone + use<D> {
        let normal = self.side.map(Side::direction);
        (0..D).filter(move |&d| Some(d) != normal)
    }

    /// The coordinates of their middle.
    pub(super) fn middle(&self) -> Point<D> {
        from_fn(|d| match (&self.grid.axes()[d], self.side) {
            (axis, Some(side)) if side.direction() == d => side.end().pick(axis.low(), axis.high()),
            (axis, _) => axis.low().midpoint(axis.high()),
        })
    }

    pub(super) fn landmarks(&self, field: &VectorField<D>) -> Landmarks<D> {
        let landmarks = field.landmarks().clone();
        if self.grid.mapping().is_some() { landmarks.in_time_alone() } else { landmarks }
    }

    /// Cuts rising values of coordinate `d` into pieces in which a quadrature misses nothing.
    pub(super) fn split(
        &self,
        landmarks: &Landmarks<D>,
        (d, through, time): (usize, Point<D>, f64),
        values: &mut Vec<f64>,
    ) {
        if landmarks.covers_space() {
            return landmarks.insert(Variable::Coordinate(d), through, time, values);
        }
        let count = if self.side.is_some() { PIECES[usize::from(D > 2)] } else { 1 };
        let cut = |&[a, b]: &[f64; 2]| {
            (0..count).map(move |k| a + (b - a) * f64::from(k) / f64::from(count))
        };
        *values = values.array_windows().flat_map(cut).chain(values.last().copied()).collect();
    }

    /// The field whose nodes have the means over their cells, and which is linear between them.
    pub(super) fn averaged(
        &self,
        field: &VectorField<D>,
        rough_ends: [[bool; 2]; D],
        height: f64,
    ) -> VectorField<D> {
        let (cells, raw, landmarks) = (self.clone(), field.clone(), self.landmarks(field));
        let shape = self.grid.shape();
        let products = ProductMeans::new(field, self.directions().map(|d| shape[d]).product());
        let least_size = if field.is_steady() { 0.0 } else { FAR_TAIL * height };
        let means = field.derived(move |position, time| {
            let sample = raw.at(position, time);
            // A mean must not hide that the data are not finite.
            let Some(places) = cells.places(position).filter(|_| norm(sample).is_finite()) else {
                return sample;
            };
            let mean = |node: [usize; D]| {
                let place = cells.directions().fold(0, |place, d| place * shape[d] + node[d]);
                let of_steady =
                    |steady: &_| cells.mean(steady, &cells.landmarks(steady), node, [0.0; 2]);
                let scaled =
                    products.as_ref().and_then(|products| products.at(place, time, of_steady));
                scaled.unwrap_or_else(|| cells.mean(&raw, &landmarks, node, [time, least_size]))
            };
            let value = indices([2; D]).fold([0.0; D], |sum, corner| {
                let weights = (0..D).map(|d| [1.0 - places[d].1, places[d].1][corner[d]]);
                let node = from_fn(|d| places[d].0 + corner[d]);
                match weights.product() {
                    0.0 => sum,
                    weight => axpy(sum, weight, cells.levelled(node, rough_ends, &mean)),
                }
            });
            if norm(value).is_finite() { value } else { sample }
        });
        means.of_means()
    }

    /// The field with its limits from inside in place of its values on the edges.
    pub(super) fn seen_from_inside(&self, field: &VectorField<D>) -> VectorField<D> {
        let (cells, raw) = (self.clone(), field.clone());
        field.derived(move |position, time| {
            let sample = raw.at(position, time);
            let Some(mut at) =
                cells.grid.coordinates(position).filter(|_| norm(sample).is_finite())
            else {
                return sample;
            };
            for d in cells.directions() {
                let [low, high] = cells.inner_range(d);
                at[d] = at[d].clamp(low, high);
            }
            raw.at(cells.grid.position(at), time)
        })
    }

    /// That of a direction, short of its edges.
    pub(super) fn inner_range(&self, d: usize) -> [f64; 2] {
        let axis = &self.grid.axes()[d];
        let margin = EDGE * axis.min_spacing();
        [(axis.low() + margin).next_up(), (axis.high() - margin).next_down()]
    }

    /// Along each direction, the node below a position and the fraction of the way to the next.
    /// Nothing, if it lies off these cells.
    fn places(&self, position: Point<D>) -> Option<[(usize, f64); D]> {
        let at = self.grid.coordinates(position)?;
        let mut places = [(0, 0.0); D];
        for (d, axis) in self.grid.axes().iter().enumerate() {
            let turns = ((at[d] - axis.low()) / axis.length()).floor();
            let x = if self.periodic[d] { at[d] - turns * axis.length() } else { at[d] };
            let (cell, node) = (axis.cell_of(x), axis.nearest_node(x));
            let width = axis.nodes()[cell + 1] - axis.nodes()[cell];
            // The inverse of a mapping is found by iteration, so it is less exact than rounding.
            let is_on_node = (x - axis.nodes()[node]).abs() <= 1e3 * ROUNDING * width;
            places[d] = match self.side.filter(|side| side.direction() == d) {
                Some(side) if is_on_node && node == side.end().pick(0, axis.cells()) => (node, 0.0),
                None if is_on_node => (node, 0.0),
                None if axis.contains(x) => (cell, (x - axis.nodes()[cell]) / width),
                _ => return None,
            };
        }
        Some(places)
    }

    /// The mean at a node, with the normal velocity that it shares near a rough end.
    fn levelled(
        &self,
        node: [usize; D],
        rough_ends: [[bool; 2]; D],
        mean: &dyn Fn([usize; D]) -> Point<D>,
    ) -> Point<D> {
        let mut value = mean(node);
        let Some(side) = self.side.filter(|_| self.grid.mapping().is_none()) else { return value };
        let shared: [_; D] = from_fn(|d| {
            let count = self.grid.shape()[d];
            let reach = if self.periodic[d] { 0 } else { self.corner_reach.min(count / 2) };
            let mut ends = [0..reach, count - reach..count].into_iter().zip(rough_ends[d]);
            let end = ends.find(|(nodes, is_rough)| *is_rough && nodes.contains(&node[d]));
            end.map_or(node[d]..node[d] + 1, |end| end.0)
        });
        let counts = shared.each_ref().map(|nodes| nodes.len());
        if counts != [1; D] {
            let (mut flux, mut total) = (0.0, 0.0);
            for other in indices(counts).map(|index| from_fn(|d| shared[d].start + index[d])) {
                let area: f64 = self.directions().map(|d| self.width(d, other[d])).product();
                (flux, total) = (flux + area * mean(other)[side.direction()], total + area);
            }
            value[side.direction()] = flux / total;
        }
        value
    }

    /// That of the cell around node `k` along direction `d`.
    fn width(&self, d: usize, k: usize) -> f64 {
        let nodes = self.grid.axes()[d].nodes();
        0.5 * (nodes[(k + 1).min(nodes.len() - 1)] - nodes[k.saturating_sub(1)])
    }

    /// The mean over the cell around a node: from midway to its neighbours.
    fn mean(
        &self,
        field: &VectorField<D>,
        landmarks: &Landmarks<D>,
        node: [usize; D],
        when: [f64; 2],
    ) -> Point<D> {
        let at = from_fn(|d| self.grid.axes()[d].nodes()[node[d]]);
        let task = (field, landmarks, node, when);
        // Means over a whole volume at every step would cost far more than the step.
        if self.side.is_none()
            && !field.is_steady()
            && landmarks.covers_space()
            && self.is_plain(at, &task)
        {
            return field.at(at, when[0]);
        }
        self.mean_from(0, at, &task)
    }

    /// Whether a sample stands for the mean at a node of a volume. A spot has landmarks all along its
    /// row and its column, but there in one direction alone, and the field is level across them.
    fn is_plain(&self, at: Point<D>, &(field, landmarks, node, [time, least]): &Task<D>) -> bool {
        let mut is_marked = false;
        (0..D).all(|d| {
            let mut cuts = [-1.0, 1.0].map(|way| at[d] + way * self.width(d, node[d])).to_vec();
            landmarks.insert(Variable::Coordinate(d), at, time, &mut cuts);
            let is_level = |x: f64| {
                let beside = field.at(from_fn(|a| if a == d { x } else { at[a] }), time);
                distance(beside, field.at(at, time)) <= least
            };
            let is_on_seam = self.periodic[d] && node[d].is_multiple_of(self.grid.cells()[d]);
            let mut places = cuts.array_windows().flat_map(|&[a, b]| [a, a.midpoint(b), b]);
            if is_on_seam && !self.is_level_across_seam(field, (d, at, time), least) {
                return false;
            }
            cuts.len() == 2 || !std::mem::replace(&mut is_marked, true) && places.all(is_level)
        })
    }

    fn is_level_across_seam(
        &self,
        field: &VectorField<D>,
        (d, at, time): (usize, Point<D>, f64),
        least: f64,
    ) -> bool {
        let ([low, high], width) = (self.inner_range(d), self.width(d, 0));
        let value = |x: f64| field.at(from_fn(|a| if a == d { x } else { at[a] }), time);
        [low + width, high - width, high].iter().all(|&x| distance(value(x), value(low)) <= least)
    }

    /// The mean over the directions from `first` on, with the earlier coordinates as they are `at`.
    fn mean_from(
        &self,
        first: usize,
        at: Point<D>,
        task @ &(field, landmarks, node, [time, least_size]): &Task<D>,
    ) -> Point<D> {
        let Some(d) = self.directions().find(|&d| d >= first) else {
            return field.at(self.grid.position(at), time);
        };
        let (nodes, k) = (self.grid.axes()[d].nodes(), node[d]);
        let last = nodes.len() - 1;
        let below = if k > 0 { Some(k) } else { self.periodic[d].then_some(last) };
        let above = if k < last { Some(k) } else { self.periodic[d].then_some(0) };
        let halves = [
            below.map(|k| [nodes[k - 1].midpoint(nodes[k]), nodes[k]]),
            above.map(|k| [nodes[k], nodes[k].midpoint(nodes[k + 1])]),
        ];
        let accuracy =
            if self.directions().count() == 1 { Accuracy::FINE } else { Accuracy::ROUGH };
        let accuracy = Accuracy { least_size, ..accuracy };
        let integrand = |x: f64| {
            Ok::<_, Infallible>(self.mean_from(
                d + 1,
                from_fn(|a| if a == d { x } else { at[a] }),
                task,
            ))
        };
        let (mut sum, mut length) = ([0.0; D], 0.0);
        for half in halves.into_iter().flatten() {
            let mut cuts = half.to_vec();
            self.split(landmarks, (d, at, time), &mut cuts);
            for &piece in
                cuts.array_windows().filter(|[a, b]| b - a > ROUNDING * (half[1] - half[0]))
            {
                let Ok(integral) = integrate_vector(&integrand, piece, accuracy);
                sum = axpy(sum, 1.0, integral);
            }
            length += half[1] - half[0];
        }
        sum.map(|x| x / length)
    }
}
