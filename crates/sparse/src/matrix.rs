//! A square matrix of blocks, in compressed rows.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use algebra::block::axpy;
use algebra::parallel;

use crate::block::Block;
use crate::{Coupling, Halo, Values, WIDTH};

/// Threads make so many rows at a time.
const BATCH: usize = 4096;

/// A sparse matrix that couples nodes, built row by row. An unknown whose row and column are zero
/// is not in use: what a solve gives for it means nothing.
#[derive(Clone, Debug)]
pub struct BlockMatrix {
    /// Where each row begins, and where the last one ends.
    starts: Vec<usize>,
    /// The place of each row's diagonal.
    diagonals: Vec<usize>,
    columns: Vec<u32>,
    blocks: Vec<Block>,
    unknowns: usize,
    halo: Arc<Halo>,
}

impl BlockMatrix {
    /// A matrix with no rows yet, for nodes that use the first so many of their [`Values`].
    pub fn new(unknowns: usize) -> Self {
        let unknowns = unknowns.clamp(1, WIDTH);
        Self {
            starts: vec![0],
            diagonals: vec![],
            columns: vec![],
            blocks: vec![],
            unknowns,
            halo: Arc::default(),
        }
    }

    /// This rank's rows of a larger matrix. Columns beyond its own nodes are those of the halo.
    #[must_use]
    pub fn with_halo(self, halo: Arc<Halo>) -> Self {
        Self { halo, ..self }
    }

    pub(crate) fn halo(&self) -> &Halo {
        &self.halo
    }

    /// The number of rows on all ranks. Collective.
    pub(crate) fn total_nodes(&self) -> usize {
        self.halo.ranks().sums([self.nodes() as f64])[0] as usize
    }

    /// The rows of all ranks in turn. Collective.
    pub(crate) fn gathered(&self) -> Cow<'_, Self> {
        if self.halo.ranks().is_alone() {
            return Cow::Borrowed(self);
        }
        let (numbers, mut own) = (self.halo.numbers_in_all(self.nodes()), Vec::new());
        for row in 0..self.nodes() {
            for (column, block) in self.entries(self.whole(row)) {
                own.extend([numbers[row] as f64, numbers[column] as f64]);
                own.extend(block.coupling().as_flattened());
            }
        }
        let (all, _) = self.halo.ranks().concatenated(&own);
        let term = |entry: &[f64; 2 + WIDTH * WIDTH]| {
            (entry[1] as usize, std::array::from_fn(|k| entry[2..].as_chunks().0[k]))
        };
        let mut whole = Self::new(self.unknowns);
        for row in all.as_chunks().0.chunk_by(|a: &[f64; 2 + WIDTH * WIDTH], b| a[0] == b[0]) {
            whole.push_row(&mut row.iter().map(term).collect());
        }
        Cow::Owned(whole)
    }

    /// A matrix of so many rows, made side by side. `row` gives the terms of one, as for
    /// [`Self::push_row`].
    pub fn from_rows(
        unknowns: usize,
        nodes: usize,
        row: impl Fn(usize, &mut Vec<(usize, Coupling)>) + Sync,
    ) -> Self {
        let mut whole = Self::new(unknowns);
        let mut batches = vec![Self::new(unknowns); parallel::useful_threads(nodes)];
        while whole.nodes() < nodes {
            let firsts = (whole.nodes()..nodes).step_by(BATCH);
            parallel::for_each(firsts.zip(&mut batches), |(first, batch)| {
                let mut terms = Vec::new();
                for node in first..nodes.min(first + BATCH) {
                    row(node, &mut terms);
                    batch.push_row_of(node, &mut terms);
                }
            });
            if whole.nodes() == 0 {
                // Growing would copy the blocks, since they are aligned. Spare room costs nothing.
                let per_row = batches[0].blocks.len().div_ceil(batches[0].nodes());
                _ = whole.blocks.try_reserve(2 * per_row * nodes);
            }
            batches.iter_mut().for_each(|batch| whole.append(batch));
        }
        whole
    }

    /// Takes the rows of a batch.
    fn append(&mut self, batch: &mut Self) {
        let before = self.blocks.len();
        self.starts.extend(batch.starts.drain(1..).map(|place| before + place));
        self.diagonals.extend(batch.diagonals.drain(..).map(|place| before + place));
        self.columns.append(&mut batch.columns);
        self.blocks.append(&mut batch.blocks);
    }

    /// Adds a row, and empties `terms`: nodes and their couplings, in any order and with repeats.
    /// Solvers panic if a node never gets a row of its own.
    pub fn push_row(&mut self, terms: &mut Vec<(usize, Coupling)>) {
        self.push_row_of(self.nodes(), terms);
    }

    fn push_row_of(&mut self, row: usize, terms: &mut Vec<(usize, Coupling)>) {
        terms.push((row, [[0.0; WIDTH]; WIDTH]));
        terms.sort_by_key(|term| term.0);
        for repeats in terms.chunk_by(|a, b| a.0 == b.0) {
            let (column, mut sum) = repeats[0];
            for (_, term) in &repeats[1..] {
                (0..WIDTH).for_each(|k| axpy(&mut sum[k], 1.0, &term[k]));
            }
            self.diagonals.extend((column == row).then_some(self.blocks.len()));
            self.columns.push(column as u32);
            self.blocks.push(Block::new(&sum));
        }
        self.starts.push(self.blocks.len());
        terms.clear();
    }

    /// The number of rows.
    pub fn nodes(&self) -> usize {
        self.diagonals.len()
    }

    /// Takes the product with `x` from `out`.
    ///
    /// # Panics
    /// If `x` is too short, or `out` too long.
    pub fn subtract_product(&self, x: &[Values], out: &mut [Values]) {
        let mut halo = Vec::new();
        self.halo.fetch(x, &mut halo);
        parallel::update(
            out,
            #[inline(always)]
            |row, out| axpy(out, -1.0, &self.row_times(row, x, &halo)),
        );
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.unknowns
    }

    #[inline(always)]
    pub(crate) fn whole(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline(always)]
    pub(crate) fn lower(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.diagonals[row]
    }

    #[inline(always)]
    pub(crate) fn upper(&self, row: usize) -> Range<usize> {
        self.diagonals[row] + 1..self.starts[row + 1]
    }

    pub(crate) fn diagonal(&self, row: usize) -> &Block {
        &self.blocks[self.diagonals[row]]
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Option<&Block> {
        let place = self.columns[self.whole(row)].binary_search(&(column as u32)).ok()?;
        Some(&self.blocks[self.starts[row] + place])
    }

    /// The column and the block at each of some places.
    #[inline(always)]
    pub(crate) fn entries(&self, places: Range<usize>) -> impl Iterator<Item = (usize, &Block)> {
        let columns = self.columns[places.clone()].iter().map(|&column| column as usize);
        columns.zip(&self.blocks[places])
    }

    /// The product of one row with `x` and its values in the halo.
    #[inline(always)]
    pub(crate) fn row_times(&self, row: usize, x: &[Values], halo: &[Values]) -> Values {
        let mut sum = [0.0; WIDTH];
        for (column, block) in self.entries(self.whole(row)) {
            axpy(
                &mut sum,
                1.0,
                &block.times(x.get(column).unwrap_or_else(|| &halo[column - x.len()])),
            );
        }
        sum
    }
}
