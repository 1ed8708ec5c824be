//! The first release's outlines, kept only so that its stored runs get the grids that they had.
//! Nothing here may change, nor may what it calls move a node.

mod curve;
mod outline;
mod polygon;

pub(super) use outline::Outline;
