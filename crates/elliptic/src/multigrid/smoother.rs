//! Weighted Jacobi on one level: its coefficients, laid out for SIMD, and one sweep along a row.

use std::array::from_fn;
use std::ops::Range;

use grid_core::End;

use super::grid1d::{Ends, Grid1d, longest_run};
use super::matrix::{Index, LevelMatrix, Rows, SpanKind, volume};

/// The equations along one direction, per unit volume.
#[derive(Debug)]
pub(super) struct AxisCoefficients {
    /// The neighbour coefficients, toward each end.
    a_nb: [Vec<f64>; 2],
    /// Infinite at a Dirichlet end, which keeps the value there zero.
    diagonal: Vec<f64>,
    /// The next node toward each end. Where there is none, the node itself, with a coupling of zero.
    pub(super) neighbours: Vec<[usize; 2]>,
    pub(super) is_periodic: bool,
    /// The longest stretch of nodes between equal cells.
    uniform: Range<usize>,
}

impl AxisCoefficients {
    fn new(axis: &Grid1d) -> Self {
        let nodes = 0..axis.count();
        let a_nb =
            |end| nodes.clone().map(|k| axis.conductance(k, end) / axis.volumes[k]).collect();
        let diagonal = |k: usize| axis.diagonal(k) + axis.robin(k) / axis.volumes[k];
        let neighbours = |k: usize| End::BOTH.map(|end| axis.neighbour(k, end).unwrap_or(k));
        let like_next = |k: usize| k + 1 < axis.count() && diagonal(k) == diagonal(k + 1);
        let is_uniform = |k: usize| axis.conductance(k, End::Low) == axis.conductance(k, End::High);
        Self {
            uniform: longest_run(axis.count(), is_uniform, like_next),
            a_nb: End::BOTH.map(a_nb),
            diagonal: nodes.clone().map(diagonal).collect(),
            neighbours: nodes.map(neighbours).collect(),
            is_periodic: axis.ends == Ends::Periodic && axis.count() > 1,
        }
    }
}

