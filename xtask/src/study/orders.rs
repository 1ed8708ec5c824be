//! Checks of an order of convergence.

use flow_io::plot::Chart;
use validate::{Bound, Check, Refinement, Tolerance};

use super::table::{Cell, Table};

/// How far an observed order may lie from a printed or claimed one, unless a study holds it closer.
pub(crate) const RATE_MARGIN: f64 = 0.3;

pub(crate) fn near_order(order: f64) -> Bound {
    Bound::Near(order, Tolerance::Rate(RATE_MARGIN))
}

/// The order between the two finest grids.
pub(crate) fn last_order(errors: &Refinement) -> f64 {
    errors.pairwise_orders().last().copied().unwrap_or(f64::NAN)
}

/// An order that the paper claims in words.
pub(crate) fn claimed_order(
    name: impl Into<String>,
    order: u8,
    measured: f64,
    bound: Bound,
) -> Check {
    Check::claim(name, measured, bound).stating(format!("order {order}")).of_rate()
}

/// Fills a table with the errors on each grid, given with its label and its spacing, and a last row
/// with what `order` makes of each column. Each column also becomes a curve of the chart.
pub(crate) fn tabulate_orders(
    mut table: Table,
    mut chart: Chart,
    grids: &[(impl ToString, f64, Vec<f64>)],
    last_label: &str,
    order: impl Fn(&str, &Refinement) -> Cell,
) -> (Table, Chart) {
    for (label, _, errors) in grids {
        table.push_labelled(label.to_string(), errors.iter().copied());
    }
    let mut orders = Vec::new();
    for (k, name) in table.header[1..].iter().enumerate() {
        let column: Refinement = grids.iter().map(|(_, h, errors)| (*h, errors[k])).collect();
        orders.push(order(name, &column));
        chart = chart.with(name, column.samples().iter().copied());
    }
    table.push_labelled(last_label, orders);
    (table, chart)
}
