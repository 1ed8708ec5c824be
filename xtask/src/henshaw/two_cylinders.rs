//! What ∂p/∂n = 0 does to the pressure on a cylinder at Re 1000.
//!
//! The paper gives no geometry. Ours is the channel [−3, 5] × [−3, 3] with slip walls and an inflow
//! of 1, started at once, around circles of diameter 1 at (0, 0.9) and (0.5, −0.9).

use std::f64::consts::{PI, TAU};

use grid_core::max_or_nan;
use splitstep::{
    Axis, Body, Component, Composite, Condition, Damping, Flow, Options, Point, PressureCondition,
    Problem, Side, Solver, Start, Viscous,
};
use validate::{Bound, Check, Tolerance};

use crate::study::{Chart, Figure, Findings, Map, Panel, Scale, Stroke, StudyError, Table};

const VISCOSITY: f64 = 1e-3;
const RADIUS: f64 = 0.5;
const UPPER: Point<2> = [0.0, 0.9];
const LOWER: Point<2> = [0.5, -0.9];
const END: f64 = 2.0;
const SAMPLES: usize = 360;
/// f″(0) in Hiemenz's stagnation flow (Schlichting, Boundary-Layer Theory).
const HIEMENZ: f64 = 1.2326;
const CHOSEN: &str = "the paper gives neither the channel, the places of the cylinders nor its damping. \
                      Ours is α = 2νS + U√S, with S = Σ 1/h², since νS alone is too weak at this Re";

/// The two conditions are compared on the first of these refinements of the grid. The last gives
/// the rest, and gauges the error.
pub(crate) fn run(refinements: [f64; 2]) -> Result<Findings, StudyError> {
    let [coarser, finer] = refinements;
    let on_coarser =
        |condition| Ok::<_, StudyError>(on_wall(&solve(condition, coarser)?)?[0].clone());
    let (flow, compared) = rayon::join(
        || solve(PressureCondition::CurlCurl, finer),
        || [PressureCondition::CurlCurl, PressureCondition::ZeroGradient].map(on_coarser),
    );
    let (flow, [coarse, plain]) = (flow?, compared);
    let ([pressure, slope], coarse, plain) = (on_wall(&flow)?, coarse?, plain?);
    let largest =
        |values: &mut dyn Iterator<Item = f64>| values.map(f64::abs).fold(0.0, max_or_nan);

    // Near the stagnation point p = p₀ − (as)²/2, and the boundary layer is Hiemenz's.
    let front = (0..SAMPLES).max_by(|&a, &b| pressure[a].total_cmp(&pressure[b])).unwrap_or(0);
    let (reach, arc) = (SAMPLES / 36, TAU * RADIUS / 36.0);
    let beside = |k: usize| pressure[(front + k) % SAMPLES];
    let strain = (2.0 * beside(0) - beside(reach) - beside(SAMPLES - reach)).sqrt() / arc;
    let theory = -HIEMENZ * (VISCOSITY * strain.powi(3)).sqrt();
    let trailing = &mut slope[SAMPLES / 4..3 * SAMPLES / 4].iter().copied();
    let mut checks = vec![
        Check::claim(
            "∂p/∂n at the stagnation point, over Hiemenz's",
            slope[front] / theory,
            Bound::Near(1.0, Tolerance::Relative(0.15)),
        )
        .stating("as in Schlichting"),
        Check::claim(
            "the largest |∂p/∂n| on the trailing side",
            largest(trailing),
            // Within half a decade of 1.
            Bound::Between(0.3, 3.0),
        )
        .stating("of order 1"),
    ];
    if finer > coarser {
        let distance = |other: &[f64]| largest(&mut coarse.iter().zip(other).map(|(a, b)| a - b));
        // Richardson's estimate, at second order.
        let error = distance(&pressure) / ((finer / coarser).powi(2) - 1.0);
        let name = "the change in p by ∂p/∂n = 0, over the error on the finer grid";
        checks.push(
            Check::claim(name, distance(&plain) / error, Bound::AtLeast(1.0)).stating("inaccurate"),
        );
    }
    let checks = checks.into_iter().map(|check| check.after_choosing(CHOSEN));

    let curve = |values: &[f64]| {
        values
            .iter()
            .enumerate()
            .map(|(k, &p)| (360.0 * k as f64 / SAMPLES as f64, p))
            .collect::<Vec<_>>()
    };
    let chart = |title: &str, y| {
        Chart::titled(
            title,
            [("degrees clockwise from the front", Scale::Linear), (y, Scale::Linear)],
        )
    };
    let levels = (0..18).map(|k| -130.0 + 260.0 * f64::from(k) / 17.0);
    let bodies = &flow.pressure().fields()[1..];
    let map = Map::new("Figure 4: vorticity").with_outlines(bodies, Stroke::Grid(0)).with_contours(
        flow.vorticity().fields(),
        levels,
        Stroke::Solid,
    );
    let panels = vec![
        Panel::Map(map),
        Panel::Chart(
            chart("Figure 5", "p")
                .with("curl-curl", curve(&coarse))
                .with("∂p/∂n = 0", curve(&plain)),
        ),
        Panel::Chart(chart("Figure 6", "∂p/∂n").with("curl-curl", curve(&slope))),
    ];
    Ok(Findings {
        tables: vec![Table::of_checks("The upper cylinder at t = 2", checks)],
        figures: vec![Figure { caption: "Two cylinders at Re 1000, at t = 2".into(), panels }],
    })
}

fn solve(condition: PressureCondition, refinement: f64) -> Result<Flow<2>, StudyError> {
    let axes = [Axis::uniform(-3.0, 5.0, 128)?, Axis::uniform(-3.0, 3.0, 96)?];
    let cylinder = |name, center| {
        Body::circle(name, center, RADIUS)
            .map(|body| body.with_cells_around(128).with_clustering(8.0))
    };
    let grid = Composite::builder(Component::cartesian("channel", axes))
        .body(cylinder("upper", UPPER)?)
        .body(cylinder("lower", LOWER)?)
        .refinement(refinement)
        .build()?;
    let problem = Problem::navier_stokes(VISCOSITY)
        .with_boundaries(Condition::Slip)
        .with_boundary(Side::Left, Condition::velocity([1.0, 0.0]))
        .with_boundary(Side::Right, Condition::Outflow);
    // The paper's semi-implicit scheme. The start is impulsive, and there is no solution to take a past from.
    let options = Options::paper()
        .with_viscous(Viscous::SemiImplicit)
        .with_damping(Damping::Automatic)
        .with_start(Start::Projected)
        .with_tolerance(1e-5)
        .with_pressure_condition(condition);
    Ok(Solver::with_options(&problem, grid, options)?.solve(END)?)
}

/// p, and its derivative into the fluid, around the upper cylinder.
fn on_wall(flow: &Flow<2>) -> Result<[Vec<f64>; 2], StudyError> {
    let (mut pressures, mut slopes) = (Vec::new(), Vec::new());
    for k in 0..SAMPLES {
        let (sin, cos) = (PI - TAU * k as f64 / SAMPLES as f64).sin_cos();
        let position = [UPPER[0] + RADIUS * cos, UPPER[1] + RADIUS * sin];
        let [along_x, along_y] = flow.pressure().gradient_at(position)?;
        pressures.push(flow.pressure_at(position)?);
        slopes.push(along_x * cos + along_y * sin);
    }
    Ok([pressures, slopes])
}
