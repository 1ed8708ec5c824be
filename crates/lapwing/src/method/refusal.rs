//! Showing a solver's refusal at the key that caused it.

use grid_core::ProblemError;
use overset::AssemblyError;

use crate::case::ParsedCase;
use crate::error::Error;
use crate::remedy::key_of;

#[derive(Debug, thiserror::Error)]
#[error(
    "the probe at {0:?} lies inside a body: move it in `probes` into the fluid, or onto the surface"
)]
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
            AssemblyError::TooFewCells { grid, .. }
            | AssemblyError::Invalid { grid, .. }
            | AssemblyError::Mapping { grid, .. } => grid,
            AssemblyError::SelfCrossing { body, .. } => body,
            AssemblyError::Intersection { second, .. } => second,
            _ => "",
        };
        let caps = [" (lower cap)", " (upper cap)"];
        let name = caps.into_iter().find_map(|cap| name.strip_suffix(cap)).unwrap_or(name);
        let body = self.bodies.iter().find(|body| body.name == name).map(|body| body.key.clone());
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
                let body = self.bodies.iter().find(|other| other.name == *body);
                format!("{}.center", body.map_or("body[0]", |body| &body.key))
            }
            splitstep::Error::Jump { body: name, part, .. } => {
                let body = self.bodies.iter().position(|other| other.name == *name);
                let patch = self.patches.iter().position(|other| other.name == *name);
                let (list, index) = body.map_or(("patch", patch.unwrap_or(0)), |k| ("body", k));
                format!("{list}[{index}].{part}")
            }
            splitstep::Error::NetInflow { .. } => "boundary".to_owned(),
            _ => String::new(),
        };
        self.refuse(&key, error)
    }
}
