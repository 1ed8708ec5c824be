//! A shape from a condition: found on a lattice over the domain, and traced on a fine one around it.

use std::cell::Cell;

use geometry::{BoundingBox, Frame, Outline, Shape, Solid};
use grid_core::Point;
use grid_core::vector::distance;

use super::{Figure, Setting};
use crate::case::item::Item;
use crate::document::Located;
use crate::formula::Formula;

/// The intervals of the lattice that finds a shape, besides those of the focus and the landmarks.
const SEARCH_INTERVALS: f64 = 256.0;
/// Landmarks are sought along so many lines, and at most so many are kept.
const SEARCH_LINES: usize = 16;
const MAX_LANDMARKS: usize = 256;
/// The lattice that traces it has so many intervals to a cell, but from the first to the second in all.
const INTERVALS_PER_CELL: f64 = 8.0;
const INTERVALS: [f64; 2] = [512.0, 2048.0];
/// In cells: a point of the shape that is further than this from its outline was missed.
const MISSED: f64 = 0.25;

pub(super) fn trace(item: &Item, setting: &Setting<2>, frame: Frame<2>) -> Result<Figure, Located> {
    let (formula, other_value) = (item.of_position::<2>()?, Cell::new(None));
    // NaN is outside, as where an aerofoil's formula has the root of a negative x.
    let holds = |[x, y]: Point<2>| {
        let value = formula.at(&[x, y, 0.0, 0.0]);
        if value != 0.0 && value != 1.0 && !value.is_nan() {
            other_value.set(Some(value));
        }
        value == 1.0
    };
    let local = |[xs, ys]: [[f64; 2]; 2]| {
        let corners = xs.into_iter().flat_map(|x| ys.map(|y| frame.local([x, y])));
        BoundingBox::of(corners.map(|corner| corner.map(|x| x / setting.scale)))
    };
    let (whole, core) = (local(setting.domain.ranges), local(setting.domain.core));
    let spacing = setting.domain.unrefined().spacings().into_iter().fold(f64::INFINITY, f64::min)
        / setting.scale;
    let contour = |[xs, ys]: &[Vec<f64>; 2]| {
        Outline::of_condition(holds, [xs, ys]).map_err(|error| item.refuse(error))
    };
    let search = [0, 1].map(|d| search_axis(&formula, d, [whole, core], spacing));
    let found = contour(&search)?;
    if let Some(value) = other_value.get() {
        return Err(item.instead_of(
            format!("{value:.3e} at some point"),
            "a condition, such as \"x^2 + y^2 < 1\"",
        ));
    }
    if found.curves().is_empty() {
        return Err(item.unsuited("holds nowhere in the domain, or only in a part far thinner than a cell: check its x and y, which are measured from `center`"));
    }
    let around = found.bounds().widened(2.0 * spacing + 0.05 * found.bounds().diagonal());
    let outline = contour(&[0, 1].map(|d| {
        let (low, high) = (around.low[d].max(whole.low[d]), around.high[d].min(whole.high[d]));
        even(
            low,
            high,
            (INTERVALS_PER_CELL * (high - low) / spacing).clamp(INTERVALS[0], INTERVALS[1]),
        )
    }))?;
    let is_far = |&point: &Point<2>| {
        outline.nearest(point).is_none_or(|near| distance(near.position, point) > MISSED * spacing)
    };
    let nodes = search[1].iter().flat_map(|&y| search[0].iter().map(move |&x| [x, y]));
    let missed = nodes.filter(|&node| holds(node) && !outline.contains(node)).find(is_far);
    // No lattice finds where two smooth functions are equal. Whole numbers are equal over areas.
    let uses = |word: &str| item.node.text().is_some_and(|text| text.to_lowercase().contains(word));
    let has_equation = uses("==") && !["floor", "ceil", "sign"].into_iter().any(uses);
    let doubt =
        "an equation holds on a line of no thickness, which is left out: give that part as a plate";
    let doubts = Vec::from_iter(has_equation.then(|| doubt.to_owned()));
    Ok(Figure { missed, doubts, ..outline.into() })
}

fn even(low: f64, high: f64, intervals: f64) -> Vec<f64> {
    let count = intervals.ceil();
    (0..=count as u32).map(|k| low + (high - low) * f64::from(k) / count).collect()
}

/// Coordinates over the whole domain, closer in its core, and through the middles of the formula's
/// small features, which any lattice would otherwise step over.
fn search_axis(
    formula: &Formula,
    d: usize,
    [whole, core]: [BoundingBox<2>; 2],
    spacing: f64,
) -> Vec<f64> {
    let plain = even(whole.low[d], whole.high[d], SEARCH_INTERVALS);
    let mut landmarks = Vec::new();
    for across in even(core.low[1 - d], core.high[1 - d], SEARCH_LINES as f64) {
        let mut values = plain.clone();
        formula.insert_landmarks(d, [across, across, 0.0, 0.0], &mut values);
        values.retain(|x| plain.binary_search_by(|other| other.total_cmp(x)).is_err());
        landmarks.extend(
            values.array_windows().map(|[a, b]| a.midpoint(*b)).chain(values.iter().copied()),
        );
    }
    let sorted = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values.dedup_by(|a, b| *a - *b < 1e-6 * spacing);
        values
    };
    let landmarks = sorted(landmarks);
    let fine = even(
        core.low[d],
        core.high[d],
        (2.0 * (core.high[d] - core.low[d]) / spacing).min(INTERVALS[0]),
    );
    let some = landmarks.iter().step_by(landmarks.len() / MAX_LANDMARKS + 1).copied();
    sorted(plain.into_iter().chain(fine).chain(some).collect())
}
