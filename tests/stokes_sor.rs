//! `stokes-sor` on regions that the paper does not have.

use std::f64::consts::FRAC_PI_2;

use grid_core::{Condition, Equations, Flow, Problem, Side};
use stokes_sor::{Corners, Domain, Iteration, Options, Shift, Solver};
use validate::{DualNum, ExactSolution, Norms};

fn solve(problem: &Problem<2>, domains: &[Domain]) -> Flow<2> {
    Solver::with_options(problem, domains, Options::default().with_tolerance(1e-10))
        .unwrap()
        .solve()
        .unwrap()
}

fn wavy() -> ExactSolution<2> {
    ExactSolution::steady(|[x, y]| {
        let (a, b) = ((x * 2.0 + 0.3).sin_cos(), (y * 3.0 + 0.1).sin_cos());
        ([a.0 * b.1 * 1.5, -a.1 * b.0], (x - y).sin())
    })
}

fn regions(n: usize) -> Vec<(&'static str, Vec<Domain>)> {
    let square = Domain::rectangle([-1.0, -1.0], [2.0, 2.0], [2 * n, 2 * n + n / 2]);
    let hole = |x: f64, half: f64| ([x - half, -half], [x + half, half]);
    let holed = |domain: Domain, (low, high)| domain.with_hole(low, high);
    let ring = |x, radii| Domain::annulus([x, 0.0], radii, [n, n + 11]);
    let patch = Domain::rectangle([0.05, -0.9], [1.2, 1.2], [2 * n, 2 * n]).turned(0.8);
    let small = Domain::rectangle([-0.6, -0.6], [1.2, 1.2], [n, n]);
    let two_holes = holed(holed(square.clone(), hole(-0.4, 0.16)), hole(0.4, 0.16));
    vec![
        ("a cylinder", vec![holed(square.clone(), hole(0.0, 0.4)), ring(0.0, [0.2, 0.9])]),
        ("two cylinders", vec![two_holes, ring(-0.4, [0.08, 0.55]), ring(0.4, [0.08, 0.55])]),
        ("a nested patch", vec![square.clone(), patch.clone()]),
        ("a patch over a hole", vec![holed(square.clone(), hole(0.0, 0.2)), patch]),
        ("a disc", vec![small, ring(0.0, [0.3, 1.0]).with_open_core()]),
        ("an obstacle", vec![square.with_obstacle([-0.2, -1.0], [0.4, 0.2])]),
        (
            "a bent channel",
            vec![
                Domain::rectangle([-1.0, 0.0], [1.2, 0.5], [n, n / 2]),
                Domain::rectangle([-0.3, 0.0], [1.0, 0.5], [n, n / 2]).turned(0.4),
                Domain::rectangle([0.8, 0.3], [0.9, 0.6], [n, n]).turned(FRAC_PI_2),
            ],
        ),
    ]
}

#[test]
fn second_order_with_forcing_on_every_kind_of_region() {
    let problem = wavy().problem(Equations::Stokes, 0.3);
    for (k, (name, _)) in regions(30).iter().enumerate() {
        let orders = crate::orders([30, 60, 90].map(|n| {
            let e = wavy().errors(&solve(&problem, &regions(n)[k].1), 0.0);
            (n, [e.velocity[0].rms, e.velocity[1].rms, e.pressure.mean])
        }));
        assert!(orders.iter().all(|&order| order > 1.7), "{name}: {orders:?}");
    }
}

#[test]
fn both_iterations_reach_one_fixed_point_with_either_shift() {
    let problem = wavy().problem(Equations::Stokes, 7.0);
    for ((name, domains), shift) in
        regions(20).into_iter().zip([Shift::Forward, Shift::Backward].into_iter().cycle())
    {
        let [fast, slow] = [Iteration::Accelerated, Iteration::Sor].map(|iteration| {
            let options = Options::default()
                .with_shift(shift)
                .with_iteration(iteration)
                .with_tolerance(1e-10);
            Solver::with_options(&problem, &domains, options).unwrap().solve().unwrap()
        });
        let gaps =
            fast.velocity()[1].points().zip(slow.velocity()[1].points()).map(|(a, b)| a.1 - b.1);
        assert!(Norms::of(gaps).max < 1e-7, "{name}");
    }
}

