use flow_io::{Error, read_outline};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FOIL: [[f64; 2]; 6] =
    [[1.0, 0.0], [0.6, 0.05], [0.25, 0.075], [0.0, 0.0], [0.25, -0.035], [0.6, -0.02]];

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<[f64; 2]>, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read_outline(&file)
}

fn rows(row: impl Fn(usize, f64, f64) -> String) -> String {
    FOIL.iter().enumerate().map(|(k, &[x, y])| row(k, x, y) + "\n").collect()
}

#[test]
fn every_usual_form_gives_the_same_points() {
    let spaced = rows(|_, x, y| format!("  {x:.4}  {y:.4}"));
    let commas = rows(|_, x, y| format!("{x},{y}"));
    let forms = [
        spaced.clone(),
        format!("NACA 2412\n{spaced}1.0 0.0\n"),
        format!("2412\n{spaced}"),
        format!("12% JOUKOWSKI AIRFOIL\n\n{spaced}\n\n"),
        format!("Clark Y, 11.7 thick\n6\n{spaced}"),
        format!("# made by hand, 1.5 2.5\n{}", rows(|_, x, y| format!("{x} {y} # a remark"))),
        "FOIL\n  4.  4.\n\n0 0\n.25 .075\n.6 .05\n1 0\n\n0 0\n.25 -.035\n.6 -.02\n1 0\n".to_owned(),
        "FOIL\n4 3\n0 0\n.25 .075\n.6 .05\n1 0\n.25 -.035\n.6 -.02\n1 0\n".to_owned(),
        commas.clone(),
        format!("My wing\n\"X (mm)\",\"Y (mm)\"\n{commas},\n"),
        format!("x,y\n{}", rows(|_, x, y| format!("{x}, {y},"))),
        format!("y/c,x/c\n{}", rows(|_, x, y| format!("{y},{x}"))),
        format!(",x,y\n{}", rows(|k, x, y| format!("{k},{x},{y}"))),
        format!("name\tx\ty\n{}", rows(|k, x, y| format!("point {k}\t{x}\t{y}"))),
        rows(|k, x, y| format!("{} {x} {y}", k + 1)),
        rows(|_, x, y| format!("{x}\t{y}\t0")),
        format!("sep=;\nx;y\n{}", rows(|_, x, y| format!("{x};{y}").replace('.', ","))),
        rows(|_, x, y| format!("{x}\t{y}").replace('.', ",")),
        rows(|_, x, y| format!("{x} {y}").replace('.', ",")),
        rows(|_, x, y| format!("\"{x}\",\"{y}\"").replace('.', ",")),
        rows(|_, x, y| format!("{x:E} {y:E}").replace('E', "D").replace('-', "−")),
    ];
    for form in forms {
        assert_eq!(
            read(&form).unwrap_or_else(|error| panic!("{error} for\n{form}")),
            FOIL,
            "{form}"
        );
    }
}

#[test]
fn every_usual_encoding_gives_the_same_points() {
    let text = format!("Göttingen 398\n{}", rows(|_, x, y| format!("{x} {y}")));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let forms = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|sign| sign as u8).chain([0x1a]).collect(),
    ];
    for (k, form) in forms.iter().enumerate() {
        assert_eq!(read(form).unwrap(), FOIL, "form {k}");
    }
}

#[test]
fn a_line_that_is_no_point_is_never_passed_over() {
    let good = rows(|_, x, y| format!("{x} {y}"));
    let faults = [
        (format!("title\n{good}0.8 O.01\n"), ":8:"),
        (format!("{good}0.8\n"), ":7:"),
        (format!("{good}nan 0\n"), ":7:"),
        (format!("{good}0.8 0.1 0.3\n"), ":7:"),
        (format!("title\n1.0 0.0O1\n{good}"), ":2:"),
        (format!("title\n1.0000 ......\n{good}"), ":2:"),
        (format!("x,y\n1,\n{}", good.replace(' ', ",")), ":2:"),
        (format!("x,y\n#N/A,0.5\n{}", good.replace(' ', ",")), ":2:"),
        (rows(|_, x, y| format!("{x:.2},{y:.2}").replace('.', ",")), "4 numbers"),
        (
            format!("x,y\n{}", rows(|_, x, y| format!("{x:.2},{y:.2}").replace('.', ","))),
            "4 numbers",
        ),
        ("FOIL\n3 3\n0 0\n.5 .1\n1 0\n0 0\n.5 -.1\n".to_owned(), "do not add up"),
        ("just words\n".to_owned(), "0 points"),
        ("\u{3}\u{4}\0\0\u{8}".to_owned(), "not plain text"),
    ];
    for (text, message) in faults {
        let error = read(&text).expect_err(&text).to_string();
        assert!(error.contains(message), "{error} for\n{text}");
    }
}

#[test]
fn whole_numbers_are_not_taken_for_counts() {
    assert_eq!(read("2 2\n4 2\n5 3\n3 5\n3 4\n").unwrap().len(), 5);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_finite_points_or_an_error(text in "([0-9xy,;.\t \"#−-]{0,9}\n){0,9}") {
        if let Ok(points) = read(text) {
            prop_assert!(points.len() >= 3 && points.as_flattened().iter().all(|x| x.is_finite()));
        }
    }
}
