//! Fast transforms on one uniform box. They are exact at second order, and at fourth order away
//! from sides that are not periodic.

mod basis;

use std::sync::OnceLock;

use algebra::fft::Complex64;
use algebra::parallel::{for_each, useful_threads};
use grid_core::Side;
use ndarray::{ArrayViewMut2, ArrayViewMut3, Axis, Slice, Zip};
use overset::Layout;

use crate::system::BlockSetup;
use basis::{Basis, Parity, Way};

pub(crate) struct Transforms<const D: usize> {
    bases: Vec<Basis>,
    layout: Layout<D>,
    /// One for each thread.
    workspaces: Vec<Vec<Complex64>>,
}

impl<const D: usize> Transforms<D> {
    /// Nothing, unless the grid is one uniform box without Robin or mixed sides, on one rank.
    pub(crate) fn new(setups: &[BlockSetup<D>]) -> Option<Self> {
        let [setup] = setups else { return None };
        if !setup.block.partition().ranks().is_alone()
            || !setup.conditions.dirichlet_parts.is_empty()
        {
            return None;
        }
        let block = setup.block;
        let basis = |d: usize| {
            let mut ends = None;
            for side in Side::all::<D>().filter(|side| side.direction() == d) {
                let Some(condition) = setup.condition(side) else { continue };
                ends.get_or_insert([Parity::Odd; 2])[side.end().pick(0, 1)] =
                    match condition.robin_coefficient() {
                        None => Parity::Odd,
                        Some(0.0) => Parity::Even,
                        Some(_) => return None,
                    };
            }
            let line = &block.lines()[d];
            let spacing = line.uniform_spacing().filter(|_| !setup.is_curved())?;
            Some(Basis::new(line.axis().cells(), spacing, ends, block.order()))
        };
        let bases: Vec<Basis> = (0..D).map(basis).collect::<Option<_>>()?;
        let size = bases.iter().map(|b| b.unknowns.len() + b.scratch_len()).max()?;
        let threads = useful_threads(block.layout().slots().len());
        let workspaces = vec![vec![Complex64::ZERO; size]; threads];
        Some(Self { bases, layout: *block.layout(), workspaces })
    }

    /// Returns β.
    pub(crate) fn solve(&mut self, shift: f64, right_side: &[f64], solution: &mut [f64]) -> f64 {
        let Self { bases, layout, workspaces } = self;
        solution.copy_from_slice(right_side);
        let Some(mut unknowns) = unknowns(layout, bases, solution) else { return 0.0 };
        let (last, beta) = (&bases[D - 1], OnceLock::new());
        let periods: f64 = bases.iter().map(|basis| basis.period() as f64).product();
        for d in 0..D - 1 {
            along::<D>(d, &mut unknowns, workspaces, |_, lines, scratch| {
                bases[d].transform(Way::ToModes, lines, scratch);
            });
        }
        along::<D>(D - 1, &mut unknowns, workspaces, |[outer, inner], lines, scratch| {
            last.transform(Way::ToModes, lines, scratch);
            let middle = if D == 3 { bases[1].eigenvalues[outer] } else { 0.0 };
            let across = |k: usize| bases[0].eigenvalues.get(k).unwrap_or(&-1.0) + middle - shift;
            let (first, second) = (across(inner), across(inner + 1));
            let constant = lines[0].re;
            for (mode, along) in lines.iter_mut().zip(&last.eigenvalues) {
                mode.re /= (along + first) * periods;
                mode.im /= (along + second) * periods;
            }
            if last.eigenvalues[0] + first == 0.0 {
                (lines[0].re, _) = (0.0, beta.set(constant / periods));
            }
            last.transform(Way::ToNodes, lines, scratch);
        });
        for d in (0..D - 1).rev() {
            along::<D>(d, &mut unknowns, workspaces, |_, lines, scratch| {
                bases[d].transform(Way::ToNodes, lines, scratch);
            });
        }
        beta.into_inner().unwrap_or(0.0)
    }
}

/// The unknowns, indexed by z, y and x.
fn unknowns<'a, const D: usize>(
    layout: &Layout<D>,
    bases: &[Basis],
    values: &'a mut [f64],
) -> Option<ArrayViewMut3<'a, f64>> {
    let ghosts = layout.ghosts();
    let padded = |d: usize| layout.shape().get(d).map_or(1, |nodes| nodes + 2 * ghosts);
    let mut view = ArrayViewMut3::from_shape([2, 1, 0].map(padded), values).ok()?;
    for (d, Basis { unknowns, .. }) in bases.iter().enumerate() {
        view.slice_axis_inplace(
            Axis(2 - d),
            Slice::from(unknowns.start + ghosts..unknowns.end + ghosts),
        );
    }
    Some(view)
}

/// Applies `work` to the lines along `d`, in pairs that do not depend on the number of threads.
/// It is given the first line's indices in the other two directions, the slower one first.
fn along<const D: usize>(
    d: usize,
    values: &mut ArrayViewMut3<f64>,
    workspaces: &mut [Vec<Complex64>],
    work: impl Fn([usize; 2], &mut [Complex64], &mut [Complex64]) + Sync,
) {
    let mut values = values.view_mut().permuted_axes([[0, 1, 2], [0, 2, 1], [1, 2, 0]][d]);
    let split = Axis(3 - D);
    let each = values.len_of(split).div_ceil(workspaces.len()).next_multiple_of(2);
    let parts = values.axis_chunks_iter_mut(split, each).zip(workspaces).enumerate();
    for_each(parts, |(number, (mut part, workspace))| {
        let (lines, scratch) = workspace.split_at_mut(part.len_of(Axis(2)));
        for (outer, mut plane) in part.outer_iter_mut().enumerate() {
            for (inner, pair) in plane.axis_chunks_iter_mut(Axis(0), 2).enumerate() {
                let mut first = [outer, 2 * inner];
                first[split.index()] += number * each;
                as_complex(pair, lines, |lines| work(first, lines, scratch));
            }
        }
    });
}

/// Lends one or two lines to `work` as the real and imaginary parts of `lines`.
fn as_complex(
    mut pair: ArrayViewMut2<f64>,
    lines: &mut [Complex64],
    work: impl FnOnce(&mut [Complex64]),
) {
    let mut rows = pair.outer_iter_mut();
    match (rows.next(), rows.next()) {
        (Some(real), Some(imaginary)) => {
            Zip::from(&mut *lines)
                .and(&real)
                .and(&imaginary)
                .for_each(|z, &a, &b| (z.re, z.im) = (a, b));
            work(lines);
            Zip::from(&*lines).and(real).and(imaginary).for_each(|z, a, b| (*a, *b) = (z.re, z.im));
        }
        (Some(real), None) => {
            Zip::from(&mut *lines).and(&real).for_each(|z, &a| *z = a.into());
            work(lines);
            Zip::from(&*lines).and(real).for_each(|z, a| *a = z.re);
        }
        (None, _) => {}
    }
}
