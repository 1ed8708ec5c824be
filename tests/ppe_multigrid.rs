//! `ppe-multigrid` on flows that the paper does not have.

use std::f64::consts::TAU;

use grid_core::{Axis, Condition, Equations, Flow, Grid, Problem, Side};
use ppe_multigrid::{Cycle, Damping, Error, Iteration, Options, Solver};
use validate::{DualNum, ExactSolution, Norms};

fn solve(problem: &Problem<2>, size: [f64; 2], cells: [usize; 2]) -> Flow<2> {
    let grid = Grid::new([0, 1].map(|d| Axis::uniform(0.0, size[d], cells[d]).unwrap()));
    Solver::new(problem, &grid).unwrap().solve().unwrap()
}

fn mean_errors(exact: &ExactSolution<2>, flow: &Flow<2>) -> [f64; 3] {
    let errors = exact.errors(flow, 0.0);
    [errors.velocity[0].mean, errors.velocity[1].mean, errors.pressure.mean]
}

/// Gives a side the exact solution's traction.
fn opened(problem: Problem<2>, exact: &ExactSolution<2>, side: Side) -> Problem<2> {
    let (exact, viscosity, n) = (exact.clone(), problem.viscosity(), side.direction());
    let traction = move |at| {
        let (gradient, pressure) =
            (exact.derivatives(at, 0.0).velocity_gradient, exact.pressure(at, 0.0));
        [0, 1].map(|c| {
            side.end().outward()
                * (viscosity * gradient[c][n] - if c == n { pressure } else { 0.0 })
        })
    };
    problem.with_boundary(side, Condition::traction(traction))
}

#[test]
fn second_order_with_a_force_and_open_sides_from_inviscid_to_stokes_flow() {
    let exact = ExactSolution::steady(|[x, y]| {
        let (a, b) = ((x * 2.0 + 0.3).sin_cos(), (y * 3.0).sin_cos());
        ([a.0 * b.1 * 0.3 + 1.0, -a.1 * b.0 * 0.2 - 0.7], (x * y).exp())
    });
    let cases = [
        (Equations::Stokes, 2.0, &[][..]),
        (Equations::Stokes, 2.0, &[Side::Left]),
        (Equations::NavierStokes, 0.05, &[]),
        (Equations::NavierStokes, 0.05, &[Side::Right, Side::Bottom]),
        (Equations::NavierStokes, 0.0, &[Side::Right, Side::Bottom]),
    ];
    for (equations, viscosity, open) in cases {
        let problem = open.iter().fold(exact.problem(equations, viscosity), |problem, &side| {
            opened(problem, &exact, side)
        });
        let orders = crate::orders(
            [23, 46, 92]
                .map(|n| (n, mean_errors(&exact, &solve(&problem, [1.3, 0.9], [n + n / 23, n])))),
        );
        assert!(
            orders.iter().all(|&order| order > 1.8),
            "viscosity {viscosity}, open {open:?}: {orders:?}"
        );
    }
}

#[test]
fn a_pressure_difference_drives_exact_channel_flow_in_any_units() {
    for (width, speed, viscosity) in [(1.0, 1.0, 0.01), (1e-3, 0.05, 1e-6), (1e3, 2.0, 1e4)] {
        let inlet_pressure = 24.0 * viscosity * speed / width;
        let problem = Problem::navier_stokes(viscosity)
            .with_boundary(Side::Top, Condition::traction([0.0, -inlet_pressure]))
            .with_boundary(Side::Bottom, Condition::Outflow);
        let flow = solve(&problem, [width, 3.0 * width], [47, 90]);
        assert!((flow.velocity_at([0.5 * width, width]).unwrap()[1] / speed + 1.0).abs() < 1e-7);
        assert!(
            (flow.pressure_at([0.0, width]).unwrap() / inlet_pressure - 1.0 / 3.0).abs() < 1e-7
        );
    }
}

#[test]
fn still_water_stays_still() {
    let flow = solve(&Problem::navier_stokes(1e-6).with_force([0.0, -9.81]), [1.0, 1.0], [50, 45]);
    assert!(Norms::of(flow.velocity()[1].points().map(|point| point.1)).max < 1e-6);
    assert!((flow.pressure_at([0.3, 0.0]).unwrap() - 9.81 / 2.0).abs() < 1e-6);
}

