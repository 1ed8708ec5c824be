//! Sides whose condition changes along them.

use splitstep::*;
use validate::{DualNum, ExactSolution};

use crate::support::*;

/// Poiseuille flow in half a channel. Each side has parts, and the parabola meets all their conditions.
fn half_channel() -> Problem<2> {
    let parabola = Condition::velocity(|[_, y]: [f64; 2]| [y * (2.0 - y), 0.0]);
    Problem::navier_stokes(0.1)
        .with_boundaries(parabola)
        .with_boundary_part(Side::Top, |[x, _]| x > 0.4, Condition::Slip)
        .with_boundary_part(Side::Right, |[_, y]| y > 0.3, Condition::Outflow)
        .with_boundary_part(Side::Bottom, |[x, _]| x < 0.5, Condition::Wall)
}

#[test]
fn a_parabola_is_exact_between_sides_in_parts() {
    for (order, _) in ORDERS {
        let steady = SteadySolver::new(&half_channel(), unit_box(16, order)).unwrap().solve();
        let mut march = Solver::new(&half_channel(), unit_box(16, order)).unwrap();
        march.solve(25.0).unwrap();
        for flow in [steady.unwrap(), march.flow()] {
            for [x, y] in [[0.2, 0.5], [0.9, 0.3], [0.45, 0.95], [1.0, 0.6]] {
                let ([u, v], p) =
                    (flow.velocity_at([x, y]).unwrap(), flow.pressure_at([x, y]).unwrap());
                let errors = [u - y * (2.0 - y), v, p - 0.2 * (1.0 - x)];
                assert!(errors.iter().all(|error| error.abs() < 1e-6), "{order:?}: {errors:?}");
            }
        }
    }
}

#[test]
fn a_side_that_slips_in_part_keeps_the_order() {
    let exact = ExactSolution::steady(|[x, y]| {
        let ((sx, cx), (sy, cy)) = ((x * 1.3 + 0.4).sin_cos(), (y * 1.3).sin_cos());
        ([sx * cy + 0.4, -cx * sy], cx * cy)
    });
    let problem = exact.problem(Equations::NavierStokes, 0.1).with_boundary_part(
        Side::Bottom,
        |[x, _]| (0.3..0.7).contains(&x),
        Condition::Slip,
    );
    for (order, design) in ORDERS {
        assert_order(design, [24, 48], |cells| {
            let options = SteadyOptions::default().with_tolerance(1e-12);
            let solver = SteadySolver::with_options(&problem, unit_box(cells, order), options);
            let flow = solver.unwrap().solve().unwrap();
            errors(&exact, &flow, 0.0)
        });
    }
}

#[test]
fn what_enters_leaves_by_an_outlet_in_a_wall() {
    let problem = Problem::navier_stokes(0.05)
        .with_boundary(
            Side::Left,
            Condition::velocity(|[_, y]: [f64; 2]| [6.0 * y * (1.0 - y), 0.0]),
        )
        .with_boundary_part(Side::Right, |[_, y]| (0.249..0.751).contains(&y), Condition::Outflow);
    for (order, _) in ORDERS {
        let march = Solver::new(&problem, unit_box(24, order)).unwrap().solve(1.0);
        let steady = SteadySolver::new(&problem, unit_box(24, order)).unwrap().solve();
        // The ends of the outlet are singular corners, which cost the march most.
        for (flow, tolerance) in [(march.unwrap(), 0.02), (steady.unwrap(), 0.003)] {
            let speed = |k: u32| flow.velocity_at([1.0, f64::from(k) / 24.0]).unwrap()[0];
            let rate = (0..24).map(speed).sum::<f64>() / 24.0;
            assert!((rate - 1.0).abs() < tolerance, "{order:?}: {rate}");
        }
    }
}

#[test]
fn parts_that_cannot_be_treated_are_refused() {
    let message = |covers: fn([f64; 2]) -> bool, condition| {
        let problem = cavity(0.1).with_boundary_part(Side::Left, covers, condition);
        Solver::new(&problem, unit_box(16, Order::Second)).unwrap_err().to_string()
    };
    assert!(message(|[_, y]| (0.51..0.52).contains(&y), Condition::Outflow).contains("no node"));
    assert!(message(|[_, y]| y < 0.5, Condition::Periodic).contains("partly periodic"));
    assert!(message(|[_, y]| y < 0.5, Condition::traction([0.0; 2])).contains("traction"));
}
