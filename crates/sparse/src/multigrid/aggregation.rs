//! Merging nodes in pairs, each with its most strongly coupled neighbour on the same rank (Notay 2010).

use crate::BlockMatrix;

/// A node stays single rather than join one that is coupled by less than this fraction of its most.
const WEAK: f32 = 0.25;
const SINGLE: u32 = u32::MAX;

/// The matrix of aggregates of up to 2^`passes` nodes, and the aggregate of each node.
pub(super) fn coarsen(matrix: &BlockMatrix, passes: usize) -> (BlockMatrix, Vec<u32>) {
    let (mut coarse, mut parents) = merge_pairs(matrix);
    for _ in 1..passes {
        let grandparents;
        (coarse, grandparents) = merge_pairs(&coarse);
        parents.iter_mut().for_each(|parent| *parent = grandparents[*parent as usize]);
    }
    (coarse, parents)
}

/// The equations of a pair are added, and its unknowns are the same.
fn merge_pairs(matrix: &BlockMatrix) -> (BlockMatrix, Vec<u32>) {
    let (mut parents, mut pairs) = (vec![SINGLE; matrix.nodes()], Vec::new());
    for node in 0..matrix.nodes() {
        if parents[node] == SINGLE {
            let pair = [Some(node), partner(matrix, node, &parents)];
            pair.iter().flatten().for_each(|&member| parents[member] = pairs.len() as u32);
            pairs.push(pair);
        }
    }
    let (halo, places) = matrix.halo().merged(&parents);
    let parent = |node: usize| match parents.get(node) {
        Some(&own) => own as usize,
        None => pairs.len() + places[node - parents.len()],
    };
    let coarse = BlockMatrix::from_rows(matrix.unknowns(), pairs.len(), |pair, terms| {
        let entries =
            pairs[pair].into_iter().flatten().flat_map(|row| matrix.entries(matrix.whole(row)));
        terms.extend(entries.map(|(column, block)| (parent(column), block.coupling())));
    });
    (coarse.with_halo(halo.into()), parents)
}

/// The strength of a coupling is that of the node's last unknown in use.
fn partner(matrix: &BlockMatrix, node: usize, parents: &[u32]) -> Option<usize> {
    let k = (0..matrix.unknowns()).rfind(|&k| matrix.diagonal(node).0[k][k] != 0.0)?;
    let strengths = || {
        let others = matrix.entries(matrix.whole(node)).filter(|entry| entry.0 != node);
        others.map(|(column, block)| (column, -block.0[k][k]))
    };
    let most = strengths().map(|entry| entry.1).fold(0.0, f32::max);
    let free =
        strengths().filter(|entry| parents.get(entry.0) == Some(&SINGLE) && entry.1 > WEAK * most);
    // Near ties go to the first, so that rounding does not break up a regular pattern.
    free.reduce(|best, next| if next.1 > 1.05 * best.1 { next } else { best }).map(|best| best.0)
}
