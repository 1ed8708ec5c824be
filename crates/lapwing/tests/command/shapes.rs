//! The shape that the user gives is the shape that is solved, or the run says how it differs.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::support::*;

const STREAM: &str = r#"fluid.viscosity = 0.1
domain = { x = [-2, 3], y = [-1.6, 1.6], spacing = 0.08 }
boundary = { left.velocity = [1, 0], right = "outflow", bottom = "slip", top = "slip" }
solve.steady = true
output = { fields = false, plots = false }
[[body]]
"#;

fn desk(body: &str) -> Desk {
    Desk::new(format!("{STREAM}{body}"))
}

fn checked(desk: &Desk) -> String {
    lapwing::Case::from_path(desk.path("case.toml")).unwrap().check().unwrap().to_string()
}

fn drag(summary: &Value) -> f64 {
    assert_eq!(summary["warnings"], serde_json::json!([]));
    number(summary, "/bodies/0/force/0")
}

fn table(points: impl IntoIterator<Item = [f64; 2]>, digits: usize) -> String {
    points.into_iter().map(|[x, y]| format!("{x:.digits$} {y:.digits$}\n")).collect()
}

fn ellipse([a, b]: [f64; 2], count: u16) -> impl Iterator<Item = [f64; 2]> {
    (0..count)
        .map(move |k| TAU * f64::from(k) / f64::from(count))
        .map(move |t| [a * t.cos(), b * t.sin()])
}

/// A NumPy file of booleans over the square from −1 to 1.
fn mask(pixels: u16, holds: impl Fn(f64, f64) -> bool) -> Vec<u8> {
    let header =
        format!("{{'descr': '|b1', 'fortran_order': False, 'shape': ({pixels}, {pixels})}}");
    let at = |k: u16| (2.0 * f64::from(k) + 1.0) / f64::from(pixels) - 1.0;
    let mut bytes = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
    (0..pixels).for_each(|i| bytes.extend((0..pixels).map(|j| u8::from(holds(at(i), at(j))))));
    bytes
}

#[test]
fn a_rectangle_has_one_drag_however_it_is_given() {
    let exact = drag(&desk("shape = 'rectangle'\nsize = [1, 0.5]").solve(""));
    let forms = [
        "shape = 'rectangle'\nsize = [1, 2]\nscale = 0.5\nangle = 90",
        "shape = 'polygon'\npoints = [[0, 0], [0, 0.5], [1, 0.5], [1, 0]]\ncenter = [-0.5, -0.25]",
        "shape = 'formula'\ninside = 'abs(x) < 0.5 and abs(y) < 0.25'",
        "shape = 'outline'\nfile = 'shape.svg'\nscale = 0.01\ncenter = [-0.5, 0.25]",
    ];
    for body in forms {
        let desk = desk(body);
        desk.write(
            "shape.svg",
            r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0h100v50H0z"/></svg>"#,
        );
        assert!(
            checked(&desk).contains("a polygon with 4 corners, from (-0.5, -0.25) to (0.5, 0.25)"),
            "{}",
            checked(&desk)
        );
        assert_near(drag(&desk.solve("")), exact, 2e-3);
    }
    // In Stokes flow, a body has less drag than any that holds it (Hill and Power 1956).
    let chamfered = desk("shape = 'outline'\nfile = 'shape.dat'");
    let corners = [[0.5, 0.2], [0.45, 0.25], [-0.45, 0.25], [-0.5, 0.2]];
    chamfered
        .write("shape.dat", table(corners.into_iter().chain(corners.map(|[x, y]| [-x, -y])), 2));
    let [inner, outer] =
        ["[1, 0.4]", "[1, 0.5]"].map(|size| desk(&format!("shape = 'rectangle'\nsize = {size}")));
    let drags = [inner, chamfered, outer].map(|desk| drag(&desk.solve("solve.equations=stokes")));
    assert!(drags[0] < drags[1] && drags[1] < drags[2], "{drags:?}");
}

#[test]
fn an_ellipse_has_one_drag_and_one_size_of_grid_however_it_is_given() {
    let exact = desk("shape = 'ellipse'\ncenter = [0, 0]\nradii = [0.5, 0.25]").solve("");
    let forms = [
        ("shape = 'outline'\nfile = 'rounded.dat'", 2e-3),
        ("shape = 'formula'\ninside = 'x^2 + 4*y^2 < 0.25'", 2e-3),
        // Half a pixel is 4 % of its half-thickness.
        ("shape = 'image'\nfile = 'mask.npy'\nsize = [2, 2]", 1e-2),
    ];
    for (body, tolerance) in forms {
        let desk = desk(body);
        desk.write("rounded.dat", table(ellipse([0.5, 0.25], 2000), 4));
        desk.write("mask.npy", mask(100, |x, y| x * x + 4.0 * y * y < 0.25));
        let summary = desk.solve("");
        assert_near(drag(&summary), drag(&exact), tolerance);
        assert_near(number(&summary, "/points"), number(&exact, "/points"), 0.15);
    }
}

#[test]
fn a_plate_blocks_the_stream_as_a_thin_ellipse_does() {
    let plate = desk("shape = 'plate'\npoints = [[0, -0.5], [0, 0.5]]").solve("");
    let thin = desk("shape = 'ellipse'\ncenter = [0, 0]\nradii = [0.03, 0.5]").solve("");
    assert_near(drag(&plate), drag(&thin), 0.02);
    assert_near(number(&plate, "/bodies/0/wall_deviation/distance"), 0.01, 0.03);
}

