//! Outlines of images and of conditions, by marching squares.

use std::collections::BTreeMap;

use grid_core::Point;
use grid_core::vector::{axpy, cross, distance, norm, signed_angle, sub};

use super::Outline;
use crate::error::{Error, check_points, check_size, require};
use crate::{Curve, Smoothing};

/// The stairs of an image are smoothed as for cells of so many pixels.
const PIXELS_PER_CELL: f64 = 3.0;
/// Enough halvings of an edge to reach rounding.
const BISECTIONS: u8 = 52;

/// A node of a lattice that has a ring of outside nodes around it.
type Node = [isize; 2];

impl Outline {
    /// The contour around the pixels whose value is above a half, without its stairs. `values` has the
    /// first index fastest, with x and y rising. The image has this size, about the origin.
    ///
    /// # Errors
    /// If a size is not positive, or the number of values is not that of the pixels.
    pub fn of_image(values: &[f32], pixels: [usize; 2], size: Point<2>) -> Result<Self, Error> {
        size.iter().try_for_each(|&length| check_size("size", length))?;
        let is_whole = pixels[0].checked_mul(pixels[1]) == Some(values.len());
        require(is_whole, "number of values", values.len() as f64, "one for each pixel")?;
        let value = |node: Node| index(node, pixels).map(|k| f64::from(values[k]));
        let is_inside = |node: Node| value(node).is_some_and(|value| value > 0.5);
        let cut = |inner: Node, outer: Node| {
            let share = value(inner).zip(value(outer)).map(|(a, b)| (a - 0.5) / (a - b));
            // Contours that met at a pixel's centre would touch.
            let share = share.filter(|share| share.is_finite()).unwrap_or(0.5).clamp(0.01, 0.99);
            [0, 1].map(|d| inner[d] as f64 + share * (outer[d] - inner[d]) as f64)
        };
        let is_joined = |[i, j]: Node| {
            let corners = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]];
            corners.into_iter().filter_map(value).sum::<f64>() >= 2.0
        };
        let placed =
            |point: Point<2>| [0, 1].map(|d| ((point[d] + 0.5) / pixels[d] as f64 - 0.5) * size[d]);
        let curve = |points: Vec<Point<2>>| {
            Curve::polygon(&points)?
                .denoised(PIXELS_PER_CELL)
                .smoothed(Smoothing::Automatic)
                .mapped(placed)
        };
        let curves = march(pixels, is_inside, cut, is_joined).into_iter().map(curve);
        Ok(Self::new(curves.collect::<Result<_, _>>()?, 1))
    }

    /// Where a condition holds, within the box of a lattice with these rising coordinates. The outline
    /// passes through its exact changes on the lattice's lines. A part that holds no node is missed.
    ///
    /// # Errors
    /// If a coordinate is not finite, or there are fewer than two along an axis.
    pub fn of_condition(
        holds: impl Fn(Point<2>) -> bool,
        axes: [&[f64]; 2],
    ) -> Result<Self, Error> {
        for axis in axes {
            require(axis.len() >= 2, "number of coordinates", axis.len() as f64, "2 or more")?;
            axis.iter().try_for_each(|&x| check_points(&[[x; 2]]))?;
        }
        let counts = axes.map(<[f64]>::len);
        let position =
            |node: Node| [0, 1].map(|d| axes[d][node[d].clamp(0, counts[d] as isize - 1) as usize]);
        let inside: Vec<bool> = axes[1]
            .iter()
            .flat_map(|&y| axes[0].iter().map(move |&x| [x, y]))
            .map(&holds)
            .collect();
        let is_inside = |node: Node| index(node, counts).is_some_and(|k| inside[k]);
        let middle = |a: Point<2>, b: Point<2>| axpy(a, 0.5, sub(b, a));
        let cut = |inner: Node, outer: Node| {
            let halved = |[a, b]: [Point<2>; 2], _| {
                if holds(middle(a, b)) { [middle(a, b), b] } else { [a, middle(a, b)] }
            };
            (0..BISECTIONS).fold([inner, outer].map(position), halved)[0]
        };
        let is_joined = |[i, j]: Node| holds(middle(position([i, j]), position([i + 1, j + 1])));
        let loops = march(counts, is_inside, cut, is_joined);
        // A loop with no area is a line or a point at which an inequality is an equation.
        let curves = loops
            .into_iter()
            .filter_map(|points| Curve::polygon(&with_corners(&thinned(&points), &holds)).ok());
        let curves =
            curves.filter(|curve| curve.signed_area().abs() > curve.length() * curve.hair());
        Ok(Self::new(curves.map(|curve| curve.smoothed(Smoothing::Automatic)).collect(), 1))
    }
}

