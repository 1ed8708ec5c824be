//! Where and when a field does something that is brief and narrow at once.
//!
//! A line in space shows such a feature only at the right time, and a line in time only at the right
//! place. So the lines in time are laid through the spots and the landmarks in space.

use std::array::from_fn;

use super::cells::Cells;
use crate::landmarks::{Variable, thinned};
use crate::vector::distance;
use crate::{Point, VectorField, indices};

/// No more events are kept.
const MOST: usize = 32;
/// So many landmarks are tried along each direction, and so many in time at each place.
const TRIED: [usize; 2] = [4, 64];
/// A cell of a curved side is searched at so many points along each direction: in 2D, and in 3D.
const SAMPLES: [usize; 2] = [32, 4];

/// A place and a time at which a field is at work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event<const D: usize> {
    /// Where.
    pub position: Point<D>,
    /// The position of the node whose cell holds it.
    pub node: Point<D>,
    /// When.
    pub time: f64,
    pub(super) coordinates: Point<D>,
}

impl<const D: usize> Cells<D> {
    pub(super) fn events(&self, field: &VectorField<D>) -> Vec<Event<D>> {
        let (landmarks, mut events) = (field.landmarks(), Vec::new());
        if !landmarks.covers_space() {
            return events;
        }
        let end = if field.is_steady() { 0.0 } else { landmarks.end_time() };
        let mut places = self.spots(field);
        for time in [0.0, 0.382 * end, 0.854 * end].into_iter().filter(|_| end > 0.0) {
            for place in self.lattice(field, time).map(|at| (at, 0.0)) {
                places.extend((!places.contains(&place)).then_some(place));
            }
        }
        for (coordinates, own_time) in places {
            let position = self.grid.position(coordinates);
            let mut times = vec![own_time];
            if end > 0.0 {
                let marked = landmarks.within(Variable::Time, position, 0.0, [0.0, end]);
                let tried = middles([vec![0.0], marked, vec![end]].concat());
                let tried = thinned(tried, TRIED[1]).into_iter();
                times.extend(greatest(tried, |time| change(field, position, time)));
                times.retain(|&time| change(field, position, time) > 0.0);
            }
            let nearest = from_fn(|d| self.grid.axes()[d].nearest_node(coordinates[d]));
            for time in times {
                let event = Event { position, node: self.grid.node(nearest), time, coordinates };
                events.extend((!events.contains(&event)).then_some(event));
            }
        }
        events.truncate(MOST);
        events
    }

    /// Those of a field, by their coordinates.
    fn spots(&self, field: &VectorField<D>) -> Vec<(Point<D>, f64)> {
        let (axes, middle) = (self.grid.axes(), self.middle());
        let extends = |d| self.directions().any(|own| own == d);
        if self.grid.mapping().is_none() {
            let bounds = from_fn(|d| if extends(d) { self.inner_range(d) } else { [middle[d]; 2] });
            return field.landmarks().spots(bounds);
        }
        // A spot in the box around a curved side gives the time, and samples then give the place.
        let each = if self.side.is_some() { SAMPLES[usize::from(D > 2)] } else { 1 };
        let counts = from_fn(|d| if extends(d) { each * axes[d].cells() } else { 1 });
        let samples = || {
            indices::<D>(counts).map(|index| {
                from_fn(|d| {
                    let fraction = (index[d] as f64 + 0.5) / counts[d] as f64;
                    if extends(d) { axes[d].low() + fraction * axes[d].length() } else { middle[d] }
                })
            })
        };
        let bounds = samples().fold([[f64::INFINITY, f64::NEG_INFINITY]; D], |bounds, at| {
            let x = self.grid.position(at);
            from_fn(|d| [bounds[d][0].min(x[d]), bounds[d][1].max(x[d])])
        });
        let place = |(_, time)| {
            Some((greatest(samples(), |at| change(field, self.grid.position(at), time))?, time))
        };
        field.landmarks().spots(bounds).into_iter().filter_map(place).collect()
    }

    /// The crossings of the landmarks along each direction, at one time.
    fn lattice(
        &self,
        field: &VectorField<D>,
        time: f64,
    ) -> impl Iterator<Item = Point<D>> + use<D> {
        let (landmarks, middle) = (self.landmarks(field), self.middle());
        let mut coordinates = middle.map(|x| vec![x]);
        for d in self.directions().filter(|_| landmarks.covers_space()) {
            let range @ [low, high] = self.inner_range(d);
            let marked = landmarks.within(Variable::Coordinate(d), middle, time, range);
            let between = middles([&[low], &marked[..], &[high]].concat());
            coordinates[d] = [thinned(between, TRIED[0]), thinned(marked, TRIED[0])].concat();
        }
        let counts = coordinates.each_ref().map(Vec::len);
        indices(counts).map(move |index| from_fn(|d| coordinates[d][index[d]]))
    }
}

/// The values midway between rising ones, but for the two sides of one jump.
fn middles(values: Vec<f64>) -> Vec<f64> {
    let pairs = values.array_windows().filter(|[a, b]| b - a > 8.0 * f64::EPSILON * b.abs());
    pairs.map(|[a, b]| a.midpoint(*b)).collect()
}

/// Since time zero.
fn change<const D: usize>(field: &VectorField<D>, position: Point<D>, time: f64) -> f64 {
    distance(field.at(position, time), field.at(position, 0.0))
}

/// The item of the greatest size, if any has one above zero.
fn greatest<T: Copy>(items: impl Iterator<Item = T>, size: impl Fn(T) -> f64) -> Option<T> {
    let sized = items.map(|item| (item, size(item))).filter(|pair| pair.1 > 0.0);
    sized.max_by(|a, b| a.1.total_cmp(&b.1)).map(|pair| pair.0)
}
