//! Whether the overlaps join the domains into one well-posed problem.
//!
//! Only velocities pass between domains, so each connected overlap carries its own free jump in the
//! pressure (§2). Along a chain of overlaps that is harmless. Around a ring the jumps need not
//! cancel, and would drive an arbitrary flux, unless triple overlaps fill the ring in.

use std::collections::BTreeSet;

use grid_core::{Point, indices};

use super::Layout;
use crate::domain::Span;
use crate::error::{Error, PointFault};

/// Nodes this close belong to one overlap, so that a thin wedge does not fall into pieces.
const REACH: usize = 2;
/// A piece with fewer nodes, beside a larger one, is the stray tip of such a wedge.
const LEAST_NODES: usize = 4;

/// The overlap of two domains, with its connected pieces numbered on the finer grid.
struct Overlap<'a> {
    pair: [usize; 2],
    layout: &'a Layout,
    piece_at: Vec<Option<usize>>,
}

/// A connected overlap: an edge between two domains.
struct Piece {
    pair: [usize; 2],
    position: Point<2>,
}

pub(crate) fn check_topology(layouts: &[Layout]) -> Result<(), Error> {
    let mut pieces = Vec::new();
    let pairs = indices([layouts.len(); 2]).filter(|[a, b]| a < b);
    let overlaps: Vec<_> =
        pairs.filter_map(|pair| Overlap::new(pair, layouts, &mut pieces)).collect();

    // The pieces of a spanning tree have no freedom left; each triple overlap removes some more.
    let mut constraints = Vec::new();
    let mut joined = BTreeSet::from([0]);
    while let Some(k) = pieces
        .iter()
        .position(|piece| joined.contains(&piece.pair[0]) != joined.contains(&piece.pair[1]))
    {
        joined.extend(pieces[k].pair);
        constraints.push(BTreeSet::from([k]));
    }
    if let Some(domain) = (0..layouts.len()).find(|domain| !joined.contains(domain)) {
        return Err(PointFault::Isolated.at(domain, layouts[domain].grid.node([0, 0])));
    }
    if constraints.len() < pieces.len() {
        constraints.extend(triangles(layouts, &overlaps));
    }
    match first_free(constraints, pieces.len()).map(|k| &pieces[k]) {
        Some(piece) => {
            // The two halves of a parted domain only seem to close a ring.
            let parted = |k: usize| Some(PointFault::Parted.at(k, layouts[k].parting_hole()?));
            let ring = || PointFault::Ring.at(piece.pair[1], piece.position);
            Err(piece.pair.into_iter().find_map(parted).unwrap_or_else(ring))
        }
        None => Ok(()),
    }
}

/// The sets of three pieces that meet at some node.
fn triangles(layouts: &[Layout], overlaps: &[Overlap]) -> BTreeSet<BTreeSet<usize>> {
    let mut triangles = BTreeSet::new();
    let nodes =
        layouts.iter().flat_map(|layout| layout.own_nodes().map(|node| layout.grid.node(node)));
    for position in nodes {
        let inside: Vec<_> =
            (0..layouts.len()).filter(|&k| layouts[k].depth(position) > 0.0).collect();
        let piece = |pair: [usize; 2]| {
            overlaps.iter().find(|found| found.pair == pair)?.piece_near(position)
        };
        for triple in indices([inside.len(); 3]).filter(|[a, b, c]| a < b && b < c) {
            let [a, b, c] = triple.map(|k| inside[k]);
            triangles.extend(
                [[a, b], [b, c], [a, c]].map(piece).into_iter().collect::<Option<BTreeSet<_>>>(),
            );
        }
    }
    triangles
}

/// The first unknown that the sums leave undetermined, by elimination modulo two.
fn first_free(sums: Vec<BTreeSet<usize>>, unknowns: usize) -> Option<usize> {
    let mut pivots: Vec<Option<BTreeSet<usize>>> = vec![None; unknowns];
    for mut sum in sums {
        while let Some(&first) = sum.first() {
            match &pivots[first] {
                Some(pivot) => sum = &sum ^ pivot,
                None => pivots[first] = Some(std::mem::take(&mut sum)),
            }
        }
    }
    pivots.iter().position(Option::is_none)
}

impl<'a> Overlap<'a> {
    /// Adds the overlap's pieces to `pieces`, if there are any.
    fn new(pair: [usize; 2], layouts: &'a [Layout], pieces: &mut Vec<Piece>) -> Option<Self> {
        let [first, second] = pair.map(|domain| &layouts[domain]);
        let shared = |layout: &Layout| -> Vec<[usize; 2]> {
            let is_shared = |&node: &[usize; 2]| {
                let position = layout.grid.node(node);
                first.depth(position) > 0.0 && second.depth(position) > 0.0
            };
            layout.own_nodes().filter(is_shared).collect()
        };
        let (layout, nodes) = [first, second]
            .map(|layout| (layout, shared(layout)))
            .into_iter()
            .max_by_key(|found| found.1.len())?;
        let mut unvisited = vec![false; layout.node_count()];
        nodes.iter().for_each(|&node| unvisited[layout.place(node)] = true);
        let mut regions: Vec<_> =
            nodes.iter().map(|&seed| flood(layout, seed, &mut unvisited)).collect();
        let least = regions.iter().map(Vec::len).max()?.min(LEAST_NODES);
        regions.retain(|region| region.len() >= least);

        let mut piece_at = vec![None; layout.node_count()];
        for region in regions {
            region.iter().for_each(|&node| piece_at[layout.place(node)] = Some(pieces.len()));
            pieces.push(Piece { pair, position: layout.grid.node(region[0]) });
        }
        Some(Self { pair, layout, piece_at })
    }

    fn piece_near(&self, position: Point<2>) -> Option<usize> {
        let (grid, at) = (&self.layout.grid, self.layout.grid.locate(position)?);
        let nearest = [0, 1].map(|d| grid.axes()[d].nearest_node(at[d]));
        neighbourhood(self.layout, nearest).find_map(|node| self.piece_at[self.layout.place(node)])
    }
}

/// Visits, and returns, the unvisited nodes connected to `seed`.
fn flood(layout: &Layout, seed: [usize; 2], unvisited: &mut [bool]) -> Vec<[usize; 2]> {
    let mut visit = |node: &[usize; 2]| std::mem::take(&mut unvisited[layout.place(*node)]);
    let mut region: Vec<_> = Some(seed).filter(&mut visit).into_iter().collect();
    let mut next = 0;
    while let Some(&node) = region.get(next) {
        region.extend(neighbourhood(layout, node).filter(&mut visit));
        next += 1;
    }
    region
}

fn neighbourhood(layout: &Layout, [i, j]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    let ([nx, ny], wraps) = (layout.domain.cells, layout.span() == Some(Span::Whole));
    indices([2 * REACH + 1; 2]).filter_map(move |[a, b]| {
        let row = if wraps { (j + b + ny - REACH) % ny } else { (j + b).checked_sub(REACH)? };
        Some([(i + a).checked_sub(REACH)?, row]).filter(|&[i, j]| i <= nx && j <= ny)
    })
}
