//! Example 3.

use ppe_multigrid::{Iteration, Options, Reading, Scheme};
use rayon::prelude::*;
use validate::{Bound, Check, Refinement, Tolerance};

use super::examples::{Example, spacing};
use crate::study::{Cell, Chart, Depth, Figure, Findings, Panel, StudyError, Table};

const LEVELS: [u32; 4] = [2, 3, 4, 5];
const FIRST_ORDER: Bound = Bound::Between(0.9, 1.3);
const SECOND_ORDER: Bound = Bound::Between(1.9, 2.2);
/// The first four are the columns of Table 5.2.
const SCHEMES: [(&str, Scheme, Bound); 11] = [
    ("upwind", Scheme::Upwind, FIRST_ORDER),
    ("NC", Scheme::Nc, FIRST_ORDER),
    ("ZC, box", Scheme::Zc(Reading::Box), FIRST_ORDER),
    ("TC, box", Scheme::Tc(Reading::Box), SECOND_ORDER),
    ("N", Scheme::N, FIRST_ORDER),
    ("T, narrow", Scheme::T(Reading::Narrow), SECOND_ORDER),
    ("Z, narrow", Scheme::Z(Reading::Narrow), FIRST_ORDER),
    ("ZC, narrow", Scheme::Zc(Reading::Narrow), FIRST_ORDER),
    ("TC, narrow", Scheme::Tc(Reading::Narrow), SECOND_ORDER),
    ("Z, box", Scheme::Z(Reading::Box), FIRST_ORDER),
    ("T, box", Scheme::T(Reading::Box), SECOND_ORDER),
];
const TABLE_5_2: [[&str; 4]; 4] = [
    [".517", ".580", ".570", ".310"],
    [".232", ".250", ".252", ".910e-1"],
    [".998e-1", ".105", ".106", ".233e-1"],
    [".453e-1", ".465e-1", ".483e-1", ".583e-2"],
];
/// Wide, since the paper gives neither its outflow nor its corner closure.
const SHARES: [[f64; 4]; 4] =
    [[0.2, 0.2, 0.3, 0.3], [0.2, 0.2, 0.1, 0.25], [0.2, 0.2, 0.1, 0.25], [0.1, 0.1, 0.1, 0.25]];
const MENDED: &str = "(3.16) and (3.18) are misprinted; this is the reading with alpha = beta = 1, \
                      and the other one gives errors about 40 % below the table";

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let schemes = depth.pick(&SCHEMES[..7], &SCHEMES);
    let columns =
        schemes.par_iter().map(|&(_, scheme, _)| errors(scheme)).collect::<Result<Vec<_>, _>>()?;

    let header = ["Level"].into_iter().chain(SCHEMES[..4].iter().map(|scheme| scheme.0));
    let mut printed = Table::new("Table 5.2: mean error in u", header);
    for (row, level) in LEVELS.into_iter().enumerate() {
        let check = |k: usize| {
            let (name, measured) =
                (format!("level {level}, {}", SCHEMES[k].0), columns[k].samples()[row].1);
            let check = Check::figure(
                name,
                TABLE_5_2[row][k],
                measured,
                Tolerance::Relative(SHARES[row][k]),
            );
            Cell::from(if k >= 2 { check.after_correction(MENDED) } else { check })
        };
        printed.push([Cell::text(level)].into_iter().chain((0..4).map(check)));
    }

    let header =
        ["Scheme".to_owned()].into_iter().chain(LEVELS.map(|level| format!("Level {level}")));
    let mut all =
        Table::new("Every scheme, in both readings", header.chain(["Last rate".to_owned()]));
    let mut chart = Chart::log_log("Example 3", "h", "error in u");
    for (k, ((name, _, bound), column)) in schemes.iter().zip(&columns).enumerate() {
        let order = column.pairwise_orders().last().copied().unwrap_or(f64::NAN);
        let errors = column.samples().iter().map(|&(_, error)| Cell::number(error));
        let check = Check::claim(format!("order of {name}"), order, *bound);
        all.push([Cell::text(name)].into_iter().chain(errors).chain([check.into()]));
        if k < 6 {
            chart = chart.with(*name, column.samples().iter().copied());
        }
    }
    let no_advantage = [1, 2].map(|k| {
        let ratio = columns[k].samples()[3].1 / columns[0].samples()[3].1;
        Check::claim(format!("level 5, {} over upwind", SCHEMES[k].0), ratio, Bound::AtLeast(1.0))
    });
    Ok(Findings {
        tables: vec![
            printed,
            all,
            Table::of_checks("Neither NC nor ZC beats upwind here", no_advantage),
        ],
        figures: vec![Figure {
            caption: "Errors against the spacing.".into(),
            panels: vec![Panel::Chart(chart.with_slope(1))],
        }],
    })
}

/// The paper's discrete equations, solved from rest.
fn errors(scheme: Scheme) -> Result<Refinement, StudyError> {
    let (example, options) = (Example::third(), Options::paper().with_iteration(Iteration::Newton));
    let error = |level| {
        let flow =
            example.solver(level, options.with_scheme(scheme).with_tolerance(1e-7))?.solve()?;
        Ok((spacing(level), example.errors(&flow)[0]))
    };
    LEVELS.into_iter().map(error).collect()
}
