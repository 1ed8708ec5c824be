//! The solver against exact solutions and published flows, and its contract with its caller.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod accuracy;
mod contract;
mod data;
mod flows;
mod loads;
mod moving;
mod parts;
mod ranks;
mod refusals;
mod steady;
mod support;
