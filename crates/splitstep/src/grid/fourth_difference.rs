//! δ⁴u along a grid line, at either order. It reads no ghost and no hole: beside one it is the third
//! difference of [`fourth_difference`].

use std::array::from_fn;

use grid_core::resolution::fourth_difference;
use overset::discrete::Line;
use overset::{Composite, Run};

#[derive(Debug)]
pub(crate) struct FourthDifference<const D: usize> {
    /// For each block, direction and tap: the weight at each node that has all four neighbours.
    taps: Vec<[[Vec<f64>; 5]; D]>,
}

impl<const D: usize> FourthDifference<D> {
    pub(super) fn new(grid: &Composite<D>) -> Self {
        let taps = |line: &Line| {
            let all: Vec<_> =
                (0..line.count() as isize).map(|k| weights(line, k, [true; 2])).collect();
            from_fn(|tap| all.iter().map(|weights| weights[tap]).collect())
        };
        Self {
            taps: grid.blocks().iter().map(|block| block.lines().each_ref().map(taps)).collect(),
        }
    }

    /// Sets `out` to δ⁴ of each component on a piece, along direction `a`.
    pub(crate) fn apply<const N: usize>(
        &self,
        grid: &Composite<D>,
        piece: &Run<D>,
        a: usize,
        u: &[Vec<f64>; D],
        out: &mut [[f64; N]; D],
    ) {
        let block = &grid.blocks()[piece.block];
        let (line, stride) = (&block.lines()[a], block.layout().strides()[a]);
        let (first, count) = (piece.first[a] as usize, line.count());
        // The places whose neighbours all lie within the block.
        let inner = match a {
            0 => 2_usize.saturating_sub(first)..count.saturating_sub(first + 2).min(piece.len),
            _ if first >= 2 && first + 2 < count => 0..piece.len,
            _ => 0..0,
        };
        for (u, out) in u.iter().zip(&mut *out).filter(|_| !inner.is_empty()) {
            let (out, start) = (&mut out[inner.clone()], piece.start + inner.start);
            let here = &u[start..][..out.len()];
            out.fill(0.0);
            for tap in [0, 1, 3, 4] {
                let weights = &self.taps[piece.block][a][tap];
                let terms =
                    out.iter_mut().zip(here.iter().zip(&u[start + tap * stride - 2 * stride..]));
                if a == 0 {
                    let weights = &weights[first + inner.start..];
                    terms.zip(weights).for_each(|((out, (u, next)), w)| *out += w * (next - u));
                } else {
                    let w = weights[first];
                    terms.for_each(|(out, (u, next))| *out += w * (next - u));
                }
            }
        }
        let has_value = |slot: usize| grid.status()[slot].has_value();
        for (i, slot) in piece.slots().enumerate() {
            if inner.contains(&i) && has_value(slot - 2 * stride) && has_value(slot + 2 * stride) {
                continue;
            }
            let k = (first + if a == 0 { i } else { 0 }) as isize;
            let outer = [k - 2, k + 2].map(|j| {
                let j = line.wrap(j);
                let slot = slot.wrapping_add_signed((j - k) * stride as isize);
                ((0..count as isize).contains(&j) && has_value(slot)).then_some(slot)
            });
            let weights = match outer.map(|slot| slot.is_some()) {
                [true, true] => from_fn(|tap| self.taps[piece.block][a][tap][k as usize]),
                found => weights(line, k, found),
            };
            let slots = [
                outer[0].unwrap_or(slot),
                slot - stride,
                slot,
                slot + stride,
                outer[1].unwrap_or(slot),
            ];
            for (u, out) in u.iter().zip(&mut *out) {
                out[i] = (0..5).map(|tap| weights[tap] * (u[slots[tap]] - u[slot])).sum();
            }
        }
    }
}

/// At node `k`, with or without its second neighbour on each side.
fn weights(line: &Line, k: isize, [low, high]: [bool; 2]) -> [f64; 5] {
    let width = |cell: isize| {
        let cell = line.wrap(cell);
        line.cell_width(cell.clamp(0, line.axis().cells() as isize - 1))
    };
    let (below, above) = (-width(k - 1), width(k));
    let (first, last) = (low.then(|| below - width(k - 2)), high.then(|| above + width(k + 1)));
    fourth_difference(first, [below, 0.0, above], last)
}
