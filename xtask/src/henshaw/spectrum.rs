//! The spectral radius of one semi-implicit step, for disturbances of rest in a square.

use overset::Order;
use splitstep::{
    Damping, Options, PressureCondition, Problem, Solver, Start, State, Stepper, TimeStep, Viscous,
};
use validate::spectrum::arnoldi_radius;
use validate::{Bound, Check};

use super::grids;
use crate::study::{Cell, Chart, Depth, Findings, StudyError, Table};

const CELLS: usize = 8;
const ARNOLDI_STEPS: usize = 120;
/// The values of νΔt/h².
const STIFFNESSES: [f64; 4] = [0.25, 1.0, 4.0, 32.0];

/// Each scheme, and the value from which it is unstable. The paper's claim is that div-grad has
/// one, and curl-curl none.
const SCHEMES: [(&str, PressureCondition, Stepper, f64); 4] = [
    ("div-grad", PressureCondition::DivGrad, Stepper::AdamsBashforth, 1.0),
    ("div-grad, corrector", PressureCondition::DivGrad, Stepper::PredictorCorrector, 4.0),
    ("curl-curl", PressureCondition::CurlCurl, Stepper::AdamsBashforth, f64::INFINITY),
    (
        "curl-curl, corrector",
        PressureCondition::CurlCurl,
        Stepper::PredictorCorrector,
        f64::INFINITY,
    ),
];

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let header = ["νΔt/h²".to_owned()].into_iter().chain(STIFFNESSES.map(|x| x.to_string()));
    let caption = format!("Spectral radius by Arnoldi's method, on {CELLS} × {CELLS} cells");
    let mut table = Table::new(caption, header);
    let mut chart = Chart::log_log("One step", "νΔt/h²", "spectral radius");
    let steps = depth.pick(ARNOLDI_STEPS / 2, ARNOLDI_STEPS);
    let mut cross_checks = Vec::new();
    for (name, condition, stepper, unstable) in SCHEMES {
        let (mut row, mut curve) = (vec![Cell::text(name)], Vec::new());
        for stiffness in STIFFNESSES {
            let mut map = StepMap::new(condition, stepper, stiffness)?;
            let start = map.start();
            let radius = arnoldi_radius(|flow| map.apply(flow), &start, steps);
            let name = format!("{name}, νΔt/h² = {stiffness}");
            cross_checks.extend(map.cross_check(&name, radius));
            let (bound, claimed) = match stiffness < unstable {
                true => (Bound::AtMost(1.0), "stable"),
                false => (Bound::AtLeast(1.0), "unstable"),
            };
            // The paper does not say where between its two ends div-grad turns unstable.
            let is_claimed = unstable.is_infinite() || !STIFFNESSES[1..3].contains(&stiffness);
            let check = Check::own(name, radius, bound);
            row.push(if is_claimed { check.stating(claimed) } else { check }.into());
            curve.push((stiffness, radius));
        }
        table.push(row);
        chart = chart.with(name, curve);
    }
    let dense = (!cross_checks.is_empty())
        .then(|| Table::of_checks("Arnoldi's radius over LAPACK's", cross_checks));
    let tables = [table].into_iter().chain(dense);
    Ok(Findings::of(tables).with_charts("A step is stable below 1", [chart]))
}

/// One step, as a map on the numbers of a state that steps use.
struct StepMap {
    solver: Solver<2>,
    state: State,
    used: Vec<usize>,
}

impl StepMap {
    fn new(
        condition: PressureCondition,
        stepper: Stepper,
        stiffness: f64,
    ) -> Result<Self, StudyError> {
        let options = Options::paper()
            .with_start(Start::Projected)
            .with_viscous(Viscous::SemiImplicit)
            .with_stepper(stepper)
            .with_pressure_condition(condition)
            .with_damping(Damping::Viscous(1.0))
            .with_time_step(TimeStep::Fixed(stiffness / (CELLS * CELLS) as f64))
            .with_tolerance(0.0);
        // Without symmetry, so that it holds every mode.
        let rough = |[x, y]: [f64; 2]| {
            [(977.0 * x + 431.0 * y * y).sin(), (613.0 * x * x + 829.0 * y).sin()]
        };
        let problem = Problem::stokes(1.0).with_initial_velocity(rough);
        let mut solver =
            Solver::with_options(&problem, grids::unit_box(CELLS, Order::Second)?, options)?;
        solver.step()?;
        let mut state = solver.state();
        let numbers = state.flow_mut();
        let used = (0..numbers.len()).filter(|&k| numbers[k] != 0.0).collect();
        Ok(Self { solver, state, used })
    }

    fn start(&mut self) -> Vec<f64> {
        self.used.iter().map(|&k| self.state.flow_mut()[k]).collect()
    }

    fn apply(&mut self, numbers: &mut [f64]) {
        // Small, so that no image is taken for a blow-up.
        const SCALE: f64 = 1.0 / 1024.0;
        self.used.iter().zip(&*numbers).for_each(|(&k, x)| self.state.flow_mut()[k] = SCALE * x);
        if self.solver.restore(&self.state).and_then(|()| self.solver.step()).is_err() {
            return numbers.fill(f64::NAN);
        }
        let mut image = self.solver.state();
        self.used.iter().zip(numbers).for_each(|(&k, x)| *x = image.flow_mut()[k] / SCALE);
    }

    #[cfg(feature = "lapack")]
    fn cross_check(&mut self, name: &str, radius: f64) -> Option<Check> {
        let size = self.used.len();
        let dense = validate::spectrum::dense_radius(|flow| self.apply(flow), size);
        let bound = Bound::Near(1.0, validate::Tolerance::Relative(1e-3));
        Some(Check::own(format!("{name}, against all eigenvalues"), radius / dense, bound))
    }

    #[cfg(not(feature = "lapack"))]
    fn cross_check(&self, _: &str, _: f64) -> Option<Check> {
        None
    }
}
