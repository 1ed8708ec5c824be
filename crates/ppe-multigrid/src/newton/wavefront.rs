//! Wavefront threading of the ILU's sweeps, in which node (i, j) waits for (i − 1, j) and (i, j − 1).

use std::ops::Range;

use algebra::parallel::{for_each, useful_threads};
use algebra::vectorized;

/// A thread waits while the others start and finish, which is then under a sixteenth of a sweep.
const BANDS_PER_THREAD: usize = 16;

/// Which way a sweep runs, in both directions of the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the first entry to the last.
    Forward,
    /// From the last entry to the first.
    Backward,
}

/// The array is cut into bands of rows, and each band into a tile for each thread. A band follows
/// one tile behind the band before it, so the result is that of a plain sweep.
#[derive(Clone, Debug)]
pub(super) struct Wavefront<T> {
    pitch: usize,
    height: usize,
    tiles: usize,
    /// For each band, a copy of the row that comes before it.
    halos: Vec<Vec<T>>,
}

/// A segment of one row.
#[derive(Debug)]
pub(super) struct Segment<'a, T> {
    /// The index of its first entry in the whole array.
    pub(super) start: usize,
    /// The entries to be set.
    pub(super) values: &'a mut [T],
    /// Those beside them, in the row that was swept before.
    pub(super) beside: &'a [T],
    /// The entry of this row that was set last.
    pub(super) last: T,
}

impl<T: Copy + Default + Send> Wavefront<T> {
    /// For an array of so many rows of this length. Beyond its edges stands the default value.
    pub(super) fn new(pitch: usize, rows: usize) -> Self {
        let tiles = useful_threads(pitch * rows).min(pitch);
        let height = rows.div_ceil(if tiles > 1 { BANDS_PER_THREAD * tiles } else { 1 }).max(1);
        Self { pitch, height, tiles, halos: vec![vec![T::default(); pitch]; rows.div_ceil(height)] }
    }

    /// Calls `kernel` on every segment, after those that it waits for. Mark it `#[inline(always)]`.
    pub(super) fn sweep(
        &mut self,
        values: &mut [T],
        direction: Direction,
        kernel: impl Fn(Segment<T>) + Sync,
    ) {
        let Self { pitch, height, tiles, ref mut halos } = *self;
        let bands = halos.len();
        let turn = |k: usize, count: usize| {
            if direction == Direction::Forward { k } else { count - 1 - k }
        };
        halos[turn(0, bands)].fill(T::default());
        for stage in 0..tiles + bands - 1 {
            let columns_of = |band: usize| {
                let tile = stage.checked_sub(turn(band, bands)).filter(|&tile| tile < tiles)?;
                Some(turn(tile, tiles) * pitch / tiles..(turn(tile, tiles) + 1) * pitch / tiles)
            };
            for band in (0..bands).filter(|&band| turn(band, bands) > 0) {
                let row = if direction == Direction::Forward {
                    band * height - 1
                } else {
                    (band + 1) * height
                };
                let columns = columns_of(band).unwrap_or_default();
                halos[band][columns.clone()].copy_from_slice(&values[row * pitch..][columns]);
            }
            let all = values.chunks_mut(height * pitch).zip(halos.iter_mut()).enumerate();
            let busy = all.filter_map(|(band, both)| Some((band, both, columns_of(band)?)));
            for_each(busy, |(band, (rows, halo), columns)| {
                vectorized(
                    #[inline(always)]
                    || sweep_tile(band * height * pitch, rows, halo, columns, direction, &kernel),
                );
            });
        }
    }
}

/// The rows begin at the entry `first` of the whole array.
#[inline(always)]
fn sweep_tile<T: Copy + Default>(
    first: usize,
    rows: &mut [T],
    halo: &[T],
    columns: Range<usize>,
    direction: Direction,
    kernel: &impl Fn(Segment<T>),
) {
    let (mut before, mut rows) = (halo, rows.chunks_mut(halo.len()).enumerate());
    let is_forward = direction == Direction::Forward;
    let behind = if is_forward { columns.start.wrapping_sub(1) } else { columns.end };
    while let Some((j, row)) = if is_forward { rows.next() } else { rows.next_back() } {
        kernel(Segment {
            start: first + j * halo.len() + columns.start,
            last: row.get(behind).copied().unwrap_or_default(),
            values: &mut row[columns.clone()],
            beside: &before[columns.clone()],
        });
        before = row;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wavefront_gives_the_plain_sweep() {
        let rough = |count: usize| Vec::from_iter((0..count).map(|k| ((1 + k * k) as f64).sin()));
        for [pitch, rows] in [[1, 1], [2, 7], [13, 3], [211, 157], [5, 8191], [9001, 5]] {
            let mut plain = rough(pitch * rows);
            for _ in 0..2 {
                for k in 0..plain.len() {
                    let west = if k % pitch > 0 { plain[k - 1] } else { 0.0 };
                    plain[k] += 0.5 * west - 0.25 * if k >= pitch { plain[k - pitch] } else { 0.0 };
                }
                plain.reverse();
            }
            let ours = || {
                let (mut values, mut front) = (rough(pitch * rows), Wavefront::new(pitch, rows));
                for direction in [Direction::Forward, Direction::Backward] {
                    front.sweep(
                        &mut values,
                        direction,
                        |Segment { values, beside, mut last, .. }| {
                            for k in 0..values.len() {
                                let i = if direction == Direction::Forward {
                                    k
                                } else {
                                    values.len() - 1 - k
                                };
                                values[i] += 0.5 * last - 0.25 * beside[i];
                                last = values[i];
                            }
                        },
                    );
                }
                values
            };
            for threads in 1..=3 {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                assert!(pool.install(ours) == plain, "{pitch} x {rows} on {threads} threads");
            }
        }
    }
}