/// The centre-line extrema of Botella and Peyret, Computers & Fluids 27 (1998).
#[test]
fn the_driven_cavity_is_within_one_per_cent_from_rest() {
    let benchmarks = [
        (100.0, [-0.2140424, 0.1795728, -0.2538030]),
        (1000.0, [-0.3885698, 0.3769447, -0.5270771]),
    ];
    for (reynolds, published) in benchmarks {
        let problem = Problem::navier_stokes(1.0 / reynolds)
            .with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
        let flow = solve(&problem, [1.0, 1.0], [256, 256]);
        let line = || (0..=2000).map(|k| f64::from(k) / 2000.0);
        let u_min = line().map(|y| flow.velocity_at([0.5, y]).unwrap()[0]).fold(0.0, f64::min);
        let v = || line().map(|x| flow.velocity_at([x, 0.5]).unwrap()[1]);
        let ours = [u_min, v().fold(0.0, f64::max), v().fold(0.0, f64::min)];
        assert!(
            Norms::of((0..3).map(|k| ours[k] / published[k] - 1.0)).max < 0.01,
            "Re {reynolds}: {ours:?}"
        );
    }
}

#[test]
fn a_force_may_drive_a_far_faster_flow_than_the_walls() {
    let stirred = Problem::navier_stokes(2e-3)
        .with_force(|[x, y]: [f64; 2]| [0.3 * (0.5 - y), 0.3 * (x - 0.5)]);
    let creeping_lid = stirred.clone().with_boundary(Side::Top, Condition::velocity([1e-6, 0.0]));
    let [still, moving] = [stirred, creeping_lid]
        .map(|problem| solve(&problem, [1.0, 1.0], [64, 64]).velocity_at([0.5, 0.2]).unwrap()[0]);
    assert!(still > 0.3 && (moving - still).abs() < 1e-5, "{still}, {moving}");
}

/// Vortices of period 1 along `d`, moved along it by `shift`, in a stream between sliding walls.
fn periodic_channel(d: usize, shift: f64) -> (ExactSolution<2>, Problem<2>) {
    let exact = ExactSolution::steady(move |position| {
        let (along, across) =
            (((position[d] - shift) * TAU).sin_cos(), (position[1 - d] * 3.0).sin_cos());
        let mut velocity = [along.0 * across.1 * 0.3 + 1.0, -along.1 * across.0 * (0.1 * TAU)];
        velocity.rotate_left(d);
        (velocity, along.1 * position[1 - d])
    });
    let ends = [[Side::Left, Side::Right], [Side::Bottom, Side::Top]][d];
    let problem =
        ends.into_iter().fold(exact.problem(Equations::NavierStokes, 0.2), |problem, side| {
            problem.with_boundary(side, Condition::Periodic)
        });
    (exact, problem)
}

fn by_cycles(problem: &Problem<2>, cells: [usize; 2], damping: Damping) -> Result<Solver, Error> {
    let options =
        Options::paper().with_iteration(Iteration::Fas(Cycle::default())).with_damping(damping);
    let grid = Grid::new(cells.map(|cells| Axis::uniform(0.0, 1.0, cells).unwrap()));
    let mut solver = Solver::with_options(problem, &grid, options)?;
    solver.solve().map(|_| solver)
}

#[test]
fn a_periodic_channel_is_second_order_either_way_in_few_cycles() {
    for (d, open) in [(0, None), (1, None), (0, Some(Side::Top))] {
        let (exact, problem) = periodic_channel(d, 0.1);
        let problem = open.into_iter().fold(problem, |problem, side| opened(problem, &exact, side));
        let orders = crate::orders([25, 50, 100].map(|n| {
            let solver = by_cycles(&problem, [n, n + n / 25], Damping::Off).unwrap();
            assert!(solver.history().len() <= 15, "{d}, {open:?}, {n}: {:?}", solver.history());
            (n, mean_errors(&exact, &solver.flow()))
        }));
        assert!(orders.iter().all(|&order| order > 1.8), "{d}, {open:?}: {orders:?}");
    }
}

