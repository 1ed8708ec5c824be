//! Closures with pulses and slots, which can only be sampled.

use splitstep::*;

use crate::support::*;

/// The speed that a uniform force leaves in a periodic box, which is its impulse.
fn impulse(force: VectorField<2>) -> f64 {
    let problem =
        Problem::navier_stokes(0.01).with_boundaries(Condition::Periodic).with_force(force);
    let grid =
        Composite::builder(cube(0.0, 1.0, 8).with_periodic(0).with_periodic(1)).build().unwrap();
    Solver::new(&problem, grid).unwrap().solve(10.0).unwrap().velocity_at([0.5; 2]).unwrap()[0]
}

#[test]
fn a_pulse_is_found_if_it_lasts_a_thousandth_of_the_run_or_its_times_are_named() {
    let pulse = |length: f64| {
        VectorField::unsteady(move |_, t| {
            [f64::from((7.3..7.3 + length).contains(&t)) / length, 0.0]
        })
    };
    for force in [pulse(0.5), pulse(0.01), pulse(1e-6).with_times([7.3, 7.3 + 1e-6])] {
        let found = impulse(force);
        assert!((found - 1.0).abs() < 0.01, "{found}");
    }
}

#[test]
fn a_slot_between_two_nodes_delivers_its_flow_rate() {
    let slot = |[_, y]: [f64; 2]| [20.0 * f64::from((0.511..0.514).contains(&y)), 0.0];
    let problem = Problem::navier_stokes(0.5)
        .with_boundary(Side::Left, Condition::velocity(slot))
        .with_boundary(Side::Right, Condition::Outflow);
    let channel = Component::cartesian("channel", [axis(0.0, 4.0, 48), axis(0.0, 1.0, 16)]);
    let grid = Composite::builder(channel).order(Order::Fourth).build().unwrap();
    let flow = SteadySolver::new(&problem, grid).unwrap().solve().unwrap();
    let speed = flow.velocity_at([3.2, 0.5]).unwrap()[0];
    assert!((speed / 0.09 - 1.0).abs() < 1e-3, "{speed}");
}

#[test]
fn a_fixed_step_beyond_the_stable_limit_is_reported() {
    for (step, is_beyond) in [(0.02, false), (0.5, true)] {
        let mut solver =
            Solver::with_options(&cavity(0.01), unit_box(16, Order::Second), fixed(step)).unwrap();
        solver.solve(1.0).unwrap();
        assert_eq!(solver.exceeded_limit().is_some_and(|limit| limit < step), is_beyond);
    }
}

#[test]
fn a_flow_that_decays_into_subnormal_numbers_goes_on() {
    let problem = Problem::navier_stokes(0.01).with_boundary(
        Side::Top,
        Condition::velocity(VectorField::unsteady(|_, t| [1e-300 * (-t).exp() * 1e-12, 0.0])),
    );
    let mut solver =
        Solver::with_options(&problem, unit_box(12, Order::Second), fixed(0.5)).unwrap();
    assert!(solver.solve(40.0).unwrap().velocity_at([0.5; 2]).unwrap()[0].abs() < 1e-300);
}
