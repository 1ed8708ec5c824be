//! `[output]`: what to measure and to write.

use std::array::from_fn;

use flow_io::plot::View;
use grid_core::Point;

use super::domain::{NOT_IN_2D, part};
use super::goal::NOT_STEADY;
use super::item::Item;
use super::keys::{self, DIRECTIONS};
use super::table::Table;
use super::{Domain, Goal};
use crate::document::Located;

const MAX_LINE_POINTS: usize = 1_000_000;
const MAX_FRAMES: f64 = 100_000.0;

#[derive(Clone)]
pub(crate) struct Output<const D: usize> {
    pub(crate) probes: Vec<Point<D>>,
    pub(crate) lines: Vec<Line<D>>,
    /// The time between field files.
    pub(crate) every: Option<f64>,
    pub(crate) has_fields: bool,
    pub(crate) has_plots: bool,
    pub(crate) reference: Option<Reference>,
    pub(crate) view: View<D>,
}

#[derive(Clone)]
pub(crate) struct Line<const D: usize> {
    pub(crate) name: String,
    ends: [Point<D>; 2],
    points: usize,
}

/// The scales that make forces and frequencies dimensionless.
#[derive(Clone, Copy)]
pub(crate) struct Reference {
    pub(crate) speed: f64,
    pub(crate) length: Option<f64>,
    /// In 2D, the length again.
    pub(crate) area: f64,
}

impl<const D: usize> Output<D> {
    pub(super) fn read(root: &Table, domain: &Domain<D>, goal: Goal) -> Result<Self, Located> {
        let table = root.section("output", keys::OUTPUT)?;
        let mut names = std::collections::BTreeSet::new();
        let lines = table.each("lines", |index, item| {
            let line = Line::read(index, item, domain)?;
            if !names.insert(line.name.to_lowercase()) {
                return Err(item.unsuited(&format!(
                    "is a second line named {:?}: give each its own name",
                    line.name
                )));
            }
            Ok(line)
        })?;
        Ok(Self {
            probes: table.each("probes", |_, item| inside(item, domain))?,
            lines,
            every: table.optional("every", |item| every(item, goal))?,
            has_fields: table.optional("fields", Item::flag)?.unwrap_or(true),
            has_plots: table.optional("plots", Item::flag)?.unwrap_or(true),
            reference: table.optional("reference", Reference::read::<D>)?,
            view: read_view(&table.section("view", DIRECTIONS)?, domain)?,
        })
    }
}

impl<const D: usize> Line<D> {
    fn read(index: usize, item: &Item, domain: &Domain<D>) -> Result<Self, Located> {
        let table = item.table(keys::LINE)?;
        Ok(Self {
            name: table.optional("name", Item::name)?.unwrap_or_else(|| (index + 1).to_string()),
            ends: [
                inside(&table.required("from")?, domain)?,
                inside(&table.required("to")?, domain)?,
            ],
            points: table
                .optional("points", |item| item.count(2..=MAX_LINE_POINTS))?
                .unwrap_or(101),
        })
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point<D>> {
        let ([from, to], last) = (self.ends, self.points - 1);
        (0..last)
            .map(move |k| from_fn(|d| from[d] + (to[d] - from[d]) * k as f64 / last as f64))
            .chain([to])
    }
}

impl Reference {
    fn read<const D: usize>(item: &Item) -> Result<Self, Located> {
        let table = item.table(keys::REFERENCE)?;
        if D == 2 {
            table.forbid(&["area"], "has no meaning in 2D: give `length`")?;
        }
        Ok(Self {
            speed: table.required("speed")?.positive()?,
            length: table.optional("length", Item::positive)?,
            area: table.required(if D == 2 { "length" } else { "area" })?.positive()?,
        })
    }
}

fn inside<const D: usize>(item: &Item, domain: &Domain<D>) -> Result<Point<D>, Located> {
    let point = item.vector(Item::number)?;
    let outside = || {
        item.instead_of(
            format!("{point:?}, outside the domain"),
            format!("a point within {:?}", domain.ranges),
        )
    };
    domain.admit(point).ok_or_else(outside)
}

fn every(item: &Item, goal: Goal) -> Result<f64, Located> {
    match (item.positive()?, goal) {
        (_, Goal::Steady) => Err(item.unsuited(NOT_STEADY)),
        (every, Goal::Until(end)) if end / every <= MAX_FRAMES => Ok(every),
        (every, Goal::Until(end)) => {
            let found = format!("{every:?}, which makes {:.1e} sets of files", end / every);
            Err(item.instead_of(
                found,
                format!("at least {:?}, for the limit of {MAX_FRAMES}", end / MAX_FRAMES),
            ))
        }
    }
}

fn read_view<const D: usize>(table: &Table, domain: &Domain<D>) -> Result<View<D>, Located> {
    let mut ranges = domain.core;
    table.forbid(&DIRECTIONS[D..], NOT_IN_2D)?;
    for d in 0..D {
        let Some(item) = table.get(DIRECTIONS[d]) else { continue };
        ranges[d] = part(&item, domain.ranges[d])?;
    }
    Ok(View::between(ranges.map(|range| range[0]), ranges.map(|range| range[1])))
}
