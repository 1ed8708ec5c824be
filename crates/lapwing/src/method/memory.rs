//! What a run will need, found before anything is allocated.

use std::f64::consts::TAU;
use std::fmt;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

pub(crate) use super::footprint::Files;
use super::footprint::{self, Sizes};
use super::scheme::Scheme;
use super::{overlapping, rings};
use crate::case::{Body, Domain, Method, ParsedCase};
use crate::error::Error;

/// A body's grid has at least so many layers.
const LEAST_LAYERS: f64 = 4.0;
/// With more cells around than so many times the cells of the domain that its wall passes, and so
/// many more, a body's layers grow in proportion.
const AROUND: (f64, f64) = (2.0, 75.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes(pub(crate) f64);

/// What a run will need on this machine.
pub(crate) struct Estimate {
    method: Method,
    sizes: Sizes,
    files: Files,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "a grid of {points:.1e} points needs {bound} {needed} of memory, and {limit}: use fewer cells, or a larger spacing"
)]
struct TooLarge {
    points: f64,
    bound: &'static str,
    needed: Bytes,
    limit: String,
}

/// Refuses a run that this machine has too little memory for.
pub(crate) fn check<const D: usize>(
    case: &ParsedCase<D>,
    scheme: Scheme,
    files: Files,
) -> Result<Estimate, Error> {
    let estimate = |sizes| Estimate { method: scheme.method, sizes, files };
    let sizes = if scheme.method == Method::Splitstep {
        // Even the plan of the grids has their axes, which an absurd size would fill memory with.
        estimate(least_sizes(case)).admit(case, "at least")?;
        let plan = overlapping::parts(case, scheme).and_then(|parts| parts.planned_slots());
        let mut slots = plan.map_err(|error| case.refuse_assembly(error))?.into_iter();
        let domain = slots.next().unwrap_or_default();
        let patches = slots.by_ref().take(case.patches.len()).collect();
        Sizes { domain, patches, bodies: slots.collect() }
    } else {
        let rings = rings::around_bodies(case).into_iter().flatten();
        let bodies = rings.map(|ring| ring.cells.map(|cells| cells as f64 + 1.0).iter().product());
        Sizes { domain: case.domain.nodes(), patches: Vec::new(), bodies: bodies.collect() }
    };
    estimate(sizes).admit(case, "about")
}

impl Estimate {
    /// The peak, if so many points are in use. That is known only once the holes are cut.
    pub(super) fn bytes<const D: usize>(&self, case: &ParsedCase<D>, points: f64) -> Bytes {
        let each = footprint::peak(case, self.method, &self.sizes, points, self.files);
        Bytes(case.comm.on_this_machine() as f64 * each)
    }

    fn admit<const D: usize>(
        self,
        case: &ParsedCase<D>,
        bound: &'static str,
    ) -> Result<Self, Error> {
        let points = self.sizes.total();
        let needed = self.bytes(case, points);
        let own = needed.0 as usize / case.comm.on_this_machine();
        let limit = match installed() {
            Some(installed) if needed.0 > installed.0 => format!("this machine has {installed}"),
            _ if grid_core::check_memory(own, 1).is_err() => {
                "the system will not give so much".to_owned()
            }
            _ => return Ok(self),
        };
        Err(case.refuse(&self.largest_key(case), TooLarge { points, bound, needed, limit }))
    }

    /// The key that decides the largest grid.
    fn largest_key<const D: usize>(&self, case: &ParsedCase<D>) -> String {
        let Sizes { domain, patches, bodies } = &self.sizes;
        let has_spacing = case.identity.contains_key("domain.spacing");
        let own = if has_spacing { "domain.spacing" } else { "domain.cells" };
        let patches = (0..).map(|k| format!("patch[{k}].spacing")).zip(patches);
        let bodies = case.bodies.iter().map(|body| format!("{}.cells", body.key)).zip(bodies);
        let larger = |a: (String, _), b: (String, _)| if b.1 > a.1 { b } else { a };
        patches.chain(bodies).fold((own.to_owned(), domain), larger).0
    }
}

/// Fewer slots than the grids will have, from the keys alone.
fn least_sizes<const D: usize>(case: &ParsedCase<D>) -> Sizes {
    let (domain, patches) =
        (case.domain.unrefined(), case.patches.iter().map(|patch| &patch.domain));
    let spacings = patches.clone().chain([&domain]).flat_map(Domain::spacings);
    let spacing = spacings.fold(f64::INFINITY, f64::min);
    let of_body = |body: &Body<D>| {
        let around = body.cells.unwrap_or(0) as f64;
        around * LEAST_LAYERS.max(around / (AROUND.0 * TAU * body.shape.reach / spacing + AROUND.1))
    };
    Sizes {
        domain: domain.nodes(),
        patches: patches.map(Domain::nodes).collect(),
        bodies: case.bodies.iter().map(of_body).collect(),
    }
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
