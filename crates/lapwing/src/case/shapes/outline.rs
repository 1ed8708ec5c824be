//! The plane shapes that are not round: from their keys to a body for each piece.

use geometry::{Curve, Fill, Frame, Outline, Smoothing, Solid};
use grid_core::vector::distance;
use grid_core::{Mapping, Point};
use overset::{AssemblyError, Body};

use super::{Figure, Kind, Setting, Shape, Shapes, files, formula, naca};
use crate::case::item::Item;
use crate::case::table::{Either, Table};
use crate::document::Located;

/// Each piece gets a grid, and is measured against all the others.
const MAX_PIECES: usize = 10_000;
/// A speck is smaller than these fractions of a cell and of the largest piece.
const SPECK: [f64; 2] = [0.25, 0.02];

pub(super) fn read(table: &Table, setting: &Setting<2>, kind: Kind) -> Result<Shapes<2>, Located> {
    let center = table.optional("center", |item| item.vector(Item::start))?.unwrap_or([0.0; 2]);
    let (frame, scale) = (Frame::at(center).turned(setting.rotation.radians), setting.scale);
    let corner_radius = table.optional("corner_radius", Item::positive)?;
    let (item, mut figure, v1_points) = figure(table, setting, kind, frame)?;
    let spacing = setting.domain.unrefined().spacings().into_iter().fold(f64::INFINITY, f64::min);
    drop_specks(&mut figure, spacing / scale);
    let place = |solid: Body<2>, curve: &Curve| {
        let solid = corner_radius.into_iter().fold(solid, Body::with_corner_radius);
        let (middle, points) = (curve.bounds().center(), curve.points(f64::INFINITY));
        Shape {
            solid: solid.turned(setting.rotation.radians),
            center,
            middle: frame.position(middle),
            reach: points.into_iter().map(|point| distance(point, middle)).fold(0.0, f64::max),
            girth: 2.0 * curve.signed_area().abs() / curve.length(),
            kind,
        }
    };
    let curves = outer_curves(table, &item, &figure.outline)?;
    let piece = |(k, written): (usize, &Curve)| {
        let name = if curves.len() == 1 {
            setting.name.to_owned()
        } else {
            format!("{}_{}", setting.name, k + 1)
        };
        let curve =
            written.mapped(|point| point.map(|x| scale * x)).map_err(|error| item.refuse(error))?;
        // A fault is sought again in the curve as written, to give its place in the user's own numbers.
        let solid = Body::curve(&name, center, &curve).map_err(|error: AssemblyError| {
            item.refuse(Body::curve(&name, center, written).err().unwrap_or(error))
        })?;
        Ok((name, place(solid, &curve)))
    };
    let pieces = curves.iter().enumerate().map(piece).collect::<Result<Vec<_>, Located>>()?;
    let v1 = v1_points.and_then(|points| {
        let points: Vec<_> = points.iter().map(|point| point.map(|x| scale * x)).collect();
        Some(place(
            Body::outline_v1(setting.name, center, &points).ok()?,
            &Curve::polygon(&points).ok()?,
        ))
    });
    let placed = |point: Point<2>| frame.position(point.map(|x| scale * x));
    let outline = figure.outline.scaled(scale).and_then(|outline| outline.moved(frame));
    let figure = Figure {
        name: setting.name.to_owned(),
        outline: outline.map_err(|error| item.refuse(error))?,
        points: figure.points.iter().copied().map(placed).collect(),
        bulge: figure.bulge.map(|(point, height)| (placed(point), scale * height)),
        missed: figure.missed.map(placed),
        pieces: pieces.iter().map(|piece| piece.0.clone()).collect(),
        ..figure
    };
    Ok(Shapes { pieces, v1, figure: Some(figure) })
}

/// The key that gives a shape, its figure, and the points that the first release read from it.
type Reading<'a> = (Item<'a>, Figure, Option<Vec<Point<2>>>);

