use flow_io::{read_outline, read_outline_v1};
use geometry::{Shape, Smoothing};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::drawings::{assert_area, assert_noted, assert_refused, assert_warned, drawing, outline};

type Point = [f64; 2];

const STATIONS: [f64; 7] = [0.0, 0.05, 0.2, 0.4, 0.6, 0.8, 1.0];
const UPPER: [f64; 7] = [0.0, 0.04, 0.07, 0.08, 0.06, 0.03, 0.0];
const LOWER: [f64; 7] = [0.0, -0.02, -0.03, -0.025, -0.02, -0.01, 0.0];

fn surface(ordinates: [f64; 7]) -> Vec<Point> {
    STATIONS.into_iter().zip(ordinates).map(Point::from).collect()
}

/// From the tail, without its repeat.
fn foil() -> Vec<Point> {
    surface(UPPER).into_iter().rev().chain(surface(LOWER)[1..6].to_vec()).collect()
}

fn rows(points: impl IntoIterator<Item = Point>) -> String {
    points.into_iter().map(|[x, y]| format!("{x:.4} {y:.4}\n")).collect()
}

fn selig() -> String {
    rows(foil()) + "1.0000 0.0000\n"
}

#[test]
fn every_form_of_an_aerofoil_gives_the_same_points() {
    let (selig, [upper, lower]) = (selig(), [UPPER, LOWER].map(|y| rows(surface(y))));
    let backward = |y| rows(surface(y).into_iter().rev());
    let columns = |row: fn(f64, f64, f64) -> String| {
        (0..7).map(|k| row(STATIONS[k], UPPER[k], LOWER[k])).collect::<String>()
    };
    let each = |row: fn(f64, f64) -> String| {
        foil().into_iter().map(|[x, y]| row(x, y)).collect::<String>()
    };
    let labelled = each(|x, y| format!("p,{x:?},{y:?}\n"));
    let forms = [
        format!("E168  (12.45%)\n{selig}"),
        format!("Joukowski 0.1 0.05\n{selig}"),
        format!("foil\n-2.0 3.0 -2.5 3.0\n{selig}"),
        format!("foil\n-2.0 3.0 -2.5 3.0\n1.0000 ......\n{selig}"),
        format!(
            "{selig}\nSee NACA Report 824, 1945, p. 12.\nhttp://example.org/2412/1.5\n12% thick\n"
        ),
        format!("{selig}1985 12 pages\nThickness 0.12\n12/03/1998\n1. Abbott and von Doenhoff\n"),
        format!("{selig}{}", "Much prose, with commas; and more.\n".repeat(40)),
        format!("{selig}999.0 999.0\n"),
        format!("1.0 0.0 trailing edge\n{}", rows(foil().split_off(1))),
        format!("foil\n7 6\n{selig}"),
        format!("foil\n8. 9.\n\n{upper}\n{lower}"),
        format!("{upper}{lower}"),
        format!("Upper\n7\n{upper}Lower\n7\n{lower}"),
        format!("Upper surface\n{}Lower surface\n{lower}", backward(UPPER)),
        format!("{}\n{}", backward(UPPER), backward(LOWER)),
        columns(|x, upper, lower| format!("{x} {upper} {lower}\n")),
        "x,y upper,y lower\n".to_owned()
            + &columns(|x, upper, lower| format!("{x},{upper},{lower}\n")),
        columns(|x, upper, lower| format!("{x} {upper} {x} {lower}\n")),
        each(|x, y| format!("{x}mm\t{y}mm\t0mm\n")),
        each(|x, y| format!("{x}% {y}%\n")),
        each(|x, y| format!("({x}, {y}),\n")),
        format!("name,x,y\n{labelled}Total,5.1,0.175\nMean,0.425,0.0146\n"),
        format!("name,x,y\n{labelled}Min,0.0,-0.03\nMax,1.0,0.08\n"),
        format!(
            "Chord(mm),1\nX(mm),Y(mm)\n{},\nCamber line,\nX(mm),Y(mm)\n0,0\n.5,.1\n1,0\n",
            selig.replace(' ', ",")
        ),
    ];
    for form in forms {
        assert_eq!(drawing(&form).points(), foil(), "{form}");
        assert_warned(drawing(&form).warnings(), "");
    }
}

#[test]
fn what_is_passed_over_is_noted_with_its_lines() {
    assert_eq!(drawing(&format!("foil\n{}", selig())).notes(), [""; 0]);
    let notes =
        drawing(&format!("foil\n{}\nFor a glider.\nAt your own risk.\n", selig())).notes().to_vec();
    assert_eq!(notes, ["lines 16 and 17 are text, and were passed over"]);
    assert_noted("A 0 0\nB 4 0\nC 0 3\nSum 4 3\n", "line 4 holds a total");
}

