//! The solver as a user drives it: errors, counts and allocation.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use stokes_sor::*;

fn cavity() -> Problem<2> {
    Problem::stokes(1.0).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]))
}

fn square(x: f64, y: f64) -> Domain {
    Domain::rectangle([x, y], [1.0, 1.0], [10, 10])
}

fn symmetric(m: usize, angles: usize) -> (Problem<2>, [Domain; 2]) {
    let main =
        Domain::rectangle([-1.0, 0.0], [2.0, 1.0], [2 * m, m]).with_hole([-0.4, 0.0], [0.4, 0.4]);
    let ring = Domain::half_annulus([0.0; 2], [0.2, 0.9], [m, angles]);
    (cavity().with_boundary(Side::Bottom, Condition::Slip), [main, ring])
}

fn assert_refused(problem: &Problem<2>, domains: &[Domain], expected: &str) {
    let message =
        Solver::new(problem, domains).err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(expected), "expected \"{expected}\" in \"{message}\"");
}

#[test]
fn bad_geometry_is_refused_with_the_domain_and_the_position() {
    let ring = |outer| Domain::annulus([0.5, 0.5], [0.1, outer], [8, 16]);
    let holed = square(0.0, 0.0).with_hole([0.3, 0.3], [0.7, 0.7]);
    let bar = |x, y, width, height| Domain::rectangle([x, y], [width, height], [30, 30]);
    let frame = vec![
        bar(0.0, 0.0, 3.0, 1.0),
        bar(0.0, 2.0, 3.0, 1.0),
        bar(0.0, 0.0, 1.0, 3.0),
        bar(2.0, 0.0, 1.0, 3.0),
    ];
    let cases = [
        (vec![], "no domains"),
        (
            vec![square(0.0, 0.0), square(1.0, 0.0)],
            "at [1.0, 0.05] in domain 0: it reaches only 0.000e0 into domain 1",
        ),
        (
            vec![square(0.0, 0.0), square(0.95, 0.0)],
            "in domain 0: it reaches only 5.000e-2 into domain 1",
        ),
        (
            vec![square(0.0, 0.0), square(1.5, 0.0)],
            "at [1.5, 0.0] in domain 1: no chain of overlaps",
        ),
        (
            vec![holed.clone()],
            "at [0.35, 0.3] in domain 0: this boundary point has neither data nor a donor",
        ),
        (vec![holed, ring(0.24)], "in domain 0: this boundary point has neither"),
        (
            vec![square(0.0, 0.0), ring(0.4)],
            "in domain 1: this solid surface lies in the fluid of domain 0",
        ),
        (frame, "closes a ring"),
        (vec![square(0.0, 0.0).with_obstacle([0.2, 0.4], [0.6, 0.6])], "less than 4 cells wide"),
        (
            vec![square(0.0, 0.0).with_obstacle([0.4, 0.4], [0.63, 0.6])],
            "[0.63, 0.6] lies between grid lines",
        ),
        (vec![square(0.0, 0.0).with_hole([0.6, 0.4], [0.4, 0.6])], "at least 2 cells"),
        (vec![square(0.0, 0.0).with_body_velocity([1.0, 0.0])], "no body"),
        (vec![square(f64::NAN, 0.0)], "domain 0: it lies at [NaN"),
        (vec![Domain::rectangle([0.0; 2], [1.0, -1.0], [8, 8])], "from 0 to -1"),
        (vec![Domain::rectangle([0.0; 2], [1.0; 2], [3, 8])], "3 x 8 cells"),
        (vec![Domain::rectangle([0.0; 2], [1.0; 2], [usize::MAX, 8])], "GiB"),
        (vec![Domain::annulus([0.0; 2], [0.0, 1.0], [8, 8])], "inner radius is 0"),
        (vec![ring(0.4)], "no straight edge faces the top side"),
        (symmetric(10, 8).1.into(), "must lie on a slip side"),
    ];
    for (domains, expected) in cases {
        assert_refused(&cavity(), &domains, expected);
    }
}

#[test]
fn bad_problems_are_refused() {
    let side = |side, condition| cavity().with_boundary(side, condition);
    let cases = [
        (Problem::stokes(0.0), "viscosity is 0"),
        (Problem::navier_stokes(1.0), "Problem::stokes"),
        (side(Side::Left, Condition::velocity([0.25, 0.0])), "net inflow of 2.500e-1"),
        (side(Side::Bottom, Condition::velocity([0.0, 1.0])), "net inflow of 1.650e0"),
        (side(Side::Right, Condition::Outflow), "in domain 1: this boundary cannot be outflow"),
        (side(Side::Right, Condition::velocity([0.0, f64::NAN])), "velocity is [0.0, NaN]"),
        (
            side(Side::Left, Condition::velocity(VectorField::unsteady(|_, t| [0.0, t]))),
            "depends on time",
        ),
        (cavity().with_force([f64::INFINITY, 0.0]), "body force is [inf"),
    ];
    for (problem, expected) in cases {
        assert_refused(&problem, &[square(0.0, 0.0), square(0.65, 0.0)], expected);
    }
}

