//! The solver as a user drives it: errors, counts, threads and allocation.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use ppe_multigrid::*;

fn square(cells: [usize; 2]) -> Grid<2> {
    Grid::new(cells.map(|n| Axis::uniform(0.0, 1.0, n).unwrap()))
}

fn cavity(viscosity: f64) -> Problem<2> {
    Problem::navier_stokes(viscosity).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]))
}

fn smooth() -> Problem<2> {
    let velocity = |[x, y]: [f64; 2]| [x.sin() * y.sin(), x.cos() * y.cos()];
    Problem::navier_stokes(1.0).with_boundaries(Condition::velocity(velocity))
}

fn fas(cycle: Cycle) -> Options {
    Options::paper().with_iteration(Iteration::Fas(cycle))
}

fn solver(problem: &Problem<2>, cells: [usize; 2], options: Options) -> Solver {
    Solver::with_options(problem, &square(cells), options).unwrap()
}

fn values(flow: &Flow<2>) -> Vec<f64> {
    flow.velocity()
        .iter()
        .chain([flow.pressure()])
        .flat_map(Scalar::points)
        .map(|point| point.1)
        .collect()
}

#[test]
fn bad_input_is_refused_with_its_value() {
    let side = |side, condition| cavity(0.1).with_boundary(side, condition);
    let problems = [
        (cavity(-1.0), "viscosity is -1"),
        (Problem::stokes(0.0), "viscosity is 0"),
        (
            cavity(0.1).with_force(|[x, _]: [f64; 2]| [1.0 / x, 0.0]),
            "body force is [inf, 0.0] at [0.0,",
        ),
        (
            side(Side::Left, Condition::traction([f64::NAN, 0.0])),
            "traction on the left side is [NaN",
        ),
        (side(Side::Left, Condition::velocity([0.25, 0.0])), "net inflow of 2.500e-1"),
        (side(Side::Right, Condition::Slip), "right side as slip"),
        (side(Side::Right, Condition::Periodic), "right side as periodic"),
        (
            side(Side::Top, Condition::velocity(VectorField::unsteady(|_, t| [t, 0.0]))),
            "depends on time",
        ),
        (
            Problem::navier_stokes(0.1).with_boundaries(Condition::Outflow),
            "every side is an outflow",
        ),
    ];
    let stretched = Grid::new([(); 2].map(|()| Axis::stretched(0.0, 1.0, 8, 2.0).unwrap()));
    let grids = [
        (square([8, 3]), "[8, 3] cells"),
        (square([4_000_000; 2]), "GiB"),
        (stretched, "Axis::uniform"),
    ];
    let cases = problems.into_iter().map(|(problem, text)| (problem, square([8, 8]), text));
    for (problem, grid, text) in cases.chain(grids.map(|(grid, text)| (cavity(0.1), grid, text))) {
        let message =
            Solver::new(&problem, &grid).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(message.contains(text), "expected \"{text}\" in \"{message}\"");
    }
}

#[test]
fn a_cycle_that_stalls_or_diverges_is_an_error_with_its_history() {
    let walls = Cycle::paper().with_ordering(Ordering::RedBlackWithWalls);
    for (problem, failure) in [(smooth(), Failure::Stalled), (cavity(1e-4), Failure::Diverged)] {
        let mut solver = solver(&problem, [64, 64], fas(walls));
        let Err(Error::Iteration(error)) = solver.solve() else { panic!("it converged") };
        assert_eq!((error.failure, error.history.len()), (failure, solver.history().len()));
        assert!(values(&solver.flow()).iter().all(|value| value.is_finite()));
    }
}

#[test]
fn cycles_do_not_grow_with_the_grid_for_any_cell_counts() {
    for cells in [[4, 4], [5, 97], [37, 53], [131, 127], [256, 31], [24, 300]] {
        for options in
            [Options::default(), fas(Cycle::default()), fas(Cycle::default().with_shape(Shape::W))]
        {
            let mut solver = solver(&smooth(), cells, options.with_tolerance(1e-9));
            solver.solve().unwrap();
            assert!(solver.history().len() <= 12, "{cells:?}, {options:?}: {:?}", solver.history());
        }
    }
}

#[test]
fn downstream_ordering_follows_an_inviscid_flow_either_way() {
    for (sign, sides) in [(1.0, [Side::Right, Side::Top]), (-1.0, [Side::Left, Side::Bottom])] {
        let own = move |position: [f64; 2]| position.map(|x| 0.5 + sign * (x - 0.5));
        let velocity = move |position| [1, 0].map(|d| sign * f64::exp(own(position)[d]));
        let traction = move |position| [sign * own(position).iter().sum::<f64>().exp(); 2];
        let problem = sides.into_iter().fold(
            Problem::navier_stokes(0.0).with_boundaries(Condition::velocity(velocity)),
            |problem, side| problem.with_boundary(side, Condition::traction(traction)),
        );
        for scheme in
            [Scheme::Upwind, Scheme::Nc, Scheme::Zc(Reading::Box), Scheme::Tc(Reading::Box)]
        {
            let options =
                fas(Cycle::default().with_ordering(Ordering::Downstream)).with_scheme(scheme);
            let mut solver = solver(&problem, [64, 64], options);
            let [u, _] = solver.solve().unwrap().velocity_at([0.5, 0.5]).unwrap();
            assert!(
                solver.history().len() <= 12 && (sign * u - 0.5_f64.exp()).abs() < 0.01,
                "{scheme:?}: {:?}",
                solver.history()
            );
        }
    }
}

#[test]
fn the_thread_count_does_not_change_a_bit() {
    for options in [Options::default(), fas(Cycle::default())] {
        let solve = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| values(&solver(&smooth(), [171, 150], options).solve().unwrap()))
        };
        assert!(solve(1) == solve(3));
    }
}

/// One thread does all the work, since only its own allocations are counted.
#[test]
fn steps_after_the_first_allocate_nothing() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for options in [Options::default(), fas(Cycle::default())] {
            let mut solver = solver(&cavity(0.1), [70, 50], options);
            solver.step().unwrap();
            let counted = allocation_counter::measure(|| (0..3).for_each(|_| drop(solver.step())));
            assert_eq!(counted.count_total, 0);
        }
    });
}
