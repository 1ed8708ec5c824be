//! Overlapping grids, with their holes and interpolation points.

use std::path::Path;
use std::sync::OnceLock;

use grid_core::{Grid, Point};

use super::canvas::{Bitmap, Canvas, Pen, Pixel};
use super::frame::{Frame, Key};
use super::view::{View, Window};
use crate::Error;

/// Lines that are closer than this many pixels are drawn paler.
const CROWDED: f32 = 5.0;
const WALL: Pen = Pen { width: 2.0, ..Pen::AXIS };
const GIVEN: Pen = Pen::thin([230, 0, 120, 255]);

/// The part that a node plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The equations are solved here.
    Solved,
    /// The value comes from another grid. It is drawn as a dot.
    Interpolated,
    /// Unused, and not drawn.
    Hole,
}

/// A picture of grids, each in its own colour.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GridPlot<const D: usize> {
    pub(crate) layers: Vec<Layer<D>>,
    walls: Vec<Vec<Point<2>>>,
    given_lines: Vec<Vec<Point<2>>>,
    given_points: Vec<Point<2>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layer<const D: usize> {
    pub(crate) name: String,
    pub(crate) grid: Grid<D>,
    pub(crate) roles: Vec<Role>,
    /// Made when first needed, since a rank may have no room for those of a whole background.
    positions: OnceLock<Vec<Point<D>>>,
}

impl<const D: usize> GridPlot<D> {
    /// Adds a grid on top of the others.
    pub fn with_grid(
        mut self,
        name: &str,
        grid: &Grid<D>,
        role: impl Fn([usize; D]) -> Role,
    ) -> Self {
        let (roles, positions) = (grid.indices().map(role).collect(), OnceLock::new());
        self.layers.push(Layer { name: name.to_owned(), grid: grid.clone(), roles, positions });
        self
    }

    /// Adds walls as they are solved, each as a line through close points in the picture's plane.
    pub fn with_walls(mut self, lines: impl IntoIterator<Item = Vec<Point<2>>>) -> Self {
        self.walls.extend(lines);
        self
    }

    /// Adds a shape as it was given, to be drawn over the walls: its lines, and the user's own points.
    pub fn with_given_shape(
        mut self,
        lines: impl IntoIterator<Item = Vec<Point<2>>>,
        points: &[Point<2>],
    ) -> Self {
        self.given_lines.extend(lines);
        self.given_points.extend(points);
        self
    }

    /// Writes a PNG file. In 3D it shows where the faces of the cells cross the plane.
    ///
    /// # Errors
    /// If the system refuses.
    pub fn write(&self, path: impl AsRef<Path>, view: View<D>, title: &str) -> Result<(), Error> {
        let nodes = self.layers.iter().flat_map(|layer| layer.positions().iter().zip(&layer.roles));
        let window = view.window(
            nodes.filter(|node| *node.1 != Role::Hole).map(|node| node.0),
            &ranks::Ranks::default(),
        );
        let frame = Frame::of(&window);
        let mut picture = Bitmap::white(frame.size);
        let mut legend = Vec::new();
        for (k, layer) in self.layers.iter().enumerate() {
            if layer.draw(&mut picture, &window, &frame, Pen::series(k)) {
                legend.push((layer.name.as_str(), Pen::series(k)));
            }
        }
        for (name, lines, pen) in
            [("wall solved", &self.walls, WALL), ("shape given", &self.given_lines, GIVEN)]
        {
            let pixels =
                |line: &Vec<Point<2>>| line.iter().map(|&x| frame.pixel(x)).collect::<Vec<_>>();
            picture.lines(lines.iter().map(pixels).filter(|pixels| frame.meets(pixels)), pen);
            legend.extend((!lines.is_empty()).then_some((name, pen)));
        }
        let dots = self.given_points.iter().map(|&point| frame.pixel(point));
        dots.filter(|&dot| frame.meets(&[dot])).for_each(|dot| picture.dot(dot, 2.5, GIVEN.color));
        frame.page(&picture, &window.titled(title), &Key::Legend(legend)).write(path)
    }
}

impl<const D: usize> Layer<D> {
    pub(crate) fn positions(&self) -> &[Point<D>] {
        self.positions.get_or_init(|| self.grid.indices().map(|k| self.grid.node(k)).collect())
    }

    /// Tells whether any of it was in view.
    fn draw(&self, picture: &mut Bitmap, window: &Window, frame: &Frame, pen: Pen) -> bool {
        let mut is_seen = false;
        self.for_each_segment(window, |ends| {
            let pixels: [Pixel; 2] = ends.map(|(position, _)| frame.pixel(position));
            if !frame.meets(&pixels) {
                return;
            }
            is_seen = true;
            let length = (pixels[1][0] - pixels[0][0]).hypot(pixels[1][1] - pixels[0][1]);
            let opacity = (170.0 * (length / CROWDED).clamp(0.3, 1.0)) as u8;
            picture.lines([pixels], pen.pale(opacity));
            for (pixel, _) in
                pixels.into_iter().zip(ends).filter(|(_, end)| end.1 == Role::Interpolated)
            {
                picture.dot(pixel, (0.25 * length).clamp(1.5, 3.5), pen.color);
            }
        });
        is_seen
    }

    /// Each edge in 2D, and each crossing of a face in 3D, with the role of the node nearest each end.
    fn for_each_segment(&self, window: &Window, mut visit: impl FnMut([(Point<2>, Role); 2])) {
        let (strides, cells) = (self.grid.strides(), self.grid.cells());
        let positions = self.positions();
        let is_used = |corners: &[usize]| corners.iter().all(|&k| self.roles[k] != Role::Hole);
        let crossing = |a: usize, b: usize| {
            let [from, to] = [a, b].map(|k| window.height(positions[k]));
            ((from < 0.0) != (to < 0.0)).then(|| {
                let (fraction, [p, q]) =
                    (from / (from - to), [a, b].map(|k| window.project(positions[k])));
                (
                    [0, 1].map(|d| p[d] + fraction * (q[d] - p[d])),
                    self.roles[if fraction < 0.5 { a } else { b }],
                )
            })
        };
        for (k, index) in self.grid.indices().enumerate() {
            for d in (0..D).filter(|&d| index[d] < cells[d]) {
                let (next, e) = (k + strides[d], (d + 1) % D);
                let face = [k, next, next + strides[e], k + strides[e]];
                if D == 2 && is_used(&face[..2]) {
                    visit([k, next].map(|k| (window.project(positions[k]), self.roles[k])));
                } else if D == 3 && index[e] < cells[e] && is_used(&face) {
                    let mut ends = (0..4).filter_map(|m| crossing(face[m], face[(m + 1) % 4]));
                    while let Some(pair) = ends.next().zip(ends.next()) {
                        visit(pair.into());
                    }
                }
            }
        }
    }
}
