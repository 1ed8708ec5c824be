//! Pictures in the plane of the flow, as lines.

use grid_core::{Field, Flow, Point};

use super::Stroke;
use super::contour::level_lines;

/// Layers of lines, drawn to scale, the last on top.
#[derive(Clone, Debug)]
pub struct Map {
    pub(crate) title: String,
    pub(crate) layers: Vec<(Stroke, Vec<Vec<Point<2>>>)>,
}

impl Map {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), layers: Vec::new() }
    }

    fn with(mut self, stroke: Stroke, lines: impl Iterator<Item = Vec<Point<2>>>) -> Self {
        self.layers.push((stroke, lines.collect()));
        self
    }

    pub(crate) fn with_contours(
        self,
        fields: &[Field<2>],
        levels: impl IntoIterator<Item = f64>,
        stroke: Stroke,
    ) -> Self {
        let lines = |level| fields.iter().flat_map(move |field| level_lines(field, level));
        self.with(stroke, levels.into_iter().flat_map(lines))
    }

    /// The edges of the grids and of their holes.
    pub(crate) fn with_outlines(self, fields: &[Field<2>], stroke: Stroke) -> Self {
        let lines = fields.iter().flat_map(|field| {
            edges(field).filter(|edge| edge.cells == 1).map(|edge| edge.ends.into())
        });
        self.with(stroke, lines)
    }

    /// The lines of a grid, only every `stride`-th of those across its second axis.
    pub(crate) fn with_grid(self, field: &Field<2>, stride: usize, stroke: Stroke) -> Self {
        let is_drawn = |edge: &Edge| {
            edge.cells > 0 && (edge.direction == 1 || edge.start[1].is_multiple_of(stride))
        };
        self.with(stroke, edges(field).filter(is_drawn).map(|edge| edge.ends.into()))
    }

    /// The velocity at each position in the fluid, as the displacement in the given time.
    pub(crate) fn with_arrows(
        self,
        flow: &Flow<2>,
        positions: impl Iterator<Item = Point<2>>,
        time: f64,
    ) -> Self {
        let arrow = |[x, y]: Point<2>| {
            let [dx, dy] = flow.velocity_at([x, y]).ok()?.map(|speed| speed * time);
            let at =
                |along: f64, aside: f64| [x + along * dx - aside * dy, y + along * dy + aside * dx];
            Some(vec![[x, y], at(1.0, 0.0), at(0.7, 0.15), at(1.0, 0.0), at(0.7, -0.15)])
        };
        self.with(Stroke::Solid, positions.filter_map(arrow))
    }
}

/// A link between neighbouring nodes.
struct Edge {
    start: [usize; 2],
    direction: usize,
    ends: [Point<2>; 2],
    /// How many of the cells beside it are whole.
    cells: usize,
}

fn edges(field: &Field<2>) -> impl Iterator<Item = Edge> {
    let edge = move |start: [usize; 2], direction: usize| {
        let moved = |along: isize, aside: isize| {
            [0, 1].map(|d| start[d].wrapping_add_signed(if d == direction { along } else { aside }))
        };
        let has_pair = |aside| (0..2).all(|along| field.get(moved(along, aside)).is_some());
        has_pair(0).then(|| Edge {
            start,
            direction,
            ends: [start, moved(1, 0)].map(|node| field.grid().node(node)),
            cells: [-1, 1].into_iter().filter(|&aside| has_pair(aside)).count(),
        })
    };
    field
        .grid()
        .indices()
        .flat_map(move |start| (0..2).filter_map(move |direction| edge(start, direction)))
}