fn index([i, j]: Node, counts: [usize; 2]) -> Option<usize> {
    let [i, j] = [usize::try_from(i).ok()?, usize::try_from(j).ok()?];
    (i < counts[0] && j < counts[1]).then(|| i + counts[0] * j)
}

/// The loops that have the inside nodes on their left. `cut` places a point between an inside node and
/// an outside one. `is_joined` tells whether the inside corners of a cell are joined across its diagonal.
fn march(
    counts: [usize; 2],
    is_inside: impl Fn(Node) -> bool,
    cut: impl Fn(Node, Node) -> Point<2>,
    is_joined: impl Fn(Node) -> bool,
) -> Vec<Vec<Point<2>>> {
    let mut following = BTreeMap::new();
    for [i, j] in
        (-1..counts[1] as isize).flat_map(|j| (-1..counts[0] as isize).map(move |i| [i, j]))
    {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let inside = corners.map(&is_inside);
        let is_saddle = inside[0] == inside[2] && inside[1] == inside[3];
        for k in (0..4).filter(|&k| inside[k] && !inside[(k + 1) % 4]) {
            let enters = |m: &usize| !inside[m % 4] && inside[(m + 1) % 4];
            let m = if is_saddle && !is_joined([i, j]) {
                Some(k + 3)
            } else {
                (k + 1..k + 4).find(enters)
            };
            following.extend(m.map(|m| {
                ((corners[k], corners[(k + 1) % 4]), (corners[(m + 1) % 4], corners[m % 4]))
            }));
        }
    }
    let mut loops = Vec::new();
    while let Some((first, second)) = following.pop_first() {
        let edges = [first]
            .into_iter()
            .chain(std::iter::successors(Some(second), |edge| following.remove(edge)));
        let mut points: Vec<Point<2>> = edges.map(|(inner, outer)| cut(inner, outer)).collect();
        points.pop();
        loops.push(points);
    }
    loops
}

/// Without the points that nearly repeat the one before, where a contour passes close by a node.
fn thinned(points: &[Point<2>]) -> Vec<Point<2>> {
    let count = points.len();
    let gap = |k: usize| distance(points[k % count], points[(k + count - 1) % count]);
    (0..count)
        .filter(|&k| gap(k) > 0.2 * gap(k + count - 1).min(gap(k + 1)))
        .map(|k| points[k])
        .collect()
}

/// A lattice cuts each corner off by a short edge. Puts it back where the edges beside that one meet,
/// if the condition agrees.
fn with_corners(points: &[Point<2>], holds: &impl Fn(Point<2>) -> bool) -> Vec<Point<2>> {
    let count = points.len();
    let edge = |k: usize| sub(points[(k + 1) % count], points[k % count]);
    let turn = |k: usize| signed_angle(edge(k + count - 1), edge(k));
    let corner = |k: usize| {
        let (first, second, beside) =
            (turn(k), turn(k + 1), turn(k + count - 1).abs().max(turn(k + 2).abs()));
        let (arriving, leaving) = (edge(k + count - 1), edge(k + 1));
        let reach = cross(edge(k), leaving) / cross(arriving, leaving);
        let meeting = axpy(points[k], reach, arriving);
        let within = axpy(meeting, 0.1, sub(axpy(points[k], 0.5, edge(k)), meeting));
        let is_cut = first * second > 0.0
            && first.abs().min(second.abs()) > 1e-6
            && (first + second).abs() > 8.0 * beside;
        let is_near = reach > 0.0 && reach * norm(arriving) < 100.0 * norm(edge(k));
        (is_cut && is_near && holds(within) == (first > 0.0)).then_some(meeting)
    };
    (0..count).flat_map(|k| [points[k]].into_iter().chain(corner(k))).collect()
}
