//! The orders that the paper claims without a table, for its own scheme and for our default.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use overset::Order;
use splitstep::{Composite, Damping, Options, Stepper, TimeStep, Viscous};
use validate::{Bound, Check, DualNum, ExactSolution, Norms, Number, Refinement};

use super::grids;
use super::problems::{Errors, forced, vortices};
use crate::study::{
    Cell, Chart, Depth, Figure, Findings, RATE_MARGIN, StudyError, Table, claimed_order,
    near_order, tabulate_orders,
};

const VISCOSITY: f64 = 0.05;

const CURVED_CLOSURE: &str = "the paper gives no grid or closure for this. We add two interpolated lines \
    outside cic's annulus, and take the closure of Henshaw (1994), with a flow that crosses no wall";

/// Whose scheme is run.
#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Paper,
    Default,
}

impl Scheme {
    fn options(self) -> Options {
        if self == Self::Paper { Options::paper() } else { Options::default() }
    }

    fn name(self) -> &'static str {
        if self == Self::Paper { "The paper's scheme" } else { "Our default scheme" }
    }

    fn check(self, name: String, order: u8, rate: f64, bound: Bound) -> Check {
        match self {
            Self::Paper => claimed_order(name, order, rate, bound),
            Self::Default => Check::own(format!("{name}, default scheme"), rate, bound),
        }
    }
}

pub(super) fn in_time(depth: Depth) -> Result<Findings, StudyError> {
    [Scheme::Paper, Scheme::Default]
        .into_iter()
        .map(|scheme| order_in_time(scheme, depth))
        .collect()
}

/// On one grid the error in space cancels, so each run is compared with one of half its step.
fn order_in_time(scheme: Scheme, depth: Depth) -> Result<(Table, Figure), StudyError> {
    const END: f64 = 0.25;
    let exact = ExactSolution::unsteady(|position, t| vortices(position, (t * 6.0).cos()));
    let grid = Arc::new(grids::BodyInBox::circle(2).ours(Order::Second).plane()?);
    let counts = depth.pick(&[20, 40, 80][..], &[20, 40, 80, 160]);
    let mut table = Table::new(
        format!("{}: the rate at which the change on halving Δt falls", scheme.name()),
        ["Steps", "Velocity", "Pressure"],
    );
    let mut charts =
        ["Velocity", "Pressure"].map(|title| Chart::log_log(title, "Δt", "largest change"));
    for (stepper, steps) in
        [(Stepper::AdamsBashforth, "AB2"), (Stepper::PredictorCorrector, "corrector")]
    {
        for (viscous, treatment) in
            [(Viscous::Explicit, "explicit"), (Viscous::SemiImplicit, "semi-implicit")]
        {
            // The default damping is limited by 1/Δt, which would tie the error in space to Δt.
            let options = scheme
                .options()
                .with_stepper(stepper)
                .with_viscous(viscous)
                .with_damping(Damping::Viscous(1.0))
                .with_tolerance(1e-10);
            let mut runs = Vec::new();
            for &count in counts {
                let step = END / f64::from(count);
                let options = options.with_time_step(TimeStep::Fixed(step));
                let mut solver = forced(&exact, Arc::clone(&grid), VISCOSITY, options).build()?;
                solver.solve(END)?;
                let values =
                    |all: &[f64]| grid.nodes().map(|(slot, _)| all[slot]).collect::<Vec<_>>();
                runs.push((
                    step,
                    [solver.velocity().map(values).concat(), values(solver.pressure())],
                ));
            }
            let label = format!("{steps}, {treatment}");
            let mut row = vec![Cell::text(&label)];
            for (k, chart) in charts.iter_mut().enumerate() {
                let change = |[(step, coarse), (_, fine)]: &[(f64, [Vec<f64>; 2]); 2]| {
                    (*step, Norms::of(coarse[k].iter().zip(&fine[k]).map(|(a, b)| a - b)).max)
                };
                let changes: Refinement = runs.array_windows().map(change).collect();
                let name = format!("In time, {label}, {}", ["u", "p"][k]);
                row.push(scheme.check(name, 2, changes.order(), near_order(2.0)).into());
                *chart = chart.clone().with(&label, changes.samples().to_vec());
            }
            table.push(row);
        }
    }
    let caption = format!("{}: changes against the step", scheme.name());
    Ok((table, Figure::of_charts(&caption, charts.map(|chart| chart.with_slope(2)))))
}

