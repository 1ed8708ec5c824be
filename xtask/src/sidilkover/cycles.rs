//! Example 1: the scheme is exact for it, so it shows the cycle alone.

use ppe_multigrid::{Cycle, Iteration, Options, Ordering, Shape};
use validate::{Bound, Check, Norms};

use super::examples::Example;
use crate::study::{Cell, Chart, Depth, Figure, Findings, Panel, Scale, StudyError, Table};

const CYCLES: usize = 9;
const CLAIMED: Bound = Bound::AtLeast(8.0);
const WALL_ROWS: &str = "the wall rows hold (4 nu/h^2) div u, which the sweeps as described smooth \
                         too little; extra sweeps along the walls reach the claim";

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let with_walls = Cycle::paper().with_ordering(Ordering::RedBlackWithWalls);
    let variants = [
        ("V(2,1) as described", Cycle::paper(), &[3, 4, 5][..]),
        ("W(2,1) as described", Cycle::paper().with_shape(Shape::W), &[5]),
        ("V(2,1) with wall sweeps", with_walls, depth.pick(&[5, 7][..], &[5, 7, 8])),
    ];
    let caption = format!(
        "Mean reduction of the residual over cycles 2 to {CYCLES} from rest; the paper says 8 to 10"
    );
    let mut table = Table::new(caption, ["Cycle", "Level", "Reduction"]);
    let mut chart = Chart::new("Level 5", [("cycle", Scale::Linear), ("residual", Scale::Log)]);
    for (name, cycle, levels) in variants {
        for &level in levels {
            let mut solver = Example::first()
                .solver(level, Options::paper().with_iteration(Iteration::Fas(cycle)))?;
            (0..CYCLES).try_for_each(|_| solver.step().map(drop))?;
            let history = solver.history();
            let reduction = (history[0] / history[CYCLES - 1]).powf(1.0 / (CYCLES - 1) as f64);
            let check =
                Check::claim(format!("{name}, level {level}, reduction"), reduction, CLAIMED);
            let cell = match (cycle == with_walls, cycle == Cycle::paper() && level == 5) {
                (true, _) => check.into(),
                (_, true) => {
                    check.printed_as("8").or_differs(Bound::Between(1.2, 8.0), WALL_ROWS).into()
                }
                _ => Cell::number(reduction),
            };
            table.push([Cell::text(name), Cell::text(level), cell]);
            if level == 5 {
                chart = chart.with(name, (1..).map(f64::from).zip(history.iter().copied()));
            }
        }
    }
    let figure =
        Figure { caption: "Residual histories.".into(), panels: vec![Panel::Chart(chart)] };
    Ok(Findings { tables: vec![exactness(with_walls)?, table], figures: vec![figure] })
}

fn exactness(cycle: Cycle) -> Result<Table, StudyError> {
    let (example, options) =
        (Example::first(), Options::paper().with_iteration(Iteration::Fas(cycle)));
    let check = |level| {
        let errors =
            example.errors(&example.solver(level, options.with_tolerance(1e-13))?.solve()?);
        Ok(Check::claim(
            format!("level {level}, largest mean error"),
            Norms::of(errors).max,
            Bound::AtMost(1e-10),
        ))
    };
    let checks = (2..=5).map(check).collect::<Result<Vec<_>, StudyError>>()?;
    Ok(Table::of_checks("The discrete equations hold exactly", checks))
}
