use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::drawings::{assert_area, assert_bounds, assert_noted, assert_refused, drawing, outline};

const DISC: &str = "0 CIRCLE 10 0 20 0 40 1";

/// Each word goes on a line of its own.
fn with_sections(sections: &str, entities: &str) -> String {
    let words = format!("999 remark {sections} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    words.split_whitespace().map(|word| format!("  {word}\r\n")).collect()
}

fn dxf(entities: &str) -> String {
    with_sections("", entities)
}

fn with_blocks(blocks: &str, entities: &str) -> String {
    with_sections(&format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC"), entities)
}

fn line([a, b]: [f64; 2], [c, d]: [f64; 2]) -> String {
    format!(" 0 LINE 10 {a} 20 {b} 11 {c} 21 {d} ")
}

fn spline(degree: usize, knots: &[f64], controls: &[[f64; 3]]) -> String {
    let knots: String = knots.iter().map(|knot| format!("40 {knot} ")).collect();
    let controls: String =
        controls.iter().map(|[x, y, weight]| format!("10 {x} 20 {y} 41 {weight} ")).collect();
    format!(" 0 SPLINE 71 {degree} {knots}{controls}")
}

#[test]
fn entities_have_their_exact_areas() {
    let chord = line([-2.0, 0.0], [2.0, 0.0]);
    let shapes = [
        (DISC.to_owned(), PI),
        (format!("0 ARC 10 0 20 0 40 2 50 180 51 0 {chord}"), 2.0 * PI),
        ("0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.2 41 0 42 6.283185".to_owned(), 5.0 * PI),
        (format!("0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5 41 0 42 {PI} {chord}"), PI),
        ("0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2".to_owned(), 8.0 + 0.5 * PI),
        (format!("0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 42 {} 10 0 20 2", -(0.375 * PI).tan()), 3.0 * PI),
        ("0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 2 20 0 42 1 0 SEQEND".to_owned(), PI),
        (format!("0 CIRCLE 10 0 20 0 40 3 {DISC} 0 CIRCLE 10 0 20 0 40 2 0 CIRCLE 10 0 20 0 40 3"), 6.0 * PI),
    ];
    shapes.into_iter().for_each(|(entities, area)| assert_area(&dxf(&entities), area));
}

#[test]
fn splines_are_exact_up_to_cubics_and_close_above() {
    let w = FRAC_1_SQRT_2;
    let half = [[1.0, 0.0, 1.0], [1.0, 1.0, w], [0.0, 1.0, 1.0], [-1.0, 1.0, w], [-1.0, 0.0, 1.0]];
    let chord = line([-1.0, 0.0], [1.0, 0.0]);
    assert_area(
        &dxf(&(spline(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 3.0, 3.0, 3.0], &half) + &chord)),
        0.5 * PI,
    );
    // A periodic cubic on the corners of a unit square.
    let square = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.0, 1.0, 1.0]].repeat(2);
    assert_area(
        &dxf(&spline(3, &Vec::from_iter((0..11).map(f64::from)), &square[..7])),
        61.0 / 90.0,
    );
    // Each Bernstein polynomial of degree 5 has a mean of a sixth.
    let hump: Vec<_> = [0.0, 3.0, 1.0, 0.0, 2.0, 0.0]
        .into_iter()
        .zip(0..)
        .map(|(y, k)| [0.4 * f64::from(k) - 1.0, y, 1.0])
        .collect();
    let area = outline(&dxf(&(spline(5, &[[0.0; 6], [1.0; 6]].concat(), &hump) + &chord))).area();
    assert!((area - 2.0).abs() < 1e-6, "{area}");
    let fit: String = (0..24)
        .map(|k| (TAU * f64::from(k) / 24.0).sin_cos())
        .map(|(y, x)| format!("11 {x} 21 {y} "))
        .collect();
    assert!((outline(&dxf(&format!("0 SPLINE 70 1 71 3 {fit}"))).area() - PI).abs() < 1e-4);
}

#[test]
fn a_mirrored_extrusion_turns_x_round() {
    assert_bounds(&dxf("0 CIRCLE 10 3 20 1 40 1 230 -1"), [-4.0, 0.0, -2.0, 2.0]);
    let chord = line([-3.0, -1.0], [-3.0, 1.0]);
    assert_bounds(
        &dxf(&format!("0 ARC 10 3 20 0 40 1 50 -90 51 90 230 -1 {chord}")),
        [-4.0, -1.0, -3.0, 1.0],
    );
    assert_bounds(
        &dxf(&format!("0 ELLIPSE 10 -3 20 0 11 0 21 1 40 0.5 42 {PI} 230 -1 {chord}")),
        [-3.0, -1.0, -2.5, 1.0],
    );
}

