//! Text within XML, for VTK and SVG.

/// Safe in an attribute and in the content of an element.
pub(crate) fn escaped(text: &str) -> String {
    let coded = |sign: char| match sign {
        // XML has no way to write these.
        '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
            char::REPLACEMENT_CHARACTER.into()
        }
        _ if sign.is_control() || "&<>\"'".contains(sign) => format!("&#{};", u32::from(sign)),
        _ => sign.into(),
    };
    text.chars().map(coded).collect()
}