#[test]
fn channel_flow_under_gravity_is_exact_along_a_chain_with_one_pressure() {
    let exact = ExactSolution::steady(|[x, y]| ([-y * y + 1.0, 0.0.into()], -x * 2e-3 - y * 9.81));
    let problem = Problem::stokes(1e-3)
        .with_boundaries(Condition::velocity(exact.velocity_field()))
        .with_boundary(Side::Bottom, Condition::Slip)
        .with_force([0.0, -9.81]);
    let piece =
        |k: usize| Domain::rectangle([1.5 * k as f64, 0.0], [2.0, 1.0], [17 + k, 9 + 2 * k]);
    let errors = exact.errors(&solve(&problem, &[0, 2, 3, 1].map(piece)), 0.0);
    assert!(
        Norms::of([errors.velocity[0].max, errors.velocity[1].max, errors.pressure.max]).max < 1e-8
    );
}

#[test]
fn couette_flow_between_cylinders() {
    let spinning = Domain::annulus([0.0; 2], [1.0, 2.0], [40, 9])
        .with_body_velocity(|[x, y]: [f64; 2]| [-y, x]);
    let flow = solve(&Problem::stokes(1.0), &[spinning]);
    for angle in 0..20 {
        let (sin, cos) = f64::from(angle).sin_cos();
        let [u, v] = flow.velocity_at([1.5 * cos, 1.5 * sin]).unwrap();
        assert!((v * cos - u * sin - (4.0 / 1.5 - 1.5) / 3.0).abs() < 1e-4, "{u}, {v}");
    }
}

#[test]
fn a_half_annulus_in_any_units_matches_the_whole() {
    let stream = Condition::velocity(|[_, y]: [f64; 2]| [1.0 - y * y, 0.0]);
    let problem = Problem::stokes(1.0)
        .with_boundary(Side::Left, stream.clone())
        .with_boundary(Side::Right, stream);
    let channel =
        Domain::rectangle([-2.0, -1.0], [4.0, 2.0], [160, 80]).with_hole([-0.4, -0.4], [0.4, 0.4]);
    let whole = solve(&problem, &[channel, Domain::annulus([0.0; 2], [0.25, 0.9], [40, 30])]);

    let (size, speed, viscosity, origin) = (1e-3, 1e-5, 1e-6, 7.0);
    let at = move |x: f64, y: f64| [origin - size * y, origin + size * x];
    let stream = Condition::velocity(move |[x, _]: [f64; 2]| {
        [0.0, speed * (1.0 - ((x - origin) / size).powi(2))]
    });
    let problem = Problem::stokes(viscosity)
        .with_boundary(Side::Bottom, stream.clone())
        .with_boundary(Side::Top, stream)
        .with_boundary(Side::Right, Condition::Slip);
    let channel = Domain::rectangle(at(-2.0, 1.0), [size, 4.0 * size], [40, 160])
        .with_hole(at(-0.4, 0.4), at(0.4, 0.0));
    let ring =
        Domain::half_annulus(at(0.0, 0.0), [0.25 * size, 0.9 * size], [40, 15]).turned(FRAC_PI_2);
    let half = Solver::new(&problem, &[channel, ring]).unwrap().solve().unwrap();

    let drop =
        |flow: &Flow<2>, from, to| flow.pressure_at(from).unwrap() - flow.pressure_at(to).unwrap();
    let scaled = drop(&half, at(-1.5, 0.5), at(1.5, 0.5)) * size / (viscosity * speed);
    assert!((scaled / drop(&whole, [-1.5, 0.5], [1.5, 0.5]) - 1.0).abs() < 2e-3, "{scaled}");
}

