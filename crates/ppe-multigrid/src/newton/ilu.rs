//! A level's upwind Jacobian, and its incomplete factorisation as a smoother.
//!
//! The upwind equations join a node to four neighbours only, so the factors differ from the matrix
//! just on the diagonal: M = (D + L)D⁻¹(D + U).

use algebra::block::{self, Block, subtract, times};
use algebra::parallel;

use super::wavefront::{Direction, Segment, Wavefront};
use crate::jacobian::differentiate;
use crate::scheme::{Fields, Operator, PpeLevel, Scales};

/// Each kind of block has an array of its own, since a sweep reads only half of them.
#[derive(Clone, Debug)]
pub(super) struct Ilu {
    pitch: usize,
    /// To the neighbours before, in x and in y, and to those after.
    lower: [Vec<Block<3>>; 2],
    upper: [Vec<Block<3>>; 2],
    diagonal: Vec<Block<3>>,
    inverse_pivots: Vec<Block<3>>,
    /// A residual, which the sweeps turn into a change.
    changes: Vec<[f64; 3]>,
    sweeps: Wavefront<[f64; 3]>,
    elimination: Wavefront<Block<3>>,
}

#[inline(always)]
fn at(fields: &Fields, k: usize) -> [f64; 3] {
    [fields[0][k], fields[1][k], fields[2][k]]
}

impl Ilu {
    pub(super) fn new(level: &PpeLevel) -> Self {
        let (pitch, count) = (level.operator.pitch(), level.operator.node_count());
        let zeros = || vec![[[0.0; 3]; 3]; count];
        Self {
            pitch,
            lower: [zeros(), zeros()],
            upper: [zeros(), zeros()],
            diagonal: zeros(),
            inverse_pivots: zeros(),
            changes: vec![[0.0; 3]; count],
            sweeps: Wavefront::new(pitch, count / pitch),
            elimination: Wavefront::new(pitch, count / pitch),
        }
    }

    /// Takes the Jacobian at the level's state, with `shift` added to the momentum diagonal.
    pub(super) fn factor(
        &mut self,
        level: &mut PpeLevel,
        scales: &Scales,
        shift: f64,
        scratch: &mut [Fields; 2],
    ) {
        let Self { pitch, lower: [west, south], upper: [east, north], diagonal, .. } = self;
        differentiate(level, scales, scratch, |derivatives| {
            let all = [&mut *west, south, east, north, diagonal].map(Vec::as_mut_slice);
            parallel::chunks(all, *pitch, |start, [west, south, east, north, diagonal]| {
                let j = start / *pitch;
                for i in 0..*pitch {
                    let Some(([a, b], column)) = derivatives.of([i, j]) else { continue };
                    let block = match [a as isize - i as isize, b as isize - j as isize] {
                        [0, 0] => &mut diagonal[i],
                        [-1, 0] => &mut west[i],
                        [1, 0] => &mut east[i],
                        [0, -1] => &mut south[i],
                        [0, 1] => &mut north[i],
                        // A damped wall row reaches these weakly: they are left to the outer iteration.
                        _ => continue,
                    };
                    block[derivatives.field] = column;
                }
            });
        });
        let operator = &level.operator;
        parallel::update(diagonal, |k, block| {
            let own = shift + f64::from(operator.is_given([k % *pitch, k / *pitch], 0));
            (0..2).for_each(|c| block[c][c] += own);
        });
        self.eliminate(operator);
    }

    /// The factors are unstable where shear makes a block indefinite, or where slow fluid has a
    /// diagonal below the damping rate. The pivots are enlarged there.
    fn eliminate(&mut self, operator: &Operator) {
        let Self { pitch, lower, upper, diagonal, inverse_pivots, elimination, .. } = self;
        elimination.sweep(
            inverse_pivots,
            Direction::Forward,
            |Segment { start, values, beside, mut last }| {
                for ((k, value), &below) in (start..).zip(values).zip(beside) {
                    let mut pivot = diagonal[k];
                    let shear = pivot[0][1].abs() + pivot[1][0].abs();
                    if !operator.is_given([k % *pitch, k / *pitch], 0) {
                        (0..2).for_each(|c| {
                            pivot[c][c] = (pivot[c][c] + shear).max(operator.damping)
                        });
                    }
                    for (d, (stride, before)) in
                        [(1, last), (*pitch, below)].into_iter().enumerate()
                    {
                        let back = &upper[d][k.saturating_sub(stride)];
                        block::eliminate(&mut pivot, [&lower[d][k], &before, back]);
                    }
                    last = block::inverse(pivot);
                    *value = last;
                }
            },
        );
    }

