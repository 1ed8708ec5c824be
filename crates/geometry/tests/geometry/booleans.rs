//! Unions, differences, periodic images and paths.

use std::f64::consts::{PI, TAU};

use geometry::{BoundingBox, Curve, Error, Fill, Frame, Outline, Point, Shape, Solid};
use grid_core::Mapping;
use proptest::prelude::*;

use crate::support::*;

#[test]
fn two_discs_have_their_exact_areas_down_to_a_touch() {
    for gap in [0.0_f64, 1e-9, 0.3, 1.0, 1.99, 2.0 - 1e-5, 2.0 - 1e-10, 2.0, 2.5] {
        let half = (0.5 * gap).min(1.0);
        let lens = 2.0 * (half.acos() - half * (1.0 - half * half).sqrt());
        let [a, b] = [disc([0.0; 2], 1.0), disc([0.8 * gap, 0.6 * gap], 1.0)];
        assert_near(a.intersection(&b).area(), lens, 1e-12);
        assert_near(a.difference(&b).area(), PI - lens, 1e-12);
        let both = Outline::union(&[a, b]);
        assert_near(both.area(), TAU - lens, 1e-12);
        assert!(gap == 2.0 || both.curves().len() == if gap > 2.0 { 2 } else { 1 }, "{gap}");
    }
}

#[test]
fn the_nearest_point_inside_a_union_is_on_its_own_surface_and_names_its_part() {
    let both = Outline::union(&[disc([-0.6, 0.0], 1.0), disc([0.6, 0.0], 1.0)]);
    assert_near(distance(both.nearest([0.0, 0.1]).unwrap().position, [0.0, 0.8]), 0.0, 1e-14);
    let pierced = both.difference(&disc([0.0; 2], 0.1));
    let parts = pierced.crossings([-2.0, 0.0], [2.0, 0.0]).into_iter().map(|c| c.point.place.part);
    assert_eq!(parts.collect::<Vec<_>>(), [0, 2, 2, 1]);
    assert_eq!(pierced.pieces().iter().map(|piece| piece.curves().len()).collect::<Vec<_>>(), [2]);
}

#[test]
fn a_plate_stays_where_it_is_clear_of_solids() {
    let plate = Outline::plate(&[[0.0; 2], [3.0, 0.0]]).unwrap();
    let flag = Outline::union(&[disc([0.0; 2], 1.0), plate]);
    assert_near(flag.curves()[1].length(), 2.0, 1e-14);
    for x in [0.5, 1.0, 1.0 + 1e-15, 2.0] {
        assert!(!flag.crossings([x, -2.0], [x, 2.0]).is_empty());
        assert_consistent(&flag, [x, -2.0], [x, 2.0]);
    }
}

#[test]
fn periodic_images_fill_a_window_with_the_area_of_one() {
    let (window, cell) = (BoundingBox::of([[0.0; 2], [1.0; 2]]), block([0.5; 2], [1.0; 2]));
    let images =
        |shape: Outline| shape.periodic([Some(1.0); 2], window).unwrap().intersection(&cell);
    assert_near(images(disc([7.1, -0.05], 0.3)).area(), 0.09 * PI, 1e-13);
    assert_near(images(disc([0.0; 2], 0.5)).area(), 0.25 * PI, 1e-13);
    assert_near(images(block([0.2, 0.9], [1.0, 0.4])).area(), 0.4, 1e-14);
    assert!(cell.periodic([Some(1e-4); 2], window).is_err());
}

#[test]
fn loops_are_filled_by_each_rule() {
    let loops = [
        disc([0.0; 2], 3.0),
        disc([0.0; 2], 2.0),
        disc([0.0; 2], 1.0),
        block([3.0, 0.0], [1.0, 1.0]),
    ];
    let curves = loops.map(|shape| shape.curves()[0].clone());
    for (fill, expected) in [
        (Fill::EvenOdd, [true, false, true, false]),
        (Fill::NonZero, [true; 4]),
        (Fill::Nested, [true, false, true, true]),
    ] {
        let shape = Outline::filled(&curves, fill);
        assert_eq!([0.5, 1.5, 2.2, 2.8].map(|x| shape.contains([x, 0.0])), expected, "{fill:?}");
    }
    assert_near(
        Outline::filled(&[curves[0].clone(), curves[1].reversed()], Fill::NonZero).area(),
        5.0 * PI,
        1e-12,
    );
}

