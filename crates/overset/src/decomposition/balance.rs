//! Load balancing: where to cut each block, so that the ranks get equal numbers of active nodes.

use std::array::from_fn;

use ranks::Ranks;

use crate::grid::{Block, Partition, Runs};

/// A piece is at least so many nodes thick. It then holds all that its boundary conditions read
/// along their normals.
const LEAST_THICKNESS: usize = 8;
/// What a cut adds to the work on either side of it, in nodes of thickness: along the last
/// direction, and along one whose cuts also break up the planes in memory.
const CUT_COST: [f64; 2] = [2.0, 6.0];

/// Partitions every block among all the ranks. `active` are the nodes of the whole grid.
pub(crate) fn partition_blocks<const D: usize>(
    blocks: &mut [Block<D>],
    active: &Runs<D>,
    ranks: &Ranks,
) {
    let mut first_owner = 0;
    for (number, block) in blocks.iter_mut().enumerate() {
        let mut work = block.layout().shape().map(|count| vec![0; count]);
        for run in active.iter().filter(|run| run.block == number) {
            (1..D).for_each(|d| work[d][run.first[d] as usize] += run.len);
        }
        block.partition = balanced(ranks, &work, first_owner);
        first_owner = (first_owner + block.partition.pieces()) % ranks.count();
    }
}

/// Pieces of about equal work, given that in each layer across each direction. There are fewer
/// than ranks if the block is too thin for more.
fn balanced<const D: usize>(
    ranks: &Ranks,
    work: &[Vec<usize>; D],
    first_owner: usize,
) -> Partition<D> {
    let most = |d: usize| if d == 0 { 1 } else { (work[d].len() / LEAST_THICKNESS).max(1) };
    let thickness = |d: usize, pieces: usize| {
        let cuts = (pieces - 1).min(2) as f64;
        work[d].len() as f64 / pieces as f64 + cuts * CUT_COST[D - 1 - d.max(1)]
    };
    let choices = (1..=most(D - 2).min(ranks.count())).map(|across| {
        let along = most(D - 1).min(ranks.count() / across);
        from_fn(|d| {
            if d == D - 1 {
                along
            } else if d == D - 2 {
                across
            } else {
                1
            }
        })
    });
    let cost = |pieces: &[usize; D]| (0..D).map(|d| thickness(d, pieces[d])).product::<f64>();
    let pieces = choices.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or([1; D]);
    Partition::new(ranks.clone(), from_fn(|d| even_cuts(&work[d], pieces[d])), first_owner)
}

fn even_cuts(work: &[usize], pieces: usize) -> Vec<usize> {
    let (total, mut cuts): (usize, _) = (work.iter().sum(), vec![0]);
    let (mut next, mut done) = (0, 0);
    for piece in 1..pieces {
        let earliest = cuts[piece - 1] + LEAST_THICKNESS;
        let latest = work.len() - (pieces - piece) * LEAST_THICKNESS;
        while next < earliest || next < latest && (done + work[next] / 2) * pieces < total * piece {
            done += work[next];
            next += 1;
        }
        cuts.push(next);
    }
    cuts.push(work.len());
    cuts
}