#[test]
fn a_damaged_point_is_never_taken_for_prose() {
    let damaged = [
        "0.8 O.01",
        "O.8 O.01",
        "0.8",
        "0.8 abc",
        "n/a 0.01",
        "0.8 0.0l lower side",
        "0.8,0.01",
        "0.8-0.01",
        "inf 0",
    ];
    for line in damaged {
        assert_refused(&format!("{}{line}\n", selig()), ":14:");
        assert_refused(&format!("{}Some prose\n{line}\n", selig()), ":15:");
        assert_refused(
            &format!("{}{line}\n{}", rows(foil()[..5].to_vec()), rows(foil().split_off(5))),
            ":6:",
        );
    }
    assert_refused(&format!("foil\nl.O O.O\n{}", selig()), ":2:");
    assert_refused(
        &format!("{}lost\n{}", rows(foil()[..5].to_vec()), rows(foil().split_off(5))),
        ":6:",
    );
    assert_refused("0 0\n1 ....\n1 1\n0 1\n", ":2:");
    assert_refused("0mm 0mm\n1mm 0mm\n1in 1in\n0mm 1mm\n", ":3: the unit changes");
}

#[test]
fn brackets_need_neighbours_that_settle_the_sign() {
    let middle = rows(foil().split_off(1));
    for last in ["(-0.0013)", "(0.0013)"] {
        let points = drawing(&format!("1.0 .....\n1.0 (0.0013)\n{middle}1.0 {last}\n")).points();
        assert_eq!([points[0], points[12]], [[1.0, 0.0013], [1.0, -0.0013]]);
    }
    assert_refused("1 0\n.5 .1\n0 0\n.5 (.1)\n", ":4: brackets");
    assert_refused("1 .01\n.5 .1\n0 .02\n.3 (.05)\n.6 (.03)\n", ":4: brackets");
    assert_refused("1 .01\n.5 .1\n-.1 .02\n.3 (.05)\n.6 -.03\n", ":4: brackets");
}

#[test]
fn elements_come_out_in_the_order_of_the_file() {
    let flap: Vec<Point> = foil().iter().map(|[x, y]| [0.5 * x - 1.0, *y]).collect();
    let (closed, blunt) = (rows(flap.clone()) + "-0.5 0\n", rows(flap));
    for (between, flap) in [
        ("999.0 999.0\n", &blunt),
        ("\n", &closed),
        ("\n", &blunt),
        ("Element 2\n13\n", &closed),
        ("", &closed),
    ] {
        let text = format!("{}{between}{flap}", selig());
        let noses: Vec<f64> =
            outline(&text).pieces().iter().map(|piece| piece.bounds().low[0]).collect();
        assert_eq!(noses, [0.0, -1.0], "{text}");
    }
    let ring = "0 0\n4 0\n4 4\n0 4\n0 0\n\n1 1\n2 1\n2 2\n1 2\n";
    assert_area(ring, 15.0);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, ring).unwrap();
    assert!(read_outline(&file).unwrap_err().to_string().contains("2 loops"));
    assert_eq!(read_outline_v1(&file).unwrap().len(), 9);
}

#[test]
fn polygons_are_not_taken_for_anything_else() {
    assert_area("0 0\n999 0\n999 999\n0 999\n", 999.0 * 999.0);
    assert_area("0 0\n4 0\n\n4 3\n0 3\n", 12.0);
    assert_area("A 0 0\nB 4.5 0.5\nC 0.0 2.0\n", 4.5);
    assert_area("x y cp\n0 0 0\n1 1 -1\n2 0 0\n", 1.0);
    assert_eq!(drawing("p;4.5;1.5\np;2.5;4.5\np;-1;6\np -6.5 2.5\np;-4;-1\n").points().len(), 5);
    // A slip at a cusp is for the caller to judge.
    assert!(drawing("0 0\n4 3\n4 0\n0 1\n").outline(Smoothing::Never).self_crossing().is_some());
}

#[test]
fn the_unit_is_named_and_not_converted() {
    for (text, unit) in [
        ("0in 0in\n2in 0in\n0in 2in\n", Some("in")),
        ("x [mm],y [mm]\n0,0\n2,0\n0,2\n", Some("mm")),
        ("0 0\n2 0\n0 2\n", None),
    ] {
        assert_eq!(drawing(text).unit(), unit);
        assert_area(text, 2.0);
    }
}

#[test]
fn columns_in_different_units_are_refused() {
    for head in ["x [mm],y [cm]", "x,y\nmm,cm", "# x (mm) y (cm)"] {
        assert_refused(&format!("{head}\n0,0\n2,0\n0,2\n"), "in mm and another in cm");
    }
}

