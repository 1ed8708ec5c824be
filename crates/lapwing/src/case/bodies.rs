//! `[[body]]` and `[[patch]]`: what is placed in the domain.

use std::array::from_fn;

use grid_core::{Point, VectorField};
use overset::Frame;
use splitstep::Motion;

use super::item::Item;
use super::rotation::Rotation;
use super::shapes::{self, Kind, Shape, Space};
use super::table::Table;
use super::{Domain, Goal, keys, motion};
use crate::document::Located;

#[derive(Clone)]
pub(crate) struct Body<const D: usize> {
    pub(crate) name: String,
    pub(crate) shape: Shape<D>,
    /// Around it, if given.
    pub(crate) cells: Option<usize>,
    /// Of its surface.
    pub(crate) velocity: Option<VectorField<D>>,
    pub(crate) motion: Option<Motion<D>>,
    pub(crate) is_free: bool,
    /// At time zero.
    pub(crate) radians: f64,
}

#[derive(Clone)]
pub(crate) struct Patch<const D: usize> {
    pub(crate) name: String,
    /// Measured in the frame, if it has one.
    pub(crate) domain: Domain<D>,
    pub(crate) frame: Option<Frame<D>>,
    pub(crate) motion: Option<Motion<D>>,
}

pub(super) fn read_bodies<const D: usize>(
    root: &Table,
    space: &Space<D>,
    domain: &Domain<D>,
    density: f64,
    goal: Goal,
) -> Result<Vec<Body<D>>, Located> {
    let mut names = std::collections::BTreeSet::new();
    root.each("body", |index, item| {
        let table = shapes::body_table(item)?;
        let name =
            table.optional("name", Item::name)?.unwrap_or_else(|| format!("body{}", index + 1));
        if !names.insert(name.clone()) {
            let reason = format!("is a second body named {name:?}: give each its own name");
            return Err(table.get("name").unwrap_or(item.clone()).unsuited(&reason));
        }
        let rotation = Rotation::read::<D>(&table)?;
        let mut shape = (space.shape)(&table, &name, rotation)?;
        if shape.kind == Kind::Cylinder {
            let [back, front] = domain.ranges[D - 1];
            shape.center[D - 1] = back.midpoint(front);
            shape.middle = shape.center;
        }
        let cells = table.optional("cells", |item| item.count(8..=1 << 50))?;
        if let Some(cells) = cells {
            shape.solid = shape.solid.with_cells_around(cells);
        }
        Ok(Body {
            name,
            shape,
            cells,
            velocity: table.optional("velocity", |item| item.field(goal))?,
            motion: motion::read(&table, rotation, density, goal)?,
            is_free: table.get("density").is_some(),
            radians: rotation.radians,
        })
    })
}

impl<const D: usize> Patch<D> {
    pub(super) fn read(
        index: usize,
        item: &Item,
        space: &Space<D>,
        goal: Goal,
    ) -> Result<Self, Located> {
        let table = item.table(keys::PATCH)?;
        let center: Point<D> = table.required("center")?.vector(Item::start)?;
        let size: Point<D> = table.required("size")?.vector(Item::positive)?;
        let rotation = Rotation::read::<D>(&table)?;
        let frame = (rotation.radians != 0.0).then(|| (space.frame)(center, rotation));
        let middle = if frame.is_some() { [0.0; D] } else { center };
        let ranges = from_fn(|d| [-0.5, 0.5].map(|half| middle[d] + half * size[d]));
        let domain = Domain::uniform(ranges, table.required("spacing")?.positive()?);
        Ok(Self {
            name: format!("patch{}", index + 1),
            domain,
            frame,
            motion: motion::read(&table, rotation, 1.0, goal)?,
        })
    }
}
