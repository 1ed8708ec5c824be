//! From a case to a solver at work.

mod choice;
mod engine;
mod fallback;
mod footprint;
mod limit;
pub(crate) mod memory;
mod overlapping;
mod prepare;
mod refusal;
mod rings;
mod scheme;
mod solver;
mod steady;

use std::sync::Arc;

use crate::case::{Method, ParsedCase};
pub use fallback::FailedMethod;
pub(crate) use fallback::{Choice, Ready};
use overlapping::Overlapping;
pub(crate) use prepare::Prepare;
use prepare::Unready;
pub(crate) use scheme::{GridGenerator, Scheme};
pub(crate) use solver::{Doubts, Pose, Reading, Sample, Solver, axial};

pub(crate) fn plane(
    case: &Arc<ParsedCase<2>>,
    scheme: Scheme,
) -> Result<Box<dyn Solver<2>>, Unready> {
    Ok(match scheme.method {
        Method::Splitstep => Box::new(Overlapping::new(case, scheme)?),
        Method::OpsplitAdi => Box::new(steady::opsplit_adi(case)?),
        Method::PpeMultigrid => Box::new(steady::ppe_multigrid(case)?),
        Method::StokesSor => Box::new(steady::stokes_sor(case)?),
    })
}

pub(crate) fn solid(
    case: &Arc<ParsedCase<3>>,
    scheme: Scheme,
) -> Result<Box<dyn Solver<3>>, Unready> {
    Ok(Box::new(Overlapping::new(case, scheme)?))
}
