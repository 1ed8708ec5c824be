//! NumPy's `.npy` format, versions 1 to 3.

use super::Mask;
use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::VALUES;

const AS_BOOL: &str = "save an array of booleans, integers or floats";
/// More distinct values than this are a field, and not the labels of a few bodies.
const LABELS: usize = 16;

/// From the bytes after the signature.
pub(super) fn read(bytes: &[u8]) -> Result<Mask, Fault> {
    let (header, data) = match *bytes {
        [1, _, a, b, ref rest @ ..] => rest.split_at_checked(u16::from_le_bytes([a, b]).into()),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize)
        }
        [version @ 4..=255, ..] => {
            return Err(Fault::unsupported(
                format!("version {version} of .npy"),
                "save it as version 3",
            ));
        }
        _ => None,
    }
    .ok_or_else(damaged)?;
    let header = String::from_utf8_lossy(header).replace('"', "'");
    let entry = |key: &str| {
        let after = header
            .split_once(&format!("'{key}'"))
            .and_then(|parts| parts.1.trim_start().strip_prefix(':'));
        after.map(str::trim_start).ok_or_else(damaged)
    };
    let element = Element::new(entry("descr")?)?;
    let shape = shape(entry("shape")?)?;
    let is_fortran = match entry("fortran_order")? {
        order if order.starts_with("True") => true,
        order if order.starts_with("False") => false,
        _ => return Err(damaged()),
    };
    let count = shape.iter().fold(1, |count: usize, &n| count.saturating_mul(n));
    VALUES.check(count)?;
    if data.len() != count * element.size {
        let (found, needed) = (data.len(), count * element.size);
        return Err(Fault::malformed(format!(
            "the array has {found} bytes where its shape needs {needed}"
        )));
    }
    let [nx, ny, nz] = [0, 1, 2].map(|d| shape.get(d).copied().unwrap_or(1));
    let value = |place: usize| {
        let [i, j, k] = [place % nx, place / nx % ny, place / (nx * ny)];
        let stored = if is_fortran { place } else { (i * ny + j) * nz + k };
        element.share(&data[stored * element.size..][..element.size]).ok_or_else(|| {
            let what = format!("NaN, at {:?},", &[i, j, k][..shape.len()]);
            Fault::unsupported(what, "replace it by 0 for fluid or 1 for solid")
        })
    };
    let values = (0..count).map(value).collect::<Result<_, _>>()?;
    Ok(Mask { shape, values, warnings: Vec::from_iter(doubt(&element, data)) })
}

/// A warning if the values are those of a field, whose shape is seldom where it is not zero.
fn doubt(element: &Element, data: &[u8]) -> Option<String> {
    let (mut distinct, mut signs) = (Vec::new(), [false; 2]);
    let sign = 1 << (8 * element.size - 1);
    for bits in data.chunks_exact(element.size).map(|bytes| element.bits(bytes)) {
        if bits == 0 || element.infinity.is_some() && bits == sign {
            continue;
        }
        signs[usize::from(element.is_signed && bits & sign != 0)] = true;
        if distinct.len() <= LABELS && !distinct.contains(&bits) {
            distinct.push(bits);
        }
    }
    let (what, test) = match signs {
        [true, true] => {
            ("values of both signs, as a signed distance has".to_owned(), "a < 0 or a > 0")
        }
        _ if distinct.len() > LABELS => {
            (format!("over {LABELS} distinct values, as a solid fraction has"), "a > 0.5 * a.max()")
        }
        _ => return None,
    };
    Some(format!(
        "the array has {what}, and all that are not zero were read as solid: save booleans that are true in the solid, such as {test}"
    ))
}

fn damaged() -> Fault {
    Fault::malformed("the header of the .npy file is damaged")
}

fn shape(entry: &str) -> Result<Vec<usize>, Fault> {
    let (tuple, _) =
        entry.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or_else(damaged)?;
    // Python 2 wrote long integers with an L.
    let counts = tuple
        .split(',')
        .map(|count| count.trim().trim_end_matches('L'))
        .filter(|count| !count.is_empty());
    let shape: Vec<usize> =
        counts.map(str::parse).collect::<Result<_, _>>().map_err(|_| damaged())?;
    if !(2..=3).contains(&shape.len()) {
        let what = format!("a {}-dimensional array", shape.len());
        return Err(Fault::unsupported(what, "save one that is indexed [i, j] or [i, j, k]"));
    }
    if shape.contains(&0) {
        return Err(Fault::unsupported("an empty array", "save one with a value for each cell"));
    }
    Ok(shape)
}

struct Element {
    size: usize,
    is_big_endian: bool,
    is_signed: bool,
    /// For a float, its bits at infinity.
    infinity: Option<u64>,
}

impl Element {
    fn new(entry: &str) -> Result<Self, Fault> {
        if entry.starts_with(['[', '{', '(']) {
            return Err(Fault::unsupported("a structured array", "save one of its fields"));
        }
        let (name, _) =
            entry.strip_prefix('\'').and_then(|rest| rest.split_once('\'')).ok_or_else(damaged)?;
        let (size, infinity) = match name.trim_start_matches(['<', '>', '|', '=']) {
            "b1" | "?" | "i1" | "u1" => (1, None),
            "i2" | "u2" => (2, None),
            "i4" | "u4" => (4, None),
            "i8" | "u8" => (8, None),
            "f2" => (2, Some(0x7c00)),
            "f4" => (4, Some(f32::INFINITY.to_bits().into())),
            "f8" => (8, Some(f64::INFINITY.to_bits())),
            code => {
                let kind = match code.chars().next() {
                    Some('O') => "Python objects",
                    Some('c') => "complex numbers",
                    Some('f') => "long doubles",
                    Some('S' | 'U') => "strings",
                    Some('M' | 'm') => "dates or times",
                    _ => "raw or unknown values",
                };
                return Err(Fault::unsupported(
                    format!("an array of {kind} ({})", quoted(name)),
                    AS_BOOL,
                ));
            }
        };
        Ok(Self {
            size,
            is_big_endian: name.starts_with('>'),
            is_signed: name.contains(['i', 'f']),
            infinity,
        })
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    /// 1 unless the value is zero, and nothing for NaN.
    fn share(&self, bytes: &[u8]) -> Option<f32> {
        let mut bits = self.bits(bytes);
        if let Some(infinity) = self.infinity {
            bits &= !(1 << (8 * self.size - 1));
            (bits <= infinity).then_some(())?;
        }
        Some(f32::from(bits != 0))
    }
}
