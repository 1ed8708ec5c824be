//! The tools must catch what is wrong, as well as pass what is right.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use grid_core::{Equations, Problem};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use validate::*;

fn manufactured() -> ExactSolution<2> {
    ExactSolution::unsteady(|[x, y], t| {
        (
            [x.sin() * (y * 2.0).cos() * t.exp() * 2.0, -x.cos() * (y * 2.0).sin() * t.exp()],
            x * y * t,
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn classical_solutions_need_no_force([x, y, z, t] in prop::array::uniform4(0.0..1.0), viscosity in 0.01..1.0) {
        for exact in [solutions::kovasznay(viscosity), solutions::taylor_green(viscosity)] {
            prop_assert!(exact.defect(&Problem::navier_stokes(viscosity), [x, y], t) < 1e-7);
        }
        let problem = Problem::navier_stokes(viscosity);
        prop_assert!(solutions::beltrami(viscosity).defect(&problem, [x, y, z], t) < 1e-7);
    }

    #[test]
    fn the_derived_forcing_agrees_with_differences([x, y, t] in prop::array::uniform3(0.0..1.0)) {
        for equations in [Equations::NavierStokes, Equations::Stokes] {
            prop_assert!(manufactured().defect(&manufactured().problem(equations, 0.3), [x, y], t) < 1e-7);
        }
    }

    #[test]
    fn extrapolation_removes_the_powers_it_is_given([limit, a, b] in prop::array::uniform3(-9.0..9.0_f64)) {
        let values: Refinement =
            [0.9, 0.5, 0.3, 0.1].into_iter().map(|h: f64| (h, limit + a * h + b * h.powf(2.5))).collect();
        prop_assert!((values.extrapolate(&[1.0, 2.5]) - limit).abs() < 1e-12);
    }
}

#[test]
fn a_wrong_forcing_is_caught() {
    let exact = manufactured();
    let wrong_viscosity = exact.forcing(Equations::NavierStokes, 0.3001);
    let no_advection = exact.forcing(Equations::Stokes, 0.3);
    for force in [wrong_viscosity, no_advection, [0.0; 2].into()] {
        assert!(
            exact.defect(&Problem::navier_stokes(0.3).with_force(force), [0.4, 0.3], 0.2) > 1e-4
        );
    }
    let compressible = ExactSolution::steady(|[x, y]| ([x, y], x));
    assert!(
        compressible.defect(&compressible.problem(Equations::Stokes, 1.0), [0.0; 2], 0.0) > 1.9
    );
}

#[test]
fn norms_have_their_values_and_keep_nan() {
    let norms = Norms::of([3.0, -4.0]);
    assert_eq!((norms.max, norms.mean), (4.0, 3.5));
    assert!((norms.rms - 12.5_f64.sqrt()).abs() < 1e-15);
    assert_eq!(Norms::about_mean([9.0, 11.0]).max, 1.0);
    for norms in [Norms::of([9.0, f64::NAN, 1.0]), Norms::of([])] {
        assert!(norms.max.is_nan() && norms.mean.is_nan() && norms.rms.is_nan());
    }
}

#[test]
fn orders_are_found_and_never_invented() {
    let power = |offset: f64| -> Refinement {
        [0.4, 0.2, 0.1].into_iter().map(|h: f64| (h, offset + 3.0 * h.powi(3))).collect()
    };
    let mut orders = power(0.0).pairwise_orders();
    orders.extend([power(0.0).order(), power(7.0).order_of_differences()]);
    assert!(orders.len() == 4 && orders.iter().all(|order| (order - 3.0).abs() < 1e-10));

    assert!(Refinement::from_iter([(0.1, 1.0)]).order().is_nan());
    assert!(Refinement::from_iter([(0.1, 1.0)]).extrapolate(&[2.0]).is_nan());
    assert!(Refinement::from_iter([(0.2, 1.0), (0.1, 0.0)]).order().is_nan());
    assert!(
        Refinement::from_iter([(0.4, 1.0), (0.2, 2.0), (0.1, 1.5)]).order_of_differences().is_nan()
    );
}

#[test]
fn each_verdict_is_earned() {
    let check = |measured| Check::figure("x", "1.00", measured, Tolerance::Absolute(0.01));
    let misprint = |measured| check(measured).or_misprint_for(2.0, "typo");
    let differs = |measured| check(measured).or_differs(Bound::AtMost(0.5), "better");
    let cases = [
        (check(1.005), Verdict::Reproduced, None),
        (check(1.02), Verdict::Failed, None),
        (misprint(2.0), Verdict::Erratum, Some("typo")),
        (misprint(1.0), Verdict::Reproduced, None),
        (misprint(2.1), Verdict::Failed, None),
        (differs(0.4), Verdict::Differs, Some("better")),
        (differs(0.6), Verdict::Failed, None),
        (differs(f64::NEG_INFINITY), Verdict::Failed, None),
        (check(1.0).after_correction("unit"), Verdict::Erratum, Some("unit")),
        (Check::figure("x", "one", 1.0, Tolerance::Factor(1.1)), Verdict::Failed, None),
    ];
    for (check, verdict, reason) in cases {
        assert_eq!((check.verdict(), check.reason()), (verdict, reason), "{check:?}");
    }
    for check in [check(f64::NAN), misprint(f64::NAN), differs(f64::NAN)] {
        assert_eq!(check.verdict(), Verdict::Failed);
    }
}

#[test]
fn an_erratum_needs_proof_and_a_difference_its_experiment() {
    use Judgement::*;
    let check = |measured| Check::figure("x", "1.00", measured, Tolerance::Absolute(0.01));
    let small = |measured| Check::own("residual", measured, Bound::AtMost(1e-9));
    let cases = [
        (check(1.0).corrected_from(2.0, "sign"), Erratum),
        (check(1.0).corrected_from(1.005, "sign"), Reproduced),
        (check(1.0).corrected_from(f64::NAN, "sign"), Failed),
        (check(2.0).corrected_from(1.0, "sign"), Failed),
        (check(2.0).corrected_from(3.0, "sign"), Failed),
        (check(1.0).despite(small(0.5), "sign"), Erratum),
        (check(1.0).despite(small(0.0), "sign"), Failed),
        (check(1.0).despite(Check::incomparable("x", "1", 2.0, ""), "sign"), Failed),
        (Check::figure("x", "one", 2.0, Tolerance::Factor(1.1)).or_misprint_for(2.0, ""), Failed),
        (check(1.0).after_correction("unit"), Inferred),
        (check(1.0).after_choosing("grid").corrected_from(2.0, "sign"), Inferred),
        (check(2.0).after_choosing("grid"), Failed),
        (check(2.0).or_explained_by(small(0.0), "why"), Differs),
        (check(2.0).or_explained_by(small(0.5), "why"), Failed),
        (check(2.0).or_explained_by(small(f64::NAN), "why"), Failed),
        (check(f64::NAN).or_explained_by(small(0.0), "why"), Failed),
        (Check::incomparable("x", "1.00", 1.0, "no grid"), Incomparable),
        (Check::incomparable("x", "1.00", f64::NAN, "no grid"), Failed),
    ];
    for (check, judgement) in cases {
        assert_eq!((check.kind(), check.judgement()), (Kind::Figure, judgement), "{check:?}");
    }
    assert_eq!(check(1.0).corrected_from(1.005, "sign").measured(), 1.005);
    assert_eq!(
        check(2.0).or_misprint_for(2.0, "typo").evidence().map(Check::judgement),
        Some(Failed)
    );
}

#[test]
fn a_loose_tolerance_cannot_reproduce() {
    use Tolerance::*;
    for tolerance in [Factor(1.6), Rate(0.31), Relative(0.4), Absolute(0.8)] {
        assert_eq!(Check::figure("x", "2", 2.0, tolerance).verdict(), Verdict::Differs);
    }
}

#[test]
fn the_spectral_radius_of_a_diffusion_step_is_that_of_its_shortest_wave() {
    const SIZE: usize = 20;
    let step = |u: &mut [f64]| {
        let old = u.to_vec();
        let at = |k: usize| old.get(k).unwrap_or(&0.0);
        (0..SIZE).for_each(|k| u[k] += 0.6 * (at(k.wrapping_sub(1)) - 2.0 * at(k) + at(k + 1)));
    };
    let exact = 1.2 * (1.0 + (std::f64::consts::PI / (SIZE + 1) as f64).cos()) - 1.0;
    let start: Vec<f64> = (0..SIZE).map(|k| (k as f64).powi(3).sin()).collect();
    for steps in [SIZE, 3 * SIZE] {
        assert!((validate::spectrum::arnoldi_radius(step, &start, steps) - exact).abs() < 1e-9);
    }
    assert!(validate::spectrum::arnoldi_radius(|u| u.fill(f64::NAN), &start, 5).is_nan());
    #[cfg(feature = "lapack")]
    assert!((validate::spectrum::dense_radius(step, SIZE) - exact).abs() < 1e-12);
}
