//! The peak memory of a run, from the sizes of its grids. The figures are fitted to resident sizes.

use crate::case::{Goal, Method, ParsedCase};

/// For the program: alone, and with the code of `splitstep` in use.
const PROGRAM: [f64; 2] = [8e6, 11e6];
/// In 2D `splitstep` factors the matrices of a march, and of a steady solve, below so many points.
const FACTORED_MARCH: f64 = 8e3;
const FACTORED_STEADY: f64 = 1e5;
/// A patch has no wall and no metric terms, and needs this much of what a body's grid does.
const PATCH: f64 = 0.75;
/// Every rank keeps this much of what one process would.
const REPEATED: f64 = 0.1;
/// The number of automatic steps is not known beforehand, so histories are counted for so many.
const AUTOMATIC_STEPS: f64 = 300.0;
/// Nor are they counted for more: such a run is meant to be interrupted, and must not be refused.
const MOST_STEPS: f64 = 1e6;

/// The files that a run writes from copies of its flow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Files {
    fields: bool,
    plots: bool,
    /// The points of the longest line. They are written one after another.
    line: usize,
}

/// The slots of the grids, holes and ghost nodes included.
#[derive(Clone, Debug)]
pub(super) struct Sizes {
    pub(super) domain: f64,
    pub(super) patches: Vec<f64>,
    pub(super) bodies: Vec<f64>,
}

impl Files {
    pub(crate) fn of<const D: usize>(case: &ParsedCase<D>, has_folder: bool) -> Self {
        let [fields, plots] =
            [case.output.has_fields, case.output.has_plots].map(|on| on && has_folder);
        let lines = case.output.lines.iter().filter(|_| has_folder);
        Self { fields, plots, line: lines.map(|line| line.points().count()).max().unwrap_or(0) }
    }

    fn line_bytes<const D: usize>(self) -> f64 {
        [104.0, 150.0][D - 2] * self.line as f64
    }

    /// For the copy of the flow, and for the canvases of the pictures that are drawn at once.
    fn bytes<const D: usize>(self, slots: f64) -> f64 {
        let copy = if self.fields || self.plots { [75.0, 130.0][D - 2] * slots } else { 0.0 };
        let (first, each, most) = [(28e6, 11e6, 4), (62e6, 9e6, 10)][D - 2];
        let others = (rayon::current_num_threads().min(most) - 1) as f64;
        copy + if self.plots { first + each * others } else { 0.0 }
    }
}

impl Sizes {
    pub(super) fn total(&self) -> f64 {
        self.weighted(1.0, 1.0, 1.0)
    }

    fn weighted(&self, domain: f64, patch: f64, body: f64) -> f64 {
        let [patches, bodies] =
            [&self.patches, &self.bodies].map(|slots| slots.iter().sum::<f64>());
        domain * self.domain + patch * patches + body * bodies
    }
}

/// The bytes of one rank, if so many `points` are in use.
pub(super) fn peak<const D: usize>(
    case: &ParsedCase<D>,
    method: Method,
    sizes: &Sizes,
    points: f64,
    files: Files,
) -> f64 {
    let slots = sizes.total();
    let share = REPEATED + (1.0 - REPEATED) / case.comm.count() as f64;
    let by_grid = |[domain, body]: [f64; 2]| share * sizes.weighted(domain, PATCH * body, body);
    let is_steady = case.solve.goal == Goal::Steady;
    // What the solver needs, and the fraction that it still holds when files are written. The terms
    // that stop growing are the factors of a coarsest grid.
    let (solving, held) = match method {
        Method::OpsplitAdi => (500.0 * slots + 800.0 * slots.min(8e3), 1.0),
        Method::PpeMultigrid => (1400.0 * slots + 3000.0 * slots.min(2.5e3), 1.0),
        Method::StokesSor => (820.0 * slots, 1.0),
        Method::Splitstep if is_steady && D == 3 => (by_grid([1400.0, 3300.0]), 0.5),
        // Each rank has all the factors.
        Method::Splitstep if is_steady && points < FACTORED_STEADY => (3900.0 * points, 0.5),
        Method::Splitstep if is_steady => (share * 1600.0 * points, 0.5),
        Method::Splitstep if case.has_moving_grids() => {
            (by_grid([[600.0, 1900.0], [750.0, 2500.0]][D - 2]), 0.7)
        }
        Method::Splitstep => {
            let is_factored = D == 2 && slots > sizes.domain && points <= FACTORED_MARCH;
            let factors = if is_factored { 1000.0 * slots } else { 0.0 };
            (by_grid([[290.0, 1050.0], [350.0, 1250.0]][D - 2]) + factors, 1.0)
        }
    };
    let writing = held * solving + files.bytes::<D>(share * slots) + files.line_bytes::<D>();
    PROGRAM[usize::from(method == Method::Splitstep)] + solving.max(writing) + probe_bytes(case)
}

/// For the probes themselves, and for their histories with the copies that are written.
fn probe_bytes<const D: usize>(case: &ParsedCase<D>) -> f64 {
    let steps = match (case.solve.goal, case.solve.time_step) {
        (Goal::Steady, _) => 1.0,
        (Goal::Until(end), Some(step)) => end / step * case.domain.refinement,
        (Goal::Until(_), None) => AUTOMATIC_STEPS,
    };
    let steps = case.solve.max_steps.map_or(steps, |most| steps.min(most as f64));
    case.output.probes.len() as f64 * (2600.0 + 19.0 * (D + 1) as f64 * steps.min(MOST_STEPS))
}
