//! Random small cases, solved in two ways, agree within their error bars unless one of them warns.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::Value;

use crate::support::*;

/// A case, and two sets of changes to it that must give the same flow.
fn case() -> impl Strategy<Value = (String, [&'static str; 2])> {
    let closed = [
        ["solve.method=opsplit-adi", "solve.method=splitstep"],
        ["solve.method=ppe-multigrid", "solve.order=4"],
        ["solve.equations=stokes solve.method=stokes-sor", "solve.equations=stokes solve.order=4"],
    ];
    let open =
        [["solve.method=ppe-multigrid", "solve.order=4"], ["solve.order=2", "solve.order=4"]];
    let numbers = (-1.5..0.0_f64, 0.8..2.0, 0.15..0.45, 0.1..0.4, -2.0..2.0, 0.05..0.5);
    (numbers, 0..6_usize, 16..24_usize).prop_map(move |(numbers, kind, cells)| {
        let (exponent, length, start, width, force, brief): (_, f64, f64, f64, f64, f64) = numbers;
        let slot = format!("if(y > {start} and y < {start} + {width}, 1, 0)");
        let (data, ways) = match kind {
            0..3 => (
                format!(
                    "top.velocity = ['sin(pi*x/{length})^2', 0], left.velocity = [0, '{slot}']"
                ),
                closed[kind],
            ),
            3..5 => (format!("left.velocity = ['{slot}', 0], right = 'outflow'"), open[kind - 3]),
            _ => (
                format!("top.velocity = ['sin(pi*x/{length})^2*exp(-((t - 2)/{brief})^2)', 0]"),
                open[1],
            ),
        };
        let case = format!(
            "fluid = {{ viscosity = {}, force = [0, '{force}*sin(3*x)*y*(1 - y)*{}'] }}\n\
             domain = {{ x = [0, {length}], y = [0, 1], cells = {cells} }}\n\
             boundary = {{ {data} }}\n\
             solve.{}\n\
             output = {{ fields = false, plots = false, probes = [[0.4, 0.7], [0.6, 0.35]] }}\n",
            10.0_f64.powf(exponent),
            u8::from(kind != 3),
            if kind < 5 { "steady = true" } else { "end_time = 2.5" },
        );
        (case, ways)
    })
}

#[test]
fn two_methods_or_two_orders_agree_within_their_bars() {
    let config = ProptestConfig {
        cases: 30,
        rng_seed: RngSeed::Fixed(18),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let (compared, outside) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(config).run(&case(), |(case, ways)| {
        let desk = Desk::new(&case);
        let studies = ways.map(|way| {
            desk.lapwing(&format!("converge case.toml --overwrite {way}")).done();
            desk.json("convergence.json")
        });
        if studies.iter().any(|study| study["grids"][2]["warnings"][0].is_string()) {
            return Ok(());
        }
        let [first, second] = studies.map(|study| study["quantities"].as_array().unwrap().clone());
        let is_trusted = |found: &Value| {
            ["regular", "settled", "zero"].contains(&found["convergence"].as_str().unwrap())
        };
        for (a, b) in first.iter().zip(&second).filter(|(a, b)| is_trusted(a) && is_trusted(b)) {
            let gap = (number(a, "/value") - number(b, "/value")).abs();
            let bars = number(a, "/error_bar") + number(b, "/error_bar");
            prop_assert!(gap <= 2.0 * bars, "{a}\n{b}");
            outside.set(outside.get() + usize::from(gap > bars));
            compared.set(compared.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() >= 40, "only {} of 180 values were compared", compared.get());
    // A bar is to hold 19 times in 20.
    assert!(20 * outside.get() <= compared.get(), "{outside:?} of {compared:?}");
}
