//! The words for shapes, and the keys of each.

use crate::case::item::Item;
use crate::case::keys::{self, Keys};
use crate::case::table::Table;
use crate::document::Located;
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Circle,
    Ellipse,
    Outline,
    Rectangle,
    Polygon,
    Path,
    Plate,
    Formula,
    Image,
    Sphere,
    Ellipsoid,
    Cylinder,
}

const KINDS: [(&str, Kind); 12] = [
    ("circle", Kind::Circle),
    ("ellipse", Kind::Ellipse),
    ("outline", Kind::Outline),
    ("rectangle", Kind::Rectangle),
    ("polygon", Kind::Polygon),
    ("path", Kind::Path),
    ("plate", Kind::Plate),
    ("formula", Kind::Formula),
    ("image", Kind::Image),
    ("sphere", Kind::Sphere),
    ("ellipsoid", Kind::Ellipsoid),
    ("cylinder", Kind::Cylinder),
];

/// The table of a body. An unknown shape is refused first, since it explains any unknown keys.
pub(crate) fn body_table<'a>(item: &Item<'a>) -> Result<Table<'a>, Located> {
    item.peek("shape").map(|shape| shape.word(&KINDS)).transpose()?;
    item.table(keys::BODY)
}

impl Kind {
    fn dimensions(self) -> usize {
        if matches!(self, Self::Sphere | Self::Ellipsoid | Self::Cylinder) { 3 } else { 2 }
    }

    /// Those that some other shape does not have.
    fn keys(self) -> Keys {
        match self {
            Self::Circle | Self::Sphere | Self::Cylinder => &["radius"],
            Self::Ellipse | Self::Ellipsoid => &["radii"],
            Self::Outline => &["file", "naca", "smooth", "corner_radius"],
            Self::Rectangle => &["size", "corner_radius"],
            Self::Polygon => &["points", "smooth", "corner_radius"],
            Self::Path => &["points", "width", "bend_radius", "corner_radius"],
            Self::Plate => &["points", "corner_radius"],
            Self::Formula => &["inside", "corner_radius"],
            Self::Image => &["file", "size", "invert", "corner_radius"],
        }
    }

    /// The kind of a body, once it is known to have only the keys of that kind.
    pub(super) fn read<const D: usize>(table: &Table) -> Result<Self, Located> {
        let item = table.required("shape")?;
        let kind = item.word(&KINDS)?;
        if kind.dimensions() != D {
            let choices = KINDS.iter().filter(|pair| pair.1.dimensions() == D).map(|pair| pair.0);
            let found = format!("a shape in {}D, and the domain is in {D}D", kind.dimensions());
            return Err(item.instead_of(found, text::listed(choices, "or")));
        }
        let all = KINDS.iter().flat_map(|pair| pair.1.keys()).copied();
        let foreign: Vec<_> = all.filter(|key| !kind.keys().contains(key)).collect();
        let listed = text::listed(kind.keys().iter().copied(), "and");
        table.forbid(
            &foreign,
            &format!("is not a key of this shape, which takes {listed}: remove it"),
        )?;
        if kind == Self::Cylinder {
            table
                .forbid(&["angle", "axis"], "cannot rotate a cylinder, which spans z: remove it")?;
        }
        Ok(kind)
    }
}
