//! Flows as users pose them: with jumps, sudden starts, wakes and grids that are too coarse.

use splitstep::{
    Body, Component, Composite, Condition, Options, Order, Problem, Side, Solver, VectorField,
    Viscous,
};
use validate::Norms;

use crate::support::*;

fn largest(values: &splitstep::Scalar<2>) -> f64 {
    Norms::of(values.points().map(|point| point.1)).max
}

#[test]
fn the_lid_driven_cavity_has_the_converged_vortex() {
    // The least ψ at Re 100 and in Stokes flow, by `opsplit-adi` on 512 × 512 cells.
    for (viscosity, end, converged) in [(0.01, 20.0, -0.10352), (100.0, 0.01, -0.10008)] {
        for (order, most) in [(Order::Second, 0.01), (Order::Fourth, 0.005)] {
            let flow =
                Solver::new(&cavity(viscosity), unit_box(48, order)).unwrap().solve(end).unwrap();
            let error = flow.vortices()[0].value / converged - 1.0;
            assert!(error.abs() < most, "{order:?}, ν {viscosity}: {error}");
        }
    }
}

#[test]
fn a_long_step_leaks_no_fluid_at_the_ends_of_the_lid() {
    for (order, _) in ORDERS {
        let flow = Solver::with_options(&cavity(1.0), unit_box(48, order), fixed(0.02))
            .unwrap()
            .solve(10.0)
            .unwrap();
        let error = flow.vortices()[0].value / -0.10008 - 1.0;
        assert!(error.abs() < 0.01, "{order:?}: {error}");
    }
}

#[test]
fn a_steady_flow_settles_with_automatic_steps() {
    let lid = Condition::velocity([1.0, 0.0, 0.0]);
    let mut solver = Solver::new(
        &Problem::navier_stokes(1.0).with_boundary(Side::Top, lid),
        unit_box(12, Order::Second),
    )
    .unwrap();
    assert!((0..600).any(|_| solver.step().unwrap().residual < 1e-9));
    assert_eq!(solver.viscous(), Viscous::SemiImplicit);
}

#[test]
fn a_uniform_inflow_between_walls_keeps_its_flux() {
    let problem = stream(0.05).with_boundaries(Condition::Wall);
    for (order, _) in ORDERS {
        let background = Component::cartesian("channel", [axis(0.0, 4.0, 96), axis(0.0, 1.0, 24)]);
        let grid = Composite::builder(background).order(order).build().unwrap();
        let flow = Solver::new(&problem, grid).unwrap().solve(6.0).unwrap();
        let [centre, _] = flow.velocity_at([3.5, 0.5]).unwrap();
        assert!((centre - 1.5).abs() < 0.01, "{order:?}: {centre}");
    }
}

#[test]
fn an_impulsive_start_is_potential_flow_with_no_spike_in_pressure() {
    for (order, _) in ORDERS {
        let mut solver =
            Solver::new(&stream(0.01), around_cylinder(3.0, 10).order(order).build().unwrap())
                .unwrap();
        // 1 + a²/r², and about 0.04 for the sides.
        let [speed, _] = solver.flow().velocity_at([0.0, 1.03]).unwrap();
        assert!((speed - 1.29).abs() < 0.02, "{order:?}: {speed}");
        // Potential flow has 1.5. The boundary layer adds √(ν/t), which is ν/h at first and
        // about 6 on the finer wall. Without the projection there would be 1/Δt, which is thousands.
        for _ in 0..60 {
            let pressure = largest(solver.flow().pressure());
            assert!(pressure < 10.0, "{order:?}: {pressure} at step {}", solver.steps());
            solver.step().unwrap();
        }
    }
}

#[test]
fn the_outflow_passes_a_vortex_street_at_re_200() {
    let mut solver = Solver::new(&stream(5e-3), around_cylinder(4.5, 10).build().unwrap()).unwrap();
    solver.solve(150.0).unwrap();
    let mut lifts = Vec::new();
    while !solver.step_toward(200.0).unwrap().finished {
        lifts.push((solver.time(), solver.loads("body", [0.0; 2]).unwrap().total().force[1]));
    }
    let rises: Vec<_> =
        lifts.array_windows().filter(|[a, b]| a.1 < 0.0 && b.1 >= 0.0).map(|[a, _]| a.0).collect();
    // 0.196 in the open (Williamson 1996); a blockage of 1/6 raises it by about a tenth.
    let strouhal = (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]);
    assert!((0.19..0.235).contains(&strouhal), "{strouhal}");
    assert!(largest(&solver.flow().velocity()[0]) < 2.0);
}

