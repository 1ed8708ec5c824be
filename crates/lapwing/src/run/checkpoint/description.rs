//! What a checkpoint says of itself, in JSON.

use overset::Order;
use serde::{Deserialize, Serialize};
use splitstep::StepRules;

use crate::case::{Identity, Method};
use crate::error::Mismatch;
use crate::method::{FailedMethod, GridGenerator, Scheme};
use crate::run::frames::FrameRecord;
use crate::run::warnings::Warnings;

/// New arrays need no new format. A change to the meaning of one does, and a reader for the old.
pub(super) const FORMAT: u64 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct Description {
    pub(super) format: u64,
    pub(super) case: Identity,
    pub(super) scheme: SchemeRecord,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) failed_methods: Vec<FailedMethod>,
    /// The name of each array, in the order of the file.
    pub(super) arrays: Vec<String>,
    /// Those that `every` asked for.
    #[serde(flatten)]
    pub(super) frames: FrameRecord,
    pub(super) warnings: Warnings,
}

/// A [`Scheme`], which may be that of a later release.
#[derive(Serialize, Deserialize)]
pub(super) struct SchemeRecord {
    pub(super) method: String,
    pub(super) order: u32,
    pub(super) grid_generator: u32,
    pub(super) step_rules: u32,
}

impl From<Scheme> for SchemeRecord {
    fn from(scheme: Scheme) -> Self {
        let (method, order) = (scheme.method.to_string(), scheme.design_order());
        Self {
            method,
            order,
            grid_generator: scheme.generator as u32,
            step_rules: scheme.step_rules as u32,
        }
    }
}

impl SchemeRecord {
    pub(super) fn known(&self) -> Result<Scheme, Mismatch> {
        let Self { order, grid_generator, .. } = *self;
        let find = || {
            Some(Scheme {
                method: Method::ALL.into_iter().find(|m| m.name() == self.method)?,
                order: [(2, Order::Second), (4, Order::Fourth)].iter().find(|o| o.0 == order)?.1,
                generator: GridGenerator::ALL.into_iter().find(|&g| g as u32 == grid_generator)?,
                step_rules: [StepRules::V1, StepRules::V2]
                    .into_iter()
                    .find(|&rules| rules as u32 == self.step_rules)?,
            })
        };
        find().ok_or_else(|| Mismatch::Scheme {
            method: self.method.clone(),
            order,
            grid_generator,
        })
    }
}
