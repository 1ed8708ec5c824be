//! Showing a solver's refusal at the key that caused it.

use grid_core::{ProblemError, Quantity};
use overset::AssemblyError;

use crate::case::ParsedCase;
use crate::error::Error;

#[derive(Debug, thiserror::Error)]
#[error("the probe at {0:?} lies inside a body: move it into the fluid, or onto the surface")]
struct BuriedProbe(Vec<f64>);

impl<const D: usize> ParsedCase<D> {
    pub(super) fn refuse_probe(&self, index: usize) -> Error {
        self.refuse(
            &format!("output.probes[{index}]"),
            BuriedProbe(self.output.probes[index].into()),
        )
    }

    pub(super) fn refuse_assembly(&self, error: AssemblyError) -> Error {
        let name = match &error {
            AssemblyError::Parameter { name, .. } | AssemblyError::Outside { name, .. } => name,
            AssemblyError::TooFewCells { grid, .. } | AssemblyError::Invalid { grid, .. } => grid,
            AssemblyError::Intersection { second, .. } => second,
            _ => "",
        };
        let body =
            self.bodies.iter().position(|body| body.name == name).map(|k| format!("body[{k}]"));
        let patch =
            self.patches.iter().position(|patch| patch.name == name).map(|k| format!("patch[{k}]"));
        self.refuse(body.or(patch).as_deref().unwrap_or("domain"), error)
    }

    pub(super) fn refuse_problem(&self, error: ProblemError) -> Error {
        let key = match &error {
            ProblemError::NotFinite { quantity, .. } => key_of(*quantity),
            _ => "boundary".to_owned(),
        };
        self.refuse(&key, error)
    }

    pub(super) fn refuse_march(&self, error: splitstep::Error) -> Error {
        let key = match &error {
            splitstep::Error::NotFinite { quantity, .. } => {
                quantity.map_or("body".to_owned(), key_of)
            }
            splitstep::Error::Collision { body, .. } => {
                let index = self.bodies.iter().position(|other| other.name == *body);
                format!("body[{}].center", index.unwrap_or_default())
            }
            splitstep::Error::NetInflow { .. } => "boundary".to_owned(),
            _ => String::new(),
        };
        self.refuse(&key, error)
    }
}

fn key_of(quantity: Quantity) -> String {
    match quantity {
        Quantity::Force => "fluid.force".to_owned(),
        Quantity::InitialVelocity => "initial.velocity".to_owned(),
        Quantity::BoundaryVelocity(side) => format!("boundary.{side}.velocity"),
        _ => "boundary".to_owned(),
    }
}
