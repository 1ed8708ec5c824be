//! The damping of divergence: Tables 4 and 5, at fourth order, and the claims of section 1.4.

use overset::Order;
use splitstep::{Damping, Options, VectorField};
use validate::{Bound, Check, ExactSolution, Norms};

use super::grids::{self, BodyInBox};
use super::printed::{CHART_CAPTION, Entry, Printed};
use super::problems::{EQUATIONS, Errors, Row, forced, forced_by, polynomial_2d, trigonometric};
use crate::study::{Depth, Findings, StudyError, Table};

const VISCOSITY: f64 = 0.05;

const TABLE_4: Printed = Printed {
    name: "Table 4",
    caption: "largest errors at t = 1, with damping",
    order: 4,
    rows: &[
        ("20 × 20", 1.0 / 20.0, "9.3e-4 8.0e-3 2.2e-2"),
        ("30 × 30", 1.0 / 30.0, "1.2e-4 1.4e-3 2.4e-3"),
        ("40 × 40", 1.0 / 40.0, "2.8e-5 4.3e-4 5.1e-4"),
    ],
    rates: "5.0 4.2 5.4",
    choice: "f, the closure and the force are chosen as for Table 5, and α = 2ν/h² for the printed ν/h²",
};

const TABLE_5: Printed = Printed {
    name: "Table 5",
    caption: "largest errors at t = 1, without damping",
    order: 4,
    rows: &[
        ("20 × 20", 1.0 / 20.0, "2.4e-3 1.3e-2 6.4e-2"),
        ("30 × 30", 1.0 / 30.0, "5.1e-4 2.5e-3 1.3e-2"),
        ("40 × 40", 1.0 / 40.0, "1.7e-4 8.2e-4 4.4e-3"),
    ],
    rates: "3.8 4.0 3.9",
    choice: "the paper gives neither f, its closure nor its force. We take f = 2π, the closure of \
             Henshaw (1994), and a force whose viscous part is the discrete Laplacian of the solution",
};

const FORCE_DECIDES: &str = "this rate depends on how the force is formed, which the paper does not \
                             say: our two ways lie on either side of it";

/// How the viscous part of the manufactured force is formed.
#[derive(Clone, Copy)]
enum Laplacian {
    Analytic,
    /// By the scheme's own differences, so that their truncation error is not in the result.
    Discrete,
}

fn force(exact: &ExactSolution<2>, laplacian: Laplacian, spacing: f64) -> VectorField<2> {
    let Laplacian::Discrete = laplacian else { return exact.forcing(EQUATIONS, VISCOSITY) };
    let (exact, inviscid) = (exact.clone(), exact.forcing(EQUATIONS, 0.0));
    VectorField::unsteady(move |position: [f64; 2], time| {
        let (mut force, center) = (inviscid.at(position, time), exact.velocity(position, time));
        for d in 0..2 {
            for (steps, weight) in [(-2.0, -1.0), (-1.0, 16.0), (1.0, 16.0), (2.0, -1.0)] {
                let mut neighbour = position;
                neighbour[d] += steps * spacing;
                let (velocity, weight) =
                    (exact.velocity(neighbour, time), weight / (12.0 * spacing * spacing));
                (0..2).for_each(|m| force[m] -= VISCOSITY * weight * (velocity[m] - center[m]));
            }
        }
        force
    })
}

pub(super) fn tables(depth: Depth) -> Result<Findings, StudyError> {
    let exact = trigonometric();
    let rows = |factor: f64, laplacian| -> Result<Vec<Row>, StudyError> {
        let options = Options::paper().with_damping(Damping::Viscous(factor));
        let row = |&cells: &usize| {
            let grid = grids::unit_box(cells, Order::Fourth)?;
            let force = force(&exact, laplacian, 1.0 / cells as f64);
            let builder = forced_by(force, &exact, grid, VISCOSITY, options);
            Ok(Errors::at(1.0, &exact, &builder)?.summary())
        };
        depth.pick(&[20, 30][..], &[20, 30, 40]).iter().map(row).collect()
    };
    let (damped, undamped) = (rows(1.0, Laplacian::Discrete)?, rows(0.0, Laplacian::Discrete)?);
    let analytic = rows(1.0, Laplacian::Analytic)?;
    let explain = |check: Check, entry: Entry| {
        let printed = check.printed().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN);
        let beyond = if check.measured() > printed {
            Bound::AtMost(printed)
        } else {
            Bound::AtLeast(printed)
        };
        let other = TABLE_4.check("", &analytic, entry).measured();
        let experiment =
            Check::own("the rate with the analytic Laplacian in the force", other, beyond);
        if check.is_rate() { check.or_explained_by(experiment, FORCE_DECIDES) } else { check }
    };
    let compared =
        [TABLE_4.compare(&damped, explain), TABLE_5.compare(&undamped, |check, _| check)];
    let (mut tables, charts): (Vec<_>, Vec<_>) = compared.into_iter().unzip();

    let ratios = damped.iter().flatten().zip(undamped.iter().flatten()).map(|(a, b)| a.1 / b.1);
    let name = "the largest ratio of an error with damping to that without";
    let claim = Check::claim(name, Norms::of(ratios).max, Bound::AtMost(1.0)).stating("reduced");
    tables.push(Table::of_checks("Damping reduces the errors", [claim]));
    Ok(Findings::of(tables).with_charts(CHART_CAPTION, charts))
}

/// The paper names no case, so this is that of Table 2 on its second grid.
pub(super) fn strength(_: Depth) -> Result<Findings, StudyError> {
    let (exact, mut runs) = (polynomial_2d(), Vec::new());
    let mut table = Table::new(
        "Largest errors of Table 2's problem at g = 2",
        ["α/(ν Σ 1/h²)", "p", "u", "v", "div"],
    );
    for factor in [0.0, 0.25, 1.0, 4.0, 16.0] {
        let options = Options::paper().with_damping(Damping::Viscous(factor));
        let errors =
            Errors::at(0.5, &exact, &forced(&exact, BodyInBox::circle(2).plane()?, 0.1, options))?;
        table.push_labelled(factor, errors.columns().iter().map(|entry| entry.1));
        runs.push(errors);
    }
    let growth = |name: &str, error: fn(&Errors<2>) -> f64, bound| {
        let ratio = Norms::of(runs.array_windows().map(|[a, b]| error(b) / error(a))).max;
        Check::claim(format!("{name}, largest ratio of a row to the one before"), ratio, bound)
    };
    let checks = [
        growth("div", |errors| errors.divergence, Bound::AtMost(1.0)).stating("always falls"),
        growth("p", |errors| errors.pressure, Bound::AtLeast(1.0)).stating("can rise"),
    ];
    Ok(Findings::of([table, Table::of_checks("The claims", checks)]))
}
