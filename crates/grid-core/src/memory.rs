//! Refusing a grid that is too large, before any work.

/// A grid needs more memory than the system will give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a grid of {cells} cells needs about {:.0} GiB, more than can be allocated: use fewer cells",
    *bytes as f64 / f64::from(1 << 30)
)]
#[non_exhaustive]
pub struct MemoryError {
    /// The number of cells.
    pub cells: usize,
    /// The memory needed.
    pub bytes: usize,
}

/// Asks for a solver's memory without touching it, which turns an abort into an error.
///
/// # Errors
/// If the system refuses.
pub fn check_memory(cells: usize, bytes_per_cell: usize) -> Result<(), MemoryError> {
    let (bytes, mut trial) = (cells.saturating_mul(bytes_per_cell), Vec::<u8>::new());
    let reserved = trial.try_reserve_exact(bytes);
    std::hint::black_box(&trial);
    reserved.map_err(|_| MemoryError { cells, bytes })
}
