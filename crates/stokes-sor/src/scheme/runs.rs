//! Sets of nodes, as stretches of the flat arrays.

use std::ops::Range;

/// Increasing places in an array, grouped so that loops over them vectorise.
#[derive(Clone, Debug, Default)]
pub(super) struct Runs(Vec<Range<usize>>);

impl Runs {
    pub(super) fn push(&mut self, place: usize) {
        match self.0.last_mut() {
            Some(run) if run.end == place => run.end += 1,
            _ => self.0.push(place..place + 1),
        }
    }

    pub(super) fn each(&self) -> impl Iterator<Item = Range<usize>> {
        self.0.iter().cloned()
    }

    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.each().flatten()
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    /// The sum of `term` of the values at these places.
    pub(super) fn sum(&self, values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
        self.each().map(|run| sum(&values[run], &term)).sum()
    }
}

impl FromIterator<usize> for Runs {
    fn from_iter<I: IntoIterator<Item = usize>>(places: I) -> Self {
        let mut runs = Self::default();
        places.into_iter().for_each(|place| runs.push(place));
        runs
    }
}

/// Several partial sums, so that the additions need not wait for each other.
fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        (0..8).for_each(|lane| sums[lane] += term(chunk[lane]));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value))).sum()
}
