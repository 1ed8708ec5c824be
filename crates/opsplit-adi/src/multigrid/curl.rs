//! The discrete curl between faces and cell centres, in both directions.

use crate::scheme::{AdiLevel, Location};

/// The cell centres off the boundary ring. Centre (i, j) lies at (x_{i−½}, y_{j−½}), and they are
/// numbered along the shorter direction first, for the narrowest band.
#[derive(Clone, Copy, Debug)]
pub(super) struct Centers {
    cells: [usize; 2],
    fast: usize,
}

impl Centers {
    pub(super) fn new(cells: [usize; 2]) -> Self {
        Self { cells, fast: usize::from(cells[1] < cells[0]) }
    }

    pub(super) fn len(self) -> usize {
        (self.cells[0] - 2) * (self.cells[1] - 2)
    }

    pub(super) fn bandwidth(self) -> usize {
        2 * (self.cells[self.fast] - 2)
    }

    pub(super) fn number(self, center: [usize; 2]) -> usize {
        (center[1 - self.fast] - 2) * (self.cells[self.fast] - 2) + center[self.fast] - 2
    }

    pub(super) fn all(self) -> impl Iterator<Item = [usize; 2]> {
        (2..self.cells[1]).flat_map(move |j| (2..self.cells[0]).map(move |i| [i, j]))
    }

    /// The centres at most two steps from this one.
    pub(super) fn diamond(self, [i, j]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        let square = (j - 2..=j + 2).flat_map(move |b| (i - 2..=i + 2).map(move |a| [a, b]));
        square.filter(move |&[a, b]| a.abs_diff(i) + b.abs_diff(j) <= 2 && self.contains([a, b]))
    }

    fn contains(self, center: [usize; 2]) -> bool {
        (0..2).all(|d| (2..self.cells[d]).contains(&center[d]))
    }

    /// Adds the velocity of the stream function `factor`·`psi`.
    pub(super) fn add_velocity(self, psi: &[f64], factor: f64, level: &mut AdiLevel) {
        let psi = |center| if self.contains(center) { psi[self.number(center)] } else { 0.0 };
        let ([x, y], [u, v]) = (&level.metrics, &mut level.state.velocity);
        Location::Face(0).unknowns(&level.metrics).for_each(|[i, j]| {
            u[[i, j]] += factor * (psi([i, j + 1]) - psi([i, j])) * y.per_width[j];
        });
        Location::Face(1).unknowns(&level.metrics).for_each(|[i, j]| {
            v[[i, j]] -= factor * (psi([i + 1, j]) - psi([i, j])) * x.per_width[i];
        });
    }

    /// Writes the curl of the momentum residual in `work`.
    pub(super) fn curl_residual(self, level: &AdiLevel, curl: &mut [f64]) {
        let ([x, y], [r_u, r_v]) = (&level.metrics, &level.work.velocity);
        self.all().for_each(|[i, j]| {
            curl[self.number([i, j])] = (r_v[[i, j]] - r_v[[i - 1, j]]) * x.per_gap[i]
                - (r_u[[i, j]] - r_u[[i, j - 1]]) * y.per_gap[j];
        });
    }
}
