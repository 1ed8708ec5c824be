//! One half step of (2.2): sharing the lines of one direction among threads and SIMD lanes.

use algebra::lines::LANES;
use algebra::parallel;
use fearless_simd::{Simd, dispatch};
use ndarray::{ArrayView2, ArrayViewMut2, Axis, aview_mut2, aview2, s};

use super::line::{Bundle, Eliminations, LineOperator};
use super::{Level, oriented, oriented_mut};

/// One thread's room for a bundle of lines that do not lie side by side in memory.
#[derive(Clone, Debug)]
pub(super) struct Panel {
    velocity: Vec<[f64; LANES + 1]>,
    sides: [Vec<[f64; LANES]>; 3],
    eliminations: Eliminations,
}

impl Level {
    /// Replaces r in `work` by the solution of (I − τA)d = r along `direction`.
    pub(super) fn sweep(&mut self, direction: usize, tau: f64) {
        let (metric, lines) = (&self.metrics[direction], self.metrics[1 - direction].cells() - 1);
        self.operator.assemble(metric, self.physics, tau);
        let operator = &self.operator;
        let velocity = oriented(&self.state.velocity[direction], direction);
        let [u, v] = &mut self.work.velocity;
        let (along, across) = if direction == 0 { (u, v) } else { (v, u) };
        let mut sides = [along, across, &mut self.work.pressure]
            .map(|side| oriented_mut(side, direction).slice_move(s![.., 1..=lines]));

        let share = lines.div_ceil(self.panels.len()).next_multiple_of(LANES);
        let [along, across, pressure] =
            sides.each_mut().map(|side| side.axis_chunks_iter_mut(Axis(1), share));
        let shares =
            (0..).step_by(share).zip(&mut self.panels).zip(along.zip(across).zip(pressure));
        parallel::for_each(shares, |((first, panel), ((along, across), pressure))| {
            let velocity = velocity.slice(s![.., first..]);
            let sides = [along, across, pressure];
            dispatch!(fearless_simd::Level::new(), simd => {
                panel.solve_lines(simd, operator, velocity, sides);
            });
        });
    }
}

impl Panel {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            velocity: vec![[0.0; LANES + 1]; cells + 2],
            sides: [(); 3].map(|()| vec![[0.0; LANES]; cells + 2]),
            eliminations: Eliminations::new(cells),
        }
    }

    /// Solves every line of `sides`, indexed `[along, line]`. `velocity` starts one line earlier.
    #[inline(always)]
    fn solve_lines<S: Simd>(
        &mut self,
        simd: S,
        operator: &LineOperator,
        velocity: ArrayView2<f64>,
        mut sides: [ArrayViewMut2<f64>; 3],
    ) {
        let lines = sides[0].ncols();
        for first in (0..lines).step_by(LANES) {
            let end = lines.min(first + LANES);
            let velocity = velocity.slice(s![.., first..=end]);
            let mut sides = sides.each_mut().map(|side| side.slice_mut(s![.., first..end]));
            let in_place = end - first == LANES && velocity.stride_of(Axis(1)) == 1;
            let bundle = if in_place {
                Bundle { velocity, sides: sides.each_mut().map(|side| side.view_mut()) }
            } else {
                gather(velocity, &mut self.velocity);
                for (side, lanes) in sides.iter().zip(&mut self.sides) {
                    gather(side.view(), lanes);
                }
                let sides = self.sides.each_mut().map(|side| aview_mut2(side));
                Bundle { velocity: aview2(&self.velocity), sides }
            };
            operator.solve(simd, bundle, &mut self.eliminations);
            if !in_place {
                for (side, lanes) in sides.into_iter().zip(&self.sides) {
                    scatter(lanes, side);
                }
            }
        }
    }
}

/// Interleaves up to `W` lines. Spare lanes are zeroed.
#[inline(always)]
fn gather<const W: usize>(lines: ArrayView2<f64>, lanes: &mut [[f64; W]]) {
    let lanes = &mut lanes[..lines.nrows()];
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

/// The inverse of [`gather`].
#[inline(always)]
fn scatter(lanes: &[[f64; LANES]], mut lines: ArrayViewMut2<f64>) {
    for (lane, mut line) in lines.columns_mut().into_iter().enumerate().take(LANES) {
        match line.as_slice_mut() {
            Some(line) => line.iter_mut().zip(lanes).for_each(|(to, from)| *to = from[lane]),
            None => line.iter_mut().zip(lanes).for_each(|(to, from)| *to = from[lane]),
        }
    }
}
