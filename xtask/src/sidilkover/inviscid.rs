//! Example 3: the errors of each scheme, by the paper's multigrid.

use ppe_multigrid::{Ordering, Reading, Scheme};
use rayon::prelude::*;
use validate::{Bound, Check, Refinement, Tolerance};

use super::examples::{Example, fas, full_multigrid, spacing};
use crate::study::{Cell, Chart, Depth, Findings, StudyError, Table, claimed_order, last_order};

const LEVELS: [u32; 4] = [2, 3, 4, 5];
/// The first four are the columns of Table 5.2.
const SCHEMES: [(&str, Scheme); 11] = [
    ("upwind", Scheme::Upwind),
    ("NC", Scheme::Nc),
    ("ZC, box", Scheme::Zc(Reading::Box)),
    ("TC, box", Scheme::Tc(Reading::Box)),
    ("N", Scheme::N),
    ("T, box", Scheme::T(Reading::Box)),
    ("Z, box", Scheme::Z(Reading::Box)),
    ("ZC, narrow", Scheme::Zc(Reading::Narrow)),
    ("TC, narrow", Scheme::Tc(Reading::Narrow)),
    ("T, narrow", Scheme::T(Reading::Narrow)),
    ("Z, narrow", Scheme::Z(Reading::Narrow)),
];
const NARROW_TC: usize = 8;
const TABLE_5_2: [[&str; 4]; 4] = [
    [".517", ".580", ".570", ".310"],
    [".232", ".250", ".252", ".910e-1"],
    [".998e-1", ".105", ".106", ".233e-1"],
    [".453e-1", ".465e-1", ".483e-1", ".583e-2"],
];
/// The paper gives neither its outflow nor its corner rows. They weigh most on the coarsest grid, and
/// on TC, whose own error is the smallest.
const SHARES: [[f64; 4]; 4] = [[0.2; 4], FINER_SHARES, FINER_SHARES, FINER_SHARES];
const FINER_SHARES: [f64; 4] = [0.1, 0.1, 0.1, 0.15];
const CLOSURES: &str = "the outflow and corner rows are ours, and the mean counts the outflow nodes, \
                        which fits best";
const BOX: &str = "(3.16) and (3.18) are misprinted. Of two ways to mend them we take the box scheme, \
                   α = β = 1, which fits best";
const READING_DECIDES: &str = "on 4 × 4 cells the error depends on how (3.16) and (3.18) are mended, and \
                               the paper's own formulas are not known";
const MENDED: &str =
    "(3.9), (3.14) and (3.15) are misprinted or incomplete; the method's page has our reading";

pub(super) fn run(_: Depth) -> Result<Findings, StudyError> {
    let columns =
        SCHEMES.par_iter().map(|&(_, scheme)| errors(scheme)).collect::<Result<Vec<_>, _>>()?;

    let header = ["Level"].into_iter().chain(SCHEMES[..4].iter().map(|scheme| scheme.0));
    let mut printed = Table::new("Table 5.2: mean error in u", header);
    for (row, level) in LEVELS.into_iter().enumerate() {
        let check = |k: usize| {
            let tolerance = Tolerance::Relative(SHARES[row][k]);
            let figure = |name: &str, column: &Refinement| {
                Check::figure(name, TABLE_5_2[row][k], column.samples()[row].1, tolerance)
            };
            let check = figure(&format!("level {level}, {}", SCHEMES[k].0), &columns[k]);
            let choice = if k < 2 { CLOSURES.into() } else { format!("{BOX}; {CLOSURES}") };
            let check = check.after_choosing(choice);
            if (row, SCHEMES[k].1) != (0, Scheme::Tc(Reading::Box)) {
                return check;
            }
            check
                .or_explained_by(figure("the narrow reading", &columns[NARROW_TC]), READING_DECIDES)
        };
        printed.push_labelled(level, (0..4).map(check));
    }

    let header =
        ["Scheme".to_owned()].into_iter().chain(LEVELS.map(|level| format!("Level {level}")));
    let mut all =
        Table::new("Every scheme, in both readings", header.chain(["Last rate".to_owned()]));
    let mut chart = Chart::log_log("Example 3", "h", "error in u");
    for (k, ((name, scheme), column)) in SCHEMES.iter().zip(&columns).enumerate() {
        let errors = column.samples().iter().map(|&(_, error)| Cell::number(error));
        let check = order_check(format!("Example 3, {name}"), *scheme, last_order(column));
        all.push_labelled(name, errors.chain([check.into()]));
        if k < 6 {
            chart = chart.with(*name, column.samples().iter().copied());
        }
    }
    let no_advantage = [1, 2].map(|k| {
        let ratio = columns[k].samples()[3].1 / columns[0].samples()[3].1;
        Check::claim(format!("level 5, {} over upwind", SCHEMES[k].0), ratio, Bound::AtLeast(1.0))
            .stating("no advantage")
            .after_choosing([MENDED, BOX][k - 1])
    });
    let tables =
        [printed, all, Table::of_checks("Neither NC nor ZC beats upwind here", no_advantage)];
    Ok(Findings::of(tables).with_charts("Errors against the spacing.", [chart.with_slope(1)]))
}

/// The paper states no order for NC, Z and ZC, and the narrow readings are our additions.
fn order_check(name: String, scheme: Scheme, order: f64) -> Check {
    let (first, second) = (Bound::Between(0.9, 1.3), Bound::Between(1.9, 2.2));
    match scheme {
        Scheme::Upwind => claimed_order(name, 1, order, first),
        Scheme::N => claimed_order(name, 1, order, first).after_choosing(MENDED),
        Scheme::T(Reading::Box) | Scheme::Tc(Reading::Box) => {
            claimed_order(name, 2, order, second).after_choosing(BOX)
        }
        Scheme::T(_) | Scheme::Tc(_) => Check::own(name, order, second),
        _ => Check::own(name, order, first),
    }
}

fn errors(scheme: Scheme) -> Result<Refinement, StudyError> {
    let options = fas(full_multigrid().with_ordering(Ordering::Downstream)).with_scheme(scheme);
    let example = Example::third();
    let error =
        |level| Ok((spacing(level), example.errors(&example.iterated(level, options)?.flow())[0]));
    LEVELS.into_iter().map(error).collect()
}
