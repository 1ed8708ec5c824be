//! Restarts, threads, allocations, end times and observers.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::ThreadPoolBuilder;
use splitstep::{
    Condition, Error, Options, Order, Progress, Side, Solver, State, Stepper, VectorField, Viscous,
};

use crate::support::*;

fn gusts() -> splitstep::Problem<2> {
    let gust = VectorField::unsteady(|_, t| [1.0 + 0.3 * (2.0 * t).sin(), 0.0]);
    stream(0.05)
        .with_boundary(Side::Left, Condition::velocity(gust))
        .with_force(VectorField::unsteady(|[x, _], t| [0.0, 0.1 * (x + t).sin()]))
}

fn variants() -> impl Iterator<Item = (Order, Options)> {
    let all = [Viscous::Automatic, Viscous::Explicit, Viscous::SemiImplicit]
        .map(|v| Options::default().with_viscous(v));
    let all = all.into_iter().chain([Options::default().with_stepper(Stepper::AdamsBashforth)]);
    all.flat_map(|options| ORDERS.map(|(order, _)| (order, options)))
}

#[test]
fn a_restored_run_goes_on_bit_for_bit() {
    for (order, options) in variants() {
        let grid = Arc::new(around_cylinder(3.0, 8).order(order).build().unwrap());
        let [mut first, mut second] =
            [(); 2].map(|()| Solver::with_options(&gusts(), Arc::clone(&grid), options).unwrap());
        for steps in [0, 45] {
            (0..steps).for_each(|_| _ = first.step().unwrap());
            second.restore(&State::from_numbers(first.state().numbers().to_vec())).unwrap();
            for _ in 0..10 {
                assert_eq!(first.step().unwrap(), second.step().unwrap());
            }
            assert!(first.state() == second.state(), "{order:?} {options:?}");
        }
    }
}

#[test]
fn a_state_is_rebuilt_from_its_named_arrays() {
    let new = || Solver::new(&cavity(0.05), unit_box(8, Order::Second)).unwrap();
    let (mut first, mut second) = (new(), new());
    first.solve(0.1).unwrap();
    let state = first.state();
    let mut arrays: Vec<_> = state.arrays().collect();
    assert!(arrays.contains(&("v", first.velocity()[1])));
    assert!(arrays.contains(&("p", first.pressure())));
    let layout = first.state_layout();
    assert!(layout.iter().map(|a| (&*a.name, a.len)).eq(arrays.iter().map(|a| (a.0, a.1.len()))));

    arrays.reverse();
    second.restore(&State::from_arrays(arrays.clone())).unwrap();
    assert!(second.state() == state && State::from_numbers(state.numbers().to_vec()) == state);

    let renamed = arrays.iter().map(|&(name, values)| (name.replace("previous", "old"), values));
    let error = second.restore(&State::from_arrays(renamed)).unwrap_err();
    assert!(error.to_string().contains("no array \"previous_u\""), "{error}");
    arrays.push(("dye", &[]));
    let error = second.restore(&State::from_arrays(arrays)).unwrap_err();
    assert!(error.to_string().contains("array \"dye\""), "{error}");
}

#[test]
fn a_state_takes_up_the_options_of_its_new_solver() {
    let solver = |viscous, step| {
        Solver::with_options(
            &cavity(0.05),
            unit_box(16, Order::Second),
            fixed(step).with_viscous(viscous),
        )
        .unwrap()
    };
    let (mut old, mut new) =
        (solver(Viscous::Explicit, 0.004), solver(Viscous::SemiImplicit, 0.002));
    old.solve(0.2).unwrap();
    new.restore(&old.state()).unwrap();
    let [a, b] = [&mut old, &mut new]
        .map(|solver| solver.solve(0.4).unwrap().velocity_at([0.5, 0.8]).unwrap()[0]);
    assert!((a - b).abs() < 1e-4 && new.steps() == 150, "{a} {b} {}", new.steps());
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let run = |threads| {
        ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let options = Options::default().with_viscous(Viscous::SemiImplicit);
            let mut solver =
                Solver::with_options(&gusts(), around_cylinder(4.0, 32).build().unwrap(), options)
                    .unwrap();
            (0..5).for_each(|_| _ = solver.step().unwrap());
            solver.state()
        })
    };
    assert!(run(1) == run(3));
}

