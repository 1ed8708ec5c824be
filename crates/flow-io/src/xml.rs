//! Text within XML, for VTK and SVG.

/// Safe in an attribute and in the content of an element.
pub(crate) fn escaped(text: &str) -> String {
    let plain = |sign: char| !sign.is_control() && !"&<>\"'".contains(sign);
    text.chars()
        .map(|sign| if plain(sign) { sign.into() } else { format!("&#{};", u32::from(sign)) })
        .collect()
}
