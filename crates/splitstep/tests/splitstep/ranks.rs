//! Marches on grids that ranks share, against those on one rank.

use grid_core::max_or_nan;
use splitstep::overset::Builder;
use splitstep::{
    Body, Component, Composite, Condition, Error, Motion, Options, Order, Problem, Ranks, Side,
    Solver, State, SteadySolver, VectorField, Viscous,
};

use crate::support::{ORDERS, around_cylinder, axis, stream};

const STEPS: usize = 4;

fn started<const D: usize>(
    problem: &Problem<D>,
    parts: &Builder<D>,
    options: Options,
    ranks: &Ranks,
) -> Solver<D> {
    let grid = parts.build().unwrap().divided(ranks);
    Solver::with_options(problem, grid, options.with_tolerance(1e-11)).unwrap()
}

fn stepped<const D: usize>(mut solver: Solver<D>, steps: usize) -> Solver<D> {
    for _ in 0..steps {
        solver.step().unwrap();
    }
    solver
}

/// The largest difference in what one rank holds, of the velocity and of the scaled pressure.
fn difference<const D: usize>(share: &Solver<D>, whole: &Solver<D>) -> f64 {
    let scale = whole.pressure().iter().fold(1.0, |most: f64, p| most.max(p.abs()));
    let at = |(slot, _): (usize, _)| {
        let velocity =
            (0..D).map(|m| (share.velocity()[m][slot] - whole.velocity()[m][slot]).abs());
        velocity.fold((share.pressure()[slot] - whole.pressure()[slot]).abs() / scale, max_or_nan)
    };
    share.grid().nodes().map(at).fold((share.time() / whole.time() - 1.0).abs(), max_or_nan)
}

#[track_caller]
fn assert_shared<const D: usize>(
    problem: &Problem<D>,
    parts: &Builder<D>,
    viscous: Viscous,
    counts: &[usize],
) {
    let march = |ranks: Ranks| {
        let solver = stepped(
            started(problem, parts, Options::default().with_viscous(viscous), &ranks),
            STEPS,
        );
        let force = solver.loads("body", [0.0; D]).map_or([0.0; D], |loads| loads.total().force);
        (force, solver)
    };
    let (expected, whole) = march(Ranks::default());
    for (force, share) in counts.iter().flat_map(|&count| Ranks::on_threads(count, march)) {
        let (error, count) = (difference(&share, &whole), share.grid().ranks().count());
        assert!(error < 1e-7, "{count} ranks are off by {error}");
        let size = expected.iter().fold(1.0, |most: f64, part| most.max(part.abs()));
        assert!(
            (0..D).all(|d| (force[d] - expected[d]).abs() < 1e-6 * size),
            "{force:?} for {expected:?}"
        );
    }
}

fn brick(cells: [usize; 3]) -> Component<3> {
    Component::cartesian("box", cells.map(|cells| axis(-2.0, 2.0, cells)))
}

fn duct() -> Problem<3> {
    let inflow =
        |[_, y, z]: [f64; 3]| [(4.0 - y * y) * (4.0 - z * z) * (1.0 + 0.2 * z) / 16.0, 0.0, 0.0];
    Problem::navier_stokes(0.05)
        .with_boundary(Side::Left, Condition::velocity(VectorField::steady(inflow)))
        .with_boundary(Side::Right, Condition::Outflow)
}

#[test]
fn ranks_agree_behind_a_cylinder() {
    for ((order, _), viscous) in ORDERS
        .into_iter()
        .flat_map(|order| [Viscous::Explicit, Viscous::SemiImplicit].map(|v| (order, v)))
    {
        assert_shared(&stream(0.05), &around_cylinder(4.0, 11).order(order), viscous, &[2, 3]);
    }
}

#[test]
fn ranks_agree_in_a_cavity_in_slabs_and_in_pencils() {
    let problem = Problem::navier_stokes(0.05)
        .with_boundary(Side::Top, Condition::velocity([1.0, 0.0, 0.5]))
        .with_boundary(Side::Back, Condition::Slip);
    for (order, _) in ORDERS {
        let parts = Composite::builder(brick([11, 25, 17])).order(order);
        assert_shared(&problem, &parts, Viscous::SemiImplicit, &[2, 6]);
    }
}

#[test]
fn ranks_agree_across_periodic_sides() {
    let swirl = |[x, y, z]: [f64; 3]| [y, z, x].map(|s| (std::f64::consts::FRAC_PI_2 * s).sin());
    let problem = Problem::navier_stokes(0.05).with_force(VectorField::steady(swirl));
    for (order, _) in ORDERS {
        let parts =
            Composite::builder(brick([11, 25, 17]).with_periodic(1).with_periodic(2)).order(order);
        assert_shared(&problem, &parts, Viscous::Explicit, &[2, 6]);
    }
}