#[test]
fn blocks_are_scaled_turned_and_arrayed() {
    let blocks = "0 BLOCK 2 Pin 10 1 20 0 0 CIRCLE 10 2 20 0 40 1 0 ENDBLK 0 BLOCK 2 Pair 0 INSERT 2 PIN 70 2 44 3 0 ENDBLK";
    assert_bounds(
        &with_blocks(blocks, "0 INSERT 2 Pin 10 5 20 5 41 2 50 90"),
        [4.0, 5.0, 6.0, 9.0],
    );
    assert_bounds(
        &with_blocks(blocks, "0 INSERT 2 Pin 41 2 50 90 70 2 44 5"),
        [-1.0, 0.0, 1.0, 9.0],
    );
    assert_area(&with_blocks(blocks, "0 INSERT 2 Pair 41 -2 71 3 45 4"), 12.0 * PI);
    assert_refused(&with_blocks("0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), "64 levels");
    assert_refused(
        &with_blocks("0 BLOCK 2 A 0 ENDBLK", "0 INSERT 2 A 70 1e9 71 1e9"),
        "1000000 elements",
    );
    assert_refused(
        &with_blocks("0 BLOCK 2 A 70 4 1 other.dwg 0 ENDBLK", "0 INSERT 2 A"),
        "external reference",
    );
}

#[test]
fn annotation_and_what_is_hidden_are_passed_over_with_a_note() {
    let sections = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC
        0 SECTION 2 TABLES 0 LAYER 2 Cold 70 1 0 LAYER 2 Dark 62 -7 0 LAYER 2 Axes 6 CENTER2 0 ENDSEC";
    let stray = line([0.0; 2], [9.0; 2]);
    let extras = [
        (format!("{stray} 8 COLD"), "frozen or off"),
        ("0 3DFACE 8 dark".to_owned(), "frozen or off"),
        (format!("{stray} 8 Axes"), "centre"),
        (format!("{stray} 67 1"), "paper space"),
        ("0 MTEXT 1 wing".to_owned(), "text"),
        ("0 DIMENSION".to_owned(), "a dimension"),
        ("0 HATCH 92 1 72 2 10 0 20 0 40 1 50 30".to_owned(), "a hatch"),
        (line([1.0; 2], [1.0; 2]), "without length"),
    ];
    for (extra, note) in extras {
        let text = with_sections(sections, &format!("{DISC} {extra}"));
        assert_area(&text, PI);
        assert_noted(&text, note);
        assert_eq!(drawing(&text).unit(), Some("mm"));
    }
}

#[test]
fn what_is_not_read_is_refused_by_name_and_line() {
    let corner = line([5.0, 0.0], [9.0, 0.0]) + &line([9.0, 0.0], [9.0, 3.0]);
    let faults = [
        ("0 3DSOLID".to_owned(), ":16: the entity \"3DSOLID\""),
        ("0 HATCH 92 2 72 0 10 5 20 5".to_owned(), ":16: a HATCH without"),
        ("0 LINE 10 0 20 0 11 1 21 0 31 1".to_owned(), "a 3D LINE"),
        (format!("{DISC} 210 1 230 0"), "tilted"),
        ("0 POLYLINE 70 64".to_owned(), "3D mesh"),
        ("0 CIRCLE 10 0 20 O 40 1".to_owned(), ":20: \"O\" is not a finite number"),
        ("0 LWPOLYLINE 90 3 10 0 20 0".to_owned(), "1 of its 3 vertices"),
        (spline(2, &[0.0, 1.0], &[[1.0; 3]; 3]), "these 2 knots"),
        (
            corner.clone() + &line([9.0, 3.0], [5.0, 0.01]),
            "open at (5.000000, 0.000000), with a gap of 1.000e-2",
        ),
        (
            corner + &line([9.0, 3.0], [5.0, 0.0]) + "0 LWPOLYLINE 10 5 20 0 10 5 20 3 10 9 20 3",
            "3 lines meet at (5.0",
        ),
    ];
    for (entities, message) in faults {
        assert_refused(&dxf(&format!("{DISC} {entities}")), message);
    }
    assert_refused(dxf(DISC).split("  0\r\n  ENDSEC").next().unwrap(), "cut short");
}

#[test]
fn small_gaps_are_closed_and_shorter_lines_are_kept() {
    let sides = line([0.0, 0.0], [4.0, 0.0])
        + &line([4.0, 0.0], [4.0, 1e-5])
        + &line([4.0, 1e-5], [0.0, 3.0]);
    let text = dxf(&(sides + &line([0.0, 3.0], [0.0, 1e-4])));
    assert_noted(&text, "within 5.0e-4 of another");
    assert_eq!(outline(&text).curves()[0].segments().len(), 4);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 50, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn lines_chain_in_any_order_and_direction(
        order in Just(Vec::from_iter((0..40).chain(0..9))).prop_shuffle(),
        flips: u64,
        size in prop::sample::select(vec![1e-6, 1.0, 1e6]),
    ) {
        let corner = |k: i32| <[f64; 2]>::from((TAU * f64::from(k) / 40.0).sin_cos()).map(|x| size * (x + 7.0));
        let side = |(place, &k): (usize, &i32)| {
            if flips >> place & 1 == 0 { line(corner(k), corner(k + 1)) } else { line(corner(k + 1), corner(k)) }
        };
        assert_area(&dxf(&order.iter().enumerate().map(side).collect::<String>()), 20.0 * (TAU / 40.0).sin() * size * size);
    }
}
