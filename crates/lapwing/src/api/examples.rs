//! The commented cases that `lapwing new` prints.

use crate::error::{Error, Failure};
use crate::text;

const EXAMPLES: [(&str, &str); 18] = [
    ("cavity", include_str!("../../cases/cavity.toml")),
    ("deep-cavity", include_str!("../../cases/deep-cavity.toml")),
    ("channel", include_str!("../../cases/channel.toml")),
    ("cylinder", include_str!("../../cases/cylinder.toml")),
    ("aerofoil", include_str!("../../cases/aerofoil.toml")),
    ("shapes", include_str!("../../cases/shapes.toml")),
    ("dfg-2d1", include_str!("../../cases/dfg-2d1.toml")),
    ("dfg-2d2", include_str!("../../cases/dfg-2d2.toml")),
    ("dfg-2d3", include_str!("../../cases/dfg-2d3.toml")),
    ("dfg-3d1z", include_str!("../../cases/dfg-3d1z.toml")),
    ("steady-wake", include_str!("../../cases/steady-wake.toml")),
    ("vortex-street", include_str!("../../cases/vortex-street.toml")),
    ("sphere", include_str!("../../cases/sphere.toml")),
    ("settling-disc", include_str!("../../cases/settling-disc.toml")),
    ("settling-sphere", include_str!("../../cases/settling-sphere.toml")),
    ("falling-cylinders", include_str!("../../cases/falling-cylinders.toml")),
    ("rotating-disk", include_str!("../../cases/rotating-disk.toml")),
    ("valve", include_str!("../../cases/valve.toml")),
];

/// The name and the text of each example case. Its first line says what it is.
pub fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.into_iter()
}

/// The text of one of the [`examples`].
///
/// # Errors
/// If there is none of that name.
pub fn example(name: &str) -> Result<&'static str, Error> {
    let plain = name.to_lowercase().replace(['_', ' '], "-").replace("airfoil", "aerofoil");
    let found = EXAMPLES.iter().find(|example| example.0 == plain.trim_end_matches(".toml"));
    found.map(|example| example.1).ok_or_else(|| {
        let hint = text::hint(&plain, EXAMPLES.map(|example| example.0));
        Failure::NoSuchExample { name: name.to_owned(), hint }.into()
    })
}
