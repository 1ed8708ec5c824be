//! Each formula is exact to its degree, and not beyond.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use std::f64::consts::{PI, TAU};

use interp::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cube<const D: usize>(cells: usize, stretch: f64) -> Grid<D> {
    Grid::new([(); D].map(|()| Axis::stretched(0.0, 1.0, cells, stretch).unwrap()))
}

fn annulus(angles: usize) -> Grid<2> {
    let axes =
        [Axis::uniform(1.0, 2.0, 6).unwrap(), Axis::uniform(0.3, 0.3 + TAU, angles).unwrap()];
    Grid::mapped(axes, Polar::new([0.5, -0.2], 0.3 + PI))
}

/// The error in interpolating `f` of the grid's coordinates, at the given coordinates.
fn error<const D: usize>(donor: &Donor<D>, at: Point<D>, f: impl Fn(Point<D>) -> f64) -> f64 {
    let grid = donor.grid();
    let coordinates = |index: [usize; D]| std::array::from_fn(|d| grid.axes()[d].nodes()[index[d]]);
    let values: Vec<f64> = grid.indices().map(coordinates).map(&f).collect();
    let mut result = [0.0];
    Transfer::new(donor, [grid.position(at)]).unwrap().apply(&values, &mut result).unwrap();
    (result[0] - f(at)).abs()
}

fn monomial<const D: usize>(powers: [i32; D]) -> impl Fn(Point<D>) -> f64 {
    move |at| (0..D).map(|d| (at[d] + 1.0).powi(powers[d])).product()
}

/// A coordinate of an axis of 8 equal cells, well away from the nodes.
fn between_nodes() -> impl Strategy<Value = f64> {
    (0..8_i32, 0.1..0.9).prop_map(|(cell, part)| (f64::from(cell) + part) / 8.0)
}

fn lagrange_has_its_degree<const D: usize>(formula: Formula, width: i32, at: Point<D>) -> bool {
    let donor = |stretch| Donor::new(cube::<D>(8, stretch), formula).unwrap();
    let beyond = |axis| std::array::from_fn(|d| if d == axis { width } else { 0 });
    error(&donor(3.0), at, monomial([width - 1; D])) < 1e-14 * 2_f64.powi(width * D as i32)
        && (0..D).all(|axis| error(&donor(1.0), at, monomial(beyond(axis))) > 1e-8)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn lagrange_in_one_to_three_dimensions([x, y, z] in prop::array::uniform3(between_nodes()), width in 2..8_usize) {
        prop_assert!(lagrange_has_its_degree(Formula::Bilinear, 2, [x, y]));
        prop_assert!(lagrange_has_its_degree(Formula::Lagrange(width), width as i32, [x]));
        prop_assert!(lagrange_has_its_degree(Formula::Lagrange(width), width as i32, [x, y]));
        prop_assert!(lagrange_has_its_degree(Formula::Lagrange(width), width as i32, [x, y, z]));
    }

    #[test]
    fn six_points_are_quadratic_and_not_cubic(at in prop::array::uniform2(between_nodes())) {
        let donor = |stretch| Donor::new(cube(8, stretch), Formula::SixPoint).unwrap();
        for powers in [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]] {
            prop_assert!(error(&donor(3.0), at, monomial(powers)) < 1e-14);
        }
        for powers in [[3, 0], [2, 1], [1, 2], [0, 3]] {
            prop_assert!(error(&donor(1.0), at, monomial(powers)) > 1e-6);
        }
        prop_assert_eq!(donor(1.0).weights(at).unwrap().len(), 6);
    }

    #[test]
    fn stencils_shift_around_a_hole_and_never_reach_into_it(at in prop::array::uniform2(0.0..=1.0)) {
        let is_hole = |[i, j]: [usize; 2]| (5..8).contains(&i) && j < 5;
        let is_inside = at[0] > 4.0 / 12.0 && at[0] < 8.0 / 12.0 && at[1] < 5.0 / 12.0;
        for (formula, powers) in [(Formula::Bilinear, [1, 1]), (Formula::SixPoint, [0, 2]), (Formula::Lagrange(5), [4, 4])] {
            let donor = Donor::new(cube(12, 1.0), formula).unwrap().with_holes(is_hole);
            match donor.weights(at) {
                Ok(weights) => {
                    prop_assert!(!is_inside && weights.iter().all(|(k, _)| !is_hole([k % 13, k / 13])));
                    prop_assert!(error(&donor, at, monomial(powers)) < 1e-12);
                }
                Err(_) => prop_assert!(is_inside),
            }
        }
    }

    #[test]
    fn fourier_is_exact_for_the_modes_that_the_ring_holds(
        (ring, part) in (0..6_i32, 0.1..0.9),
        (angles, slot, turn) in (4..20_usize, 0..20_usize, 0.1..0.9),
    ) {
        let angle = 0.3 + ((slot % angles) as f64 + turn) * TAU / angles as f64;
        let at = [1.0 + (f64::from(ring) + part) / 6.0, angle];
        let highest = ((angles - 1) / 2) as f64;
        for (radial, degree) in [(Radial::Linear, 1), (Radial::Quadratic, 2)] {
            let donor = Donor::new(annulus(angles), Formula::Fourier(radial)).unwrap();
            let wave = |degree, mode: f64, phase: f64| {
                error(&donor, at, |[r, angle]| r.powi(degree) * (mode * (angle - 0.3) - phase).cos())
            };
            prop_assert!(wave(degree, highest, 1.0) < 1e-13);
            prop_assert!(angles % 2 == 1 || wave(degree, highest + 1.0, 0.0) < 1e-13);
            prop_assert!(wave(degree + 1, 0.0, 0.0) > 1e-5);
            prop_assert!(wave(0, highest + 1.0, 0.0).hypot(wave(0, highest + 1.0, PI / 2.0)) > 0.1);
        }
    }
}

