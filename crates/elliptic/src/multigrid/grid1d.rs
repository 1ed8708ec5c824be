//! The 1D grid along one direction of a multigrid level, and its coarsening.

use std::ops::Range;

use grid_core::End;
use overset::discrete::Line;

/// The boundary conditions of a 1D grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ends {
    Periodic,
    /// The κ of ∂u/∂n + κu = 0 at each. An infinite one makes the condition Dirichlet.
    Robin([f64; 2]),
}

#[derive(Clone, Debug)]
pub(crate) struct Grid1d {
    pub(crate) ends: Ends,
    /// The width of each cell in the block's coordinate.
    widths: Vec<f64>,
    /// Its typical length in space.
    sizes: Vec<f64>,
    /// The width of the control volume of each node.
    pub(crate) volumes: Vec<f64>,
}

/// Linear interpolation from a coarser 1D grid (prolongation), and its transpose.
#[derive(Clone, Debug)]
pub(crate) struct Coarsening {
    /// For each fine node, the coarse nodes on either side and their weights.
    pub(crate) parents: Vec<[(usize, f64); 2]>,
    /// For each coarse node, the fine nodes below it, at it and above it, with the weight that it
    /// has in each. A weight of zero stands for none.
    pub(crate) children: Vec<[(usize, f64); 3]>,
}

impl Grid1d {
    pub(crate) fn new(line: &Line, ends: Ends, scale: impl Fn(isize) -> f64) -> Self {
        let cells = 0..line.axis().cells() as isize;
        let sizes = cells.clone().map(|cell| line.cell_width(cell) * scale(cell)).collect();
        Self::of_cells(ends, cells.map(|cell| line.cell_width(cell)).collect(), sizes)
    }

    fn of_cells(ends: Ends, widths: Vec<f64>, sizes: Vec<f64>) -> Self {
        let count = widths.len() + usize::from(ends != Ends::Periodic);
        let mut volumes = vec![0.0; count];
        for (cell, width) in widths.iter().enumerate() {
            volumes[cell] += 0.5 * width;
            volumes[(cell + 1) % count] += 0.5 * width;
        }
        Self { ends, widths, sizes, volumes }
    }

    pub(crate) fn count(&self) -> usize {
        self.volumes.len()
    }

    fn cell(&self, node: usize, end: End) -> Option<usize> {
        let cells = self.widths.len();
        let wrapped = (self.ends == Ends::Periodic && cells > 0).then(|| cells - 1);
        end.pick(node.checked_sub(1).or(wrapped), (node < cells).then_some(node))
    }

    /// The next node toward an end, if there is one.
    pub(crate) fn neighbour(&self, node: usize, end: End) -> Option<usize> {
        self.cell(node, end).map(|cell| end.pick(cell, (cell + 1) % self.count()))
    }

    /// The conductance, 1/h, to the next node toward an end.
    pub(crate) fn conductance(&self, node: usize, end: End) -> f64 {
        self.cell(node, end).map_or(0.0, |cell| self.widths[cell].recip())
    }

    /// The κ of the ends at which a node lies.
    pub(crate) fn robin(&self, node: usize) -> f64 {
        let Ends::Robin([low, high]) = self.ends else { return 0.0 };
        (if node == 0 { low } else { 0.0 }) + if node + 1 == self.count() { high } else { 0.0 }
    }

    /// The diagonal that this direction gives a node, per unit volume.
    pub(crate) fn diagonal(&self, node: usize) -> f64 {
        (self.conductance(node, End::Low) + self.conductance(node, End::High)) / self.volumes[node]
    }

    fn dirichlet_ends(&self) -> usize {
        let Ends::Robin(kappas) = self.ends else { return 0 };
        kappas.iter().filter(|kappa| kappa.is_infinite()).count()
    }

    /// The shortest cell that coarsening can make, if the grid can be coarsened.
    pub(crate) fn shortest_merger(&self) -> Option<f64> {
        match (self.sizes.as_slice(), self.dirichlet_ends()) {
            ([], _) | ([_], 1) | ([_] | [_, _], 2) => None,
            ([only], _) => Some(2.0 * only),
            (sizes, _) => sizes.windows(2).map(|pair| pair[0] + pair[1]).reduce(f64::min),
        }
    }

