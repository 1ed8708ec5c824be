//! The built command and its library, driven as a user drives them.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod agreement;
mod checkpoints;
#[cfg(all(target_os = "linux", feature = "mpi"))]
mod cluster;
mod converge;
mod data;
mod examples;
mod extremes;
mod fallback;
mod inputs;
mod launchers;
mod library;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod methods;
mod motion;
mod outputs;
mod refusals;
#[cfg(unix)]
mod safety;
mod shapes;
mod stored;
mod support;
mod viewers;
