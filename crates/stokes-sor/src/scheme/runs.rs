//! Sets of nodes, as contiguous index ranges of the flat arrays.

use std::ops::{Add, Range};

use algebra::parallel;

/// Threads take an array in pieces of this length.
const PIECE: usize = 4096;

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

    /// Calls `kernel` on stretches that cover these places, with their part of `values`. Mark it
    /// `#[inline(always)]`.
    pub(super) fn update(
        &self,
        values: &mut [f64],
        kernel: impl Fn(Range<usize>, &mut [f64]) + Sync,
    ) {
        parallel::chunks(
            [values],
            PIECE,
            #[inline(always)]
            |start, [piece]| {
                for run in self.within(start..start + piece.len()) {
                    kernel(run.clone(), &mut piece[run.start - start..run.end - start]);
                }
            },
        );
    }

    /// The sum of `term` of the values at these places.
    pub(super) fn sum(&self, values: &[f64], term: impl Fn(f64) -> f64 + Sync) -> f64 {
        let of_run = |run: Range<usize>| parallel::lane_sum(&values[run], &term);
        parallel::reduce(
            0..values.len(),
            1,
            &|piece| self.within(piece).map(of_run).sum(),
            f64::add,
        )
    }

    #[inline(always)]
    fn within(&self, Range { start, end }: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let runs = self.0[self.0.partition_point(|run| run.end <= start)..].iter();
        runs.take_while(move |run| run.start < end)
            .map(move |run| run.start.max(start)..run.end.min(end))
    }
}

impl FromIterator<usize> for Runs {
    fn from_iter<I: IntoIterator<Item = usize>>(places: I) -> Self {
        let mut runs = Self::default();
        places.into_iter().for_each(|place| runs.push(place));
        runs
    }
}
