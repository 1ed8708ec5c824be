//! `opsplit-adi` on flows that the paper does not have.

use std::f64::consts::PI;

use grid_core::{Axis, Condition, Equations, Flow, Grid, Problem, Side};
use opsplit_adi::{Iteration, Options, Solver};
use validate::{DualNum, ExactSolution, Norms, Refinement, solutions};

fn grid(x: [f64; 2], y: [f64; 2], cells: [usize; 2], stretch: f64) -> Grid<2> {
    let axis = |[low, high]: [f64; 2], cells| Axis::stretched(low, high, cells, stretch).unwrap();
    Grid::new([axis(x, cells[0]), axis(y, cells[1])])
}

fn solve(problem: &Problem<2>, grid: &Grid<2>) -> Flow<2> {
    Solver::with_options(problem, grid, Options::default().with_tolerance(1e-10))
        .unwrap()
        .solve()
        .unwrap()
}

fn cavity(viscosity: f64, speed: f64) -> Problem<2> {
    Problem::navier_stokes(viscosity).with_boundary(Side::Top, Condition::velocity([speed, 0.0]))
}

#[test]
fn second_order_with_and_without_forcing() {
    let forced = ExactSolution::steady(|[x, y]| {
        let (a, b) = ((x * 2.0 + 0.3).sin_cos(), (y * 3.0).sin_cos());
        ([a.0 * b.1 * 1.5, -a.1 * b.0], (x * y).exp())
    });
    let cases = [
        (solutions::kovasznay(0.025), Equations::NavierStokes, 0.025),
        (forced.clone(), Equations::NavierStokes, 0.05),
        (forced, Equations::Stokes, 2.0),
    ];
    for (exact, equations, viscosity) in cases {
        for stretch in [1.0, 3.0] {
            let orders = crate::orders([37, 74, 148].map(|n| {
                let grid = grid([-0.5, 1.0], [0.2, 1.1], [n + n / 37, n], stretch);
                let e = exact.errors(&solve(&exact.problem(equations, viscosity), &grid), 0.0);
                (n, [e.velocity[0].max, e.velocity[1].max, e.pressure.mean])
            }));
            assert!(
                orders.iter().all(|&order| order > 1.85),
                "{equations:?}, {stretch}: {orders:?}"
            );
        }
    }
}

#[test]
fn channel_flow_under_gravity_is_exact_wall_pressure_included() {
    let exact =
        ExactSolution::steady(|[x, y]| ([y * (-y + 1.0), 0.0.into()], -x * 0.02 - y * 9.81));
    let problem = Problem::navier_stokes(0.01)
        .with_boundaries(Condition::velocity(exact.velocity_field()))
        .with_force([0.0, -9.81]);
    let flow = solve(&problem, &grid([0.0, 5.0], [0.0, 1.0], [45, 29], 1.0));
    let errors = exact.errors(&flow, 0.0);
    assert!(
        Norms::of([errors.velocity[0].max, errors.velocity[1].max, errors.pressure.max]).max
            < 1e-10
    );
    assert!(flow.pressure_at([2.5, 0.5]).unwrap().abs() < 1e-10);
    assert_eq!(flow.vortices(), []);
}

#[test]
fn a_flow_that_vanishes_on_the_walls_is_driven_by_its_force_alone() {
    let exact = ExactSolution::steady(|[x, y]| {
        let (a, b) = ((x * PI).sin_cos(), (y * PI).sin_cos());
        ([a.0 * a.0 * b.0 * b.1, -a.0 * a.1 * b.0 * b.0], a.1 * b.1)
    });
    let flow = solve(
        &exact.problem(Equations::NavierStokes, 0.01),
        &grid([0.0, 1.0], [0.0, 1.0], [64, 64], 1.0),
    );
    assert!(exact.errors(&flow, 0.0).velocity[0].max < 2e-3);
    let vortex = flow.vortices()[0];
    assert!((vortex.value - 0.5 / PI).abs() < 1e-3 && (vortex.position[0] - 0.5).abs() < 1e-3);
}

/// Botella and Peyret, Computers & Fluids 27 (1998): ψ = −0.1189366 and ω = −2.067753 at the centre.
#[test]
fn the_square_cavity_extrapolates_to_its_benchmark() {
    let samples = [64, 128, 256].map(|n| {
        let flow = solve(&cavity(1e-3, 1.0), &grid([0.0, 1.0], [0.0, 1.0], [n, n], 1.0));
        let vortex = flow.vortices()[0];
        (1.0 / n as f64, [vortex.value, flow.vorticity().at(vortex.position).unwrap()])
    });
    for (k, published, tolerance) in [(0, -0.1189366, 5e-5), (1, -2.067753, 5e-4)] {
        let limit = samples
            .iter()
            .map(|(h, v)| (*h, v[k]))
            .collect::<Refinement>()
            .extrapolate(&[2.0, 3.0]);
        assert!((limit / published - 1.0).abs() < tolerance, "{limit}");
    }
}

#[test]
fn a_lid_given_by_one_closure_is_the_same_lid() {
    let lid = |[_, y]: [f64; 2]| [f64::from(y > 1.0 - 1e-9), 0.0];
    let problem = Problem::navier_stokes(0.01).with_boundaries(Condition::velocity(lid));
    let grid = grid([0.0, 1.0], [0.0, 1.0], [20, 20], 1.0);
    assert_eq!(solve(&problem, &grid).vortices(), solve(&cavity(0.01, 1.0), &grid).vortices());
}