#[test]
fn a_periodic_flow_does_not_depend_on_where_its_period_starts() {
    for (cells, damping) in [
        ([4, 4], Damping::On),
        ([5, 9], Damping::Off),
        ([7, 5], Damping::On),
        ([37, 16], Damping::Off),
    ] {
        let shift = 2.0 / cells[0] as f64;
        let [first, moved] = [0.0, shift]
            .map(|shift| by_cycles(&periodic_channel(0, shift).1, cells, damping).unwrap().flow());
        let gaps = first.velocity()[1]
            .points()
            .map(|([x, y], v)| moved.velocity_at([(x + shift) % 1.0, y]).unwrap()[1] - v);
        assert!(Norms::of(gaps).max < 1e-7, "{cells:?}");
    }
}

#[test]
fn a_periodic_channel_is_refused_if_it_has_one_end_or_fills_up() {
    let problem = periodic_channel(0, 0.0).1;
    let refusal = |side, condition| {
        by_cycles(&problem.clone().with_boundary(side, condition), [8, 8], Damping::Off).err()
    };
    assert!(matches!(
        refusal(Side::Left, Condition::Wall),
        Some(Error::UnpairedPeriodicSide { side: Side::Right, .. })
    ));
    assert!(
        refusal(Side::Top, Condition::velocity([0.0, -1.0]))
            .unwrap()
            .to_string()
            .contains("net inflow")
    );
}

#[test]
fn poiseuille_flow_is_exact_at_any_reynolds_number() {
    for viscosity in [1.0, 1e-2, 1e-4, 1e-6] {
        let inlet = || Condition::velocity(crate::poiseuille);
        let fed = Problem::navier_stokes(viscosity).with_boundary(Side::Left, inlet());
        let pushed = Problem::navier_stokes(viscosity)
            .with_force([8.0 * viscosity, 0.0])
            .with_boundary(Side::Left, Condition::Outflow);
        let problems = [
            fed.clone().with_boundary(Side::Right, inlet()),
            fed.with_boundary(Side::Right, Condition::Outflow),
            pushed.with_boundary(Side::Right, Condition::Outflow),
        ];
        for (k, problem) in problems.iter().enumerate() {
            let error = crate::error_in_u(&solve(problem, [2.0, 1.0], [70, 45]), crate::poiseuille);
            assert!(error < 1e-6, "viscosity {viscosity}, problem {k}: {error}");
        }
    }
}

/// Only viscosity carries the wall's motion inward, so fluid at rest has a tiny residual.
#[test]
fn couette_flow_is_right_or_fails_however_small_the_viscosity() {
    let couette = |[_, y]: [f64; 2]| [y, 0.0];
    let grid = Grid::new([(); 2].map(|()| Axis::uniform(0.0, 1.0, 16).unwrap()));
    let cycles = Options::paper().with_iteration(Iteration::Fas(Cycle::default()));
    for ends in [Condition::Periodic, Condition::Outflow, Condition::velocity(couette)] {
        for viscosity in [1.0, 1e-6, 1e-9, 1e-12, 1e-15] {
            let problem = Problem::navier_stokes(viscosity)
                .with_boundary(Side::Top, Condition::velocity([1.0, 0.0]))
                .with_boundary(Side::Left, ends.clone())
                .with_boundary(Side::Right, ends.clone());
            let guessed = problem.clone().with_initial_velocity([0.5, 0.0]);
            let mut solved = 0;
            for options in [Options::paper(), cycles, Options::default()] {
                for problem in [&problem, &guessed] {
                    let solver = Solver::with_options(problem, &grid, options);
                    let Ok(flow) = solver.and_then(|mut solver| solver.solve()) else { continue };
                    let error = crate::error_in_u(&flow, couette);
                    assert!(error < 1e-5, "{}, {viscosity}, {options:?}: {error}", ends.name());
                    solved += 1;
                }
            }
            assert!(solved > 0 || viscosity < 1.0, "{}", ends.name());
        }
    }
}

#[test]
fn the_pressure_is_zero_on_an_outflow_where_the_flow_is_still_changing() {
    let problem = Problem::stokes(1.0)
        .with_boundary(Side::Left, Condition::velocity(|[_, y]: [f64; 2]| [y * y * (1.0 - y), 0.0]))
        .with_boundary(Side::Right, Condition::Outflow);
    let flow = solve(&problem, [0.4, 1.0], [40, 100]);
    let on_outflow = (0..=10).map(|k| flow.pressure_at([0.4, 0.1 * f64::from(k)]).unwrap());
    assert!(Norms::of(on_outflow).max < 1e-7);
}
