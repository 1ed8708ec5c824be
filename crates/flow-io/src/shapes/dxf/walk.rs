//! What model space shows, with each block drawn where it is inserted.

use grid_core::Point;

use super::document::{Document, Layer, is_centre_line};
use super::entities;
use super::hatch::Hatch;
use super::record::Record;
use crate::shapes::affine::Affine;
use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::{Budget, NESTING};
use crate::shapes::notes::Notes;
use crate::shapes::stroke::Drawn;

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) curves: Vec<Drawn>,
    pub(super) points: Vec<Point<2>>,
    pub(super) hatches: Vec<Hatch>,
    pub(super) notes: Notes,
    budget: Budget,
}

/// What the entities of a block take from the insertion.
#[derive(Clone, Copy)]
struct Insertion {
    map: Affine,
    /// It stands in for layer 0.
    layer: Option<Layer>,
    depth: usize,
}

impl Sheet {
    pub(super) fn of(document: &Document) -> Result<Self, Fault> {
        let (mut sheet, model) =
            (Self::default(), Insertion { map: Affine::IDENTITY, layer: None, depth: 0 });
        document
            .entities
            .iter()
            .try_for_each(|entities| sheet.draw_all(document, entities, model))?;
        Ok(sheet)
    }

    fn draw_all(
        &mut self,
        document: &Document,
        entities: &[Record],
        within: Insertion,
    ) -> Result<(), Fault> {
        NESTING.check(within.depth)?;
        self.budget.element(0)?;
        for (k, entity) in entities.iter().enumerate() {
            let bytes = entity.groups.iter().map(|group| group.value.len() + 4).sum();
            let drawn = self
                .budget
                .element(bytes)
                .and_then(|()| self.draw(document, entity, &entities[k + 1..], within));
            drawn.map_err(|fault| fault.at(entity.line))?;
        }
        Ok(())
    }

    fn draw(
        &mut self,
        document: &Document,
        entity: &Record,
        rest: &[Record],
        within: Insertion,
    ) -> Result<(), Fault> {
        if matches!(entity.kind, "VERTEX" | "SEQEND") {
            return Ok(());
        }
        let name = entity.name(8);
        let inherited = within.layer.filter(|_| matches!(name.as_str(), "0" | ""));
        let layer = inherited.or_else(|| document.layers.get(&name).copied()).unwrap_or_default();
        if let Some(what) =
            unseen(entity, layer, within.depth)?.or(annotation(entity, &name, layer))
        {
            self.notes.passed_over(entity.line, what);
        } else if entity.kind == "INSERT" {
            self.insert(
                document,
                entity,
                Insertion { layer: Some(layer), depth: within.depth + 1, ..within },
            )?;
        } else if entity.kind == "HATCH" {
            self.notes.passed_over(entity.line, "a hatch");
            self.hatches.push(Hatch::new(entity, within.map)?);
        } else {
            let stroke = entities::stroke(entity, rest, &mut self.notes)?.mapped(within.map);
            self.budget.segments(stroke.segments.len())?;
            match stroke.curve()? {
                Some(curve) => {
                    self.curves.push(Drawn { curve, line: entity.line });
                    self.points.extend(stroke.points);
                }
                None => self.notes.passed_over(entity.line, "a line without length"),
            }
        }
        Ok(())
    }

    fn insert(
        &mut self,
        document: &Document,
        entity: &Record,
        within: Insertion,
    ) -> Result<(), Fault> {
        let name = entity.name(2);
        let missing =
            || Fault::malformed(format!("the block {} is inserted but not defined", quoted(&name)));
        let (head, entities) = document.blocks.get(&name).ok_or_else(missing)?;
        self.budget.element(head.groups.len())?;
        if head.integer(70)? & (4 | 8) != 0 {
            return Err(Fault::unsupported(
                format!("the external reference {}", quoted(&name)),
                "bind it into the drawing",
            ));
        }
        let placed = within.map
            * entities::plane(entity)?
            * Affine::shift(entity.point_or_origin(10)?)
            * Affine::rotation(entity.number_or(50, 0.0)?);
        let scaled = Affine::scaling([entity.number_or(41, 1.0)?, entity.number_or(42, 1.0)?])
            * Affine::shift(head.point_or_origin(10)?.map(|x| -x));
        let (columns, rows) = (entity.integer(70)?.max(1), entity.integer(71)?.max(1));
        let spacing = [entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?];
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            // An array turns with the block, but is not scaled with it.
            let map = placed
                * Affine::shift([column as f64 * spacing[0], row as f64 * spacing[1]])
                * scaled;
            self.draw_all(document, entities, Insertion { map, ..within })?;
        }
        Ok(())
    }
}

fn unseen(entity: &Record, layer: Layer, depth: usize) -> Result<Option<&'static str>, Fault> {
    // What a block has on other layers shows when the insertion's layer is only off.
    let is_hidden = layer.is_frozen || layer.is_off && entity.kind != "INSERT";
    Ok(match () {
        () if depth == 0 && entity.integer(67)? == 1 => Some("an entity in paper space"),
        () if is_hidden => Some("an entity on a layer that is frozen or off"),
        () if entity.integer(60)? == 1 => Some("an invisible entity"),
        () => None,
    })
}

fn annotation(entity: &Record, layer_name: &str, layer: Layer) -> Option<&'static str> {
    let is_centre_line = match entity.name(6).as_str() {
        "" | "BYLAYER" => layer.has_centre_lines,
        linetype => is_centre_line(linetype),
    };
    Some(match entity.kind {
        "TEXT" | "MTEXT" | "RTEXT" | "ATTDEF" | "ATTRIB" | "ACAD_TABLE" => "text",
        "LEADER" | "MLEADER" | "MULTILEADER" | "TOLERANCE" => "a leader or a tolerance",
        kind if kind.ends_with("DIMENSION") => "a dimension",
        "POINT" | "XLINE" | "RAY" => "a point or a construction line",
        "VIEWPORT" => "a viewport",
        "INSERT" => return None,
        _ if layer_name == "DEFPOINTS" => "an entity on the layer Defpoints",
        _ if is_centre_line => "a centre or phantom line",
        _ => return None,
    })
}
