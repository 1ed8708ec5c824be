//! Grids that move. The paper shows pictures only, so these are checks against mathematics.

use splitstep::overset::Builder;
use splitstep::{
    Axis, Body, Component, Composite, Condition, Equations, Motion, Options, Order, Problem,
    Solver, TimeStep,
};
use validate::{Bound, Check, DualNum, ExactSolution, Norms, Refinement};

use crate::study::{Cell, Depth, Findings, RATE_MARGIN, StudyError, Table};

const VISCOSITY: f64 = 0.05;
const END: f64 = 0.3;
/// The most that a force may stray from the line through its neighbours in time, over its range.
const ROUGHNESS: f64 = 2e-3;

fn square(half: f64, cells: usize) -> Result<Builder<2>, StudyError> {
    let axis = Axis::uniform(-half, half, cells)?;
    Ok(Composite::builder(Component::cartesian("box", [axis.clone(), axis])))
}

fn wandering() -> Motion<2> {
    Motion::prescribed(|t| [0.8 * t - 0.1, 0.1 * (3.0 * t).sin()], |t| 1.5 * t)
}

pub(super) fn orders(depth: Depth) -> Result<Findings, StudyError> {
    let exact = ExactSolution::unsteady(|[x, y], t| {
        let ((sin_x, cos_x), (sin_y, cos_y)) = ((x * 1.3).sin_cos(), (y * 1.3 + 0.4).sin_cos());
        let swing = (t * 2.0).cos();
        ([sin_x * cos_y * swing + 0.4, -cos_x * sin_y * swing], (x + y * 0.7).sin() * swing)
    });
    let problem = exact
        .problem(Equations::NavierStokes, VISCOSITY)
        .with_initial_velocity(exact.velocity_field());
    let mut findings = Findings::default();
    for (order, design, refinements) in [
        (Order::Second, 2.0, depth.pick(&[1.0, 2.0][..], &[1.0, 2.0, 4.0])),
        (Order::Fourth, 4.0, depth.pick(&[1.0, 1.5][..], &[1.0, 1.5, 2.0])),
    ] {
        let caption =
            format!("Order {design}: largest errors around an ellipse that moves and turns");
        let (mut table, mut rows) =
            (Table::new(caption, ["Refinement", "Steps", "u", "v", "p"]), Vec::new());
        for &refinement in refinements {
            let body = Body::ellipse("body", [-0.1, 0.0], [0.4, 0.3])?;
            let grid = square(1.5, 42)?.body(body).order(order).refinement(refinement).build()?;
            // The error in time falls like that in space.
            let step = TimeStep::Fixed(0.005 / f64::powf(refinement, design / 2.0));
            let builder =
                Solver::builder(&problem, grid).options(Options::default().with_time_step(step));
            let mut solver = builder
                .body_velocity("body", exact.velocity_field())
                .motion("body", wandering())
                .build()?;
            let errors = exact.errors(&solver.solve(END)?, END);
            let errors = [errors.velocity[0].max, errors.velocity[1].max, errors.pressure.max];
            let labels = [Cell::number(refinement), Cell::text(solver.steps())];
            table.push(labels.into_iter().chain(errors.map(Cell::number)));
            rows.push((refinement.recip(), errors));
        }
        let least = Bound::AtLeast(design - RATE_MARGIN);
        let rates = ["u", "v", "p"].into_iter().enumerate().map(|(k, name)| {
            let errors: Refinement = rows.iter().map(|(h, errors)| (*h, errors[k])).collect();
            Check::own(format!("order {design}, rate of {name}"), errors.order(), least).into()
        });
        table.push([Cell::text("rate"), Cell::text("")].into_iter().chain(rates));
        findings.tables.push(table);
    }
    Ok(findings)
}

pub(super) fn cleanliness(depth: Depth) -> Result<Findings, StudyError> {
    let mut checks = Vec::new();
    for (order, name) in [(Order::Second, "second"), (Order::Fourth, "fourth")] {
        let check = |what: &str, measured, most| {
            Check::own(format!("{name} order, {what}"), measured, Bound::AtMost(most))
        };
        let (error, roughness) = (uniform_error(order)?, roughness(order, depth.pick(1.0, 3.0))?);
        checks.push(check("uniform flow past a moving patch, largest error", error, 1e-12));
        checks.push(check("roughness of the drag on a swinging circle", roughness, ROUGHNESS));
    }
    Ok(Findings::of([Table::of_checks("Covering and uncovering", checks)]))
}

fn uniform_error(order: Order) -> Result<f64, StudyError> {
    let (stream, side) = ([0.7, -0.3], Axis::uniform(-0.5, 0.5, 24)?);
    let grid = square(2.0, 48)?
        .component(Component::cartesian("patch", [side.clone(), side]))
        .order(order);
    let problem = Problem::navier_stokes(0.01)
        .with_boundaries(Condition::velocity(stream))
        .with_initial_velocity(stream);
    let flow = Solver::builder(&problem, grid.build()?)
        .motion("patch", wandering())
        .build()?
        .solve(1.0)?;
    let errors = (0..2).flat_map(|m| flow.velocity()[m].points().map(move |(_, u)| u - stream[m]));
    Ok(Norms::of(errors.chain(flow.pressure().points().map(|(_, p)| p))).max)
}

/// The largest distance of the drag from the mean of its neighbours, over its range.
fn roughness(order: Order, end: f64) -> Result<f64, StudyError> {
    let grid = square(3.0, 96)?.body(Body::circle("body", [0.0; 2], 0.5)?).order(order).build()?;
    let options = Options::default().with_time_step(TimeStep::Fixed(0.01));
    let builder = Solver::builder(&Problem::navier_stokes(0.02), grid).options(options);
    let swing =
        Motion::prescribed(|t| [0.5 * (1.0 - (2.0 * t).cos()), 0.1 * t * t / (1.0 + t)], |_| 0.0);
    let (mut solver, mut drags) = (builder.motion("body", swing).build()?, Vec::new());
    // The boundary layer starts like the root of the time, which is no spike.
    solver.solve(0.2)?;
    while !solver.step_toward(end)?.finished {
        drags.push(solver.loads("body", [0.0; 2])?.total().force[0]);
    }
    let strays = drags.array_windows().map(|[a, b, c]| b - a.midpoint(*c));
    Ok(Norms::of(strays).max / (2.0 * Norms::about_mean(drags.iter().copied()).max))
}
