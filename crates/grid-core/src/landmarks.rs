//! Where data do something that samples could miss: a jump, a kink or a narrow peak.

use std::fmt;
use std::sync::Arc;

use crate::Point;

/// What changes along a line through space and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    /// One Cartesian coordinate.
    Coordinate(usize),
    /// The time.
    Time,
}

type Search<const D: usize> = dyn Fn(Variable, Point<D>, f64, &mut Vec<f64>) + Send + Sync;
type SpotSearch<const D: usize> = dyn Fn([[f64; 2]; D]) -> Vec<(Point<D>, f64)> + Send + Sync;

/// Finds the values of a variable between which data are smooth and have no narrow peak. A closure
/// tells nothing of itself, so it has none.
#[derive(Clone)]
pub struct Landmarks<const D: usize> {
    search: Option<Arc<Search<D>>>,
    spots: Option<Arc<SpotSearch<D>>>,
    /// Whether `search` knows of space, and not only of time.
    covers_space: bool,
    /// The data matter from time zero to this one.
    end_time: f64,
}

impl<const D: usize> Landmarks<D> {
    /// Those of a closure.
    pub const NONE: Self = Self { search: None, spots: None, covers_space: false, end_time: 0.0 };
    /// A search stops at so many.
    pub const MOST: usize = 4096;

    /// From a search that does the work of [`Self::insert`], for data that matter until `end_time`.
    pub fn new(
        search: impl Fn(Variable, Point<D>, f64, &mut Vec<f64>) + Send + Sync + 'static,
        end_time: f64,
    ) -> Self {
        Self { search: Some(Arc::new(search)), spots: None, covers_space: true, end_time }
    }

    /// With a search for the [spots](Self::spots).
    #[must_use]
    pub fn with_spots(
        self,
        search: impl Fn([[f64; 2]; D]) -> Vec<(Point<D>, f64)> + Send + Sync + 'static,
    ) -> Self {
        Self { spots: Some(Arc::new(search)), ..self }
    }

    /// The places within a box, and the times, at which the data may have a feature that is narrow in
    /// several variables at once, so that nearly every line misses it.
    pub fn spots(&self, bounds: [[f64; 2]; D]) -> Vec<(Point<D>, f64)> {
        self.spots.as_ref().map_or(Vec::new(), |search| search(bounds))
    }

    /// The same times everywhere.
    pub fn at_times(times: impl IntoIterator<Item = f64>) -> Self {
        let times: Vec<f64> = times.into_iter().filter(|time| time.is_finite()).collect();
        let end_time = times.iter().copied().fold(0.0, f64::max);
        let search = move |variable, _, _, values: &mut Vec<f64>| {
            if let (Variable::Time, &[first, .., last]) = (variable, &values[..]) {
                values.extend(times.iter().filter(|&&time| first < time && time < last));
                values.sort_by(f64::total_cmp);
            }
        };
        Self { covers_space: false, ..Self::new(search, end_time) }
    }

    /// Those in time of all these.
    pub fn of_times(all: Vec<Self>) -> Self {
        let end_time = all.iter().map(Self::end_time).fold(0.0, f64::max);
        let search = move |variable, position, time, values: &mut Vec<f64>| {
            all.iter().for_each(|each| each.insert(variable, position, time, values));
        };
        Self::new(search, end_time).in_time_alone()
    }

    /// Adds to rising `values` of a variable the landmarks between the first and the last, on the
    /// line through a position and a time.
    pub fn insert(&self, variable: Variable, position: Point<D>, time: f64, values: &mut Vec<f64>) {
        self.search.iter().for_each(|search| search(variable, position, time, values));
    }

    /// Those inside a range, in order.
    pub fn within(
        &self,
        variable: Variable,
        position: Point<D>,
        time: f64,
        [low, high]: [f64; 2],
    ) -> Vec<f64> {
        if self.search.is_none() {
            return Vec::new();
        }
        // A search sees one extremum of a sum between two values, so it starts from several.
        let start = |k: u32| low + (high - low) * f64::from(k) / 7.0;
        let mut values = (0..=7).map(start).collect();
        self.insert(variable, position, time, &mut values);
        values.retain(|&value| (0..=7).all(|k| value != start(k)));
        values
    }

    /// The time until which the data matter, or zero if that is not known.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    pub(crate) fn covers_space(&self) -> bool {
        self.covers_space
    }

    /// For a grid whose lines are not those of the Cartesian coordinates.
    pub(crate) fn in_time_alone(self) -> Self {
        Self { covers_space: false, ..self }
    }
}

impl<const D: usize> fmt::Debug for Landmarks<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.search.is_some() { "landmarks" } else { "no landmarks" })
    }
}

/// At most so many of a list, evenly spread.
pub fn thinned(values: Vec<f64>, most: usize) -> Vec<f64> {
    let step = values.len().div_ceil(most).max(1);
    values.into_iter().step_by(step).collect()
}