#[test]
fn a_loop_that_crosses_itself_is_combined_as_what_it_contains() {
    let bow = Outline::polygon(&[[0.0; 2], [4.0, 4.0], [4.0, 0.0], [0.0, 3.0]]).unwrap();
    assert_near(Outline::union(&[bow, block([2.0, 1.5], [6.0, 1.0])]).area(), 59.0 / 6.0, 1e-12);
    let points = ellipse_points([1.0; 2], 5);
    let star = [Curve::polygon(&[0, 2, 4, 1, 3].map(|k| points[k])).unwrap()];
    let inner = (0.4 * PI).cos() / (0.2 * PI).cos();
    let (whole, core) = (5.0 * inner * (0.2 * PI).sin(), 2.5 * inner * inner * (0.4 * PI).sin());
    assert_near(Outline::filled(&star, Fill::NonZero).area(), whole, 1e-12);
    assert_near(Outline::filled(&star, Fill::EvenOdd).area(), whole - core, 1e-12);
}

#[test]
fn a_path_has_the_area_of_its_line_times_its_width_and_round_ends() {
    let points = [[0.0; 2], [2.0, 0.0], [2.0, 2.0], [4.0, 2.0]];
    for radius in [0.1, 0.5, 1.0] {
        let path = Outline::path(&points, 0.2, Some(radius)).unwrap();
        assert_near(path.area(), 0.2 * (6.0 - (4.0 - PI) * radius) + 0.01 * PI, 1e-12);
        assert!(
            path.curves().len() == 1 && (radius == 0.1 || path.curves()[0].corners().is_empty())
        );
    }
    let square = [[0.0; 2], [2.0, 0.0], [2.0; 2], [0.0, 2.0], [0.0; 2]];
    assert_near(Outline::path(&square, 0.2, Some(0.5)).unwrap().area(), 0.2 * (4.0 + PI), 1e-12);
    let half_circle: Vec<_> = ellipse_points([1.0; 2], 4000).into_iter().take(2001).collect();
    assert_near(Outline::path(&half_circle, 0.2, None).unwrap().area(), 0.21 * PI, 1e-6);
    let sharp = Outline::path(&points, 0.2, None).unwrap();
    assert_near(sharp.area(), 1.2 + 0.01 * (PI + 2.0 * (0.25 * PI - 1.0)), 1e-12);
    assert_eq!(sharp.curves()[0].corners().len(), 2);
    assert!(matches!(Outline::path(&points, 0.2, Some(1.1)), Err(Error::Bend { .. })));
    assert!(Curve::polygon(&[[0.0; 2], [f64::NAN, 1.0], [1.0; 2]]).is_err());
}

