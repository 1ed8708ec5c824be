//! A case file, read and checked: the only place that knows its keys.

mod bodies;
mod domain;
mod goal;
mod item;
mod keys;
mod motion;
mod output;
mod physics;
mod rotation;
mod shapes;
mod solve;
mod table;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use grid_core::{Point, Problem};

use crate::communicator::Communicator;
use crate::document::{Fault, Located, Node, Origin};
use crate::error::Error;
use crate::solver_error::SolverError;
pub(crate) use bodies::Body;
use bodies::{Bodies, Patch};
pub(crate) use domain::Domain;
pub(crate) use goal::Goal;
pub(crate) use item::Identity;
use item::{Item, Scope};
use output::Output;
use shapes::Space;
pub(crate) use shapes::{Figure, Kind};
pub use solve::Method;
pub(crate) use solve::Solve;
use table::Table;

/// Keys that begin so may change when a run is resumed.
const FREE_KEYS: [&str; 11] = [
    "constants.",
    "solve.steady",
    "solve.end_time",
    "solve.max_steps",
    "solve.method",
    "output.lines",
    "output.every",
    "output.fields",
    "output.plots",
    "output.reference",
    "output.view",
];

pub(crate) enum AnyCase {
    Plane(Arc<ParsedCase<2>>),
    Solid(Arc<ParsedCase<3>>),
}

/// A case whose keys have been checked, and turned into what the methods take.
#[derive(Clone)]
pub(crate) struct ParsedCase<const D: usize> {
    /// That of its file.
    pub(crate) name: String,
    pub(crate) problem: Problem<D>,
    pub(crate) density: f64,
    pub(crate) gravity: Point<D>,
    pub(crate) domain: Domain<D>,
    pub(crate) bodies: Vec<Body<D>>,
    /// The shapes of those that are not round, as they were given.
    pub(crate) figures: Vec<Figure>,
    /// What the first release made of the same keys.
    v1_bodies: Vec<Body<D>>,
    pub(crate) patches: Vec<Patch<D>>,
    pub(crate) solve: Solve,
    pub(crate) output: Output<D>,
    pub(crate) identity: Identity,
    /// The ranks that share it.
    pub(crate) comm: Communicator,
    origins: BTreeMap<String, Origin>,
    file: Origin,
}

impl AnyCase {
    pub(crate) fn read(root: &Node, path: &Path, comm: &Communicator) -> Result<Self, Located> {
        let scope = Scope::new(path);
        let root = Item::root(root, &scope).table(keys::CASE)?;
        root.optional("constants", Item::define_constants)?;
        Ok(match root.required("domain")?.table(keys::DOMAIN)?.get("z") {
            None => Self::Plane(Arc::new(ParsedCase::read(&root, &scope, &shapes::PLANE, comm)?)),
            Some(_) => {
                Self::Solid(Arc::new(ParsedCase::read(&root, &scope, &shapes::SOLID, comm)?))
            }
        })
    }
}

impl<const D: usize> ParsedCase<D> {
    fn read(
        root: &Table,
        scope: &Scope,
        space: &Space<D>,
        comm: &Communicator,
    ) -> Result<Self, Located> {
        let solve = Solve::read(root)?;
        let domain = Domain::read(&root.required("domain")?)?;
        let (problem, density, gravity) = physics::read(root, &domain, &solve)?;
        let Bodies { bodies, v1_bodies, figures } =
            Bodies::read(root, space, &domain, density, solve.goal)?;
        let patches =
            root.each("patch", |index, item| Patch::read(index, item, space, solve.goal))?;
        let output = Output::read(root, &domain, solve.goal)?;
        let (mut identity, origins) = scope.take_notes();
        identity.retain(|key, _| !FREE_KEYS.iter().any(|free| key.starts_with(free)));
        let name = scope.path().file_stem().unwrap_or_default().display().to_string();
        let file = root.origin().clone();
        Ok(Self {
            name,
            problem,
            density,
            gravity,
            domain,
            bodies,
            figures,
            v1_bodies,
            patches,
            solve,
            output,
            identity,
            comm: comm.clone(),
            origins,
            file,
        })
    }

    pub(crate) fn has_moving_bodies(&self) -> bool {
        self.bodies.iter().any(|body| body.motion.is_some())
    }

    pub(crate) fn has_moving_grids(&self) -> bool {
        self.has_moving_bodies() || self.patches.iter().any(|patch| patch.motion.is_some())
    }

    /// The force whose coefficient is 1.
    pub(crate) fn unit_force(&self) -> Option<f64> {
        let reference = self.output.reference?;
        Some(0.5 * self.density * reference.speed.powi(2) * reference.area)
    }

    /// A copy with another `domain.refinement`.
    pub(crate) fn refined(&self, refinement: f64) -> Arc<Self> {
        let mut case = self.clone();
        case.domain.refinement = refinement;
        case.identity.insert("domain.refinement".to_owned(), format!("{refinement:?}"));
        Arc::new(case)
    }

    /// A copy with the bodies of the first release, for a run that it stored.
    pub(crate) fn with_v1_bodies(&self) -> Arc<Self> {
        Arc::new(Self { bodies: self.v1_bodies.clone(), ..self.clone() })
    }

    /// An error that shows a key, such as `body[0]`, or else the nearest table that holds it.
    pub(crate) fn refuse(&self, key: &str, reason: impl Into<SolverError>) -> Error {
        let mut holders =
            std::iter::successors(Some(key), |key| Some(&key[..key.rfind(['.', '['])?]));
        let origin = holders.find_map(|key| self.origins.get(key)).unwrap_or(&self.file);
        origin.locate(Fault::refused(reason)).into()
    }
}
