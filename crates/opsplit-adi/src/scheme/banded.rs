//! Tri- and pentadiagonal solves, [`LANES`] independent lines at a time, without pivoting.
//!
//! Elimination along one line is a chain of dependent divisions, so the lines share the SIMD
//! lanes instead. The caller pushes rows as it forms them, and no matrix is ever stored.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

/// The number of lines solved together.
pub(super) const LANES: usize = 8;

/// Rows of zeros before the first, which spare the elimination a special case.
const PADDING: usize = 2;

/// One number for each line.
pub(super) type Lanes<S> = f64x8<S>;

/// A row after elimination, scaled to a unit diagonal: the `N − 1` entries right of the diagonal,
/// then the right side.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Reduced<const N: usize>([[f64; LANES]; N]);

impl<const N: usize> Reduced<N> {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> [Lanes<S>; N] {
        let mut row = [Lanes::splat(simd, 0.0); N];
        for k in 0..N {
            row[k] = Lanes::load_array_ref(simd, &self.0[k]);
        }
        row
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, row: [Lanes<S>; N]) {
        for k in 0..N {
            row[k].store_array(&mut self.0[k]);
        }
    }
}

/// Storage for the rows of a solve: `N` is 2 for tridiagonal lines and 3 for pentadiagonal ones.
#[derive(Clone, Debug)]
pub(super) struct Workspace<const N: usize> {
    rows: Vec<Reduced<N>>,
}

impl<const N: usize> Workspace<N> {
    /// Room for lines of up to `rows` unknowns.
    pub(super) fn new(rows: usize) -> Self {
        Self { rows: vec![Reduced([[0.0; LANES]; N]); rows + PADDING] }
    }
}

/// Systems under elimination. Entries that fall outside the matrix are ignored.
pub(super) struct Elimination<'a, S: Simd, const N: usize> {
    simd: S,
    rows: &'a mut [Reduced<N>],
    count: usize,
}

impl<'a, S: Simd, const N: usize> Elimination<'a, S, N> {
    /// Systems with no rows yet.
    #[inline(always)]
    pub(super) fn new(simd: S, workspace: &'a mut Workspace<N>) -> Self {
        Self { simd, rows: &mut workspace.rows, count: 0 }
    }

    /// Ends the elimination, and starts the back substitution.
    #[inline(always)]
    pub(super) fn solve(self) -> Solution<'a, S, N> {
        let Self { simd, rows, count } = self;
        Solution { simd, rows: &rows[PADDING..][..count], known: [Lanes::splat(simd, 0.0); 2] }
    }
}

impl<S: Simd> Elimination<'_, S, 2> {
    /// Adds the next tridiagonal row, its entries from left to right.
    #[inline(always)]
    pub(super) fn push(&mut self, [lower, diagonal, upper]: [Lanes<S>; 3], right_side: Lanes<S>) {
        let (done, next) = self.rows[self.count..][..=PADDING].split_at_mut(PADDING);
        let [last_upper, last_side] = done[1].load(self.simd);
        let inverse = 1.0 / (diagonal - lower * last_upper);
        next[0].store([upper * inverse, (right_side - lower * last_side) * inverse]);
        self.count += 1;
    }
}

impl<S: Simd> Elimination<'_, S, 3> {
    /// Adds the next pentadiagonal row, its entries from left to right.
    #[inline(always)]
    pub(super) fn push(&mut self, entries: [Lanes<S>; 5], right_side: Lanes<S>) {
        let [far_lower, lower, diagonal, upper, far_upper] = entries;
        let (done, next) = self.rows[self.count..][..=PADDING].split_at_mut(PADDING);
        let (far, near) = (done[0].load(self.simd), done[1].load(self.simd));
        let lower = lower - far_lower * far[0];
        let inverse = 1.0 / (diagonal - far_lower * far[1] - lower * near[0]);
        next[0].store([
            (upper - lower * near[1]) * inverse,
            far_upper * inverse,
            (right_side - far_lower * far[2] - lower * near[2]) * inverse,
        ]);
        self.count += 1;
    }
}

/// A back substitution under way.
pub(super) struct Solution<'a, S: Simd, const N: usize> {
    simd: S,
    rows: &'a [Reduced<N>],
    /// The unknowns found last, the nearer first.
    known: [Lanes<S>; 2],
}

impl<S: Simd, const N: usize> Solution<'_, S, N> {
    /// The unknown of the last row that has not been taken yet.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Lanes<S> {
        let (rest, last) = self.rows.split_at(self.rows.len() - 1);
        let row = last[0].load(self.simd);
        let mut value = row[N - 1];
        for k in (0..N - 1).rev() {
            value -= row[k] * self.known[k];
        }
        (self.rows, self.known) = (rest, [value, self.known[0]]);
        value
    }
}

#[cfg(test)]
mod tests {
    use algebra::BandMatrix;
    use fearless_simd::{Level, dispatch};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Five entries and a right side, for each lane.
    type Row = [[f64; LANES]; 6];

    fn rows() -> impl Strategy<Value = Vec<Row>> {
        let row = prop::array::uniform6(prop::array::uniform8(-1.0..1.0));
        vec(
            row.prop_map(|mut row: Row| {
                row[2] = row[2].map(|diagonal| diagonal + 5.5);
                row
            }),
            1..40,
        )
    }

    fn pivoted(rows: &[Row], lane: usize, bandwidth: usize) -> Vec<f64> {
        let mut matrix = BandMatrix::zeros(rows.len(), bandwidth);
        for (k, row) in rows.iter().enumerate() {
            for column in k.saturating_sub(bandwidth)..rows.len().min(k + bandwidth + 1) {
                matrix[[k, column]] = row[column + 2 - k][lane];
            }
        }
        let mut values: Vec<f64> = rows.iter().map(|row| row[5][lane]).collect();
        matrix.factor().unwrap();
        matrix.solve(&mut values);
        values
    }

    /// The tridiagonal and pentadiagonal solutions of each row.
    fn in_lanes<S: Simd>(simd: S, rows: &[Row]) -> Vec<[[f64; LANES]; 2]> {
        let (mut narrow, mut wide) = (Workspace::new(rows.len()), Workspace::new(rows.len()));
        let mut tri = Elimination::<S, 2>::new(simd, &mut narrow);
        let mut penta = Elimination::<S, 3>::new(simd, &mut wide);
        for row in rows {
            let [a, b, c, d, e, side] = row.map(|lanes| Lanes::load_array(simd, lanes));
            tri.push([b, c, d], side);
            penta.push([a, b, c, d, e], side);
        }
        let (mut tri, mut penta) = (tri.solve(), penta.solve());
        let mut solutions: Vec<_> =
            rows.iter().map(|_| [tri.pop().into(), penta.pop().into()]).collect();
        solutions.reverse();
        solutions
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn line_solves_match_a_pivoted_solve_at_every_simd_level(rows in rows()) {
            let best = dispatch!(Level::new(), simd => in_lanes(simd, &rows));
            prop_assert_eq!(&best, &dispatch!(Level::baseline(), simd => in_lanes(simd, &rows)));
            for lane in 0..LANES {
                for bandwidth in 1..=2 {
                    for (ours, exact) in best.iter().zip(pivoted(&rows, lane, bandwidth)) {
                        prop_assert!((ours[bandwidth - 1][lane] - exact).abs() < 1e-14);
                    }
                }
            }
        }
    }
}
