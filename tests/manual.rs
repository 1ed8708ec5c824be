//! The manual's Rust, run as doctests.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