#[test]
fn six_point_weights_are_those_of_equation_3_2() {
    let (x, y) = (0.3, -0.2);
    let donor = Donor::new(cube(8, 1.0), Formula::SixPoint).unwrap();
    let weights = donor.weights([(4.0 + x) / 8.0, (4.0 + y) / 8.0]).unwrap();
    let of = |i: usize, j: usize| weights.iter().find(|(place, _)| *place == i + 9 * j).unwrap().1;
    assert!((of(5, 3) - 0.06).abs() < 1e-15);
    assert!((of(5, 4) - (x / 2.0 + x * x / 2.0 - 0.06)).abs() < 1e-15);
    assert!((of(4, 5) - (y / 2.0 + y * y / 2.0)).abs() < 1e-15);
}

#[test]
fn vectors_pass_between_polar_and_turned_frames_without_allocating() {
    let shear = |[x, y]: Point<2>| [2.0 * y - 1.0, x + y];
    let turned = |radians| {
        let axis = Axis::uniform(-4.0, 4.0, 9).unwrap();
        Grid::mapped([axis.clone(), axis], Rotation::new([0.1, 0.2], radians))
    };
    let at = [1.4, 0.9];
    for (from, formula) in
        [(annulus(7), Formula::Fourier(Radial::Linear)), (turned(2.0), Formula::SixPoint)]
    {
        let own = |index| Frame::of(&from, from.node(index)).components(shear(from.node(index)));
        let [u, v] = [0, 1].map(|d| from.indices().map(|index| own(index)[d]).collect::<Vec<_>>());
        let frames = [
            Frame::CARTESIAN,
            Frame::of(&turned(PI / 2.0), at),
            Frame::of(&annulus(7), [0.5, -1.5]),
        ];
        let donor = Donor::new(from.clone(), formula).unwrap();
        let transfer = VectorTransfer::new(&donor, frames.map(|frame| (at, frame))).unwrap();
        let mut vectors = [[0.0; 2]; 3];
        let counted =
            allocation_counter::measure(|| transfer.apply([&u, &v], &mut vectors).unwrap());
        assert_eq!(counted.count_total, 0);
        for (ours, exact) in vectors.iter().zip([[0.8, 2.3], [2.3, -0.8], [-2.3, 0.8]]) {
            assert!(
                (ours[0] - exact[0]).hypot(ours[1] - exact[1]) < 1e-13,
                "{formula:?}: {ours:?}"
            );
        }
    }
}

#[test]
fn what_cannot_be_done_is_an_error() {
    let donor = Donor::new(cube(4, 1.0), Formula::SixPoint).unwrap();
    let outside = Transfer::new(&donor, [[0.5, 0.5], [1.001, 0.25]]).unwrap_err();
    assert!(outside.to_string().contains("[1.001, 0.25]"));
    assert!(donor.weights([f64::NAN, 0.5]).is_err());
    assert!(Donor::new(cube(4, 1.0), Formula::Lagrange(6)).unwrap().weights([0.5]).is_err());
    assert!(Donor::new(cube::<3>(4, 1.0), Formula::SixPoint).is_err());
    assert!(Donor::new(cube::<2>(4, 1.0), Formula::Lagrange(0)).is_err());
    assert!(Donor::new(cube::<2>(4, 1.0), Formula::Fourier(Radial::Linear)).is_err());
    let transfer = Transfer::new(&donor, [[0.5, 0.5]]).unwrap();
    assert!(matches!(
        transfer.apply(&[0.0; 24], &mut [0.0]),
        Err(Error::Length { expected: 25, .. })
    ));
}