/// On a lattice of tenths, which doubles do not hold, so that faces coincide only to rounding.
fn clutter() -> impl Strategy<Value = Outline> {
    ([0..8, 0..8], [1..5, 1..5], 0..4).prop_map(|(center, size, kind)| {
        let [center, size] = [center, size].map(|pair| pair.map(|k| 0.1 * f64::from(k)));
        match kind {
            0 => disc(center, size[0]),
            1 => Outline::ellipse(size).unwrap().moved(Frame::at(center)).unwrap(),
            _ => block(center, size.map(|x| 2.0 * x)),
        }
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn blocks_that_abut_leave_no_crack_and_no_sliver(
        widths in [0.1..1.0, 0.1..1.0], size in -15.0..15.0, offset in -2.0..7.0, angle in prop_oneof![Just(0.0), 0.0..TAU],
    ) {
        let (size, [a, b]): (f64, Point<2>) = (10_f64.powf(size), widths);
        let frame = Frame::at([size * 10_f64.powf(offset); 2]).turned(angle);
        let place = |shape: Outline| shape.scaled(size).unwrap().moved(frame).unwrap();
        let at = |point: Point<2>| frame.position(point.map(|x| x * size));
        let [left, right] = [block([0.5 * a, 0.0], [a, 1.0]), block([a + 0.5 * b, 0.0], [b, 1.0])].map(place);
        let both = Outline::union(&[left.clone(), right.clone()]);
        prop_assert!(both.curves().len() == 1 && both.contains(at([a, 0.1])));
        prop_assert_eq!(both.crossings(at([-1.0, 0.1]), at([3.0, 0.1])).len(), 2);
        prop_assert_eq!(both.crossings(at([a, -1.0]), at([a, 1.0])).len(), 2);
        let rest = place(block([0.5 * (a + b), 0.0], [a + b, 1.0])).difference(&right);
        prop_assert!(rest.curves().len() == 1 && rest.crossings(at([a + 0.5 * b, -1.0]), at([3.0, 1.0])).is_empty());
        prop_assert!(rest.difference(&left).curves().is_empty());
    }

    #[test]
    fn composed_shapes_contain_what_their_operands_say(
        solids in prop::collection::vec(clutter(), 1..6),
        holes in prop::collection::vec(clutter(), 0..3),
        angle in prop_oneof![Just(0.0), 0.0..TAU],
    ) {
        let turned = |shapes: &[Outline]| shapes.iter().map(|s| s.moved(Frame::at([0.0; 2]).turned(angle)).unwrap()).collect::<Vec<_>>();
        let (solids, holes) = (turned(&solids), turned(&holes));
        let (solid, hole) = (Outline::union(&solids), Outline::union(&holes));
        let shape = solid.difference(&hole);
        assert_near(shape.area() + solid.intersection(&hole).area(), solid.area(), 1e-9);
        for k in 0..400 {
            let point = [0.754_877_666, 0.569_840_291].map(|step: f64| 2.6 * (0.5 + step * f64::from(k + 1)).fract() - 1.3);
            let holds = |shapes: &[Outline]| shapes.iter().any(|shape| shape.contains(point));
            prop_assert_eq!(shape.contains(point), holds(&solids) && !holds(&holes), "{:?}", point);
        }
        (0..8).for_each(|k| assert_consistent(&shape, [0.1 * f64::from(k), 0.3], [0.4, 0.1 * f64::from(k)]));
    }

    #[test]
    fn tangled_polygons_keep_their_inside_in_a_union(points in prop::collection::vec([0.0..1.0, 0.0..1.0], 4..10)) {
        let (tangle, bar) = (Outline::polygon(&points).unwrap(), block([0.5; 2], [2.0, 0.1]));
        let both = Outline::union(&[tangle.clone(), bar.clone()]);
        for k in 0..400 {
            let point = [0.754_877_666, 0.569_840_291].map(|step: f64| (0.5 + step * f64::from(k + 1)).fract());
            prop_assert_eq!(both.contains(point), tangle.contains(point) || bar.contains(point));
        }
    }

    #[test]
    fn a_path_holds_the_points_within_half_its_width(
        points in prop::collection::vec([0..5, 0..5].prop_map(|p| p.map(|k| 0.1 * f64::from(k))), 2..7),
        width in prop_oneof![Just(0.1), Just(0.2), 0.01..0.3],
    ) {
        let Ok(line) = Outline::plate(&points) else { return Ok(()) };
        let path = Outline::path(&points, width, None).unwrap();
        for k in 0..400 {
            let point = [0.754_877_666, 0.569_840_291].map(|step: f64| 0.8 * (0.5 + step * f64::from(k + 1)).fract() - 0.2);
            prop_assert_eq!(path.contains(point), distance(line.nearest(point).unwrap().position, point) < 0.5 * width);
        }
    }
}