#[test]
fn a_step_allocates_nothing() {
    fn assert_none(mut solver: Solver<2>) {
        let count =
            allocation_counter::measure(|| (0..60).for_each(|_| _ = solver.step().unwrap()));
        assert_eq!(count.count_total, 0, "{solver:?}");
    }
    ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for (order, options) in variants() {
            assert_none(
                Solver::with_options(
                    &gusts(),
                    around_cylinder(3.0, 8).order(order).build().unwrap(),
                    options,
                )
                .unwrap(),
            );
            let lid = VectorField::unsteady(|_, t| [t.cos(), 0.0]);
            assert_none(
                Solver::with_options(
                    &cavity(1.0).with_boundary(Side::Top, Condition::velocity(lid)),
                    unit_box(16, order),
                    options,
                )
                .unwrap(),
            );
        }
    });
}

#[test]
fn end_times_are_met_exactly_and_leave_no_sliver() {
    let mut solver = Solver::new(&cavity(0.01), unit_box(16, Order::Second)).unwrap();
    solver.solve(2.0).unwrap();
    let mut times = vec![solver.time()];
    for end in [2.3, 2.7001, 3.05] {
        let mut record = |progress: &Progress| {
            times.extend(progress.time);
            ControlFlow::Continue(())
        };
        solver.solve_with(end, &mut record).unwrap();
        assert_eq!(solver.time(), end);
    }
    assert!(
        times.array_windows().all(|[a, b, c]| (0.7..1.4).contains(&((c - b) / (b - a)))),
        "{times:?}"
    );
    let steps = solver.steps();
    solver.solve(3.05_f64.next_down()).unwrap();
    assert_eq!(solver.steps(), steps);
}

#[test]
fn a_tiny_step_between_outputs_does_no_harm() {
    let run = |ends: &[f64]| {
        let mut solver = Solver::new(&cavity(0.01), unit_box(16, Order::Second)).unwrap();
        ends.iter()
            .map(|&end| solver.solve(end).unwrap())
            .last()
            .unwrap()
            .velocity_at([0.5, 0.8])
            .unwrap()[0]
    };
    assert!((run(&[1.0, 1.0 + 1e-13, 2.0]) - run(&[2.0])).abs() < 1e-4);
}

#[test]
fn a_cancelled_solve_can_be_taken_up() {
    let [mut whole, mut broken] =
        [(); 2].map(|()| Solver::new(&cavity(0.01), unit_box(16, Order::Second)).unwrap());
    let mut stop = |progress: &Progress| {
        if progress.step == 7 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert!(matches!(broken.solve_with(1.0, &mut stop), Err(Error::Cancelled { .. })));
    whole.solve(1.0).unwrap();
    broken.solve(1.0).unwrap();
    assert!(whole.state() == broken.state());
}

#[test]
fn units_change_nothing() {
    let run = |length: f64, speed: f64| {
        let problem = splitstep::Problem::navier_stokes(0.02 * length * speed)
            .with_boundary(Side::Top, Condition::velocity([speed, 0.0]));
        let mut solver = Solver::new(
            &problem,
            splitstep::Composite::builder(cube(0.0, length, 16)).build().unwrap(),
        )
        .unwrap();
        let flow = solver.solve(2.0 * length / speed).unwrap();
        (solver.steps(), flow.velocity_at([0.5 * length, 0.8 * length]).unwrap()[0] / speed)
    };
    let (steps, value) = run(1.0, 1.0);
    for (other_steps, other) in [run(1e-6, 1e-3), run(1e4, 1e3)] {
        assert!(
            steps == other_steps && (value - other).abs() < 1e-9,
            "{steps} {other_steps} {value} {other}"
        );
    }
}