fn figure<'a>(
    table: &Table<'a>,
    setting: &Setting<2>,
    kind: Kind,
    frame: Frame<2>,
) -> Result<Reading<'a>, Located> {
    let smooth = table.optional("smooth", Item::flag)?;
    let smoothing =
        smooth.map(|is_smooth| if is_smooth { Smoothing::Always } else { Smoothing::Never });
    let size = || table.required("size")?.vector(Item::positive);
    let item = match kind {
        Kind::Rectangle => table.required("size")?,
        Kind::Formula => table.required("inside")?,
        Kind::Image => table.required("file")?,
        Kind::Outline => return drawn(table, smoothing),
        _ => table.required("points")?,
    };
    let figure = match kind {
        Kind::Rectangle => Outline::rectangle(size()?).map_err(|error| item.refuse(error))?.into(),
        Kind::Formula => formula::trace(&item, setting, frame)?,
        Kind::Image => {
            files::image(&item, size()?, table.optional("invert", Item::flag)? == Some(true))?
        }
        _ => {
            let points = item
                .list()?
                .iter()
                .map(|point| point.vector(Item::number))
                .collect::<Result<Vec<_>, _>>()?;
            let outline = match kind {
                Kind::Plate => Outline::plate(&points),
                Kind::Path => {
                    let bend_radius = table.optional("bend_radius", Item::positive)?;
                    Outline::path(&points, table.required("width")?.positive()?, bend_radius)
                }
                _ => Curve::polygon(&points)
                    .map(|curve| curve.smoothed(smoothing.unwrap_or(Smoothing::Never)).into()),
            };
            Figure { points, ..outline.map_err(|error| item.refuse(error))?.into() }
        }
    };
    Ok((item, figure, None))
}

fn drawn<'a>(table: &Table<'a>, smoothing: Option<Smoothing>) -> Result<Reading<'a>, Located> {
    match table.either("file", "naca")? {
        Either::First(item) => {
            files::drawing(&item, smoothing).map(|(figure, v1)| (item, figure, v1))
        }
        Either::Second(item) => {
            let reason = "must be the four digits of an aerofoil, such as \"2412\" or \"0012\"";
            let points =
                item.text().ok().and_then(naca::four_digit).ok_or_else(|| item.unsuited(reason))?;
            let curve = Curve::polygon(&points).map_err(|error| item.refuse(error))?;
            let outline = Outline::from(curve.smoothed(smoothing.unwrap_or(Smoothing::Always)));
            Ok((item, outline.into(), Some(points)))
        }
    }
}

/// Leaves out pieces and holes, such as stray pixels, that are far smaller than a cell and than the rest.
fn drop_specks(figure: &mut Figure, spacing: f64) {
    let (curves, size) = (figure.outline.curves(), |curve: &Curve| curve.bounds().diagonal());
    let least = (SPECK[0] * spacing).min(SPECK[1] * curves.iter().map(size).fold(0.0, f64::max));
    let (specks, kept): (Vec<Curve>, Vec<Curve>) =
        curves.iter().cloned().partition(|curve| size(curve) < least);
    if !specks.is_empty() {
        figure.missed = specks
            .iter()
            .find(|speck| speck.signed_area() >= 0.0)
            .map(|speck| speck.at(0.0))
            .or(figure.missed);
        figure.outline = Outline::filled(&kept, Fill::NonZero);
    }
}

/// The loops and plates that the flow outside can reach. Holes are sealed from it, with all in them.
fn outer_curves(table: &Table, item: &Item, outline: &Outline) -> Result<Vec<Curve>, Located> {
    let curves = outline.curves();
    if curves.is_empty() || curves.len() > MAX_PIECES {
        return Err(item.instead_of(
            format!("a shape of {} loops", curves.len()),
            format!("one of 1 to {MAX_PIECES}"),
        ));
    }
    if !curves[0].is_closed() {
        table.forbid(
            &["density"],
            "gives a plate no mass, as it has no area: make it a thin rectangle or path",
        )?;
    }
    if curves.len() > 1 {
        let reason = "makes the body free, which only one solid piece without holes can be: remove it, \
                      or give each piece a [[body]] of its own";
        table.forbid(&["density"], reason)?;
    }
    let outer = || curves.iter().filter(|curve| curves.len() == 1 || curve.signed_area() >= 0.0);
    let holes = curves.iter().filter(|curve| curves.len() > 1 && curve.signed_area() < 0.0);
    let holes = Outline::union(&holes.cloned().map(Outline::from).collect::<Vec<_>>());
    let is_sealed = |curve: &Curve| holes.contains(curve.at(0.382 * curve.length()));
    Ok(outer().filter(|curve| !is_sealed(curve)).cloned().collect())
}
