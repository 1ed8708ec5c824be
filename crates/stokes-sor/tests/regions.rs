//! Random regions are refused with an error, or solved right. Nothing in between.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stokes_sor::*;

fn domain() -> impl Strategy<Value = Domain> {
    let numbers = prop::array::uniform6(0.0..1.0);
    (0..5, numbers, prop::array::uniform2(4..24_usize)).prop_map(
        |(kind, [x, y, a, b, turn, cut], cells)| {
            let rectangle = Domain::rectangle([x, y], [0.6 + a, 0.6 + b], cells);
            let ring =
                Domain::annulus([x, y], [0.05 + 0.3 * a, 0.45 + 0.6 * b], [cells[0], cells[1] + 4]);
            match kind {
                0 => rectangle,
                1 => rectangle.turned(7.0 * turn),
                2 => rectangle.with_hole(
                    [x + 0.5 * cut, y + 0.5 * turn],
                    [x + 0.5 * cut + 0.3, y + 0.5 * turn + 0.3],
                ),
                3 => ring,
                _ => ring.with_open_core(),
            }
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_linear_flow_is_exact_on_every_region_that_is_accepted(domains in prop::collection::vec(domain(), 1..5)) {
        let linear = |[x, y]: [f64; 2]| [x + 2.0 * y, 1.0 - y];
        let problem = Problem::stokes(1.0).with_boundaries(Condition::velocity(linear));
        match Solver::new(&problem, &domains).and_then(|mut solver| solver.solve()) {
            Ok(flow) => {
                for (position, u) in flow.velocity()[0].points() {
                    prop_assert!((u - linear(position)[0]).abs() < 1e-4, "{u} at {position:?}");
                }
            }
            Err(Error::Domain { .. } | Error::Point { .. }) => {}
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}
