//! Where a program begins: a case as it was written, and what can be done with it.

mod check;
mod examples;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::case::AnyCase;
use crate::communicator::Communicator;
use crate::converge::{Plan, SolveGrid, Study, converge};
use crate::document::Node;
use crate::error::Error;
use crate::method;
use crate::output::folder::Mode;
use crate::run::{Simulation, Summary};
pub use check::Check;
pub use examples::{example, examples};

/// The keys of a case file. Their values are checked when the case is used, so that several may be
/// [set](Self::set) in any order.
#[derive(Clone, Debug)]
pub struct Case {
    document: Node,
    /// It names the case, and the files of outlines are sought beside it.
    path: PathBuf,
    folder: Option<(PathBuf, Mode)>,
    comm: Communicator,
}

impl Case {
    /// A case from its TOML. The paths in it are relative to the working directory.
    ///
    /// # Errors
    /// If the text is not TOML.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::new(Path::new("case"), text.to_owned())
    }

    /// A case from its file.
    ///
    /// # Errors
    /// If the file cannot be read, or is not TOML.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(path.as_ref(), flow_io::read_text(path.as_ref())?)
    }

    fn new(path: &Path, text: String) -> Result<Self, Error> {
        let document = Node::parse(path.display().to_string(), text)?;
        Ok(Self { document, path: path.to_owned(), folder: None, comm: Communicator::default() })
    }

    /// Changes or adds a key, as `--set` does: `fluid.viscosity`, `body[0].radius`, or the name of a
    /// constant. The value is TOML, such as `0.01` or `"[1, 0]"`, or else a word or a formula.
    ///
    /// # Errors
    /// If the case has no such body, item or constant, or the value is broken TOML. The case is then
    /// unchanged.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<&mut Self, Error> {
        self.document = self.document.with(key, &value.to_string())?;
        Ok(self)
    }

    /// Makes it write the command's files and checkpoints into a folder. Without one, nothing is
    /// written.
    pub fn with_folder(self, path: impl Into<PathBuf>, mode: Mode) -> Self {
        Self { folder: Some((path.into(), mode)), ..self }
    }

    /// Distributes it among ranks. Each must then make the same calls, in the same order.
    pub fn with_communicator(self, comm: Communicator) -> Self {
        Self { comm, ..self }
    }

    /// Validates it, builds its grids and estimates its memory. With a folder, draws the grids too.
    ///
    /// # Errors
    /// If the case is wrong or too large, or a picture cannot be written.
    pub fn check(&self) -> Result<Check, Error> {
        self.comm.require_one_rank("a check")?;
        let folder = self.folder().map(|folder| folder.0);
        match self.parse()? {
            AnyCase::Plane(case) => check::check(&case, method::plane, folder),
            AnyCase::Solid(case) => check::check(&case, method::solid, folder),
        }
    }

    /// Builds its grids and its solver, ready for the first step or, under [`Mode::Resume`], the next.
    ///
    /// # Errors
    /// If the case is wrong or too large, or its folder cannot be used in that mode.
    pub fn start(&self) -> Result<Simulation, Error> {
        match self.parse()? {
            AnyCase::Plane(case) => Simulation::start(case, method::plane, None, self.folder()),
            AnyCase::Solid(case) => Simulation::start(case, method::solid, None, self.folder()),
        }
    }

    /// Solves it on ever finer grids, and gives each probe value and force an error bar.
    ///
    /// `solve` runs each grid, and sees the study so far once that has three: the plainest is
    /// `|simulation, _| simulation.run()`. There is no study if it leaves a run unfinished.
    ///
    /// # Errors
    /// As for [`Self::start`] and `solve`, or if the plan is out of range or there is nothing to
    /// measure. A missed target is told by [`Study::check_target`].
    pub fn converge(
        &self,
        plan: Plan,
        mut solve: impl FnMut(&mut Simulation, Option<&Study>) -> Result<Summary, Error>,
    ) -> Result<Option<Study>, Error> {
        self.study(plan, &mut solve)
    }

    /// Not generic, so that callers do not compile it again.
    fn study(&self, plan: Plan, solve: SolveGrid) -> Result<Option<Study>, Error> {
        self.comm.require_one_rank("a convergence study")?;
        match self.parse()? {
            AnyCase::Plane(case) => converge(&case, method::plane, plan, self.folder(), solve),
            AnyCase::Solid(case) => converge(&case, method::solid, plan, self.folder(), solve),
        }
    }

    fn parse(&self) -> Result<AnyCase, Error> {
        let case = AnyCase::read(&self.document, &self.path, &self.comm);
        self.comm.agree(case.map_err(Error::from))
    }

    fn folder(&self) -> Option<(&Path, Mode)> {
        self.folder.as_ref().map(|(path, mode)| (path.as_path(), *mode))
    }
}
