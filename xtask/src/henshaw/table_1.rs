//! Table 1: errors at the level of rounding.

use overset::Order;
use splitstep::{Composite, Options, VectorField, Viscous};
use validate::{Bound, Check, ExactSolution};

use super::grids;
use super::problems::{Errors, ROUNDING, forced, misprinted_3d, polynomial_2d, polynomial_3d};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

const VISCOSITY: f64 = 0.1;
const MISPRINT_3D: &str = "v is printed with 3xz, which is not free of divergence: it is 3yz";
const SPLIT_FORCE: &str = "§1.2 advances all of F explicitly, but the errors are at round-off only if \
                           its viscous part is advanced like the viscous term";

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let end = depth.pick(0.1, 1.0);
    let mut table = Table::new(
        format!(
            "Largest errors at t = {end}. The printed digits are noise, so only their level is checked"
        ),
        ["Grid", "Method", "p", "u", "v", "w", "div"],
    );
    let (plane, space, explicit) = (polynomial_2d(), polynomial_3d(), Viscous::Explicit);
    let square = || grids::unit_box(10, Order::Second);
    for (name, viscous, grid, printed) in [
        ("square10", explicit, square()?, "3.1e-15 1.8e-15 8.9e-16 6.2e-15"),
        ("square10", Viscous::SemiImplicit, square()?, "1.2e-14 9.8e-15 3.8e-15 5.0e-14"),
        ("sis", explicit, grids::square_in_square()?, "1.3e-14 3.6e-15 3.2e-15 1.2e-14"),
    ] {
        table.push(row(name, viscous, &plane, grid, end, printed)?);
    }
    for (name, grid, printed) in [
        ("box10", grids::unit_box(10, Order::Second)?, "1.8e-14 2.7e-15 1.6e-15 1.8e-15 1.6e-14"),
        ("rbib", grids::box_in_box()?, "1.3e-10 6.4e-12 8.2e-12 1.2e-11 1.1e-11"),
    ] {
        table.push(row(name, explicit, &space, grid, end, printed)?);
    }
    Ok(Findings::of([table]))
}

fn row<const D: usize>(
    name: &str,
    viscous: Viscous,
    exact: &ExactSolution<D>,
    grid: Composite<D>,
    end: f64,
    printed: &str,
) -> Result<Vec<Cell>, StudyError> {
    let solution = exact.clone();
    let viscous_part = move |position, time| {
        solution.derivatives(position, time).velocity_laplacian.map(|x| -VISCOSITY * x)
    };
    let options = Options::paper().with_viscous(viscous).with_tolerance(0.0);
    let builder = forced(exact, grid, VISCOSITY, options);
    let as_printed = Errors::at(end, exact, &builder)?.columns();
    let (method, errors) = match viscous {
        Viscous::Explicit => ("explicit", as_printed.clone()),
        _ => (
            "implicit",
            Errors::at(end, exact, &builder.implicit_force(VectorField::unsteady(viscous_part)))?
                .columns(),
        ),
    };
    let mut cells = vec![Cell::text(name), Cell::text(method)];
    for (((column, error), (_, uncorrected)), printed) in
        errors.into_iter().zip(as_printed).zip(printed.split(' '))
    {
        let check =
            Check::claim(format!("{name}, {method}, {column}"), error, Bound::AtMost(ROUNDING))
                .printed_as(printed);
        cells.push(Cell::from(match D {
            3 => check.despite(misprinted_divergence(), MISPRINT_3D),
            _ => check.corrected_from(uncorrected, SPLIT_FORCE),
        }));
    }
    if D == 2 {
        cells.insert(5, Cell::text(""));
    }
    Ok(cells)
}

fn misprinted_divergence() -> Check {
    let gradient = misprinted_3d().derivatives([0.5; 3], 0.0).velocity_gradient;
    let divergence: f64 = (0..3).map(|d| gradient[d][d]).sum();
    Check::own(
        "|div u| of the printed solution in the middle of box10",
        divergence.abs(),
        Bound::AtMost(ROUNDING),
    )
}
