//! `[domain]`: the box and its cells.

use std::array::from_fn;

use grid_core::{Axis, AxisError, Focus, Point};

use super::item::Item;
use super::keys::{self, DIRECTIONS};
use super::table::{Either, Table};
use crate::document::{Fault, Located, Value};
use crate::text::brief;

/// Counts above this would not fit any machine, and are refused for their memory.
const MAX_CELLS: usize = 1 << 50;
const LEAST_LENGTH: f64 = 1e-30;
const MAX_STRETCH: f64 = 1e3;
/// Outside a focus, cells grow by e^(spacing/falloff) each. A falloff is at least so many of them.
const LEAST_FALLOFF: f64 = 2.0;
pub(super) const NOT_IN_2D: &str = "has no meaning in 2D: remove it, or give the domain a z";

/// A box. Its axes are made only once it is known that they fit in memory.
#[derive(Clone, Debug)]
pub(crate) struct Domain<const D: usize> {
    pub(crate) ranges: [[f64; 2]; D],
    /// Before refinement.
    cells: [usize; D],
    pub(crate) refinement: f64,
    stretch: [f64; D],
    focus: [Option<Focus>; D],
    /// The focus and its near field, or else the whole.
    pub(super) core: [[f64; 2]; D],
    pub(crate) periodic: [bool; D],
}

impl<const D: usize> Domain<D> {
    pub(super) fn read(item: &Item) -> Result<Self, Located> {
        let table = item.table(keys::DOMAIN)?;
        let mut domain = Self::uniform([[0.0, 1.0]; D], 1.0);
        for d in 0..D {
            domain.ranges[d] = range(&table.required(DIRECTIONS[d])?)?;
        }
        domain.core = domain.ranges;
        let falloff = table.optional("focus", |item| domain.read_focus(item))?;
        let count = |item: &Item| item.count(1..=MAX_CELLS);
        domain.cells = match table.either("cells", "spacing")? {
            Either::First(cells) if matches!(cells.node.value, Value::List(_)) => {
                cells.vector(count)?
            }
            Either::First(cells) => [count(&cells)?; D],
            Either::Second(spacing) => counts(domain.lengths(), spacing.positive()?),
        };
        let focused = (0..D).filter(|&d| domain.focus[d].is_some());
        let spacing = focused.map(|d| domain.spacings()[d]).fold(0.0, f64::max);
        if let Some(falloff) = falloff.filter(|falloff| *falloff < LEAST_FALLOFF * spacing) {
            return Err(table.required("focus")?.unsuited(&format!(
                "has a falloff of {falloff:.3e}, over which cells of {spacing:.3e} would grow too \
                 fast: widen it, give a `falloff` of {LEAST_FALLOFF} cells or more, or lower `spacing`"
            )));
        }
        domain.refinement = table.optional("refinement", refinement)?.unwrap_or(1.0);
        let stretch = table.section("stretch", DIRECTIONS)?;
        stretch.forbid(&DIRECTIONS[D..], NOT_IN_2D)?;
        for d in 0..D {
            if domain.focus[d].is_some() {
                stretch.forbid(
                    &DIRECTIONS[d..=d],
                    "is a direction with a focus: keep one of the two",
                )?;
            }
            domain.stretch[d] = stretch.optional(DIRECTIONS[d], ratio)?.unwrap_or(1.0);
        }
        let directions: [_; D] = from_fn(|d| (DIRECTIONS[d], d));
        for d in table.each("periodic", |_, item| item.word(&directions))? {
            domain.periodic[d] = true;
            if domain.focus[d].is_some() {
                let reason = "names a direction with a focus, whose two ends would not match: keep one of the two";
                return Err(table.required("periodic")?.unsuited(reason));
            }
        }
        Ok(domain)
    }

    /// Returns the falloff.
    fn read_focus(&mut self, item: &Item) -> Result<f64, Located> {
        let table: Table = item.table(keys::FOCUS)?;
        table.forbid(&DIRECTIONS[D..], NOT_IN_2D)?;
        let mut parts = [None; D];
        for d in 0..D {
            parts[d] = table.optional(DIRECTIONS[d], |item| part(item, self.ranges[d]))?;
        }
        let narrowest = parts.iter().flatten().map(|[low, high]| high - low).reduce(f64::min);
        let narrowest = narrowest.ok_or_else(|| table.missing("a range such as x = [-1, 3]"))?;
        let falloff = table.optional("falloff", Item::positive)?.unwrap_or(0.5 * narrowest);
        for d in 0..D {
            let Some([low, high]) = parts[d] else { continue };
            let focus = Focus::new(low, high, falloff);
            self.focus[d] = Some(focus.map_err(|error| item.fail(Fault::refused(error)))?);
            let [first, last] = self.ranges[d];
            self.core[d] = [first.max(low - 2.0 * falloff), last.min(high + 2.0 * falloff)];
        }
        Ok(falloff)
    }

