//! What the text claims about interpolation, corners and overlap.

use stokes_sor::{Corners, Formula, Radial};
use validate::{Bound, Check, Norms, Refinement};

use super::problems::{Geometry, HOLE, Run};
use crate::study::{Depth, Findings, StudyError, Table, claimed_order, near_order};

/// Our reading of "far less accurate" and "dramatic": a factor of at least this.
const FAR: f64 = 2.0;
/// Our reading of "significant": more than the factor within which figures count as agreeing.
const SIGNIFICANT: f64 = 1.5;

const BILINEAR_ORDER: &str = "the overlap keeps its size as the grids are refined, so the O(h^2) \
                              error of (3.1) stays second order";
const SIX_POINT: &str = "the polar components of this flow are single low modes, which 14 cells \
                         resolve well enough for a quadratic";
const MILD_CORNER: &str = "rounding helps, but mildly. The paper does not say what pressure it gave \
                           a sharp corner, and ours is the mean of two extrapolations";
const STILL_BETTER: &str = "our sharp corner does little harm, so the quadratic stays the better";
const COARSE_CHOP: &str = "at M = 10 the cut takes half of the hole's side; the gain fades as the \
                           grid is refined";
const UNKNOWN_GRIDS: &str = "the paper gives neither M nor the hole for this run, and they decide the \
                             overlap: with our hole it is only 0.034 at the corners";

fn ratios(variant: &Run, reference: &Run) -> [f64; 6] {
    std::array::from_fn(|k| variant.errors[k] / reference.errors[k])
}

/// The geometric mean.
fn mean(ratios: [f64; 6]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / 6.0)
}

fn findings(
    caption: &str,
    rows: &[(String, [f64; 6])],
    checks: impl IntoIterator<Item = Check>,
) -> Findings {
    let mut table =
        Table::new(caption, ["Run".to_owned()].into_iter().chain(Geometry::POLAR.error_names()));
    for (name, ratios) in rows {
        table.push_labelled(name, *ratios);
    }
    Findings::of([table, Table::of_checks("The claims", checks)])
}

pub(super) fn interpolation(depth: Depth) -> Result<Findings, StudyError> {
    let error = |m: usize| {
        let run = Geometry::Tilted
            .converged(m, |options| options.with_rectangle_formula(Formula::Bilinear))?;
        Ok((1.0 / m as f64, run.errors[Run::CARTESIAN_U]))
    };
    let grids = depth.pick([16, 30, 60], [30, 60, 120]);
    let order = grids.into_iter().map(error).collect::<Result<Refinement, StudyError>>()?.order();

    let reference = Geometry::POLAR.converged(40, |options| options)?;
    let variant = |(name, formula): (&str, Formula)| {
        let run = Geometry::POLAR.converged(40, |options| options.with_annulus_formula(formula))?;
        Ok((name.to_owned(), ratios(&run, &reference)))
    };
    let formulas = [
        ("bilinear (3.1)", Formula::Bilinear),
        ("six-point (3.2)", Formula::SixPoint),
        ("Fourier, linear (3.3)", Formula::Fourier(Radial::Linear)),
    ];
    let rows = formulas.into_iter().map(variant).collect::<Result<Vec<_>, StudyError>>()?;
    let far_worse = |name, row: usize| {
        Check::claim(name, mean(rows[row].1), Bound::AtLeast(FAR)).stating("far less accurate")
    };
    let checks = [
        claimed_order("§3, bilinear interpolation, main u", 1, order, near_order(1.0))
            .or_differs(near_order(2.0), BILINEAR_ORDER),
        far_worse("(3.1) over Fourier, mean of the six", 0),
        far_worse("(3.2) over Fourier, mean of the six", 1)
            .or_differs(Bound::Between(1.0 / FAR, FAR), SIX_POINT),
        Check::claim(
            "(3.3) over quadratic in r, mean of the six",
            mean(rows[2].1),
            Bound::AtLeast(1.0),
        )
        .stating("less accurate"),
    ];
    let caption = "Errors at M = 40 by the formula for the annulus, over those of Fourier with a quadratic in r";
    Ok(findings(caption, &rows, checks))
}