pub(super) fn on_circle(depth: Depth) -> Result<Findings, StudyError> {
    let grid = |k| grids::BodyInBox::circle(k).ours(Order::Fourth).plane();
    let (paper, ours) = depth.pick(([3, 4, 6], [3, 4, 6]), ([3, 6, 9], [3, 6, 12]));
    let paper = fourth_order(Scheme::Paper, &between_walls(), grid, &paper, 0.5);
    let ours = fourth_order(Scheme::Default, &through_walls(), grid, &ours, 0.5);
    [paper, ours].into_iter().collect()
}

pub(super) fn on_sphere(depth: Depth) -> Result<Findings, StudyError> {
    let grid = |k| grids::BodyInBox::sphere(k).ours(Order::Fourth).solid();
    let (refinements, end) = depth.pick((&[2, 3][..], 0.05), (&[2, 3, 4], 0.1));
    [fourth_order(Scheme::Default, &through_walls(), grid, refinements, end)].into_iter().collect()
}

/// A flow that crosses every boundary.
fn through_walls<const D: usize>() -> ExactSolution<D> {
    ExactSolution::steady(|position| vortices(position, Number::from(1.0)))
}

/// A flow that crosses no boundary of cic, as the paper's fourth-order closure needs. Its stream
/// function is ((r² − ¼) cos(πx/4) cos(πy/4))².
fn between_walls() -> ExactSolution<2> {
    ExactSolution::steady(|[x, y]| {
        let [(sin_x, cos_x), (sin_y, cos_y)] = [x, y].map(|x| (x * FRAC_PI_4).sin_cos());
        let ring = x * x + y * y - 0.25;
        let twice_root = ring * cos_x * cos_y * 2.0;
        let u = twice_root * cos_x * (y * cos_y * 2.0 - ring * sin_y * FRAC_PI_4);
        let v = twice_root * cos_y * (ring * sin_x * FRAC_PI_4 - x * cos_x * 2.0);
        ([u, v], sin_x * cos_y)
    })
}

/// The solution is steady, so that the error in time stays out of the way.
fn fourth_order<const D: usize>(
    scheme: Scheme,
    exact: &ExactSolution<D>,
    grid: fn(usize) -> Result<Composite<D>, StudyError>,
    refinements: &[usize],
    end: f64,
) -> Result<(Table, Figure), StudyError> {
    let crossed = if scheme == Scheme::Paper { "no" } else { "every" };
    let name = scheme.name();
    let caption =
        format!("{name}: largest errors at t = {end}, with flow through {crossed} boundary");
    let table = Table::new(caption, ["h₁/h", "u", "p", "div"]);
    let mut rows = Vec::new();
    for &k in refinements {
        let options = match scheme {
            Scheme::Paper => scheme.options(),
            // About half the advective limit. A steady flow needs no gentle start.
            Scheme::Default => scheme.options().with_time_step(TimeStep::Fixed(0.05 / k as f64)),
        };
        let errors =
            Errors::at(end, exact, &forced(exact, grid(k)?, VISCOSITY, options))?.summary();
        rows.push((k, 1.0 / k as f64, errors.iter().map(|entry| entry.1).collect()));
    }
    let chart = Chart::log_log("Order 4", "h/h₁", "largest error");
    let (table, chart) = tabulate_orders(table, chart, &rows, "rate", |column, errors| {
        let title = format!("Fourth order on curved grids, {column}");
        let check = scheme.check(title, 4, errors.order(), Bound::AtLeast(4.0 - RATE_MARGIN));
        match (column, scheme) {
            // The order is claimed for the solution. The divergence is one of its derivatives.
            ("div", _) => Cell::number(errors.order()),
            (_, Scheme::Paper) => check.after_choosing(CURVED_CLOSURE).into(),
            (_, Scheme::Default) => check.into(),
        }
    });
    let caption = format!("{name}: errors against the spacing");
    Ok((table, Figure::of_charts(&caption, [chart.with_slope(4)])))
}
