//! Telling the user how each shape was read, and how the one that is solved differs from it.

use std::fmt;

use geometry::{Curve, Segment, Shape};
use grid_core::Point;
use overset::{FittedWall, RoundedCorner};

use crate::case::Figure;
use crate::text::brief;

/// In cells: how far a wall may be from the user's shape without a warning.
const TOLERANCE: f64 = 0.25;
/// Below this many cells, a deviation is that of the grid, which refinement removes.
const DISCRETE: f64 = 0.02;
/// More points than this are seldom a polygon. They may bulge by so much of their size without a warning.
const FEW_POINTS: usize = 26;
const PLAIN_BULGE: f64 = 0.006;
/// So many corners of a body are listed one by one.
const LISTED_CORNERS: usize = 8;

/// The shapes that are not round.
#[derive(Clone, Debug)]
pub(super) struct ShapeReport {
    pub(super) figures: Vec<Figure>,
    pub(super) walls: Vec<FittedWall>,
    pub(super) corners: Vec<RoundedCorner>,
    /// Whether the walls are those of the first release, for a run that it stored.
    pub(super) is_v1: bool,
}

/// A position, without the digits that are rounding beside a length.
fn place(position: Point<2>, length: f64) -> String {
    let [x, y] = position.map(|x| brief(if x.abs() < 1e-6 * length { 0.0 } else { x }));
    format!("({x}, {y})")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl ShapeReport {
    pub(super) fn corners_of(&self, body: &str) -> impl Iterator<Item = &RoundedCorner> {
        self.corners.iter().filter(move |corner| corner.body == body)
    }

    /// How the shapes that are solved differ from those of the case, on every grid alike.
    pub(super) fn departures(&self) -> Vec<String> {
        let text = |FittedWall { body, deviation, spacing, .. }: &FittedWall| match self
            .corners_of(body)
            .map(|corner| corner.radius)
            .reduce(f64::max)
        {
            Some(radius) => Some(format!(
                "the rounding of the corners of {body}, to a radius of up to {radius:.2e}"
            )),
            None => (*deviation > DISCRETE * spacing)
                .then(|| format!("the smoothing of {body}, by up to {deviation:.2e}")),
        };
        self.walls.iter().filter_map(text).collect()
    }

    /// Each with its subject.
    pub(super) fn warnings(&self) -> Vec<(String, String)> {
        let mut warnings = Vec::new();
        for wall in self.walls.iter().filter(|wall| wall.deviation > TOLERANCE * wall.spacing) {
            let remedy = if self.is_v1 {
                "this run keeps the grids of an earlier release, so start it anew with --overwrite"
            } else {
                "lower `spacing`, add a [[patch]] there, or change `corner_radius`"
            };
            warnings.push((format!("wall {}", wall.body), format!("{}: {remedy}", straying(wall))));
        }
        for figure in &self.figures {
            let Figure { name, outline, .. } = figure;
            let size = outline.bounds().diagonal();
            let walls = self.walls.iter().filter(|wall| figure.pieces.contains(&wall.body));
            let cell = walls.map(|wall| wall.spacing).fold(f64::INFINITY, f64::min);
            let is_doubtful =
                |height: f64| figure.points.len() <= FEW_POINTS || height > PLAIN_BULGE * size;
            let bulge =
                figure.bulge.filter(|bulge| bulge.1 > TOLERANCE * cell && is_doubtful(bulge.1));
            warnings.extend(bulge.map(|(position, height)| (format!("curve {name}"), format!(
                "the points of {name} are taken for a curve, which lies {height:.2e} from the straight line between them at {}: say which you mean by `smooth = true` or `false`",
                place(position, size)
            ))));
            let doubts = figure.doubts.iter().enumerate();
            warnings.extend(doubts.map(|(k, doubt)| {
                (format!("shape {name} {k}"), format!("in the shape of {name}, {doubt}"))
            }));
            let hole = outline
                .curves()
                .iter()
                .find(|curve| curve.signed_area() < 0.0 && outline.curves().len() > 1);
            warnings.extend(hole.map(|hole| (format!("hole {name}"), format!(
                "{name} has a hole about {}, which the flow outside cannot reach, so all within its outer wall is solved as solid: open the hole in its shape if fluid should be there",
                place(hole.bounds().center(), size)
            ))));
            warnings.extend(figure.missed.map(|position| (format!("thin {name}"), format!(
                "{name} has a part at {} that is far thinner than a cell, and is left out: lower `spacing`, or give that part a [[body]] of its own",
                place(position, size)
            ))));
        }
        warnings
    }
}

fn straying(FittedWall { body, deviation, position, spacing, .. }: &FittedWall) -> String {
    let (cells, at) = (deviation / spacing, place(*position, 1e3 * spacing));
    format!(
        "the wall of {body} strays from its shape by up to {deviation:.2e}, or {cells:.2} cells, at {at}"
    )
}

fn description(curve: &Curve) -> String {
    let corners = counted(curve.corners().len(), "corner");
    match (curve.is_closed(), curve.segments().iter().all(Segment::is_line)) {
        (false, _) => "a plate".to_owned(),
        (true, true) => format!("a polygon with {corners}"),
        (true, false) if curve.corners().is_empty() => "a smooth curve".to_owned(),
        (true, false) => format!("a curve with {corners}"),
    }
}

/// Each line begins with its break.
impl fmt::Display for ShapeReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Figure { name, outline, unit, notes, pieces, .. } in &self.figures {
            let (bounds, curves) = (outline.bounds(), outline.curves());
            let mut kinds: Vec<String> =
                curves.iter().take(LISTED_CORNERS).map(description).collect();
            kinds.extend(
                (curves.len() > LISTED_CORNERS)
                    .then(|| format!("{} more", curves.len() - LISTED_CORNERS)),
            );
            let [low, high] =
                [bounds.low, bounds.high].map(|corner| place(corner, bounds.diagonal()));
            write!(f, "\nThe shape of {name} is {}, from {low} to {high}", kinds.join(" and "))?;
            if let [first, .., last] = &pieces[..] {
                write!(f, "\nIts pieces are the bodies {first} to {last}")?;
            }
            if let Some(unit) = unit {
                write!(f, "\nIts file is in {unit}, and only `scale` converts that")?;
            }
            notes.iter().try_for_each(|note| write!(f, "\nIn its file, {note}"))?;
        }
        for wall in &self.walls {
            let corners: Vec<_> = self.corners_of(&wall.body).collect();
            if corners.len() > LISTED_CORNERS {
                let least =
                    corners.iter().map(|corner| corner.radius).fold(f64::INFINITY, f64::min);
                write!(
                    f,
                    "\nThe {} corners of {} are rounded to radii of {least:.2e} or more",
                    corners.len(),
                    wall.body
                )?;
            }
            for RoundedCorner { body, position, radius, .. } in
                corners.iter().filter(|_| corners.len() <= LISTED_CORNERS)
            {
                let at = place(*position, wall.spacing);
                write!(f, "\nThe corner of {body} at {at} is rounded to the radius {radius:.2e}")?;
            }
            write!(f, "\nT{}", &straying(wall)[1..])?;
        }
        Ok(())
    }
}
