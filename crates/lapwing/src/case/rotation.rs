//! `angle` and `axis`.

use grid_core::Point;

use super::domain::NOT_IN_2D;
use super::item::Item;
use super::table::Table;
use crate::document::Located;

/// A rotation by the right-hand rule.
#[derive(Clone, Copy)]
pub(crate) struct Rotation {
    pub(super) axis: Point<3>,
    pub(super) radians: f64,
}

impl Rotation {
    pub(super) fn read<const D: usize>(table: &Table) -> Result<Self, Located> {
        if D == 2 {
            table.forbid(&["axis"], NOT_IN_2D)?;
        }
        let direction = |item: &Item| match item.vector(Item::number)? {
            [0.0, 0.0, 0.0] => Err(item.instead_of("zero", "a direction, such as [0, 0, 1]")),
            axis => Ok(axis),
        };
        let degrees = table.optional("angle", Item::start)?.unwrap_or(0.0);
        Ok(Self {
            axis: table.optional("axis", direction)?.unwrap_or([0.0, 0.0, 1.0]),
            radians: degrees.to_radians(),
        })
    }
}
