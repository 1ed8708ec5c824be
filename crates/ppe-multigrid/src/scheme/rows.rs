//! The interior equations over whole rows, vectorised and threaded.

use algebra::{parallel, vectorized};

use super::operator::{Offset, Operator};
use super::{Fields, Output, PpeLevel};
use crate::options::Scheme;

#[derive(Clone, Copy)]
struct Rows<'a> {
    operator: Operator,
    state: &'a Fields,
    right_side: &'a Fields,
    force: &'a [Vec<f64>; 2],
}

impl PpeLevel {
    pub(crate) fn sweep_rows(&mut self, output: Output) {
        let Self { operator, state, right_side, force, work, threads, .. } = self;
        let rows = Rows { operator: *operator, state, right_side, force };
        let (pitch, last) = (operator.pitch(), operator.cells[1]);
        let band = (last - 1).div_ceil(*threads);
        let [u, v, p] =
            work.each_mut().map(|values| values[pitch..last * pitch].chunks_mut(band * pitch));
        parallel::for_each((1..).step_by(band).zip(u.zip(v).zip(p)), |(first, ((u, v), p))| {
            let band = u.chunks_mut(pitch).zip(v.chunks_mut(pitch)).zip(p.chunks_mut(pitch));
            for (j, ((u, v), p)) in (first..).zip(band) {
                vectorized(
                    #[inline(always)]
                    || match (output, rows.needs_corrections(j)) {
                        (Output::Residual, false) => rows.fill::<false, false>(j, u, v, p),
                        (Output::Residual, true) => rows.fill::<false, true>(j, u, v, p),
                        (Output::Changes, false) => rows.fill::<true, false>(j, u, v, p),
                        (Output::Changes, true) => rows.fill::<true, true>(j, u, v, p),
                    },
                );
            }
        });
    }

    /// Adds the changes in `work` at the nodes of one colour that lie two or more nodes in.
    pub(crate) fn apply_changes(&mut self, color: usize) {
        let (pitch, [nx, ny]) = (self.operator.pitch(), self.operator.cells);
        let band = (ny - 3).div_ceil(self.threads);
        for (values, changes) in self.state.iter_mut().zip(&self.work) {
            let bands = values[2 * pitch..(ny - 1) * pitch].chunks_mut(band * pitch);
            parallel::for_each((2..).step_by(band).zip(bands), |(first, values)| {
                for (j, row) in (first..).zip(values.chunks_mut(pitch)) {
                    let columns = 2 + (j + color) % 2..nx;
                    let pairs = row[columns.clone()].as_chunks_mut::<2>().0.iter_mut();
                    let changes = changes[j * pitch..][columns].as_chunks::<2>().0;
                    pairs.zip(changes).for_each(|(value, change)| value[0] += change[0]);
                }
            });
        }
    }
}

impl Rows<'_> {
    /// Whether the switch (3.5) may be on anywhere in this row, for a scheme that then branches.
    #[inline(always)]
    fn needs_corrections(&self, j: usize) -> bool {
        let (operator, pitch) = (&self.operator, self.operator.pitch());
        let exceeds = |d: usize, values: &[f64]| {
            let limit = 2.0 * operator.viscosity * operator.per_spacing[d];
            values.iter().fold(false, |any, value| any | (operator.advection * value.abs() > limit))
        };
        operator.scheme != Scheme::Upwind
            && (exceeds(0, &self.state[0][j * pitch..][..pitch])
                || exceeds(1, &self.state[1][(j - 1) * pitch..][..3 * pitch]))
    }

    #[inline(always)]
    fn fill<const CHANGES: bool, const CORRECTED: bool>(
        &self,
        j: usize,
        u: &mut [f64],
        v: &mut [f64],
        p: &mut [f64],
    ) {
        let (operator, pitch) = (self.operator, self.operator.pitch());
        let n = pitch - 2;
        // Each of the nine neighbours gets a slice of the loop's own length, so no index is checked.
        let mut shifted: [[[&[f64]; 3]; 3]; 3] = Default::default();
        let mut right_side: [&[f64]; 3] = Default::default();
        for field in 0..3 {
            for k in 0..9 {
                shifted[field][k / 3][k % 3] =
                    &self.state[field][(j + k / 3 - 1) * pitch + k % 3..][..n];
            }
            right_side[field] = &self.right_side[field][j * pitch + 1..][..n];
        }
        let (u, v, p) = (&mut u[1..][..n], &mut v[1..][..n], &mut p[1..][..n]);
        for i in 0..n {
            let at = |field: usize, [di, dj]: Offset| {
                shifted[field][(dj + 1) as usize][(di + 1) as usize][i]
            };
            let force = |c: usize, [di, dj]: Offset| {
                let place = (j * pitch + i + 1).wrapping_add_signed(di + dj * pitch as isize);
                self.force[c].get(place).copied().unwrap_or(0.0)
            };
            let sides = if CORRECTED {
                operator.interior_equations(&at, &force)
            } else {
                operator.upwind_equations(&at)
            };
            let residual = [
                right_side[0][i] - sides[0],
                right_side[1][i] - sides[1],
                right_side[2][i] - sides[2],
            ];
            [u[i], v[i], p[i]] =
                if CHANGES { operator.collective_change(&at, residual) } else { residual };
        }
    }
}
