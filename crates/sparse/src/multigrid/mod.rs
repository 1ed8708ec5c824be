//! Algebraic multigrid by plain aggregation, with all unknowns of a node treated together.

mod aggregation;
mod ilu;

use algebra::block::axpy;
use algebra::parallel;

use crate::{BlockMatrix, Lu, MemoryError, Values, WIDTH};
use ilu::Ilu;

/// Aggregates are of up to eight nodes.
const PASSES: usize = 3;
/// A level that keeps more than this fraction of the nodes is not worth having.
const LEAST_GAIN: f64 = 0.45;

/// A W-cycle, smoothed by incomplete LU. The equations must be balances, which can be added.
#[derive(Debug)]
pub struct Multigrid {
    levels: Vec<AmgLevel>,
    coarsest: Lu,
}

#[derive(Debug)]
struct AmgLevel {
    matrix: BlockMatrix,
    smoother: Ilu,
    /// The node of the next level that holds each of these.
    parents: Vec<u32>,
    /// Scratch.
    right_side: Vec<Values>,
    change: Vec<Values>,
    coarse: Vec<Values>,
    halo: Vec<Values>,
}

impl Multigrid {
    /// Makes levels down to one of at most `coarsest` nodes, which is factored. Each level more
    /// costs iterations.
    ///
    /// # Errors
    /// If the factors of the coarsest do not fit in memory.
    pub fn new(mut matrix: BlockMatrix, coarsest: usize) -> Result<Self, MemoryError> {
        let mut levels = Vec::new();
        while matrix.total_nodes() > coarsest {
            let (coarse, parents) = aggregation::coarsen(&matrix, PASSES);
            if coarse.total_nodes() as f64 > LEAST_GAIN * matrix.total_nodes() as f64 {
                break;
            }
            let zeros = |matrix: &BlockMatrix| vec![[0.0; WIDTH]; matrix.nodes()];
            levels.push(AmgLevel {
                smoother: Ilu::new(&matrix),
                parents,
                right_side: zeros(&matrix),
                change: zeros(&matrix),
                coarse: zeros(&coarse),
                halo: Vec::new(),
                matrix: std::mem::replace(&mut matrix, coarse),
            });
        }
        Ok(Self { levels, coarsest: Lu::new(&matrix)? })
    }

    /// Replaces a right side by the result of one cycle, which is linear in it.
    ///
    /// # Panics
    /// If it has not one entry for each node.
    pub fn solve(&mut self, vector: &mut [Values]) {
        cycle(&mut self.levels, &mut self.coarsest, vector, 1);
    }
}

fn cycle(levels: &mut [AmgLevel], coarsest: &mut Lu, vector: &mut [Values], visits: usize) {
    let Some((level, coarser)) = levels.split_first_mut() else { return coarsest.solve(vector) };
    let AmgLevel { matrix, smoother, parents, right_side, change, coarse, halo } = level;
    parallel::copy(right_side, vector);
    smoother.solve(matrix, vector);
    let mut residual = |solution: &[Values], out: &mut [Values]| {
        matrix.halo().fetch(solution, halo);
        parallel::update(
            out,
            #[inline(always)]
            |row, out| {
                *out = right_side[row];
                axpy(out, -1.0, &matrix.row_times(row, solution, halo));
            },
        );
    };
    for _ in 0..visits {
        residual(vector, change);
        coarse.fill([0.0; WIDTH]);
        change.iter().zip(&*parents).for_each(|(r, &k)| axpy(&mut coarse[k as usize], 1.0, r));
        cycle(coarser, coarsest, coarse, 2);
        parallel::zip(vector, parents, |x, &k| axpy(x, 1.0, &coarse[k as usize]));
        residual(vector, change);
        smoother.solve(matrix, change);
        parallel::zip(vector, change, |x, change| axpy(x, 1.0, change));
    }
}
