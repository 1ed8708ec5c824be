//! A case file, read and checked: the only place that knows its keys.

mod bodies;
mod domain;
mod goal;
mod item;
mod keys;
mod motion;
mod naca;
mod output;
mod physics;
mod rotation;
mod shapes;
mod solve;
mod table;

use std::collections::BTreeMap;
use std::path::Path;

use grid_core::{Point, Problem};

use crate::document::{Fault, Located, Node, Origin};
use crate::error::Error;
use crate::solver_error::SolverError;
pub(crate) use bodies::Body;
use bodies::Patch;
pub(crate) use domain::Domain;
pub(crate) use goal::Goal;
pub(crate) use item::Identity;
use item::{Item, Scope};
pub(crate) use output::{Line, Output};
pub(crate) use shapes::Kind;
use shapes::Space;
pub(crate) use solve::{Method, Solve};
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
    Plane(Box<Case<2>>),
    Solid(Box<Case<3>>),
}

pub(crate) struct Case<const D: usize> {
    /// That of its file.
    pub(crate) name: String,
    pub(crate) problem: Problem<D>,
    pub(crate) density: f64,
    pub(crate) gravity: Point<D>,
    pub(crate) domain: Domain<D>,
    pub(crate) bodies: Vec<Body<D>>,
    pub(crate) patches: Vec<Patch<D>>,
    pub(crate) solve: Solve,
    pub(crate) output: Output<D>,
    pub(crate) identity: Identity,
    origins: BTreeMap<String, Origin>,
    file: Origin,
}

impl AnyCase {
    /// Reads a file, with the changes of `--set`.
    pub(crate) fn read(path: &Path, changes: &[String]) -> Result<Self, Error> {
        let text = flow_io::read_text(path).map_err(Error::Read)?;
        let mut root = Node::parse(path.display().to_string(), text)?;
        changes.iter().try_for_each(|change| root.set(change))?;
        let scope = Scope::new(path);
        let root = Item::root(&root, &scope).table(keys::CASE)?;
        root.optional("constants", Item::define_constants)?;
        Ok(match root.required("domain")?.table(keys::DOMAIN)?.get("z") {
            None => Self::Plane(Box::new(Case::read(&root, &scope, &shapes::PLANE)?)),
            Some(_) => Self::Solid(Box::new(Case::read(&root, &scope, &shapes::SOLID)?)),
        })
    }
}

impl<const D: usize> Case<D> {
    fn read(root: &Table, scope: &Scope, space: &Space<D>) -> Result<Self, Located> {
        let solve = Solve::read(root)?;
        let domain = Domain::read(&root.required("domain")?)?;
        let (problem, density, gravity) = physics::read(root, &domain, &solve)?;
        let bodies = bodies::read_bodies(root, space, &domain, density, solve.goal)?;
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
            patches,
            solve,
            output,
            identity,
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

    /// Sets `domain.refinement`.
    pub(crate) fn refine(&mut self, refinement: f64) {
        self.domain.refinement = refinement;
        self.identity.insert("domain.refinement".to_owned(), format!("{refinement:?}"));
    }

    /// An error that shows a key, such as `body[0]`, or else the nearest table that holds it.
    pub(crate) fn refuse(&self, key: &str, reason: impl Into<SolverError>) -> Error {
        let mut holders =
            std::iter::successors(Some(key), |key| Some(&key[..key.rfind(['.', '['])?]));
        let origin = holders.find_map(|key| self.origins.get(key)).unwrap_or(&self.file);
        origin.locate(Fault::refused(reason)).into()
    }
}