    /// Merges pairs of cells that are together no longer than `limit`, starting from one end.
    pub(crate) fn coarsened(&self, limit: f64, from: End) -> Option<(Self, Coarsening)> {
        if !(self.shortest_merger()? <= limit) {
            return None;
        }
        if self.count() == 2 {
            return Some(self.collapsed());
        }
        let mut is_dropped = vec![false; self.widths.len() + 1];
        for step in 1..self.widths.len() {
            let node = from.pick(step, self.widths.len() - step);
            let is_free = !is_dropped[node - 1] && !is_dropped[node + 1];
            is_dropped[node] = is_free && self.sizes[node - 1] + self.sizes[node] <= limit;
        }
        let kept: Vec<usize> = (0..is_dropped.len()).filter(|&node| !is_dropped[node]).collect();
        let merged =
            |cells: &[f64]| kept.windows(2).map(|k| cells[k[0]..k[1]].iter().sum()).collect();
        let coarse = Self::of_cells(self.ends, merged(&self.widths), merged(&self.sizes));
        let mut parents = Vec::with_capacity(self.count());
        let mut children = Vec::from_iter(
            kept[..coarse.count()].iter().map(|&node| [(node, 0.0), (node, 1.0), (node, 0.0)]),
        );
        for (low, &node) in kept[..coarse.count()].iter().enumerate() {
            parents.push([(low, 1.0), (low, 0.0)]);
            if is_dropped.get(node + 1) == Some(&true) {
                let (high, fraction) =
                    ((low + 1) % coarse.count(), self.widths[node] / coarse.widths[low]);
                parents.push([(low, 1.0 - fraction), (high, fraction)]);
                (children[low][2], children[high][0]) =
                    ((node + 1, 1.0 - fraction), (node + 1, fraction));
            }
        }
        Some((coarse, Coarsening { parents, children }))
    }

    /// One node for two. A thin slab then goes on coarsening along its other directions.
    fn collapsed(&self) -> (Self, Coarsening) {
        let volumes = vec![self.volumes.iter().sum()];
        let parents = vec![[(0, 1.0), (0, 0.0)]; 2];
        (
            Self { ends: self.ends, widths: Vec::new(), sizes: Vec::new(), volumes },
            Coarsening { parents, children: vec![[(0, 0.0), (0, 1.0), (1, 1.0)]] },
        )
    }
}

impl Coarsening {
    pub(crate) fn identity(count: usize) -> Self {
        Self {
            parents: (0..count).map(|node| [(node, 1.0), (node, 0.0)]).collect(),
            children: (0..count).map(|node| [(node, 0.0), (node, 1.0), (node, 0.0)]).collect(),
        }
    }

    /// How many coarse nodes lie before a fine one.
    pub(crate) fn kept_before(&self, node: usize) -> usize {
        self.children.partition_point(|children| children[1].0 < node)
    }

    /// Flags the coarse nodes that give the values of the flagged fine ones.
    pub(crate) fn parents_of(&self, flags: &[bool]) -> Vec<bool> {
        let mut is_parent = vec![false; self.children.len()];
        let parents = self.parents.iter().zip(flags).filter(|pair| *pair.1).flat_map(|pair| pair.0);
        parents.for_each(|parent| is_parent[parent.0] = true);
        is_parent
    }

    /// Whether the coarse grid lacks a node.
    pub(crate) fn drops(&self, node: usize) -> bool {
        self.children[self.parents[node][0].0][1].0 != node
    }
}

/// The longest run of indices below `count` that all `qualify`, each `joins` the next.
pub(super) fn longest_run(
    count: usize,
    qualifies: impl Fn(usize) -> bool,
    joins: impl Fn(usize) -> bool,
) -> Range<usize> {
    let (mut longest, mut start) = (0..0, 0);
    for k in 0..count {
        if !qualifies(k) {
            start = k + 1;
            continue;
        }
        if k > start && !joins(k - 1) {
            start = k;
        }
        if k + 1 - start > longest.len() {
            longest = start..k + 1;
        }
    }
    longest
}