/// The equations of the irregular nodes, divided by their diagonals without the shift.
#[derive(Debug)]
struct Stored<const D: usize> {
    a_nb: [[Vec<f64>; 2]; D],
    volumes: Vec<f64>,
    masses: Vec<f64>,
    /// That diagonal over the one with the shift.
    scales: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Smoother<const D: usize> {
    pub(super) shape: Index<D>,
    pub(super) axes: [AxisCoefficients; D],
    rows: Rows,
    stored: Stored<D>,
    shift: f64,
}

/// What a sweep of one row reads.
pub(super) struct RowInputs<'a> {
    /// The row, with one more value at each end.
    pub(super) padded: &'a [f64],
    /// The rows on either side along the second direction, and along the third if there is one.
    pub(super) beside: [[&'a [f64]; 2]; 2],
    pub(super) right_side: &'a [f64],
    pub(super) beta: f64,
}

impl<const D: usize> Smoother<D> {
    pub(super) fn new(matrix: &LevelMatrix<D>) -> Self {
        let inverses: Vec<f64> = matrix.stencils.iter().map(|c| c.1.diagonal().recip()).collect();
        let stencils = || matrix.stencils.iter().zip(&inverses);
        let a_nb =
            |d: usize, end: usize| stencils().map(|(c, k)| k * c.1.couplings[d][end]).collect();
        Self {
            shape: matrix.shape(),
            axes: matrix.axes.each_ref().map(AxisCoefficients::new),
            rows: matrix.rows.clone(),
            stored: Stored {
                a_nb: from_fn(|d| from_fn(|end| a_nb(d, end))),
                volumes: stencils().map(|(c, k)| k * volume(&matrix.axes, c.0)).collect(),
                masses: stencils().map(|(c, k)| k * c.1.mass).collect(),
                scales: vec![1.0; inverses.len()],
            },
            shift: 0.0,
        }
    }

    pub(super) fn set_shift(&mut self, shift: f64) {
        let Stored { scales, masses, .. } = &mut self.stored;
        scales
            .iter_mut()
            .zip(masses)
            .for_each(|(scale, mass)| *scale = (1.0 + shift * *mass).recip());
        self.shift = shift;
    }

    /// The number of rows in each plane across the last direction.
    #[inline(always)]
    pub(super) fn lines(&self) -> usize {
        if D == 3 { self.shape[1] } else { 1 }
    }

    /// Zeroes the nodes of a row that are Dirichlet or blanked.
    #[inline(always)]
    pub(super) fn mask(&self, plane: usize, line: usize, values: &mut [f64]) {
        for span in self.rows.of(plane * self.lines() + line) {
            if matches!(span.kind, SpanKind::Dirichlet | SpanKind::Blanked) {
                values[span.nodes.clone()].fill(0.0);
            }
        }
    }

    /// One Jacobi sweep of a row, damped by `weight`.
    #[inline(always)]
    pub(super) fn sweep(
        &self,
        plane: usize,
        line: usize,
        from: &RowInputs,
        weight: f64,
        out: &mut [f64],
    ) {
        let (x, y, z) = (&self.axes[0], &self.axes[1], &self.axes[D - 1]);
        let j = if D == 3 { line } else { plane };
        let (s, n, b, t) = (y.a_nb[0][j], y.a_nb[1][j], z.a_nb[0][plane], z.a_nb[1][plane]);
        let across = self.shift + y.diagonal[j] + if D == 3 { z.diagonal[plane] } else { 0.0 };
        let (keep, beta) = (1.0 - weight, from.beta);
        for span in self.rows.of(plane * self.lines() + line) {
            let Range { start, end } = span.nodes;
            match span.kind {
                SpanKind::Regular => {
                    let uniform =
                        x.uniform.start.clamp(start, end)..x.uniform.end.clamp(start, end);
                    for stretched in [start..uniform.start, uniform.end..end] {
                        if !stretched.is_empty() {
                            let [w, e] =
                                [&x.a_nb[0][stretched.clone()], &x.a_nb[1][stretched.clone()]];
                            let diagonal = &x.diagonal[stretched.clone()];
                            from.update::<D>(
                                stretched,
                                out,
                                #[inline(always)]
                                |i, at| {
                                    let sum = at.sum::<D>([w[i], e[i], s, n, b, t]) + (beta - at.f);
                                    keep * at.here + weight / (diagonal[i] + across) * sum
                                },
                            );
                        }
                    }
                    if !uniform.is_empty() {
                        let (w, scale) = (
                            x.a_nb[0][uniform.start],
                            weight / (x.diagonal[uniform.start] + across),
                        );
                        from.update::<D>(
                            uniform,
                            out,
                            #[inline(always)]
                            |_, at| {
                                keep * at.here
                                    + scale * (at.sum::<D>([w, w, s, n, b, t]) + (beta - at.f))
                            },
                        );
                    }
                }
                SpanKind::Stored(first) => {
                    let (Stored { a_nb, volumes, masses, scales }, len) =
                        (&self.stored, end - start);
                    let (w, e) = (part(&a_nb[0][0], first, len), part(&a_nb[0][1], first, len));
                    let (s, n) = (part(&a_nb[1][0], first, len), part(&a_nb[1][1], first, len));
                    let (b, t) =
                        (part(&a_nb[D - 1][0], first, len), part(&a_nb[D - 1][1], first, len));
                    let scale = part(scales, first, len);
                    let (volume, mass) = (part(volumes, first, len), part(masses, first, len));
                    from.update::<D>(
                        start..end,
                        out,
                        #[inline(always)]
                        |i, at| {
                            let sum = at.sum::<D>([w[i], e[i], s[i], n[i], b[i], t[i]]);
                            keep * at.here
                                + weight * scale[i] * (sum + (beta * mass[i] - volume[i] * at.f))
                        },
                    );
                }
                SpanKind::Dirichlet | SpanKind::Blanked => out[start..end].fill(0.0),
            }
        }
    }
}

/// The values at and around one node.
struct Neighbourhood {
    here: f64,
    /// West, east, south, north, back and front.
    around: [f64; 6],
    f: f64,
}

impl Neighbourhood {
    #[inline(always)]
    fn sum<const D: usize>(&self, a_nb: [f64; 6]) -> f64 {
        let pair = |k: usize| a_nb[k] * self.around[k] + a_nb[k + 1] * self.around[k + 1];
        if D == 3 { pair(0) + pair(2) + pair(4) } else { pair(0) + pair(2) }
    }
}

impl RowInputs<'_> {
    /// Sets some nodes of `out` by a rule, which is also told how many of them came before.
    #[inline(always)]
    fn update<const D: usize>(
        &self,
        nodes: Range<usize>,
        out: &mut [f64],
        rule: impl Fn(usize, Neighbourhood) -> f64,
    ) {
        let (start, len) = (nodes.start, nodes.end - nodes.start);
        let row = |values| part(values, start, len);
        let (west, here, east) = (row(self.padded), row(&self.padded[1..]), row(&self.padded[2..]));
        let [[south, north], [back, front]] = self.beside;
        let (south, north, f) = (row(south), row(north), row(self.right_side));
        let (back, front) = if D == 3 { (row(back), row(front)) } else { (south, north) };
        let out = &mut out[start..][..len];
        for i in 0..len {
            let around = [west[i], east[i], south[i], north[i], back[i], front[i]];
            out[i] = rule(i, Neighbourhood { here: here[i], around, f: f[i] });
        }
    }
}

#[inline(always)]
fn part(values: &[f64], start: usize, len: usize) -> &[f64] {
    &values[start..][..len]
}
