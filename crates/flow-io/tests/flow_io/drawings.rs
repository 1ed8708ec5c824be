//! What holds of drawings in any format, and helpers for the tests of each.

use flow_io::{Drawing, drawing_from_bytes, read_drawing, read_outline};
use geometry::{Outline, Shape, Smoothing};

#[track_caller]
pub(crate) fn drawing(text: &str) -> Drawing {
    drawing_from_bytes("shape", text.as_bytes())
        .unwrap_or_else(|error| panic!("{error} for\n{text}"))
}

#[track_caller]
pub(crate) fn outline(text: &str) -> Outline {
    drawing(text).outline(Smoothing::Never)
}

#[track_caller]
pub(crate) fn assert_area(text: &str, exact: f64) {
    let area = outline(text).area();
    assert!((area - exact).abs() <= 1e-11 * exact, "{area} is not {exact} for\n{text}");
}

/// The least x and y, then the greatest.
#[track_caller]
pub(crate) fn assert_bounds(text: &str, exact: [f64; 4]) {
    let bounds = outline(text).bounds();
    let found = [bounds.low, bounds.high].concat();
    assert!(found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?} for\n{text}");
}

#[track_caller]
pub(crate) fn assert_refused(text: &str, message: &str) {
    let start: String = text.chars().take(999).collect();
    let Err(error) = drawing_from_bytes("shape", text.as_bytes()) else {
        panic!("accepted\n{start}")
    };
    assert!(error.to_string().contains(message), "{error} for\n{start}");
}

#[track_caller]
pub(crate) fn assert_noted(text: &str, note: &str) {
    let notes = drawing(text).notes().join("\n");
    assert!(notes.contains(note), "{notes} for\n{text}");
}

/// That there is one warning, which says this, or none if this is empty.
#[track_caller]
pub(crate) fn assert_warned(warnings: &[String], cause: &str) {
    assert_eq!(warnings.len(), usize::from(!cause.is_empty()), "{warnings:?} for {cause:?}");
    for warning in warnings {
        assert!(warning.contains(cause) && warning.contains(": "), "{warning}");
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    let binary_stl = [vec![0; 80], vec![1, 0, 0, 0], vec![0; 50]].concat();
    let files: [(&str, &[u8], &str); 12] = [
        ("a.dxf", b"AutoCAD Binary DXF\r\n\x1a\0", "binary DXF"),
        ("a.dxf", b"AC1032\0\0\0", "DWG"),
        ("a.SVGZ", b"\x1f\x8b\x08", "compressed SVG"),
        ("a.svg", b"\x1f\x8b\x08", "gzip"),
        ("a", b"%PDF-1.7", "PDF"),
        ("a", b"solid a\nfacet normal 0 0 1\n", "STL"),
        ("a", &binary_stl, "STL"),
        ("a.obj", b"v 0.0 0.0 0\nv 1.0 0.0 0\nv 0.0 1.0 0\n", "3D mesh"),
        ("a.xlsx", b"PK\x03\x04", "Excel"),
        ("a.png", b"\xff\xd8\xff\xe0", "JPEG"),
        ("a.png", b"\x89PNG\r\n", "as an image"),
        ("a.dat", b"<!DOCTYPE html><html><svg/></html>", "web page"),
    ];
    for (name, bytes, message) in files {
        let error = drawing_from_bytes(name, bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn content_tells_the_format_before_the_extension() {
    let file = tempfile::Builder::new().suffix(".dxf").tempfile().unwrap();
    std::fs::write(&file, "<svg><rect width='2' height='3'/></svg>").unwrap();
    assert_eq!(read_drawing(&file).unwrap().unit(), Some("px"));
    assert!(read_outline(&file).unwrap_err().to_string().contains("as a drawing"));
}

#[test]
fn the_work_of_overlapping_loops_is_limited() {
    let circles = |count: u32, step: f64| {
        let circle = |k| format!("<circle cx='{}' r='1'/>", step * f64::from(k));
        format!("<svg>{}</svg>", (0..count).map(circle).collect::<String>())
    };
    assert_refused(&circles(600, 1e-3), "overlapping loops");
    assert_eq!(outline(&circles(600, 3.0)).curves().len(), 600);
}