    /// Sets `solution` to x = M⁻¹·`side`, and `residual` to what that leaves.
    pub(super) fn presmooth(
        &mut self,
        side: &Fields,
        solution: &mut Fields,
        residual: &mut Fields,
    ) {
        parallel::update(&mut self.changes, |k, change| *change = at(side, k));
        self.invert();
        let ([u, v, p], [ru, rv, rp]) = (solution, residual);
        let all = [u, v, p, ru, rv, rp].map(Vec::as_mut_slice);
        parallel::chunks(
            all,
            self.pitch,
            #[inline(always)]
            |start, [u, v, p, ru, rv, rp]| {
                for i in 0..u.len() {
                    [u[i], v[i], p[i]] = self.changes[start + i];
                    [ru[i], rv[i], rp[i]] = self.residual(start + i, side, |k| self.changes[k]);
                }
            },
        );
    }

    /// Adds M⁻¹(`side` − A·`solution`) to `solution`.
    pub(super) fn postsmooth(&mut self, side: &Fields, solution: &mut Fields) {
        let _span = tracing::trace_span!("relaxation").entered();
        let mut changes = std::mem::take(&mut self.changes);
        parallel::update(
            &mut changes,
            #[inline(always)]
            |k, change| *change = self.residual(k, side, |k| at(solution, k)),
        );
        self.changes = changes;
        self.invert();
        parallel::chunks(
            solution.each_mut().map(Vec::as_mut_slice),
            self.pitch,
            |start, [u, v, p]| {
                for (i, [du, dv, dp]) in self.changes[start..][..u.len()].iter().enumerate() {
                    [u[i], v[i], p[i]] = [u[i] + du, v[i] + dv, p[i] + dp];
                }
            },
        );
    }

    /// Row k of `side` − Ax. Where a neighbour is missing its block is zero, so any node will do.
    #[inline(always)]
    fn residual(&self, k: usize, side: &Fields, x: impl Fn(usize) -> [f64; 3]) -> [f64; 3] {
        let mut rest = subtract(at(side, k), &self.diagonal[k], x(k));
        for (d, stride) in [(0, 1), (1, self.pitch)] {
            rest = subtract(rest, &self.lower[d][k], x(k.saturating_sub(stride)));
            rest = subtract(rest, &self.upper[d][k], x((k + stride).min(self.diagonal.len() - 1)));
        }
        rest
    }

    /// Applies M⁻¹ to the changes.
    fn invert(&mut self) {
        let Self {
            lower: [west, south],
            upper: [east, north],
            inverse_pivots,
            changes,
            sweeps,
            ..
        } = self;
        sweeps.sweep(
            changes,
            Direction::Forward,
            #[inline(always)]
            |Segment { start, values, beside, mut last }| {
                for ((k, value), &below) in (start..).zip(values).zip(beside) {
                    last = times(
                        &inverse_pivots[k],
                        &subtract(subtract(*value, &south[k], below), &west[k], last),
                    );
                    *value = last;
                }
            },
        );
        sweeps.sweep(
            changes,
            Direction::Backward,
            #[inline(always)]
            |Segment { start, values, beside, mut last }| {
                for (i, (value, &above)) in values.iter_mut().zip(beside).enumerate().rev() {
                    let k = start + i;
                    let pull = subtract(subtract([0.0; 3], &north[k], above), &east[k], last);
                    let [du, dv, dp] = times(&inverse_pivots[k], &pull);
                    last = [value[0] + du, value[1] + dv, value[2] + dp];
                    *value = last;
                }
            },
        );
    }
}
