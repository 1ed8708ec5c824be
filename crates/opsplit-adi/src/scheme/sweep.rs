//! One half step of (2.2): sharing the lines of one direction among threads and SIMD lanes.

use algebra::parallel;
use fearless_simd::{Simd, dispatch};
use ndarray::{ArrayView2, ArrayViewMut2, Axis, aview_mut2, aview2, s};

use super::banded::LANES;
use super::line::{Bundle, LineOperator};
use super::scratch::{GROUP, Panel};
use super::{AdiLevel, oriented, oriented_mut};

/// Where lines lie side by side in memory, each step along them lands on another page. On a grid of
/// more nodes than this, that is worth it only if so many bundles are fetched at once.
const CACHED_NODES: usize = 100_000;

impl AdiLevel {
    /// Replaces r in `work` by the solution of (I − τA)d = r along `direction`.
    pub(super) fn sweep(&mut self, direction: usize, tau: f64) {
        let _span = tracing::trace_span!("sweep", direction).entered();
        let (metric, lines) = (&self.metrics[direction], self.metrics[1 - direction].cells() - 1);
        self.operator.assemble(metric, self.physics, tau);
        let operator = &self.operator;
        let velocity = oriented(&self.state.velocity[direction], direction);
        let [u, v] = &mut self.work.velocity;
        let (along, across) = if direction == 0 { (u, v) } else { (v, u) };
        let mut sides = [along, across, &mut self.work.pressure]
            .map(|side| oriented_mut(side, direction).slice_move(s![.., 1..=lines]));

        let batch = lines.div_ceil(self.panels.len()).next_multiple_of(LANES);
        let [along, across, pressure] =
            sides.each_mut().map(|side| side.axis_chunks_iter_mut(Axis(1), batch));
        let batches =
            (0..).step_by(batch).zip(&mut self.panels).zip(along.zip(across).zip(pressure));
        parallel::for_each(batches, |((first, panel), ((along, across), pressure))| {
            let velocity = velocity.slice(s![.., first..]);
            let sides = [along, across, pressure];
            dispatch!(fearless_simd::Level::new(), simd => {
                panel.solve_lines(simd, operator, velocity, sides);
            });
        });
    }
}

impl Panel {
    /// Solves every line of `sides`, indexed `[along, line]`. `velocity` starts one line earlier.
    #[inline(always)]
    fn solve_lines<S: Simd>(
        &mut self,
        simd: S,
        operator: &LineOperator,
        velocity: ArrayView2<f64>,
        mut sides: [ArrayViewMut2<f64>; 3],
    ) {
        let (lines, are_adjacent) = (sides[0].ncols(), velocity.stride_of(Axis(1)) == 1);
        let nodes = velocity.nrows() * velocity.stride_of(Axis(0)).unsigned_abs();
        let width = if are_adjacent && nodes > CACHED_NODES { GROUP * LANES } else { LANES };
        for first in (0..lines).step_by(width) {
            let end = lines.min(first + width);
            let velocity = velocity.slice(s![.., first..=end]);
            let mut sides = sides.each_mut().map(|side| side.slice_mut(s![.., first..end]));
            let in_place = are_adjacent && end - first == LANES;
            if !in_place {
                gather(velocity, &mut self.velocity);
                for (side, bundles) in sides.iter().zip(&mut self.sides) {
                    gather(side.view(), bundles);
                }
            }
            for k in 0..(end - first).div_ceil(LANES) {
                let bundle = if in_place {
                    Bundle {
                        velocity: velocity.view(),
                        sides: sides.each_mut().map(|side| side.view_mut()),
                    }
                } else {
                    let sides = self.sides.each_mut().map(|bundles| aview_mut2(&mut bundles[k]));
                    Bundle { velocity: aview2(&self.velocity[k]), sides }
                };
                operator.solve(simd, bundle, &mut self.eliminations);
            }
            if !in_place {
                for (side, bundles) in sides.into_iter().zip(&self.sides) {
                    scatter(bundles, side);
                }
            }
        }
    }
}

/// Interleaves lines. A bundle takes `W` of them and the next starts [`LANES`] further on. Spare
/// lanes are zeroed.
#[inline(always)]
fn gather<const W: usize>(lines: ArrayView2<f64>, bundles: &mut [Vec<[f64; W]>; GROUP]) {
    if lines.ncols() == (GROUP - 1) * LANES + W {
        for (k, row) in lines.rows().into_iter().enumerate() {
            let row = row.to_slice().unwrap_or_default();
            (0..GROUP).for_each(|b| bundles[b][k].copy_from_slice(&row[b * LANES..][..W]));
        }
        return;
    }
    for (first, lanes) in (0..lines.ncols() + LANES - W).step_by(LANES).zip(bundles) {
        let (lines, lanes) = (lines.slice(s![.., first..]), &mut lanes[..lines.nrows()]);
        if lines.ncols() < W {
            lanes.fill([0.0; W]);
        }
        for (lane, line) in lines.columns().into_iter().enumerate().take(W) {
            match line.to_slice() {
                Some(line) => lanes.iter_mut().zip(line).for_each(|(to, from)| to[lane] = *from),
                None => lanes.iter_mut().zip(line).for_each(|(to, from)| to[lane] = *from),
            }
        }
    }
}

/// The inverse of [`gather`].
#[inline(always)]
fn scatter(bundles: &[Vec<[f64; LANES]>; GROUP], mut lines: ArrayViewMut2<f64>) {
    if lines.ncols() == GROUP * LANES {
        for (k, row) in lines.rows_mut().into_iter().enumerate() {
            let row = row.into_slice().unwrap_or_default().as_chunks_mut().0;
            row.iter_mut().zip(bundles).for_each(|(to, lanes)| *to = lanes[k]);
        }
        return;
    }
    for (k, mut line) in lines.columns_mut().into_iter().enumerate() {
        let (lanes, lane) = (&bundles[k / LANES], k % LANES);
        match line.as_slice_mut() {
            Some(line) => line.iter_mut().zip(lanes).for_each(|(to, from)| *to = from[lane]),
            None => line.iter_mut().zip(lanes).for_each(|(to, from)| *to = from[lane]),
        }
    }
}
