//! `[[body]]` and `[[patch]]`: what is placed in the domain.

use std::array::from_fn;
use std::collections::BTreeSet;

use grid_core::{Point, VectorField};
use overset::Frame;
use splitstep::Motion;

use super::item::Item;
use super::rotation::Rotation;
use super::shapes::{self, Figure, Setting, Shape, Shapes, Space};
use super::table::Table;
use super::{Domain, Goal, keys, motion};
use crate::document::Located;

#[derive(Clone)]
pub(crate) struct Body<const D: usize> {
    pub(crate) name: String,
    /// That of its table, such as `body[0]`, which may give other bodies too.
    pub(crate) key: String,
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

/// All that the `[[body]]` tables give.
#[derive(Default)]
pub(super) struct Bodies<const D: usize> {
    pub(super) bodies: Vec<Body<D>>,
    pub(super) v1_bodies: Vec<Body<D>>,
    pub(super) figures: Vec<Figure>,
}

impl<const D: usize> Bodies<D> {
    pub(super) fn read(
        root: &Table,
        space: &Space<D>,
        domain: &Domain<D>,
        density: f64,
        goal: Goal,
    ) -> Result<Self, Located> {
        let (mut all, mut names) = (Self::default(), BTreeSet::new());
        root.each("body", |index, item| {
            let table = shapes::body_table(item)?;
            let name =
                table.optional("name", Item::name)?.unwrap_or_else(|| format!("body{}", index + 1));
            let (rotation, scale) =
                (Rotation::read::<D>(&table)?, table.optional("scale", Item::positive)?);
            let setting = Setting { name: &name, rotation, scale: scale.unwrap_or(1.0), domain };
            let Shapes { pieces, v1, figure } = (space.shapes)(&table, &setting)?;
            if let Some((name, _)) = pieces.iter().find(|piece| !names.insert(piece.0.clone())) {
                let reason = format!("is a second body named {name:?}: give each its own name");
                return Err(table.get("name").unwrap_or(item.clone()).unsuited(&reason));
            }
            let cells = table.optional("cells", |item| item.count(8..=1 << 50))?;
            let velocity = table.optional("velocity", |item| item.field(goal))?;
            let motion = motion::read(&table, rotation, density, goal)?;
            let body = |(name, shape): (String, Shape<D>)| Body {
                name,
                key: format!("body[{index}]"),
                shape: Shape {
                    solid: cells.into_iter().fold(shape.solid, overset::Body::with_cells_around),
                    ..shape
                },
                cells,
                velocity: velocity.clone(),
                motion: motion.clone(),
                is_free: table.get("density").is_some(),
                radians: rotation.radians,
            };
            let v1_pieces = v1.map_or_else(|| pieces.clone(), |shape| vec![(name, shape)]);
            all.v1_bodies.extend(v1_pieces.into_iter().map(body));
            all.bodies.extend(pieces.into_iter().map(body));
            all.figures.extend(figure);
            Ok(())
        })?;
        Ok(all)
    }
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
