//! A study as a table and as a picture.

use std::fmt;

use comfy_table::{Table, presets};
use flow_io::plot::{Chart, Scale};

use super::study::{ErrorEstimate, Study, Verdict};
use crate::text::{brief, listed, percent};

/// More curves than these could not be told apart.
const CHARTED: usize = 8;

impl fmt::Display for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&table(self))
    }
}

fn table(study: &Study) -> String {
    let caveat = if study.leaves_out.is_empty() { "" } else { ", but for the rounded corners" };
    let row = |found: &ErrorEstimate| {
        let is_zero = found.value.abs() <= found.error_bar;
        [
            found.name.clone(),
            brief(found.value),
            format!("± {:.1e}", found.error_bar),
            if is_zero { String::new() } else { percent(found.relative_error_bar) },
            found.order.map(|order| format!("{order:.2}")).unwrap_or_default(),
            found.extrapolated.map(brief).unwrap_or_default(),
            words(found.convergence).to_owned() + caveat,
        ]
    };
    let mut table = Table::new();
    let header =
        ["Quantity", "Finest grid", "Error bar", "", "Order", "Extrapolated", "Convergence"];
    table
        .load_style(presets::NOTHING)
        .set_header(header)
        .add_rows(study.quantities.iter().map(row));
    [table.trim_fmt()].into_iter().chain(remarks(study)).collect::<Vec<_>>().join("\n\n")
}

fn words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Regular => "regular",
        Verdict::Settled => "the same on all grids",
        Verdict::Zero => "zero, within the bar",
        Verdict::Oscillating => "NOT REGULAR: oscillates",
        Verdict::Abrupt => "NOT REGULAR: too fast to be true",
        Verdict::Stagnant => "NOT REGULAR: changes hardly shrink",
        Verdict::Phase => "shifts with the phase",
    }
}

fn remarks(study: &Study) -> impl Iterator<Item = String> {
    let irregular = study.quantities.iter().filter(|found| found.convergence.is_irregular());
    let names: Vec<_> = irregular.map(|found| found.name.as_str()).collect();
    let is_warned = study.grids.last().is_some_and(|level| !level.warnings.is_empty());
    [
        (!names.is_empty()).then(|| {
            format!(
                "Not converging regularly: {}. Such a bar is only a guess: start from a finer grid.",
                listed(names, "and")
            )
        }),
        (!study.leaves_out.is_empty()).then(|| {
            format!(
                "No bar covers {}. It is the same on all these grids: to see what it changes, run again with a smaller spacing or more cells.",
                study.leaves_out.join(", or ")
            )
        }),
        study.lacks_cycles().then(|| {
            "The flow is periodic only on the finest grids: raise end_time, or start from a finer grid."
                .to_owned()
        }),
        is_warned.then(|| "Mind the warnings of the finest grid.".to_owned()),
    ]
    .into_iter()
    .flatten()
}

/// The distance of each grid's value from the best guess of the limit, for the widest bars.
pub(super) fn chart(study: &Study) -> Chart {
    let is_charted = |found: &&ErrorEstimate| {
        found.convergence == Verdict::Regular || found.convergence.is_irregular()
    };
    let mut charted: Vec<_> = study.quantities.iter().filter(is_charted).collect();
    charted.sort_by(|a, b| b.relative_error_bar.total_cmp(&a.relative_error_bar));
    let empty = Chart::new("refinement", "estimated error, %", Scale::Logarithmic);
    charted.into_iter().take(CHARTED).fold(empty, |chart, found| {
        let unit = 100.0 * found.relative_error_bar / found.error_bar;
        let (error, mark): (&dyn Fn(f64) -> f64, _) = match found.extrapolated {
            Some(limit) => (&move |value| (value - limit).abs(), ""),
            None => (&|value| (value - found.value).abs() + found.error_bar, " (not regular)"),
        };
        let values = study.grids.iter().zip(&found.values);
        let points =
            values.filter_map(|(level, &value)| Some([level.refinement, unit * error(value?)]));
        chart.with_curve(&format!("{}{mark}", found.name), points)
    })
}
