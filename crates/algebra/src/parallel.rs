//! Splitting a sweep among the threads of the current `rayon` pool.

/// Below this many points, waking a thread costs more than it saves.
const POINTS_PER_THREAD: usize = 8192;

/// The number of threads worth using on a sweep over so many points.
pub fn useful_threads(points: usize) -> usize {
    match points / POINTS_PER_THREAD {
        0 | 1 => 1,
        most => most.min(rayon::current_num_threads()),
    }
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
            rayon::join(|| run(task), || fork(next, rest, run));
        }
        None => run(task),
    }
}
