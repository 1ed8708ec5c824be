//! Plane shapes: how they are made, composed and queried.

mod boolean;
mod boundary;
mod contour;
mod intersection;
mod loops;
mod predicates;
mod primitives;
mod queries;
#[cfg(test)]
mod tests;
mod tree;

pub use boolean::Fill;
pub use boundary::Outline;