#[test]
fn four_domains_that_meet_in_the_middle_are_no_ring() {
    let domains = [square(0.0, 0.0), square(0.7, 0.0), square(0.0, 0.7), square(0.7, 0.7)];
    let flow = Solver::new(&cavity(), &domains).unwrap().solve().unwrap();
    assert!((flow.vortices()[0].value / 1.7 + 0.1).abs() < 5e-3);
}

#[test]
fn a_diverging_iteration_names_its_place() {
    let options = Options::paper().with_iteration(Iteration::SorWith { omega: 1.9, gamma: 3.0 });
    let mut solver =
        Solver::with_options(&cavity(), &[square(0.0, 0.0), square(0.6, 0.0)], options).unwrap();
    let Err(Error::Iteration(error)) = solver.solve() else { panic!("it converged") };
    assert_eq!((error.failure, &error.history[..]), (Failure::Diverged, solver.history()));
    assert!(error.to_string().contains("in domain"), "{error}");
    assert!(solver.flow().pressure().points().all(|(_, p)| p.is_finite()));
}

/// With an odd count the flow excites the highest mode of the pressure, which only its own term in
/// the divergence damps.
#[test]
fn the_highest_mode_does_not_slow_the_iteration_at_odd_j() {
    let sweeps = [13, 14, 15].map(|angles| {
        let (problem, domains) = symmetric(20, angles);
        let options =
            Options::paper().with_iteration(Iteration::SorWith { omega: 2.0 / 1.45, gamma: 0.45 });
        let mut solver =
            Solver::with_options(&problem, &domains, options.with_max_steps(2000)).unwrap();
        solver.solve().unwrap();
        solver.history().len()
    });
    assert!(sweeps.iter().all(|count| count.abs_diff(sweeps[1]) < sweeps[1] / 10), "{sweeps:?}");
}

#[test]
fn the_default_takes_as_many_steps_on_any_grid() {
    for m in [15, 35, 115] {
        let (problem, domains) = symmetric(m, 14);
        let mut solver = Solver::new(&problem, &domains).unwrap();
        solver.solve().unwrap();
        assert!(solver.history().len() < 80, "{} at M = {m}", solver.history().len());
        assert!(solver.diagnostics().divergences.iter().all(|d| d.deviation < 1e-8));
    }
}

#[test]
fn still_water_is_solved_at_once() {
    let mut solver =
        Solver::new(&Problem::stokes(1e-6).with_force([0.0, -9.81]), &[square(0.0, 0.0)]).unwrap();
    let flow = solver.solve().unwrap();
    assert_eq!(flow.velocity_at([0.3, 0.3]), Ok([0.0; 2]));
    assert!((flow.pressure_at([0.3, 0.0]).unwrap() - 9.81 / 2.0).abs() < 1e-12);
}

/// One thread does all the work, since only its own allocations are counted.
#[test]
fn steps_allocate_nothing() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let (problem, domains) = symmetric(20, 13);
        for iteration in [Iteration::Accelerated, Iteration::Sor] {
            let options = Options::default().with_iteration(iteration);
            let mut solver = Solver::with_options(&problem, &domains, options).unwrap();
            solver.step().unwrap();
            let counted = allocation_counter::measure(|| (0..5).for_each(|_| drop(solver.step())));
            assert_eq!(counted.count_total, 0);
        }
    });
}

/// The grid is large enough for the multigrid to be cut into strips.
#[test]
fn the_thread_count_does_not_change_a_bit() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let domain = Domain::rectangle([0.0; 2], [1.0; 2], [211, 193]);
        pool.install(|| {
            let mut solver = Solver::new(&cavity(), &[domain]).unwrap();
            (solver.solve().unwrap().velocity_at([0.5, 0.5]).unwrap(), solver.history().to_vec())
        })
    });
    assert!(one == three);
    let mut uncut =
        Solver::new(&cavity(), &[Domain::rectangle([0.0; 2], [1.0; 2], [173, 157])]).unwrap();
    let [u, _] = uncut.solve().unwrap().velocity_at([0.5, 0.5]).unwrap();
    assert!((one.0[0] - u).abs() < 1e-3 && one.1.len() <= uncut.history().len() + 5, "{one:?}");
}
