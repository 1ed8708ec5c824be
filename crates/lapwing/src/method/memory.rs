//! What a run will need, found before anything is allocated.

use std::f64::consts::TAU;
use std::fmt;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use super::rings;
use crate::case::{Body, Goal, Kind, Method, ParsedCase};
use crate::error::Error;

/// For the program and its pictures.
const BASE_BYTES: f64 = 70e6;
/// A body's grid has about so many layers, and so many cells for each one of the grid around it.
const LAYERS: f64 = 12.0;
const REFINEMENT: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes(pub(crate) f64);

#[derive(Debug, thiserror::Error)]
#[error(
    "a grid of {points:.1e} points needs about {needed} of memory, and {limit}: use fewer cells, or a larger spacing"
)]
struct TooLarge {
    points: f64,
    needed: Bytes,
    limit: String,
}

/// The peak memory of a run on this machine, if it has so much.
pub(crate) fn check<const D: usize>(case: &ParsedCase<D>, method: Method) -> Result<Bytes, Error> {
    let parts = points(case, method);
    let points: f64 = parts.iter().map(|part| part.1).sum();
    let (here, ranks) = (case.comm.on_this_machine() as f64, case.comm.count() as f64);
    let needed = Bytes(here * (BASE_BYTES + points / ranks * bytes_per_point(case, method)));
    let limit = match installed() {
        Some(installed) if needed.0 > installed.0 => format!("this machine has {installed}"),
        _ if grid_core::check_memory((needed.0 / here) as usize, 1).is_err() => {
            "the system will not give so much".to_owned()
        }
        _ => return Ok(needed),
    };
    let largest = parts.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or("domain", |part| &part.0);
    Err(case.refuse(largest, TooLarge { points, needed, limit }))
}

/// Measured, with the copies that the files are written from.
fn bytes_per_point<const D: usize>(case: &ParsedCase<D>, method: Method) -> f64 {
    match method {
        Method::OpsplitAdi => 550.0,
        Method::PpeMultigrid => 1550.0,
        Method::StokesSor => 850.0,
        Method::Splitstep if case.solve.goal == Goal::Steady => [4500.0, 3500.0][D - 2],
        Method::Splitstep if case.has_moving_grids() => 560.0 * D as f64,
        Method::Splitstep if case.bodies.is_empty() && case.patches.is_empty() => 220.0 * D as f64,
        Method::Splitstep => 320.0 * D as f64,
    }
}

/// About how many points each grid has, with the key that decides it.
fn points<const D: usize>(case: &ParsedCase<D>, method: Method) -> Vec<(String, f64)> {
    let (domain, growth) = (case.domain.unrefined(), case.domain.refinement.powi(D as i32));
    let boxes = || std::iter::once(&domain).chain(case.patches.iter().map(|patch| &patch.domain));
    let spacing = boxes().flat_map(|domain| domain.spacings()).fold(f64::INFINITY, f64::min);
    let bodies: Vec<f64> = match method {
        Method::StokesSor => rings::around_bodies(case)
            .iter()
            .flatten()
            .map(|ring| ring.cells[0] as f64 * ring.cells[1] as f64)
            .collect(),
        _ => case.bodies.iter().map(|body| growth * body_points(case, body, spacing)).collect(),
    };
    let size_key = if case.identity.contains_key("domain.spacing") {
        "domain.spacing"
    } else {
        "domain.cells"
    };
    let patch_keys = (0..).map(|k| format!("patch[{k}].spacing"));
    let of_boxes = std::iter::once(size_key.to_owned())
        .chain(patch_keys)
        .zip(boxes().map(|domain| growth * domain.nodes()));
    of_boxes.chain((0..).map(|k| format!("body[{k}].cells")).zip(bodies)).collect()
}

fn body_points<const D: usize>(case: &ParsedCase<D>, body: &Body<D>, spacing: f64) -> f64 {
    // A body that is larger than the domain is refused later, for that reason.
    let widest = case.domain.ranges.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let automatic = REFINEMENT * TAU * (body.shape.reach.min(widest) / spacing + LAYERS / 2.0);
    let around = body.cells.map_or(automatic, |cells| cells as f64);
    let along = match body.shape.kind {
        Kind::Circle | Kind::Ellipse | Kind::Outline => 1.0,
        Kind::Sphere | Kind::Ellipsoid => around / 4.0,
        Kind::Cylinder => case.domain.unrefined().cells()[D - 1] as f64,
    };
    around * along * LAYERS * (around / automatic).max(1.0)
}

/// The memory of the machine, or of this process's control group if that is less.
fn installed() -> Option<Bytes> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let group = sysinfo::get_current_pid().ok().and_then(|own| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[own]),
            false,
            ProcessRefreshKind::nothing(),
        );
        system.process(own)?.cgroup_limits()
    });
    let limits = [system.total_memory(), group.map_or(0, |limits| limits.total_memory)];
    limits.into_iter().filter(|&bytes| bytes > 0).min().map(|bytes| Bytes(bytes as f64))
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 / f64::from(1 << 30) {
            gibibytes if gibibytes < 1.0 => write!(f, "{:.0} MiB", 1024.0 * gibibytes),
            gibibytes if gibibytes < 1e5 => write!(f, "{gibibytes:.1} GiB"),
            gibibytes => write!(f, "{gibibytes:.1e} GiB"),
        }
    }
}