#[test]
fn the_driven_cavity_agrees_with_opsplit_adi() {
    let problem = Problem::stokes(1.0).with_boundary(Side::Top, Condition::velocity([1.0, 0.0]));
    let axis = grid_core::Axis::uniform(0.0, 1.0, 128).unwrap();
    let other = opsplit_adi::Solver::new(&problem, &grid_core::Grid::new([axis.clone(), axis]))
        .unwrap()
        .solve()
        .unwrap();
    let halves = [0.0, 0.4].map(|x| Domain::rectangle([x, 0.0], [0.6, 1.0], [72, 120]));
    let [ours, theirs] =
        [solve(&problem, &halves), other].map(|flow| flow.velocity_at([0.5, 0.55]).unwrap()[0]);
    assert!((ours / theirs - 1.0).abs() < 2e-3, "{ours} against {theirs}");
}

#[test]
fn chopping_gives_back_the_corner_cells_of_a_hole_and_keeps_second_order() {
    let problem = wavy().problem(Equations::Stokes, 0.3);
    let [(_, coarse), (nodes, fine)] = [30, 60].map(|n| {
        let flow = |corners| {
            let options = Options::default().with_corners(corners);
            Solver::with_options(&problem, &regions(n)[0].1[..], options).unwrap().solve().unwrap()
        };
        let flows = [Corners::Chopped, Corners::Rounded].map(flow);
        let nodes = flows.each_ref().map(|flow| flow.pressure().fields()[0].points().count());
        (nodes, wavy().errors(&flows[0], 0.0))
    });
    assert_eq!(nodes[0], nodes[1] + 4);
    let mut touching = regions(30).swap_remove(0).1;
    touching[0] = touching[0].clone().with_hole([0.4, -0.2], [0.6, 0.2]);
    Solver::with_options(
        &problem,
        &touching[..],
        Options::default().with_corners(Corners::Chopped),
    )
    .unwrap();
    let orders = [(coarse.velocity[0], fine.velocity[0]), (coarse.pressure, fine.pressure)]
        .map(|(coarse, fine)| (coarse.rms / fine.rms).log2());
    assert!(orders.iter().all(|&order| order > 1.7), "{orders:?}");
}

#[test]
fn poiseuille_flow_is_exact_at_any_viscosity() {
    for viscosity in [1e6, 1.0, 1e-6] {
        let problem =
            Problem::stokes(viscosity).with_boundaries(Condition::velocity(crate::poiseuille));
        let flow = solve(&problem, &[Domain::rectangle([0.0, 0.0], [2.0, 1.0], [37, 20])]);
        assert!(crate::error_in_u(&flow, crate::poiseuille) < 1e-8, "viscosity {viscosity}");
    }
}

fn linear([x, y]: [f64; 2]) -> [f64; 2] {
    [x + 2.0 * y, 1.0 - y]
}

#[test]
fn a_hole_may_touch_an_obstacle() {
    let problem = Problem::stokes(1.0).with_boundaries(Condition::velocity(linear));
    let stepped = Domain::rectangle([0.0, 0.0], [3.0, 2.0], [30, 20])
        .with_obstacle([0.5, 0.0], [2.5, 0.5])
        .with_hole([1.2, 0.5], [1.8, 0.9]);
    let on_the_step = Domain::rectangle([0.8, 0.5], [1.4, 0.8], [28, 16]);
    assert!(crate::error_in_u(&solve(&problem, &[stepped, on_the_step]), linear) < 1e-7);
}

#[test]
fn a_rectangle_that_a_hole_parts_is_refused_with_a_remedy_that_works() {
    let problem = Problem::stokes(1.0).with_boundaries(Condition::velocity(linear));
    let part = |x, length, cells| Domain::rectangle([x, 0.0], [length, 1.0], [cells, 10]);
    let (parted, bridge) =
        (part(0.0, 3.0, 30).with_hole([1.3, 0.0], [1.7, 1.0]), part(1.0, 1.0, 20));
    let error = Solver::new(&problem, &[parted, bridge.clone()][..]).unwrap_err();
    assert!(error.to_string().contains("each part as a rectangle"), "{error}");
    let flow = solve(&problem, &[part(0.0, 1.3, 13), part(1.7, 1.3, 13), bridge]);
    assert!(crate::error_in_u(&flow, linear) < 1e-7);
}