    /// The spacing is rounded to fit each side.
    pub(super) fn uniform(ranges: [[f64; 2]; D], spacing: f64) -> Self {
        let cells = counts(ranges.map(|[low, high]| high - low), spacing);
        let (stretch, focus, periodic) = ([1.0; D], [None; D], [false; D]);
        Self { ranges, cells, refinement: 1.0, stretch, focus, core: ranges, periodic }
    }

    pub(crate) fn unrefined(&self) -> Self {
        Self { refinement: 1.0, ..self.clone() }
    }

    pub(crate) fn has_equal_cells(&self) -> bool {
        self.stretch == [1.0; D] && self.focus == [None; D]
    }

    pub(crate) fn cells(&self) -> [usize; D] {
        self.cells.map(|cells| (cells as f64 * self.refinement).round() as usize)
    }

    pub(crate) fn axes(&self) -> Result<[Axis; D], AxisError> {
        let axis = |d: usize| match (self.focus[d], self.ranges[d], self.cells()[d]) {
            (Some(focus), [low, high], cells) => focus.axis(low, high, cells),
            (None, [low, high], cells) => Axis::stretched(low, high, cells, self.stretch[d]),
        };
        let axes = (0..D).map(axis).collect::<Result<Vec<_>, _>>()?;
        Ok(from_fn(|d| axes[d].clone()))
    }

    pub(crate) fn nodes(&self) -> f64 {
        self.cells().iter().map(|&cells| cells as f64 + 1.0).product()
    }

    /// The width of the cells along each direction: in the focus, or else the mean.
    pub(crate) fn spacings(&self) -> [f64; D] {
        from_fn(|d| self.lengths()[d] / self.cells()[d] as f64)
    }

    /// What the sides would measure if all cells were like those in the focus.
    fn lengths(&self) -> [f64; D] {
        from_fn(|d| {
            let [low, high] = self.ranges[d];
            self.focus[d].map_or(high - low, |focus| focus.length(low, high))
        })
    }

    /// The point itself, or the nearest one inside if rounding alone puts it outside.
    pub(super) fn admit(&self, point: Point<D>) -> Option<Point<D>> {
        let inside: Point<D> = from_fn(|d| point[d].clamp(self.ranges[d][0], self.ranges[d][1]));
        let spacings = self.spacings();
        (0..D).all(|d| (inside[d] - point[d]).abs() <= 1e-3 * spacings[d]).then_some(inside)
    }
}

fn counts<const D: usize>(lengths: [f64; D], spacing: f64) -> [usize; D] {
    lengths.map(|length| ((length / spacing).round() as usize).max(1))
}

/// A range, cut down to the domain's.
pub(super) fn part(item: &Item, whole: [f64; 2]) -> Result<[f64; 2], Located> {
    match range(item)?.map(|end| end.clamp(whole[0], whole[1])) {
        [low, high] if low < high => Ok([low, high]),
        _ => Err(item.instead_of("outside the domain", format!("a part of {whole:?}"))),
    }
}

fn refinement(item: &Item) -> Result<f64, Located> {
    match item.number()? {
        factor if factor >= 1.0 => Ok(factor),
        factor => {
            Err(item
                .instead_of(factor, "1 or more; for a coarser grid, change `spacing` or `cells`"))
        }
    }
}

fn range(item: &Item) -> Result<[f64; 2], Located> {
    match item.array("the low end and the high", Item::number)? {
        [low, high] if high - low >= LEAST_LENGTH => Ok([low, high]),
        [low, high] if high >= low => Err(item.instead_of(
            format!("only {} long", brief(high - low)),
            format!("ends that are {LEAST_LENGTH:e} or more apart"),
        )),
        ends => {
            Err(item.instead_of(format!("{ends:?}"), "the low end first, and then a higher one"))
        }
    }
}

fn ratio(item: &Item) -> Result<f64, Located> {
    match item.number()? {
        ratio if (1.0..=MAX_STRETCH).contains(&ratio) => Ok(ratio),
        ratio => Err(item.instead_of(
            ratio,
            format!("the largest cell over the smallest, from 1 to {MAX_STRETCH}"),
        )),
    }
}