pub(super) fn corners(_: Depth) -> Result<Findings, StudyError> {
    let (mut rows, mut checks, mut chops) = (Vec::new(), Vec::new(), Vec::new());
    for m in [10, 20, 40] {
        let run = |corners, radial| {
            Geometry::POLAR.converged(m, |options| {
                options.with_corners(corners).with_annulus_formula(Formula::Fourier(radial))
            })
        };
        let with_quadratic = |corners| run(corners, Radial::Quadratic);
        let (sharp, rounded) = (with_quadratic(Corners::Sharp)?, with_quadratic(Corners::Rounded)?);
        let sharp_linear = run(Corners::Sharp, Radial::Linear)?;
        let compared = [
            ("sharp over rounded", ratios(&sharp, &rounded)),
            ("the same with (3.3)", ratios(&sharp_linear, &run(Corners::Rounded, Radial::Linear)?)),
            ("sharp, quadratic over (3.3)", ratios(&sharp, &sharp_linear)),
            ("rounded over chopped", ratios(&rounded, &with_quadratic(Corners::Chopped)?)),
        ];
        let [gain, linear_gain, loss, chop] = compared.map(|(_, ratios)| ratios[Run::CARTESIAN_P]);
        let claim = |name: &str, ratio, bound| Check::claim(format!("M {m}, {name}"), ratio, bound);
        checks.extend([
            claim("sharp over rounded", gain, Bound::AtLeast(FAR))
                .stating("a dramatic gain")
                .or_differs(Bound::Between(1.0, FAR), MILD_CORNER),
            claim("that gain, quadratic in r over (3.3)", gain / linear_gain, Bound::AtLeast(1.0))
                .stating("more sensitive"),
            claim("sharp, quadratic in r over (3.3)", loss, Bound::AtLeast(1.0))
                .stating("less accurate")
                .or_explained_by(
                    Check::own("sharp over rounded", gain, Bound::AtMost(FAR)),
                    STILL_BETTER,
                ),
        ]);
        chops.push(
            claim("rounded over chopped", chop, Bound::AtMost(SIGNIFICANT))
                .stating("no significant gain"),
        );
        if m == 40 {
            let name = "cells from a sharp corner to the largest error";
            let cells = cells_from_corner(&sharp);
            checks.push(claim(name, cells, Bound::AtMost(2.0)).stating("at the corner"));
        }
        rows.extend(compared.map(|(name, ratios)| (format!("M {m}, {name}"), ratios)));
    }
    chops[0] = chops[0].clone().or_explained_by(chops[1].clone(), COARSE_CHOP);
    let caption =
        "Ratios of the errors, by the corner's treatment. The claims are judged on cartesian p";
    Ok(findings(caption, &rows, checks.into_iter().chain(chops)))
}

/// From the nearer re-entrant corner to the largest error of the cartesian pressure. The stencils
/// reach two cells.
fn cells_from_corner(run: &Run) -> f64 {
    let (exact, pressure) = (Geometry::POLAR.stokeslet(), &run.flow.pressure().fields()[0]);
    let errors: Vec<_> =
        pressure.points().map(|(at, p)| (at, p - exact.pressure(at, 0.0))).collect();
    let mean = errors.iter().map(|error| error.1).sum::<f64>() / errors.len() as f64;
    let worst = errors.iter().max_by(|a, b| (a.1 - mean).abs().total_cmp(&(b.1 - mean).abs()));
    worst.map_or(f64::NAN, |([x, y], _)| (x.abs() - HOLE).hypot(y - HOLE) * run.m as f64)
}

pub(super) fn overlap(_: Depth) -> Result<Findings, StudyError> {
    let (mut rows, mut checks) = (Vec::new(), Vec::new());
    for m in [10, 20] {
        let run = |geometry: Geometry| geometry.stopped(m, |options| options);
        let (small, large) = (run(Geometry::Polar { outer_radius: 0.6 })?, run(Geometry::POLAR)?);
        let ratios = ratios(&small, &large);
        let least = Norms::of(ratios.map(f64::recip)).max.recip();
        checks.push(
            Check::claim(format!("M {m}, least ratio of the errors"), least, Bound::AtLeast(1.0))
                .stating("less accurate"),
        );
        if m == 20 {
            let (growth, sweeps) =
                (100.0 * (mean(ratios) - 1.0), small.sweeps as f64 / large.sweeps as f64);
            checks.extend([
                Check::incomparable(
                    "M 20, mean growth of the errors, %",
                    "50",
                    growth,
                    UNKNOWN_GRIDS,
                ),
                Check::incomparable("M 20, ratio of the sweeps", "4", sweeps, UNKNOWN_GRIDS)
                    .stating("more than 4"),
            ]);
        }
        rows.push((format!("M {m}"), ratios));
    }
    Ok(findings("Errors with an outer radius of 0.6 over those with 0.9", &rows, checks))
}
