//! From a case to a solver at work.

mod choice;
mod engine;
mod limit;
pub(crate) mod memory;
mod overlapping;
mod refusal;
mod rings;
mod scheme;
mod solver;
mod steady;

use std::sync::Arc;

use crate::case::{Method, ParsedCase};
use crate::error::Error;
pub(crate) use choice::choose;
use overlapping::Overlapping;
pub(crate) use scheme::{GridGenerator, Scheme};
pub(crate) use solver::{Grids, Pose, Reading, Sample, Solver, axial};

/// Builds the grids and the solver. The scheme must be one that can solve the case.
pub(crate) type Prepare<const D: usize> =
    fn(&Arc<ParsedCase<D>>, Scheme) -> Result<Box<dyn Solver<D>>, Error>;

pub(crate) fn plane(
    case: &Arc<ParsedCase<2>>,
    scheme: Scheme,
) -> Result<Box<dyn Solver<2>>, Error> {
    Ok(match (scheme.method, scheme.generator) {
        (Method::Splitstep, _) => Box::new(Overlapping::new(case, scheme)?),
        (Method::OpsplitAdi, GridGenerator::V1) => Box::new(steady::opsplit_adi(case)?),
        (Method::PpeMultigrid, GridGenerator::V1) => Box::new(steady::ppe_multigrid(case)?),
        (Method::StokesSor, GridGenerator::V1) => Box::new(steady::stokes_sor(case)?),
    })
}

pub(crate) fn solid(
    case: &Arc<ParsedCase<3>>,
    scheme: Scheme,
) -> Result<Box<dyn Solver<3>>, Error> {
    Ok(Box::new(Overlapping::new(case, scheme)?))
}
