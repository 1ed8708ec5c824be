//! Telling what kind of file this is.

use std::path::Path;

const EXPORT: &str = "export the outline as SVG, ASCII DXF or a table of points";
const AS_TEXT_DXF: &str = "save it as ASCII DXF";
const AS_CSV: &str = "save the sheet as CSV";
const AS_PNG: &str = "save it as PNG and give it as an image, or trace it to SVG";
const AS_IMAGE: &str = "give it as an image, which is read as a mask";
const SECTION: &str = "export a plane section as DXF or SVG";
const UNPACK: &str = "unpack it, and give the file within";

/// A name, the bytes that such a file starts with, its extensions, and a remedy.
type Kind = (&'static str, &'static [&'static [u8]], &'static [&'static str], &'static str);

const FOREIGN: [Kind; 24] = [
    ("binary DXF", &[b"AutoCAD Binary DXF"], &[], AS_TEXT_DXF),
    ("DWG", &[], &["dwg"], AS_TEXT_DXF),
    ("compressed SVG (svgz)", &[], &["svgz"], "save it as plain SVG"),
    ("Illustrator's own format", &[], &["ai"], "export it as SVG"),
    ("PDF", &[b"%PDF-"], &["pdf"], EXPORT),
    ("PostScript", &[b"%!PS", b"\xc5\xd0\xd3\xc6"], &["eps", "ps"], EXPORT),
    ("STL", &[], &["stl"], SECTION),
    (
        "a 3D mesh",
        &[b"ply\nformat", b"ply\r\nformat", b"glTF\x02"],
        &["obj", "ply", "3mf", "glb", "gltf"],
        SECTION,
    ),
    ("STEP", &[b"ISO-10303-21"], &["step", "stp"], SECTION),
    ("IGES", &[], &["iges", "igs"], SECTION),
    ("a CAD model", &[], &["sldprt", "ipt", "f3d", "fcstd", "3dm", "catpart"], SECTION),
    ("an Excel workbook (xlsx)", &[], &["xlsx", "xlsm", "xlsb"], AS_CSV),
    ("an Office file (xls, doc)", &[b"\xd0\xcf\x11\xe0"], &[], AS_CSV),
    ("a spreadsheet (ods, numbers)", &[], &["ods", "numbers"], AS_CSV),
    ("a NumPy archive (npz)", &[], &["npz"], "save the one array with numpy.save"),
    (
        "a NumPy array as an outline",
        &[b"\x93NUMPY"],
        &[],
        "save points with numpy.savetxt, or give a mask as an image",
    ),
    ("PNG as an outline", &[b"\x89PNG"], &[], AS_IMAGE),
    ("JPEG", &[b"\xff\xd8\xff"], &["jpg", "jpeg"], AS_PNG),
    ("GIF", &[b"GIF87a", b"GIF89a"], &["gif"], AS_PNG),
    ("TIFF", &[b"II*\0", b"MM\0*"], &["tif", "tiff"], AS_PNG),
    ("a BMP, WebP or HEIF picture", &[], &["bmp", "webp", "heic", "avif"], AS_PNG),
    ("rich text (RTF)", &[b"{\\rtf"], &[], "save it as plain text"),
    (
        "a zip archive, such as xlsx or npz,",
        &[b"PK\x03\x04"],
        &[],
        "unpack it, or save a sheet as CSV",
    ),
    ("a gzip archive, such as svgz,", &[b"\x1f\x8b"], &[], UNPACK),
];

/// The name of a format that is no drawing of ours, and a remedy.
pub(super) fn foreign(path: &Path, bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let (extension, head) = (extension(path), &bytes[..bytes.len().min(1024)]);
    let has = |word: &[u8]| head.windows(word.len()).any(|bytes| bytes.eq_ignore_ascii_case(word));
    let facets =
        bytes.get(80..).and_then(<[u8]>::first_chunk).map(|&count| u32::from_le_bytes(count));
    let is_stl = head.starts_with(b"solid") && has(b"facet normal")
        || facets.is_some_and(|count| 84 + 50 * u64::from(count) == bytes.len() as u64);
    // These signatures could also begin the title of a table.
    let by_content = match () {
        () if is_stl => Some(("STL", SECTION)),
        () if head.starts_with(b"AC10") && head.get(6) == Some(&0) => Some(("DWG", AS_TEXT_DXF)),
        () if head.trim_ascii_start().starts_with(b"<") && has(b"<html") => {
            Some(("a web page (HTML)", "download the file itself, and not the page that shows it"))
        }
        () => None,
    };
    let matches = |(_, signatures, extensions, _): &&Kind| {
        signatures.iter().any(|start| bytes.starts_with(start))
            || extensions.contains(&extension.as_str())
    };
    by_content.or(FOREIGN.iter().find(matches).map(|kind| (kind.0, kind.3)))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The kinds of text that are read.
pub(super) enum Format {
    Table,
    Svg,
    Dxf,
}

impl Format {
    pub(super) fn of(path: &Path, text: &str) -> Self {
        let mut lines = text.trim_start().lines().map(str::trim);
        let mut groups = std::iter::from_fn(|| lines.next().zip(lines.next()));
        let start = text.trim_start();
        if start.starts_with("<?xml")
            || start.starts_with('<') && (text.contains("<svg") || text.contains(":svg"))
        {
            return Self::Svg;
        }
        match (groups.find(|group| group.0 != "999"), extension(path).as_str()) {
            (Some(("0", "SECTION")), _) | (_, "dxf") => Self::Dxf,
            (_, "svg") => Self::Svg,
            _ => Self::Table,
        }
    }
}