#[test]
fn a_free_body_weighs_what_its_shape_does_however_thin() {
    let fall = |thickness: f64| {
        let density = 1.0 + 0.1 / thickness;
        let desk =
            desk(&format!("shape = 'rectangle'\nsize = [1, {thickness}]\ndensity = {density}"));
        let summary = desk.solve("boundary={} fluid.gravity=[0,-10] solve={end_time=0.05}");
        number(&summary, "/bodies/0/velocity/1")
    };
    assert_near(fall(0.002), fall(0.02), 0.02);
}

#[test]
fn each_element_of_a_file_has_its_own_force() {
    let pair = desk("name = 'wing'\nshape = 'outline'\nfile = 'pair.dat'");
    let at = |y: f64| table(ellipse([0.25; 2], 60).map(|point| [point[0], point[1] + y]), 9);
    pair.write("pair.dat", format!("{}999.0 999.0\n{}", at(0.6), at(-0.6)));
    let circles = desk(
        "shape = 'circle'\nradius = 0.25\ncenter = [0, 0.6]\n[[body]]\nshape = 'circle'\nradius = 0.25\ncenter = [0, -0.6]",
    );
    let [pair_summary, circles] = [&pair, &circles].map(|desk| desk.solve(""));
    for (k, name) in ["wing_1", "wing_2"].into_iter().enumerate() {
        assert_eq!(pair_summary["bodies"][k]["name"], name);
        let [found, exact] = [&pair_summary, &circles]
            .map(|summary| number(summary, &format!("/bodies/{k}/force/1")));
        assert_near(found, exact, 0.02);
    }
    pair.run("--overwrite solve={end_time=1} body.density=2").stopped(2, &["only one solid piece"]);
}

#[test]
fn a_doubtful_reading_is_warned_of_until_smooth_settles_it() {
    let desk = desk("shape = 'outline'\nfile = 'ring.dat'");
    desk.write("ring.dat", table(ellipse([0.8; 2], 14), 9));
    let said = |words: &str| {
        desk.lapwing(&format!("check case.toml domain.spacing=0.06 {words}")).done().out
    };
    assert!(said("").contains("Warning: the points of body1 are taken for a curve"));
    for (smooth, shape) in [(true, "a smooth curve"), (false, "a polygon with 14 corners")] {
        let said = said(&format!("body.smooth={smooth}"));
        assert!(said.contains(shape) && !said.contains("Warning"), "{said}");
    }
}

#[test]
fn what_is_not_solved_as_given_is_warned_of_with_its_place() {
    let ring = desk("shape = 'formula'\ninside = '0.2 < hypot(x, y - 0.1) and hypot(x, y) < 0.5'");
    assert!(ring.solve("")["warnings"][0].as_str().unwrap().contains("a hole about (0, 0.1)"));
    let scratched = "[[-0.5, -0.3], [0.5, -0.3], [0.5, 0.3], [0.101, 0.3], [0.1, 0], [0.099, 0.3], [-0.5, 0.3]]";
    let said = checked(&desk(&format!("shape = 'polygon'\npoints = {scratched}")));
    assert!(
        said.contains("Warning: the wall of body1 strays") && said.contains("cells, at (0.1, "),
        "{said}"
    );
    let speck =
        "shape = 'formula'\ninside = 'hypot(x, y) < 0.3 or hypot(x - 2.013, y - 0.507) < 1e-4'";
    assert!(checked(&desk(speck)).contains("far thinner than a cell"));
    let fin = "shape = 'formula'\ninside = 'hypot(x, y) < 0.3 or y == 0 and x > 0 and x < 1'";
    assert!(checked(&desk(fin)).contains("a line of no thickness"));
    let dusty = desk("shape = 'image'\nfile = 'mask.npy'\nsize = [2, 2]");
    dusty.write(
        "mask.npy",
        mask(400, |x, y| x.hypot(y) < 0.4 || (x - 0.5025).hypot(y - 0.0025) < 1e-3),
    );
    assert!(checked(&dusty).contains("on 2 grids") && checked(&dusty).contains("a part at (0.5"));
}

#[test]
fn a_file_that_may_mean_something_else_is_warned_of() {
    let rows = "0,0,0\n0.5,0,0.3\n0.5,0.5,0.3\n0,0.5,0\n";
    for (header, phrase) in [("x,y,z", "z varies"), ("x [mm],y [cm],w", "as they stand")] {
        let desk = desk("shape = 'outline'\nfile = 'section.csv'");
        desk.write("section.csv", format!("{header}\n{rows}"));
        assert!(checked(&desk).contains(phrase), "{}", checked(&desk));
    }
}

#[test]
fn a_shape_that_cannot_be_is_refused_at_its_key() {
    let cases = [
        (
            "shape = 'polygon'\npoints = [[0, 0], [1, 1], [1, 0], [0, 1]]",
            "crosses itself at (0.5, 0.5)",
        ),
        ("shape = 'polygon'\npoints = [[0, 0], [1, 1]]", "3 or more"),
        (
            "shape = 'path'\npoints = [[0, 0], [1, 0], [1, 1]]\nwidth = 0.1\nbend_radius = 2",
            "room for a radius of only 1.000e0",
        ),
        ("shape = 'formula'\ninside = 'x^2 + y^2 - 1'", "a condition"),
        ("shape = 'formula'\ninside = 'x^2 < -1'", "holds nowhere"),
        ("shape = 'formula'\ninside = 'x^2 + y^2 < t'", "`center`"),
        ("shape = 'formula'\ninside = 'y < 0.2*sin(x)'", "side"),
        ("shape = 'rectangle'\nsize = [1, 1]\nsmooth = true", "not a key of this shape"),
        ("shape = 'plate'\npoints = [[0, 0], [1, 0]]\nwidth = 0.1", "not a key of this shape"),
    ];
    for (body, phrase) in cases {
        desk(body).run("").stopped(2, &[phrase]);
    }
}
