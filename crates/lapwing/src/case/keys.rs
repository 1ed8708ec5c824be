//! The keys of each table.

pub(super) type Keys = &'static [&'static str];

pub(super) const CASE: Keys =
    &["constants", "fluid", "domain", "boundary", "body", "patch", "initial", "solve", "output"];
pub(super) const FLUID: Keys = &["viscosity", "density", "force", "gravity"];
pub(super) const DOMAIN: Keys =
    &["x", "y", "z", "cells", "spacing", "stretch", "focus", "refinement", "periodic"];
pub(super) const FOCUS: Keys = &["x", "y", "z", "falloff"];
pub(super) const BOUNDARY: Keys = &["left", "right", "bottom", "top", "back", "front"];
pub(super) const BODY: Keys = &[
    "name",
    "shape",
    "center",
    "radius",
    "radii",
    "file",
    "naca",
    "scale",
    "cells",
    "velocity",
    "angle",
    "axis",
    "density",
    "size",
    "points",
    "width",
    "bend_radius",
    "inside",
    "invert",
    "smooth",
    "corner_radius",
];
pub(super) const PATCH: Keys = &["center", "size", "spacing", "angle", "axis"];
pub(super) const VELOCITY: Keys = &["velocity"];
pub(super) const SOLVE: Keys =
    &["steady", "end_time", "method", "equations", "order", "time_step", "tolerance", "max_steps"];
pub(super) const OUTPUT: Keys =
    &["probes", "lines", "every", "fields", "plots", "reference", "view"];
pub(super) const LINE: Keys = &["name", "from", "to", "points"];
pub(super) const REFERENCE: Keys = &["speed", "length", "area"];
pub(super) const DIRECTIONS: Keys = &["x", "y", "z"];

/// The table in which a key belongs that was found among the `known` ones.
pub(super) fn home(key: &str, known: Keys) -> Option<&'static str> {
    let tables = [
        ("[fluid]", FLUID),
        ("[domain]", DOMAIN),
        ("[boundary]", BOUNDARY),
        ("[[body]]", BODY),
        ("[initial]", VELOCITY),
        ("[solve]", SOLVE),
        ("[output]", OUTPUT),
    ];
    // Such a key was meant for the thing that it stands in, and would mean something else at home.
    let is_meant_here = match known {
        BODY | PATCH => [BODY, DOMAIN].iter().any(|keys| keys.contains(&key)),
        _ => [FOCUS, LINE, REFERENCE, DIRECTIONS].contains(&known),
    };
    let mut homes = tables.into_iter().filter(|table| !is_meant_here && table.1.contains(&key));
    homes.next().filter(|_| homes.next().is_none()).map(|table| table.0)
}
