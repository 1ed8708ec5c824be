//! Units written after each number, as CAD programs do, and brackets around each point.

use std::borrow::Cow;

use super::rows::Located;
use crate::OutlineFault;

const UNITS: [&str; 9] = ["mm", "cm", "µm", "um", "nm", "m", "in", "ft", "%"];

/// The unit of a heading such as `X (mm)` or `x [m]`.
pub(super) fn in_heading(cell: &str) -> Option<&'static str> {
    let last = cell.split(|sign: char| !sign.is_alphabetic()).rfind(|word| !word.is_empty())?;
    UNITS.into_iter().find(|&unit| unit == last)
}

/// The text without them, and the unit. It is left alone unless most of its points have them, for a
/// title may give a size too.
pub(super) fn stripped(text: &str) -> Result<(Cow<'_, str>, Option<&'static str>), Located> {
    let numeric = || {
        text.lines().filter(|line| {
            line.trim_start()
                .trim_start_matches(['(', '[', '"', '-', '+', '.'])
                .starts_with(|sign: char| sign.is_ascii_digit())
        })
    };
    let is_dressed = |line: &&str| untupled(line).is_some() || without_units(line).1.len() >= 2;
    let dressed = numeric().filter(is_dressed).count();
    if dressed < 3 || 2 * dressed <= numeric().count() {
        return Ok((text.into(), None));
    }
    let (mut plain, mut unit) = (String::new(), None);
    for (index, line) in text.lines().enumerate() {
        let line = untupled(line).unwrap_or(line);
        let (bare, units) = without_units(line);
        let is_point = !bare.contains(|sign: char| sign.is_alphabetic() && !"eE".contains(sign));
        if is_point && units.iter().any(|own| own != unit.get_or_insert(*own)) {
            return Err((index, OutlineFault::Units));
        }
        plain.extend([if is_point { &bare } else { line }, "\n"]);
    }
    Ok((plain.into(), unit))
}

/// What is within `(1.0, 0.5),`.
fn untupled(line: &str) -> Option<&str> {
    let within = line
        .trim()
        .trim_start_matches('[')
        .trim_end_matches([',', ']'])
        .strip_prefix('(')?
        .strip_suffix(')')?;
    (!within.contains(['(', ')'])).then_some(within)
}

fn without_units(line: &str) -> (String, Vec<&'static str>) {
    let (mut bare, mut units) = (String::new(), Vec::new());
    let mut rest = line;
    while let Some(digit) = rest.find(|sign: char| sign.is_ascii_digit()) {
        bare.push_str(&rest[..=digit]);
        rest = &rest[digit + 1..];
        let after = |unit: &'static str| {
            let after = rest.strip_prefix(' ').unwrap_or(rest).strip_prefix(unit)?;
            (!after.starts_with(char::is_alphanumeric)).then_some((unit, after))
        };
        if let Some((unit, after)) = UNITS.into_iter().find_map(after) {
            units.push(unit);
            rest = after;
        }
    }
    (bare + rest, units)
}
