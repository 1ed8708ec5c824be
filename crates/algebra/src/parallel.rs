//! Splitting a sweep among the threads of the current `rayon` pool.

use std::ops::{Add, Range};

use rayon::prelude::*;

use crate::vectorized;

/// Below this many points, waking a thread costs more than it saves.
const POINTS_PER_THREAD: usize = 8192;

/// The number of threads worth using on a sweep over so many points.
pub fn useful_threads(points: usize) -> usize {
    match points / POINTS_PER_THREAD {
        0 | 1 => 1,
        most => most.min(rayon::current_num_threads()),
    }
}

/// Runs two pieces of work on so many points, side by side if that is worth while.
pub fn both<A: Send, B: Send>(
    points: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b, mut results) = (Some(a), Some(b), (None, None));
    let first = &mut || results.0 = a.take().map(|a| a());
    let second = &mut || results.1 = b.take().map(|b| b());
    if useful_threads(points) > 1 {
        join(first, second);
    } else {
        first();
        second();
    }
    results.0.zip(results.1).unwrap_or_else(|| unreachable!("each has run once"))
}

/// Not generic, since `rayon::join` would be compiled anew for each of hundreds of kernels.
#[inline(never)]
fn join(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    rayon::join(a, b);
}

/// Runs the tasks side by side. A single task runs on the calling thread.
pub fn for_each<T: Send>(mut tasks: impl Iterator<Item = T> + Send, run: impl Fn(T) + Sync) {
    if let Some(first) = tasks.next() {
        fork(first, tasks, &run);
    }
}

fn fork<T: Send>(task: T, mut rest: impl Iterator<Item = T> + Send, run: &(impl Fn(T) + Sync)) {
    match rest.next() {
        Some(next) => {
            both(usize::MAX, || run(task), || fork(next, rest, run));
        }
        None => run(task),
    }
}

/// Calls `kernel` on each chunk of `size` entries of equally long arrays, with the index at which it
/// starts. Mark it `#[inline(always)]`, and it is compiled for the processor's SIMD.
///
/// # Panics
/// If `size` is zero, or the arrays differ in length.
pub fn chunks<T: Send, const N: usize>(
    arrays: [&mut [T]; N],
    size: usize,
    kernel: impl Fn(usize, [&mut [T]; N]) + Sync,
) {
    chunks_from(0, arrays, size, &kernel);
}

fn chunks_from<T: Send, const N: usize>(
    first: usize,
    mut arrays: [&mut [T]; N],
    size: usize,
    kernel: &(impl Fn(usize, [&mut [T]; N]) + Sync),
) {
    let len = arrays.first().map_or(0, |array| array.len());
    if len <= size || useful_threads(len) == 1 {
        return vectorized(
            #[inline(always)]
            || {
                for start in (0..len).step_by(size) {
                    let end = len.min(start + size);
                    kernel(first + start, arrays.each_mut().map(|array| &mut array[start..end]));
                }
            },
        );
    }
    let half = len.div_ceil(size) / 2 * size;
    let lows = arrays.each_mut().map(|array| array.split_off_mut(..half).unwrap_or_default());
    both(
        len,
        || chunks_from(first, lows, size, kernel),
        || chunks_from(first + half, arrays, size, kernel),
    );
}

/// Calls `kernel` on each entry, with its index.
pub fn update<T: Send>(values: &mut [T], kernel: impl Fn(usize, &mut T) + Sync) {
    chunks(
        [values],
        POINTS_PER_THREAD,
        #[inline(always)]
        |start, [part]| {
            for (k, value) in part.iter_mut().enumerate() {
                kernel(start + k, value);
            }
        },
    );
}

/// As [`update`], for entries that each cost as much as so many points of a plain sweep.
pub fn update_costly<T: Send>(
    values: &mut [T],
    points_each: usize,
    kernel: impl Fn(usize, &mut T) + Sync,
) {
    let batch = values.len().div_ceil(useful_threads(values.len() * points_each)).max(1);
    for_each((0..).step_by(batch).zip(values.chunks_mut(batch)), |(start, part)| {
        (start..).zip(part).for_each(|(k, value)| kernel(k, value));
    });
}

/// Calls `combine` on each target, with its source.
///
/// # Panics
/// May, if there are fewer sources than targets.
pub fn zip<T: Send, S: Sync>(
    targets: &mut [T],
    sources: &[S],
    combine: impl Fn(&mut T, &S) + Sync,
) {
    chunks(
        [targets],
        POINTS_PER_THREAD,
        #[inline(always)]
        |start, [part]| {
            for (target, source) in part.iter_mut().zip(&sources[start..]) {
                combine(target, source);
            }
        },
    );
}

/// Calls `kernel` on each pair of entries of two equally long arrays.
pub fn pairs<T: Send>(a: &mut [T], b: &mut [T], kernel: impl Fn(&mut T, &mut T) + Sync) {
    chunks(
        [a, b],
        POINTS_PER_THREAD,
        #[inline(always)]
        |_, [a, b]| {
            for (a, b) in a.iter_mut().zip(b) {
                kernel(a, b);
            }
        },
    );
}

/// Appends the values for the indices up to `count`. Fresh memory is slow to touch, and threads share that.
pub fn extend<T: Send>(list: &mut Vec<T>, count: usize, value: impl Fn(usize) -> T + Sync + Send) {
    if useful_threads(count) > 1 {
        list.par_extend((0..count).into_par_iter().with_min_len(POINTS_PER_THREAD).map(value));
    } else {
        list.extend((0..count).map(value));
    }
}

/// Copies a slice, as [`zip`] would.
pub fn copy<T: Copy + Send + Sync>(targets: &mut [T], sources: &[T]) {
    zip(targets, sources, |target, source| *target = *source);
}

/// Combines what `part` makes of pieces of a range, each of whose items stands for so many points.
/// The pieces and their order do not depend on the number of threads.
pub fn reduce<R: Send>(
    items: Range<usize>,
    points_each: usize,
    part: &(impl Fn(Range<usize>) -> R + Sync),
    combine: fn(R, R) -> R,
) -> R {
    let (points, middle) = (items.len() * points_each, items.start + items.len() / 2);
    if items.len() < 2 || points <= 2 * POINTS_PER_THREAD {
        return vectorized(
            #[inline(always)]
            || part(items),
        );
    }
    let half = |items| reduce(items, points_each, part, combine);
    let (a, b) = both(points, || half(items.start..middle), || half(middle..items.end));
    combine(a, b)
}

/// The sum of `term` of the values.
pub fn sum(values: &[f64], term: impl Fn(f64) -> f64 + Sync) -> f64 {
    reduce(0..values.len(), 1, &|piece| lane_sum(&values[piece], &term), Add::add)
}

/// The greatest distance of a value from `center`, or NaN if one is NaN.
pub fn reach(values: &[f64], center: f64) -> f64 {
    // Without their signs, floats are ordered as their bits are, and NaN is the greatest.
    let bits = |value: &f64| (value - center).abs().to_bits();
    let part = |piece: Range<usize>| values[piece].iter().map(bits).fold(0, u64::max);
    f64::from_bits(reduce(0..values.len(), 1, &part, u64::max))
}

/// [`sum`] on one thread. It keeps several partial sums, so that additions need not wait.
#[inline(always)]
pub fn lane_sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        (0..8).for_each(|lane| sums[lane] += term(chunk[lane]));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value))).sum()
}
