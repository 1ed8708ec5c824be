//! What the text claims about interpolation, corners and overlap.

use stokes_sor::{Corners, Formula, Options, Radial};
use validate::{Bound, Check, Refinement, Tolerance};

use super::problems::{Geometry, Run};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

/// Our reading of "far less accurate" and "dramatic": a factor of at least this.
const FAR: f64 = 2.0;
const CARTESIAN_U: usize = 0;
const CARTESIAN_P: usize = 2;

const BILINEAR_ORDER: &str = "the overlap keeps its size as the grids are refined, so the O(h^2) \
                              error of (3.1) stays second order; it is only several times larger";
const SIX_POINT: &str = "the polar components of this flow are single low modes, which 14 cells \
                         resolve well enough for a quadratic";
const MILD_CORNER: &str = "rounding helps, but mildly; the paper does not say what pressure it gave \
                           the sharp corner, and ours is the mean of two extrapolations";
const UNKNOWN_GRIDS: &str = "the paper gives neither M nor the hole for this run; with our hole the \
                             overlap at its corners is only 0.034";

fn ratios(variant: &Run, reference: &Run) -> [f64; 6] {
    std::array::from_fn(|k| variant.errors[k] / reference.errors[k])
}

fn ratio_table(caption: &str, rows: &[(String, [f64; 6])]) -> Table {
    let mut table =
        Table::new(caption, ["Run".to_owned()].into_iter().chain(Geometry::POLAR.error_names()));
    for (name, ratios) in rows {
        table.push([Cell::text(name)].into_iter().chain(ratios.map(Cell::number)));
    }
    table
}

fn findings(ratios: Table, checks: impl IntoIterator<Item = Check>) -> Findings {
    Findings { tables: vec![ratios, Table::of_checks("The claims", checks)], figures: Vec::new() }
}

pub(super) fn interpolation(depth: Depth) -> Result<Findings, StudyError> {
    let bilinear = Options::default().with_rectangle_formula(Formula::Bilinear);
    let error = |&m: &usize| {
        Ok((1.0 / m as f64, Geometry::Tilted.converged(m, bilinear)?.errors[CARTESIAN_U]))
    };
    let errors = depth
        .pick([16, 30, 60], [30, 60, 120])
        .iter()
        .map(error)
        .collect::<Result<Refinement, StudyError>>()?;

    let reference = Geometry::POLAR.converged(40, Options::default())?;
    let variant = |(name, formula): (&str, Formula)| {
        let run =
            Geometry::POLAR.converged(40, Options::default().with_annulus_formula(formula))?;
        Ok((name.to_owned(), ratios(&run, &reference)))
    };
    let formulas = [
        ("bilinear (3.1)", Formula::Bilinear),
        ("six-point (3.2)", Formula::SixPoint),
        ("Fourier, linear (3.3)", Formula::Fourier(Radial::Linear)),
    ];
    let rows = formulas.into_iter().map(variant).collect::<Result<Vec<_>, StudyError>>()?;
    let checks = [
        Check::claim(
            "tilted pair with (3.1), order of main u",
            errors.order(),
            Bound::Near(1.0, Tolerance::Rate(0.3)),
        )
        .or_differs(Bound::Near(2.0, Tolerance::Rate(0.3)), BILINEAR_ORDER),
        Check::claim(
            "(3.1) over Fourier, cartesian u",
            rows[0].1[CARTESIAN_U],
            Bound::AtLeast(FAR),
        ),
        Check::claim(
            "(3.2) over Fourier, cartesian u",
            rows[1].1[CARTESIAN_U],
            Bound::AtLeast(FAR),
        )
        .or_differs(Bound::Between(0.5, FAR), SIX_POINT),
        Check::claim(
            "(3.3) over quadratic in r, cartesian p",
            rows[2].1[CARTESIAN_P],
            Bound::AtLeast(1.0),
        ),
    ];
    let caption = "Errors at M = 40 by the formula for the annulus, over those of Fourier with a quadratic in r";
    Ok(findings(ratio_table(caption, &rows), checks))
}

pub(super) fn corners(_: Depth) -> Result<Findings, StudyError> {
    let (mut rows, mut checks) = (Vec::new(), Vec::new());
    for m in [20, 40] {
        let run = |corners| Geometry::POLAR.converged(m, Options::default().with_corners(corners));
        let ratios = ratios(&run(Corners::Sharp)?, &run(Corners::Rounded)?);
        let check = Check::claim(
            format!("M {m}, sharp over rounded, cartesian p"),
            ratios[CARTESIAN_P],
            Bound::AtLeast(FAR),
        );
        checks.push(check.or_differs(Bound::Between(1.0, FAR), MILD_CORNER));
        rows.push((format!("M {m}"), ratios));
    }
    Ok(findings(
        ratio_table("Errors with sharp corners over those with rounded ones", &rows),
        checks,
    ))
}

pub(super) fn overlap(_: Depth) -> Result<Findings, StudyError> {
    let (mut rows, mut checks) = (Vec::new(), Vec::new());
    for m in [10, 20] {
        let (small, large) =
            (Geometry::Polar { outer_radius: 0.6 }.stopped(m)?, Geometry::POLAR.stopped(m)?);
        let ratios = ratios(&small, &large);
        let growth = 100.0 * (ratios.iter().product::<f64>().powf(1.0 / 6.0) - 1.0);
        let sweeps = small.sweeps as f64 / large.sweeps as f64;
        checks.extend([
            Check::figure(
                format!("M {m}, mean growth of the errors, %"),
                "50",
                growth,
                Tolerance::Factor(1.5),
            )
            .or_differs(Bound::AtLeast(0.0), UNKNOWN_GRIDS),
            Check::claim(format!("M {m}, ratio of the sweeps"), sweeps, Bound::AtLeast(4.0)),
        ]);
        rows.push((format!("M {m}"), ratios));
    }
    Ok(findings(
        ratio_table("Errors with an outer radius of 0.6 over those with 0.9", &rows),
        checks,
    ))
}