#[test]
fn ranks_agree_on_a_sphere_in_a_duct() {
    let sphere = Body::sphere("body", [0.0, 0.1, 0.05], 0.5).unwrap();
    let parts = Composite::builder(brick([27, 29, 31])).body(sphere);
    assert_shared(&duct(), &parts, Viscous::SemiImplicit, &[3]);
    assert_shared(&duct(), &parts.order(Order::Fourth), Viscous::Explicit, &[2]);
}

#[track_caller]
fn assert_steady<const D: usize>(problem: &Problem<D>, parts: &Builder<D>, count: usize) {
    let solve = |ranks: Ranks| {
        let mut solver =
            SteadySolver::new(problem, parts.build().unwrap().divided(&ranks)).unwrap();
        solver.solve().unwrap();
        solver
    };
    let whole = solve(Ranks::default());
    for share in Ranks::on_threads(count, solve) {
        let at =
            |(slot, _): (usize, _)| (share.velocity()[0][slot] - whole.velocity()[0][slot]).abs();
        let error = share.grid().nodes().map(at).fold(0.0, max_or_nan);
        assert!(error < 1e-6, "{count} ranks are off by {error}");
        assert!(share.history().len() <= whole.history().len() + 2, "{:?}", share.history());
    }
}

#[test]
fn ranks_agree_on_steady_flows() {
    assert_steady(&stream(0.05), &around_cylinder(4.0, 17).order(Order::Fourth), 3);
    let cavity =
        Problem::navier_stokes(0.1).with_boundary(Side::Top, Condition::velocity([1.0, 0.0, 0.5]));
    assert_steady(&cavity, &Composite::builder(brick([25, 25, 27])), 6);
    let sphere = Body::sphere("body", [0.0, 0.1, 0.05], 0.5).unwrap();
    assert_steady(&duct(), &Composite::builder(brick([27, 29, 31])).body(sphere), 2);
}

#[test]
fn a_whole_state_goes_on_among_any_number_of_ranks() {
    let (problem, parts) = (stream(0.05), around_cylinder(4.0, 11));
    let start = |ranks: &Ranks| started(&problem, &parts, Options::default(), ranks);
    let (states, straight): (Vec<_>, Vec<_>) = Ranks::on_threads(3, |ranks| {
        let solver = stepped(start(&ranks), STEPS);
        let state: Vec<_> = solver.whole_state().1.flatten().collect();
        (state, stepped(solver, STEPS))
    })
    .into_iter()
    .unzip();
    let resume = |ranks: Ranks| {
        let mut solver = start(&ranks);
        let mut rest = &states[0][..];
        let arrays = solver.state_layout().into_iter().map(|array| {
            let whole = rest.split_off(..array.len).unwrap();
            let held: Vec<_> =
                array.held.into_iter().flat_map(|part| &whole[part]).copied().collect();
            (array.name, held)
        });
        solver.restore(&State::from_arrays(arrays)).unwrap();
        stepped(solver, STEPS)
    };
    let alone = resume(Ranks::default());
    for (resumed, straight) in Ranks::on_threads(3, resume).iter().zip(&straight) {
        assert_eq!(difference(resumed, straight), 0.0);
        assert!(difference(straight, &alone) < 1e-7);
    }
    assert!(Ranks::on_threads(2, resume).iter().all(|share| difference(share, &alone) < 1e-7));
}

#[test]
fn a_fault_in_one_piece_is_the_error_of_every_rank() {
    let force = |[_, y]: [f64; 2]| [if y > 2.9 { f64::NAN } else { 0.0 }, 0.0];
    let problem = stream(0.05).with_force(VectorField::steady(force));
    let errors = Ranks::on_threads(3, |ranks| {
        Solver::new(&problem, around_cylinder(4.0, 11).build().unwrap().divided(&ranks))
            .unwrap_err()
    });
    assert!(matches!(&errors[0], Error::NotFinite { position, .. } if position[1] > 2.9));
    assert!(errors.iter().all(|error| error.to_string() == errors[0].to_string()));
}

#[test]
fn moving_grids_are_refused() {
    Ranks::on_threads(2, |ranks| {
        let grid = around_cylinder(4.0, 11).build().unwrap().divided(&ranks);
        let refusal =
            Solver::builder(&stream(0.05), grid).motion("body", Motion::free(2.0)).build();
        assert!(matches!(refusal, Err(Error::MotionAmongRanks { ranks: 2, .. })));
    });
}
