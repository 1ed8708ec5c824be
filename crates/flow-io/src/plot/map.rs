//! Line drawings in the plane of a flow: contours, grid lines, outlines and velocity vectors.

use grid_core::{Field, Flow, Point};

use super::canvas::{Canvas, Stroke, Svg};
use super::contour::contours;
use super::frame::{Frame, Key};
use super::ticks;

/// The pixels of the picture, and the fraction of its size that is left free around the lines.
const AREA: f64 = 380_000.0;
const MARGIN: f64 = 0.015;

/// Layers of lines, drawn to scale, the last on top.
#[derive(Clone, Debug)]
#[must_use]
pub struct Map {
    title: String,
    layers: Vec<(Stroke, Vec<Vec<Point<2>>>)>,
}

impl Map {
    /// A map with nothing on it yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), layers: Vec::new() }
    }

    fn with(mut self, stroke: Stroke, lines: impl Iterator<Item = Vec<Point<2>>>) -> Self {
        self.layers.push((stroke, lines.collect()));
        self
    }

    /// The contours of each field at these levels.
    pub fn with_contours(
        self,
        fields: &[Field<2>],
        levels: impl IntoIterator<Item = f64>,
        stroke: Stroke,
    ) -> Self {
        let lines = |level| fields.iter().flat_map(move |field| contours(field, level));
        self.with(stroke, levels.into_iter().flat_map(lines))
    }

    /// The edges of the grids and of their holes.
    pub fn with_outlines(self, fields: &[Field<2>], stroke: Stroke) -> Self {
        let lines = fields.iter().flat_map(|field| {
            edges(field).filter(|edge| edge.cells == 1).map(|edge| edge.ends.into())
        });
        self.with(stroke, lines)
    }

    /// The lines of a grid, only every `stride`-th of those across its second axis.
    pub fn with_grid(self, field: &Field<2>, stride: usize, stroke: Stroke) -> Self {
        let is_drawn = |edge: &Edge| {
            edge.cells > 0 && (edge.direction == 1 || edge.start[1].is_multiple_of(stride))
        };
        self.with(stroke, edges(field).filter(is_drawn).map(|edge| edge.ends.into()))
    }

    /// The velocity at each position in the fluid, as the displacement in the given time.
    pub fn with_arrows(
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

    /// The map as an `svg` element.
    pub fn svg(&self) -> String {
        let points = || self.layers.iter().flat_map(|(_, lines)| lines).flatten();
        let range = |d: usize| ticks::padded(ticks::extent(points().map(|at| at[d])), MARGIN);
        let frame = Frame::to_scale([0, 1].map(range), ["x", "y"], AREA);
        let pixels = |line: &Vec<Point<2>>| Vec::from_iter(line.iter().map(|&at| frame.pixel(at)));
        let mut picture = Svg::white(frame.size);
        for (stroke, lines) in &self.layers {
            picture.lines(lines.iter().map(pixels), stroke.pen());
        }
        frame.page(&picture, &self.title, &Key::Legend(Vec::new())).finish(&self.title)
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