#[test]
fn the_outflow_survives_backflow() {
    for (order, _) in ORDERS {
        let mut solver =
            Solver::new(&stream(1e-3), around_cylinder(1.5, 10).order(order).build().unwrap())
                .unwrap();
        let mut least: f64 = 0.0;
        for time in 1..=20 {
            let flow = solver.solve(f64::from(time)).unwrap();
            least = flow.velocity()[0]
                .points()
                .filter(|point| point.0[0] == 1.5)
                .fold(least, |u, point| u.min(point.1));
            assert!(largest(&flow.velocity()[0]) < 2.5);
        }
        assert!(least < -0.05, "{order:?}: no backflow, {least}");
    }
}

#[test]
fn unresolved_flow_stays_bounded_and_is_reported() {
    for (order, _) in ORDERS {
        let mut solver = Solver::new(&cavity(1e-7), unit_box(24, order)).unwrap();
        let flow = solver.solve(30.0).unwrap();
        assert!(flow.velocity().iter().all(|u| largest(u) < 1.1), "{order:?}");
        assert!(solver.unresolved_share() > 0.1);
    }
}

#[test]
fn dissipation_leaves_resolved_flow_as_it_is() {
    for (cells, viscosity, end) in [(16, 1e-3, 0.5), (24, 1e-5, 0.1)] {
        let [with, without] = [splitstep::Dissipation::WhereNeeded, splitstep::Dissipation::Off]
            .map(|dissipation| {
                let mut solver = forced(
                    &vortices::<2>(),
                    unit_box(cells, Order::Second),
                    viscosity,
                    Options::default().with_dissipation(dissipation),
                );
                solver.solve(end).unwrap();
                assert_eq!(solver.unresolved_share(), 0.0);
                solver.state()
            });
        assert!(with == without);
    }
}

#[test]
fn a_flow_at_rest_wakes_when_its_inflow_begins() {
    let pulse = VectorField::unsteady(|[_, y]: [f64; 2], t| {
        [4.0 * y * (1.0 - y) * (t - 5.0).clamp(0.0, 1.0), 0.0]
    });
    let problem = Problem::navier_stokes(0.1)
        .with_boundary(Side::Left, Condition::velocity(pulse))
        .with_boundary(Side::Right, Condition::Outflow);
    let run = |options| {
        Solver::with_options(&problem, unit_box(32, Order::Second), options)
            .unwrap()
            .solve(5.5)
            .unwrap()
    };
    let [automatic, fine] = [Options::default(), fixed(0.002)]
        .map(|options| run(options).velocity_at([0.7, 0.3]).unwrap()[0]);
    assert!(fine > 0.3 && (automatic - fine).abs() < 3e-3, "{automatic} {fine}");
}

#[test]
fn a_cylinder_between_slip_walls_has_the_plane_flow() {
    let (x, y) = (axis(-2.0, 3.0, 40), axis(-2.0, 2.0, 32));
    let plane = Composite::builder(Component::cartesian("box", [x.clone(), y.clone()]))
        .body(Body::circle("body", [0.0; 2], 0.5).unwrap());
    let solid = Composite::builder(Component::cartesian("box", [x, y, axis(0.0, 0.5, 4)]))
        .body(Body::cylinder("body", [0.0; 2], 0.5).unwrap());
    let problem = Problem::navier_stokes(0.05)
        .with_boundaries(Condition::Slip)
        .with_boundary(Side::Left, Condition::velocity([1.0, 0.0, 0.0]))
        .with_boundary(Side::Right, Condition::Outflow);
    let mut flat =
        Solver::with_options(&stream(0.05), plane.build().unwrap(), fixed(0.02)).unwrap();
    let mut deep = Solver::with_options(&problem, solid.build().unwrap(), fixed(0.02)).unwrap();
    flat.solve(1.0).unwrap();
    assert!(deep.solve(1.0).unwrap().velocity()[2].points().all(|point| point.1.abs() < 1e-4));
    let drags = [
        flat.loads("body", [0.0; 2]).unwrap().total().force[0],
        2.0 * deep.loads("body", [0.0; 3]).unwrap().total().force[0],
    ];
    assert!((drags[0] / drags[1] - 1.0).abs() < 0.01, "{drags:?}");
}
