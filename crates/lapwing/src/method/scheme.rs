//! What decides the discrete problem, besides the keys of a case.

use overset::Order;
use splitstep::StepRules;

use crate::case::Method;

/// A checkpoint records it, and a resumed run keeps it, whatever a new run would get.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scheme {
    pub(crate) method: Method,
    pub(crate) order: Order,
    pub(crate) generator: GridGenerator,
    pub(crate) step_rules: StepRules,
}

/// The version of the rules that make a case's grids. A checkpoint holds a value for each node, so
/// a change that moves a node or a hole needs a new version, and must keep the old rules for the old.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GridGenerator {
    /// It takes every outline for a spline, and cuts tips back.
    V1 = 1,
    /// It keeps polygons and tips, and smooths ripples. It differs only for outlines.
    V2 = 2,
}

impl GridGenerator {
    pub(crate) const ALL: [Self; 2] = [Self::V1, Self::V2];
    const LATEST: Self = Self::V2;
}

impl Scheme {
    /// That of a new run.
    pub(super) fn latest(method: Method, order: Order) -> Self {
        Self {
            method,
            order,
            generator: GridGenerator::LATEST,
            step_rules: splitstep::StepRules::V2,
        }
    }

    /// The order of accuracy, as a number.
    pub(crate) fn design_order(&self) -> u32 {
        if self.order == Order::Fourth { 4 } else { 2 }
    }
}