#[test]
fn other_quantities_are_refused_unless_the_released_reader_took_them() {
    let row = |k: usize| format!("{} {} {}\n", STATIONS[k], 0.2 * UPPER[k], UPPER[k]);
    let columns: String = (0..7).map(row).collect();
    assert_refused(&format!("x camber thickness\n{columns}"), ":1: these headings name other");
    for (head, cause) in [
        ("theta r", "\"theta\""),
        ("# r angle (deg)", "\"angle (deg)\""),
        ("x Cp", "\"Cp\""),
        ("x r", ""),
        ("Camber study", ""),
    ] {
        assert_warned(drawing(&format!("{head}\n{}", selig())).warnings(), cause);
    }
}

#[test]
fn a_long_closing_line_is_doubted_until_it_is_confirmed() {
    let arc = rows((0..=20).map(|k| (0.2 * f64::from(k)).sin_cos().into()));
    assert_warned(drawing(&arc).warnings(), "end 1.819e0 from their start");
    assert_warned(drawing(&format!("{arc}0 1\n")).warnings(), "");
    assert_warned(drawing("0 0\n1 1\n2 1\n3 1\n4 0\n").warnings(), "");
}

#[test]
fn a_section_is_read_in_its_own_plane() {
    for (text, plane) in [
        ("x,y,z\n0,5,0\n4,5,0\n0,5,3\n", "x-z plane"),
        ("x,y,z\n0,0,0\n1e-17,4,0\n0,0,3\n", "y-z plane"),
    ] {
        assert_eq!(drawing(text).points(), [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]);
        assert_noted(text, plane);
    }
}

/// A simple polygon: each of its points is seen from its middle.
fn star() -> impl Strategy<Value = Vec<Point>> {
    let parts = (
        prop::collection::vec((0.1..0.9, 0.3..1.0), 4..30),
        0.0..7.0,
        prop::sample::select(vec![1.0, -1.0, 40.0, 900.0]),
        0..3,
    );
    parts.prop_map(|(rays, start, size, shift): (Vec<(f64, f64)>, f64, f64, i32)| {
        let point = |(k, &(jitter, radius)): (usize, &(f64, f64))| {
            let (sin, cos) =
                (start + std::f64::consts::TAU * (k as f64 + jitter) / rays.len() as f64).sin_cos();
            [
                size * (f64::from(shift) + radius * cos),
                size.abs() * (f64::from(shift) + radius * sin),
            ]
        };
        rays.iter().enumerate().map(point).collect()
    })
}

fn table() -> impl Strategy<Value = String> {
    let heads = [
        "",
        "foil\n",
        "NACA 2412\n\n",
        "2412\n",
        "E168 (12.45%)\n",
        "Clark Y, 11.7 thick\n6\n",
        "x_y\n",
        "y_x\n",
        "n_x_y\n",
        "x_y_z\n",
        "Wing\nX (mm)_Y (mm)\n",
    ];
    let rows = [
        "X_Y",
        "X_Y_0",
        "K_X_Y",
        "pK_X_Y",
        "X_Y_",
        "X_Y_edge",
        "\"X\"_\"Y\"",
        "[X_Y]",
        "X_Y # K",
        "X_Y_K",
        "  X_Y\n",
    ];
    let pick = |all: &[&'static str]| prop::sample::select(all.to_vec());
    let extras = prop::collection::vec(
        (0..30_usize, pick(&["\n", "\n\n# remark", "_nose", "\n-----", " ! 1 2"])),
        0..3,
    );
    let forms =
        (pick(&heads), pick(&rows), pick(&[" ", "\t", ",", ";", ", ", " | "]), any::<[bool; 2]>());
    (prop_oneof![star(), Just(foil())], forms, extras).prop_map(
        |(mut points, (head, row, separator, [has_commas, is_closed]), extras)| {
            points.extend(is_closed.then_some(points[0]));
            let line = |(k, [x, y]): (usize, &Point)| {
                let [x, y] = [x, y].map(|x| {
                    format!("{x:.4}").replace(
                        '.',
                        if has_commas && !separator.contains(',') { "," } else { "." },
                    )
                });
                let extra =
                    extras.iter().find(|extra| extra.0 == k && k > 0).map_or("", |extra| extra.1);
                row.replace('X', &x).replace('Y', &y).replace('K', &k.to_string()) + extra + "\n"
            };
            (head.to_owned() + &points.iter().enumerate().map(line).collect::<String>())
                .replace('_', separator)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_the_released_reader_read_rightly_is_read_the_same(tables in prop::collection::vec(table(), 8)) {
        let file = tempfile::NamedTempFile::new().unwrap();
        for text in tables {
            std::fs::write(&file, &text).unwrap();
            if let Ok(released) = read_outline_v1(&file) {
                prop_assert_eq!(read_outline(&file).map_err(|error| error.to_string()), Ok(released), "{}", text);
            }
        }
    }
}
