//! Shapes against their exact areas, distances and corners.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod booleans;
mod contours;
mod fairing;
mod queries;
mod smoothing;
mod support;
