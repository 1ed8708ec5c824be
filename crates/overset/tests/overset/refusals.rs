//! Bad input gets an error that says what, where, and what to do.

use overset::{
    AssemblyError, Axis, Body, Cause, Component, Composite, Formula, Frame, MappingFault, Order,
    Remedy, Side,
};

use crate::support::*;

fn disc(name: &str, center: [f64; 2], radius: f64) -> Body<2> {
    Body::circle(name, center, radius).unwrap()
}

#[track_caller]
fn assert_refused<const D: usize>(builder: overset::Builder<D>, expected: &str) {
    let message = builder.build().unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn bodies_that_meet_or_stray_are_named() {
    for (other, expected) in [
        (disc("small", [0.45, 0.0], 0.1), "\"big\" and \"small\" intersect"),
        (disc("within", [0.1, 0.0], 0.01), "\"big\" and \"within\" intersect"),
        (disc("twin", [0.0; 2], 0.4), "\"big\" and \"twin\" intersect"),
        (disc("stray", [0.95, 0.0], 0.1), "\"stray\" lies outside the domain at (1.05, 0.0)"),
        (disc("tangent", [0.0, -0.9], 0.1), "\"tangent\" touches the bottom side"),
        (disc("huge", [0.0; 2], 1e300), "\"huge\" lies outside"),
        (disc("big", [0.7, 0.7], 0.05), "two bodies are named \"big\""),
    ] {
        let big = cube(1.0, 50, Order::Second).body(disc("big", [0.0; 2], 0.4));
        assert_refused(big.body(other), expected);
    }

    let post = cube(1.0, 30, Order::Second).body(Body::cylinder("post", [0.0; 2], 0.2).unwrap());
    let ball = Body::sphere("ball", [0.25, 0.0, 0.6], 0.1).unwrap();
    assert_refused(post.body(ball), "\"post\" and \"ball\" intersect");
    let astray = Component::turned("patch", axes(0.2, 8), Frame::at([5.0, 0.0]));
    assert_refused(cube(1.0, 30, Order::Second).component(astray), "\"patch\" lies outside");
}

#[test]
fn a_narrow_gap_gives_a_spacing_that_does() {
    let near_side = vec![disc("a", [0.0, 0.66], 0.3)];
    let near_body = vec![disc("a", [-0.21, 0.0], 0.2), disc("b", [0.21, 0.0], 0.2)];
    for (order, bodies) in ORDERS.into_iter().flat_map(|o| [(o, &near_side), (o, &near_body)]) {
        let build = |cells| {
            bodies.iter().cloned().fold(cube(1.0, cells, order), |b, body| b.body(body)).build()
        };
        let Err(AssemblyError::Invalid {
            cause: Cause::NarrowGap { .. },
            remedy: Remedy::Spacing(h),
            grid,
            ..
        }) = build(60)
        else {
            panic!("{:?}", build(60).err())
        };
        assert_eq!(grid, "a");
        assert_valid(&build((2.0 / h).ceil() as usize).unwrap(), |_| false);
    }
}

#[test]
fn a_grid_too_thin_to_overlap_names_its_orphan() {
    let thin = cube(1.0, 40, Order::Second).body(disc("disc", [0.0; 2], 0.4).with_thickness(0.01));
    let Err(AssemblyError::Invalid { cause: Cause::HoleInStencil { .. }, position, .. }) =
        thin.build()
    else {
        panic!("{:?}", thin.build().err())
    };
    assert!((position[0].hypot(position[1]) - 0.4).abs() < 0.1);
    assert_refused(thin, "overlap more");
}

#[test]
fn senseless_numbers_are_refused() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(
            Body::circle("c", [0.0; 2], bad).unwrap_err().to_string().contains("radius of \"c\"")
        );
        let body = || disc("c", [0.0; 2], 0.3);
        for body in [
            body().with_thickness(bad),
            body().with_clustering(bad),
            body().with_corner_radius(bad),
        ] {
            assert_refused(cube(1.0, 40, Order::Second).body(body), "of \"c\"");
        }
        assert_refused(cube::<2>(1.0, 40, Order::Second).refinement(bad), "refinement");
    }
    assert!(Body::sphere("s", [f64::NAN; 3], 1.0).is_err());
    let plain = || cube(1.0, 40, Order::Second);
    assert_refused(plain().body(disc("c", [0.0; 2], 0.3).turned(f64::NAN)), "angle");
    for cells in [0, 3, usize::MAX] {
        assert!(plain().body(disc("c", [0.0; 2], 0.3).with_cells_around(cells)).build().is_err());
    }
    assert!(plain().body(disc("c", [0.0; 2], 0.3).with_thickness(1e30)).build().is_err());
    assert_refused(cube::<2>(1.0, 3, Order::Fourth), "at least 4");
    assert_refused(cube::<3>(1.0, 100_000, Order::Second), "GiB");
    let leaning = Body::cylinder("post", [0.0; 2], 0.2).unwrap().turned_about([1.0, 0.0, 0.0], 0.1);
    assert_refused(cube(1.0, 30, Order::Second).body(leaning), "tilt");
    let flat = Component::<2>::cartesian("b", axes(1.0, 9));
    assert_refused(Composite::builder(flat.with_periodic(2)), "periodic");
    let patch = Component::cartesian("p", axes(0.2, 9));
    assert_refused(plain().component(patch.with_wall(Side::Back)), "wall");
}

#[test]
fn outlines_must_be_simple_closed_curves() {
    let refusal =
        |points: &[[f64; 2]]| Body::outline("o", [0.0; 2], points).unwrap_err().to_string();
    assert!(
        refusal(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]])
            .contains("crosses itself at (0.5, 0.5)")
    );
    assert!(refusal(&[]).contains("3 or more"));
    assert!(refusal(&[[0.0, 0.0], [1.0, 1.0], [0.0, 0.0]]).contains("3 or more"));
    assert!(refusal(&[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]).contains("area"));
    assert!(refusal(&[[0.0, 0.0], [1.0, f64::NAN], [2.0, 0.0]]).contains("finite"));
}

#[test]
fn unfit_mappings_are_found_out() {
    let fault = |component: Component<2>| match Composite::builder(component).build() {
        Err(AssemblyError::Mapping { fault, .. }) => fault,
        other => panic!("{:?}", other.err()),
    };
    let mapped = |axes: [Axis; 2], f: fn([f64; 2]) -> [f64; 2]| {
        Component::mapped("m", axes.clone(), Formula::new(&axes, f))
    };
    assert_eq!(fault(mapped(axes(1.0, 9), |[x, y]| [x * x, y])), MappingFault::Folded);
    assert_eq!(fault(mapped(axes(1.0, 9), |[x, y]| [x.sqrt(), y])), MappingFault::Folded);
    let spiral = mapped(axes(1.0, 9), |[a, r]| [(2.0 + r) * a.cos(), (2.0 + r) * a.sin()]);
    assert_eq!(fault(spiral.with_periodic(0)), MappingFault::Seam);
    let sector = [Axis::uniform(1.0, 2.0, 9).unwrap(), Axis::uniform(2.0, 4.0, 9).unwrap()];
    let wrong_branch = grid_core::Polar::new([0.0; 2], 0.0);
    assert_eq!(fault(Component::mapped("m", sector, wrong_branch)), MappingFault::Inverse);
}
