//! The crate's cycle on Poisson's equation alone, with either boundary condition (§2).

use grid_core::Condition;
use ppe_multigrid::Cycle;
use validate::{Bound, Check, Tolerance};

use super::examples::{grid, reduction};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

const CYCLES: usize = 8;

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new(
        "Mean reduction per red-black V(2,1) cycle",
        ["Level", "Dirichlet", "Neumann", "Ratio"],
    );
    for &level in depth.pick(&[5][..], &[5, 7]) {
        // It holds every wavelength.
        let start = |[x, y]: [f64; 2]| 1.0 + (977.0 * x + 431.0 * y * y + 613.0 * x * y).sin();
        let rate = |sides| -> Result<f64, StudyError> {
            Ok(reduction(&Cycle::paper().poisson_residuals(&grid(level)?, sides, start, CYCLES)?))
        };
        let (dirichlet, neumann) = (rate(Condition::Outflow)?, rate(Condition::Wall)?);
        let name = format!("level {level}, Neumann over Dirichlet");
        let check =
            Check::claim(name, neumann / dirichlet, Bound::Near(1.0, Tolerance::Factor(1.25)))
                .stating("comparable");
        table.push_labelled(level, [Cell::number(dirichlet), Cell::number(neumann), check.into()]);
    }
    Ok(Findings::of([table]))
}
