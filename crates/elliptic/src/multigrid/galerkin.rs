//! The matrix of the next coarser level: semi-coarsening, and a lumped Galerkin product.
//!
//! Only the shortest cells are merged, in whichever direction they lie. Those carry the strongest
//! couplings, which are the ones along which a point smoother smooths. So one smoother serves any
//! stretching, any aspect ratio and any number of cells.

use std::array::from_fn;

use grid_core::End;

use super::grid1d::{Coarsening, Grid1d};
use super::matrix::{Index, LevelMatrix, SpanKind, State, Stencil};

/// Pairs of cells up to this many times as long as the shortest pair are merged.
const MERGE_RATIO: f64 = 1.6;

/// The coarser matrix, unless no direction can be coarsened. Alternate `from` between levels, so
/// that the cell left over from an odd count is merged next.
pub(super) fn coarsen<const D: usize>(
    fine: &LevelMatrix<D>,
    from: End,
) -> Option<(LevelMatrix<D>, [Coarsening; D])> {
    let limit =
        MERGE_RATIO * fine.axes.iter().filter_map(Grid1d::shortest_merger).reduce(f64::min)?;
    let mut coarse = None;
    let coarsenings = from_fn(|d| match fine.axes[d].coarsened(limit, from) {
        Some((axis, coarsening)) => {
            coarse = Some(coarsen_along(coarse.as_ref().unwrap_or(fine), d, axis, &coarsening));
            coarsening
        }
        None => Coarsening::identity(fine.axes[d].count()),
    });
    Some((coarse?, coarsenings))
}

fn coarsen_along<const D: usize>(
    fine: &LevelMatrix<D>,
    d: usize,
    axis: Grid1d,
    coarsening: &Coarsening,
) -> LevelMatrix<D> {
    let mut axes = fine.axes.clone();
    axes[d] = axis;
    let mark = |row: Index<D>, flags: &mut [bool]| {
        let children =
            if d == 0 { [(0, 0.0), (0, 1.0), (0, 0.0)] } else { coarsening.children[row[d]] };
        let spans =
            children.iter().filter(|c| c.1 > 0.0).flat_map(|c| fine.spans(with(row, d, c.0)));
        for span in spans.filter(|span| span.kind != SpanKind::Regular) {
            for node in span.nodes.clone() {
                let parents =
                    if d == 0 { coarsening.parents[node].map(|p| p.0) } else { [node; 2] };
                parents.into_iter().for_each(|parent| flags[parent] = true);
            }
        }
    };
    LevelMatrix::new(axes, mark, |index| coarse_state(fine, d, coarsening, index))
}

/// The Galerkin product with linear interpolation along `d`, lumped back to the nearest neighbours.
fn coarse_state<const D: usize>(
    fine: &LevelMatrix<D>,
    d: usize,
    coarsening: &Coarsening,
    index: Index<D>,
) -> State<D> {
    let [below, (centre, _), above] = coarsening.children[index[d]];
    let state = |node: usize| fine.state(with(index, d, node));
    let (mut stencil, is_blanked) = match state(centre) {
        State::Dirichlet => return State::Dirichlet,
        State::Blanked => (Stencil::EMPTY, true),
        State::Active(stencil) => (stencil, false),
    };
    let is_collapsed = coarsening.children.len() == 1;
    for (near, (node, weight)) in [below, above].into_iter().enumerate().filter(|c| c.1.1 > 0.0) {
        let far = 1 - near;
        let child = match state(node) {
            State::Active(child) => child,
            State::Dirichlet => {
                stencil.dirichlet[d][near] += std::mem::take(&mut stencil.couplings[d][near]);
                continue;
            }
            State::Blanked => continue,
        };
        stencil.mass += weight * child.mass;
        stencil.robin += weight * child.robin;
        for (other, end) in (0..D).filter(|&other| other != d).flat_map(|o| [(o, 0), (o, 1)]) {
            stencil.couplings[other][end] += weight * child.couplings[other][end];
            stencil.dirichlet[other][end] += weight * child.dirichlet[other][end];
        }
        // Seen from the child, this node lies toward `far`.
        let (inner, outer) = (child.couplings[d][far], child.couplings[d][near]);
        let dirichlet = child.dirichlet[d][0] + child.dirichlet[d][1];
        if is_collapsed {
            (stencil.couplings[d], stencil.robin) = ([0.0; 2], stencil.robin + dirichlet);
        } else if dirichlet > 0.0 && !is_blanked {
            // Interpolation is not linear across a Dirichlet boundary: eliminate the child.
            stencil.couplings[d][near] = inner * outer / child.along(d);
            stencil.dirichlet[d][near] += inner * dirichlet / child.along(d);
        } else {
            stencil.couplings[d][near] = inner * (1.0 - weight).powi(2) + outer * weight.powi(2);
            stencil.dirichlet[d][near] += weight.powi(2) * dirichlet;
        }
    }
    State::Active(stencil)
}

fn with<const D: usize>(mut index: Index<D>, d: usize, node: usize) -> Index<D> {
    index[d] = node;
    index
}
