//! The `tracing` spans of each solver, as a subscriber that times them sees them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use grid_core::{Axis, Condition, Grid, Problem, Side};
use tracing::span::{Attributes, Id};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::Registry;

/// How often each span was opened, by its path from the root.
#[derive(Clone, Default)]
struct Paths(Arc<Mutex<BTreeMap<String, usize>>>);

impl Layer<Registry> for Paths {
    fn on_new_span(&self, _: &Attributes, id: &Id, context: Context<Registry>) {
        let scope = context.span_scope(id).unwrap().from_root();
        let path = scope.map(|span| span.name()).collect::<Vec<_>>().join("/");
        *self.0.lock().unwrap().entry(path).or_default() += 1;
    }
}

/// `solve` returns its number of steps.
fn assert_spans(stages: &str, solve: impl FnOnce() -> usize) {
    let paths = Paths::default();
    let steps = tracing::subscriber::with_default(Registry::default().with(paths.clone()), solve);
    let paths = paths.0.lock().unwrap();
    assert_eq!([paths["setup"], paths["solve"], paths["solve/step"]], [1, 1, steps], "{paths:?}");
    for stage in stages.split(' ') {
        let is_stage = |path: &String| path.starts_with("solve/step/") && path.ends_with(stage);
        assert!(paths.keys().any(is_stage), "no {stage} in {paths:?}");
    }
}

#[test]
fn every_solver_has_spans_for_its_solve_steps_and_stages() {
    let lid =
        |problem: Problem<2>| problem.with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let (problem, stokes) = (lid(Problem::navier_stokes(0.1)), lid(Problem::stokes(1.0)));
    let grid = Grid::new([(); 2].map(|()| Axis::uniform(0.0, 1.0, 64).unwrap()));

    assert_spans(
        "start residual sweep update restriction coarsest prolongation acceleration",
        || {
            let mut solver = opsplit_adi::Solver::new(&problem, &grid).unwrap();
            solver.solve().map(|_| solver.history().len()).unwrap()
        },
    );
    let stages = "start preconditioner jacobian residual relaxation restriction coarsest prolongation acceleration";
    assert_spans(stages, || {
        let mut solver = ppe_multigrid::Solver::new(&problem, &grid).unwrap();
        solver.solve().map(|_| solver.history().len()).unwrap()
    });
    assert_spans("gradient velocity divergence pressure acceleration", || {
        let mut solver = stokes_sor::Solver::new(&stokes, &grid).unwrap();
        solver.solve().map(|_| solver.history().len()).unwrap()
    });
    assert_spans("data predictor corrector velocity pressure_source pressure momentum", || {
        let mut solver = splitstep::Solver::new(&problem, &grid).unwrap();
        solver.solve(0.01).map(|_| solver.steps()).unwrap()
    });
    assert_spans("preconditioner gmres residual", || {
        let mut solver = splitstep::SteadySolver::new(&problem, &grid).unwrap();
        solver.solve().map(|_| solver.history().len()).unwrap()
    });
}
