//! The finite-volume matrix of one level, with 5 points in 2D and 7 in 3D. At each node,
//!
//! ```text
//! Σ coupling·(u_neighbour − u) − (dirichlet + robin + σ·mass)·u + β·mass = volume·f
//! ```
//!
//! Most nodes are *regular*: their coefficients are products of those of the 1D grids, and are not stored.

use std::array::from_fn;
use std::ops::Range;

use grid_core::End;

use super::grid1d::Grid1d;

pub(crate) type Index<const D: usize> = [usize; D];

/// The coefficients of a node, by direction and end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stencil<const D: usize> {
    /// To the neighbours.
    pub(crate) couplings: [[f64; 2]; D],
    /// To a Dirichlet boundary that is nearer than the neighbour.
    pub(crate) dirichlet: [[f64; 2]; D],
    /// κ times the area on a Robin boundary.
    pub(crate) robin: f64,
    pub(crate) mass: f64,
}

impl<const D: usize> Stencil<D> {
    pub(crate) const EMPTY: Self =
        Self { couplings: [[0.0; 2]; D], dirichlet: [[0.0; 2]; D], robin: 0.0, mass: 0.0 };

    pub(crate) fn along(&self, d: usize) -> f64 {
        self.couplings[d][0] + self.couplings[d][1] + self.dirichlet[d][0] + self.dirichlet[d][1]
    }

    pub(crate) fn diagonal(&self) -> f64 {
        (0..D).map(|d| self.along(d)).sum::<f64>() + self.robin
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum State<const D: usize> {
    Active(Stencil<D>),
    /// Held at zero.
    Dirichlet,
    /// Inside a body with a Neumann or Robin wall.
    Blanked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SpanKind {
    Regular,
    /// The stencils are stored, from this one on.
    Stored(usize),
    Dirichlet,
    Blanked,
}

/// Consecutive nodes of one kind along the first direction.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) nodes: Range<usize>,
    pub(crate) kind: SpanKind,
}

/// The spans of each row.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    spans: Vec<Span>,
    starts: Vec<usize>,
}

impl Rows {
    #[inline(always)]
    pub(crate) fn of(&self, row: usize) -> &[Span] {
        &self.spans[self.starts[row]..self.starts[row + 1]]
    }

    fn extend(&mut self, nodes: Range<usize>, kind: SpanKind) {
        let continues = |last: &Span| {
            nodes.start > 0 && std::mem::discriminant(&last.kind) == std::mem::discriminant(&kind)
        };
        match self.spans.last_mut() {
            Some(last) if continues(last) => last.nodes.end = nodes.end,
            _ => self.spans.push(Span { nodes, kind }),
        }
    }
}

#[derive(Debug)]
pub(crate) struct LevelMatrix<const D: usize> {
    pub(crate) axes: [Grid1d; D],
    pub(crate) rows: Rows,
    pub(crate) stencils: Vec<(Index<D>, Stencil<D>)>,
}

impl<const D: usize> LevelMatrix<D> {
    /// `mark` flags the irregular nodes of the row that starts at an index, and `state` is asked
    /// about those alone.
    pub(crate) fn new(
        axes: [Grid1d; D],
        mark: impl Fn(Index<D>, &mut [bool]),
        state: impl Fn(Index<D>) -> State<D>,
    ) -> Self {
        let shape = axes.each_ref().map(Grid1d::count);
        let (mut rows, mut stencils) = (Rows { spans: Vec::new(), starts: vec![0] }, Vec::new());
        let mut is_irregular = vec![false; shape[0]];
        for row in 0..shape[1..].iter().product() {
            let mut index = row_start(shape, row);
            is_irregular.fill(false);
            mark(index, &mut is_irregular);
            while index[0] < shape[0] {
                let regular = is_irregular[index[0]..].iter().take_while(|&&flag| !flag).count();
                let kind = match (regular == 0).then(|| state(index)) {
                    None => SpanKind::Regular,
                    Some(State::Dirichlet) => SpanKind::Dirichlet,
                    Some(State::Active(stencil)) if stencil.diagonal() > 0.0 => {
                        stencils.push((index, stencil));
                        SpanKind::Stored(stencils.len() - 1)
                    }
                    Some(_) => SpanKind::Blanked,
                };
                rows.extend(index[0]..index[0] + regular.max(1), kind);
                index[0] += regular.max(1);
            }
            rows.starts.push(rows.spans.len());
        }
        Self { axes, rows, stencils }
    }

    /// The matrix in the rows that are flagged along every direction. The others mean nothing.
    pub(crate) fn within(&self, flags: &[Vec<bool>; D]) -> Self {
        let mark = |row: Index<D>, is_irregular: &mut [bool]| {
            let spans = self.spans(row).iter().filter(|_| (1..D).all(|d| flags[d][row[d]]));
            for span in spans.filter(|span| span.kind != SpanKind::Regular) {
                is_irregular[span.nodes.clone()].fill(true);
            }
        };
        Self::new(self.axes.clone(), mark, |index| self.state(index))
    }

    pub(crate) fn shape(&self) -> Index<D> {
        self.axes.each_ref().map(Grid1d::count)
    }

    pub(crate) fn count(&self) -> usize {
        self.shape().iter().product()
    }

    pub(crate) fn has_regular_nodes(&self) -> bool {
        self.rows.spans.iter().any(|span| span.kind == SpanKind::Regular)
    }

    /// The spans of the row that holds a node.
    pub(crate) fn spans(&self, index: Index<D>) -> &[Span] {
        self.rows.of(if D == 3 { index[1] + self.axes[1].count() * index[D - 1] } else { index[1] })
    }

    pub(crate) fn state(&self, index: Index<D>) -> State<D> {
        let spans = self.spans(index);
        let span = &spans[spans.partition_point(|span| span.nodes.end <= index[0])];
        match span.kind {
            SpanKind::Regular => regular(&self.axes, index),
            SpanKind::Stored(first) => {
                State::Active(self.stencils[first + index[0] - span.nodes.start].1)
            }
            SpanKind::Dirichlet => State::Dirichlet,
            SpanKind::Blanked => State::Blanked,
        }
    }
}

/// The first node of a row.
#[inline(always)]
pub(crate) fn row_start<const D: usize>(shape: Index<D>, row: usize) -> Index<D> {
    let (plane, line) = if D == 3 { (row / shape[1], row % shape[1]) } else { (row, row) };
    from_fn(|d| [0, line, plane][d])
}

pub(crate) fn volume<const D: usize>(axes: &[Grid1d; D], index: Index<D>) -> f64 {
    (0..D).map(|d| axes[d].volumes[index[d]]).product()
}

/// The area that a node has across a direction.
pub(crate) fn area<const D: usize>(axes: &[Grid1d; D], index: Index<D>, across: usize) -> f64 {
    (0..D).filter(|&d| d != across).map(|d| axes[d].volumes[index[d]]).product()
}

fn regular<const D: usize>(axes: &[Grid1d; D], index: Index<D>) -> State<D> {
    let areas: [f64; D] = from_fn(|d| area(axes, index, d));
    let robin: f64 = (0..D).map(|d| axes[d].robin(index[d]) * areas[d]).sum();
    let couplings = from_fn(|d| End::BOTH.map(|end| axes[d].conductance(index[d], end) * areas[d]));
    let stencil = Stencil { couplings, robin, mass: volume(axes, index), ..Stencil::EMPTY };
    if robin.is_finite() { State::Active(stencil) } else { State::Dirichlet }
}