#[test]
fn slots_between_the_nodes_carry_their_true_flux() {
    let slot = |s: f64, from: f64| f64::from(s > from && s < from + 0.2);
    let problem = Problem::navier_stokes(0.01)
        .with_boundary(
            Side::Left,
            Condition::velocity(move |[_, y]: [f64; 2]| [slot(y, 0.61), 0.0]),
        )
        .with_boundary(
            Side::Bottom,
            Condition::velocity(move |[x, _]: [f64; 2]| [0.0, -slot(x, 0.57)]),
        );
    let psi = solve(&problem, &grid([0.0, 1.0], [0.0, 1.0], [27, 31], 1.0)).stream_function();
    assert!((psi.at([0.5, 1.0]).unwrap() - 0.2).abs() < 1e-8);
}

#[test]
fn units_origin_and_orientation_do_not_matter() {
    let reference = solve(&cavity(0.0025, 1.0), &grid([0.0, 1.0], [0.0, 1.5], [40, 56], 2.0));
    let [u, v] = reference.velocity_at([0.3, 0.9]).unwrap();
    for (size, speed, origin) in [(1e-3, 1e-4, 0.0), (1e3, 50.0, -4e6)] {
        // The same cavity with x and y exchanged, so that the lid is the right side.
        let problem = Problem::navier_stokes(0.0025 * size * speed)
            .with_boundary(Side::Right, Condition::velocity([0.0, speed]));
        let grid = grid([origin, origin + 1.5 * size], [origin, origin + size], [56, 40], 2.0);
        for iteration in [Iteration::Multigrid, Iteration::Plain] {
            let options = Options::default().with_iteration(iteration);
            let flow = Solver::with_options(&problem, &grid, options).unwrap().solve().unwrap();
            let [b, a] = flow.velocity_at([origin + 0.9 * size, origin + 0.3 * size]).unwrap();
            assert!((a / speed - u).hypot(b / speed - v) < 1e-7, "{iteration:?} at size {size}");
        }
    }
}

#[test]
fn still_water_stays_still() {
    let forces = [[0.0, 0.0].into(), [0.0, -9.81].into(), grid_core::VectorField::steady(|at| at)];
    for force in forces {
        let problem = Problem::navier_stokes(1e-3).with_force(force);
        let flow = Solver::new(&problem, &grid([0.0, 1.0], [0.0, 1.0], [50, 41], 2.0))
            .unwrap()
            .solve()
            .unwrap();
        assert!(Norms::of(flow.velocity()[0].points().map(|(_, u)| u)).max < 1e-11);
    }
}

#[test]
fn an_initial_velocity_leads_to_the_same_flow() {
    let grid = grid([0.0, 1.0], [0.0, 1.0], [48, 48], 1.0);
    let from_rest = solve(&cavity(0.002, 1.0), &grid);
    let known = from_rest.clone();
    let wild =
        cavity(0.002, 1.0).with_initial_velocity(|[x, y]: [f64; 2]| [9.0 * (40.0 * y).sin(), x]);
    let close = cavity(0.002, 1.0).with_initial_velocity(move |at| known.velocity_at(at).unwrap());
    for problem in [wild, close] {
        assert!(
            (solve(&problem, &grid).vortices()[0].value - from_rest.vortices()[0].value).abs()
                < 1e-9
        );
    }
}

#[test]
fn poiseuille_flow_is_exact_at_any_reynolds_number() {
    for viscosity in [1.0, 1e-2, 1e-4, 1e-6] {
        let problem = Problem::navier_stokes(viscosity)
            .with_boundary(Side::Left, Condition::velocity(crate::poiseuille))
            .with_boundary(Side::Right, Condition::velocity(crate::poiseuille));
        for (cells, stretch) in [([16, 16], 1.0), ([150, 101], 1.0), ([47, 24], 4.0)] {
            let grid = grid([0.0, 2.0], [0.0, 1.0], cells, stretch);
            let flow = Solver::new(&problem, &grid).unwrap().solve().unwrap();
            let error = crate::error_in_u(&flow, crate::poiseuille);
            assert!(error < 1e-6, "viscosity {viscosity}, {cells:?}: {error}");
        }
    }
}

#[test]
fn a_far_too_fast_guess_does_not_loosen_the_tolerance() {
    let problem = Problem::stokes(0.5).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    for (iteration, cells) in [(Iteration::Multigrid, 48), (Iteration::Plain, 12)] {
        let grid = grid([0.0, 1.0], [0.0, 1.0], [cells; 2], 1.0);
        let [from_rest, guessed] = [0.0, 1e6].map(|speed| {
            let problem = problem.clone().with_initial_velocity([speed, 0.0]);
            let options = Options::default().with_iteration(iteration);
            let flow = Solver::with_options(&problem, &grid, options).unwrap().solve().unwrap();
            flow.pressure_at([0.3, 0.7]).unwrap()
        });
        assert!((guessed / from_rest - 1.0).abs() < 1e-5, "{iteration:?}: {guessed}, {from_rest}");
    }
}
