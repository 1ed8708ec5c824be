//! The folder of results. It lists what we wrote there, so that nothing else is ever replaced.

use std::collections::BTreeSet;
use std::fs::{self, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Component, Path, PathBuf};

use serde::Serialize;

use super::file::{File, GRID_PREFIX, SERIES, STUDY_PREFIX};
use crate::error::{Error, Failure};

const LIST: &str = "lapwing-files.txt";
const HEADING: &str =
    "# The files that lapwing wrote here. --overwrite removes these, and no others.";

/// What to do about the results of an earlier run in a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Refuse them.
    Fresh,
    /// Remove them, and nothing else.
    Overwrite,
    /// Go on from their checkpoint.
    Resume,
}

/// A folder that has been looked at, and not yet changed.
pub(crate) struct Inspection {
    path: PathBuf,
    ours: BTreeSet<String>,
    /// Absent if earlier results are to be left alone.
    mode: Option<Mode>,
    /// The files to be written.
    files: Vec<String>,
    /// Held from now on, if the list exists.
    list: Option<List>,
}

/// The file that lists ours. It is read and written in order, so its position stays at its end.
struct List {
    file: fs::File,
    /// Some network file systems have no locks.
    is_locked: bool,
}

/// A folder that this run alone may write in.
pub(crate) struct Folder {
    path: PathBuf,
    ours: BTreeSet<String>,
    /// Kept by the first rank only.
    list: Option<List>,
}

impl Inspection {
    /// Refuses a folder in which the files cannot be written without loss.
    pub(crate) fn new(path: &Path, mode: Mode, files: &[File]) -> Result<Self, Error> {
        Ok(Self::of(path, Some(mode), files)?)
    }

    /// Likewise, for files that are added beside the results of a run.
    pub(crate) fn alongside(path: &Path, files: &[File]) -> Result<Self, Error> {
        Ok(Self::of(path, None, files)?)
    }

    fn of(path: &Path, mode: Option<Mode>, files: &[File]) -> Result<Self, Failure> {
        if path.exists() && !path.is_dir() {
            return Err(Failure::Foreign(path.to_owned()));
        }
        let list = path.join(LIST).exists().then(|| locked_list(path)).transpose()?;
        let text = list
            .as_ref()
            .map(|list| io::read_to_string(&list.file))
            .transpose()
            .map_err(|_| Failure::Foreign(path.join(LIST)))?;
        let text = text.unwrap_or_default();
        if !(text.starts_with(HEADING) || HEADING.starts_with(&text)) {
            return Err(Failure::Foreign(path.join(LIST)));
        }
        let ours: BTreeSet<_> =
            text.lines().skip(1).filter(|name| could_be_ours(name)).map(str::to_owned).collect();
        let is_of_run =
            |name: &&String| !name.starts_with(GRID_PREFIX) && !name.starts_with(STUDY_PREFIX);
        if mode == Some(Mode::Fresh)
            && ours.iter().filter(is_of_run).any(|name| path.join(name).exists())
        {
            return Err(Failure::HasResults(path.to_owned()));
        }
        let has_series = files.iter().any(|file| matches!(file, File::Series));
        let pieces =
            fs::read_dir(path.join(SERIES)).into_iter().flatten().flatten().filter(|_| has_series);
        let pieces = pieces
            .map(|entry| format!("{SERIES}/{}", entry.file_name().display()))
            .filter(|name| name.ends_with(".vts"));
        let series_folder = (has_series && !path.join(SERIES).is_dir()).then(|| SERIES.to_owned());
        // A checkpoint may have been copied here by itself. Reading it shows whether it is ours.
        let is_adopted =
            |name: &String| mode == Some(Mode::Resume) && *name == File::Checkpoint.name();
        let files: Vec<_> = files.iter().map(|file| file.name()).collect();
        let mut names = files.clone().into_iter().chain(pieces).chain(series_folder);
        let is_foreign = |name: &String| {
            let file = path.join(name);
            let is_ours = || stored_name(&file).is_some_and(|stored| ours.contains(&stored));
            !ours.contains(name) && !is_adopted(name) && is_present(&file) && !is_ours()
        };
        match names.find(is_foreign) {
            Some(name) => Err(Failure::Foreign(path.join(name))),
            None => Ok(Self { path: path.to_owned(), ours, mode, files, list }),
        }
    }

    /// Whether a run began here, and was killed before it had anything to go on from.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.ours.contains(&File::Checkpoint.name())
            && !self.path.join(File::Summary.name()).exists()
    }

    /// Makes the folder, clears it as the mode says, and lists the files as ours.
    pub(crate) fn take(self) -> Result<Folder, Error> {
        let Self { path, ours, mode, files, list } = self;
        fs::create_dir_all(&path).map_err(failure(&path))?;
        let is_new = list.is_none();
        let list = list.map_or_else(|| locked_list(&path), Ok)?;
        if is_new && list.file.metadata().map_err(failure(&path))?.len() > 0 {
            return Err(Failure::Busy(path).into());
        }
        let mut folder = Folder { path, ours, list: Some(list) };
        if mode == Some(Mode::Overwrite) {
            folder.ours.iter().try_for_each(|name| folder.remove(name))?;
            // It stays if the user has put something in it.
            let _ = fs::remove_dir(folder.path.join(SERIES));
            folder.ours.clear();
        }
        if let Some(List { file, .. }) = folder.list.as_mut().filter(|_| folder.ours.is_empty()) {
            file.set_len(0)
                .and_then(|()| file.rewind())
                .and_then(|()| writeln!(file, "{HEADING}"))
                .map_err(failure(&folder.path))?;
        }
        if mode == Some(Mode::Resume) {
            folder
                .ours
                .iter()
                .try_for_each(|name| remove(&flow_io::partial_path(folder.path.join(name))))?;
            // Those of another number of ranks would not be replaced.
            let is_stale = |name: &&String| name.ends_with(".npz") && !files.contains(name);
            folder.ours.iter().filter(is_stale).try_for_each(|name| folder.remove(name))?;
        }
        folder.record(files)?;
        Ok(folder)
    }
}

impl Folder {
    /// The folder that the first rank has taken, for another rank.
    pub(crate) fn shared(path: &Path) -> Self {
        Self { path: path.to_owned(), ours: BTreeSet::new(), list: None }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a second run could write here at the same time.
    pub(crate) fn lacks_lock(&self) -> bool {
        self.list.as_ref().is_some_and(|list| !list.is_locked)
    }

    pub(crate) fn path_of(&self, file: File) -> PathBuf {
        self.path.join(file.name())
    }

    /// Lists files as ours, before they are written.
    pub(crate) fn record(&mut self, names: impl IntoIterator<Item = String>) -> Result<(), Error> {
        let new: String = names
            .into_iter()
            .filter(|name| self.ours.insert(name.clone()))
            .map(|name| name + "\n")
            .collect();
        let written = self.list.iter_mut().try_for_each(|list| list.file.write_all(new.as_bytes()));
        Ok(written.map_err(failure(&self.path))?)
    }

    pub(crate) fn write_json(&self, file: File, contents: &impl Serialize) -> Result<(), Error> {
        Ok(flow_io::write_atomically(self.path_of(file), |out| {
            serde_json::to_writer_pretty(&mut *out, contents)?;
            writeln!(out)
        })?)
    }

    /// Removes those of the files that we wrote.
    pub(crate) fn remove_own(&self, files: &[File]) -> Result<(), Error> {
        let names = files.iter().map(|file| file.name());
        names.filter(|name| self.ours.contains(name)).try_for_each(|name| self.remove(&name))
    }

    /// Removes the list of a cleared folder, and the folder too unless the user has something in it.
    pub(crate) fn leave(self) {
        drop(self.list);
        let _ = fs::remove_file(self.path.join(LIST)).and_then(|()| fs::remove_dir(&self.path));
    }

    pub(crate) fn remove(&self, name: &str) -> Result<(), Error> {
        let path = self.path.join(name);
        remove(&flow_io::partial_path(&path)).and_then(|()| remove(&path))
    }
}

/// The lock ends with the process, however that ends.
fn locked_list(folder: &Path) -> Result<List, Failure> {
    let (path, mut options) = (folder.join(LIST), fs::File::options());
    // Not to append, as Windows would then refuse to shorten it.
    let file = options.read(true).write(true).create(true).truncate(false).open(&path);
    let file = file.map_err(failure(folder))?;
    match file.try_lock() {
        Ok(()) => Ok(List { file, is_locked: true }),
        Err(TryLockError::WouldBlock) => Err(Failure::Busy(folder.to_owned())),
        Err(TryLockError::Error(error)) if flow_io::is_unsupported(&error) => {
            Ok(List { file, is_locked: false })
        }
        Err(TryLockError::Error(source)) => Err(Failure::Lock { path, source }),
    }
}

/// An edited list must not lead out of the folder.
fn could_be_ours(name: &str) -> bool {
    let parts: Vec<_> = Path::new(name).components().collect();
    match parts[..] {
        [Component::Normal(_)] => true,
        [Component::Normal(folder), Component::Normal(_)] => folder == SERIES,
        _ => false,
    }
}

/// The name that a file really has, where names that differ in letter case are one file.
fn stored_name(path: &Path) -> Option<String> {
    let real = path.canonicalize().ok().filter(|_| !path.is_symlink())?;
    Some(real.file_name()?.to_str()?.to_owned())
}

/// Even as a broken link.
fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn remove(path: &Path) -> Result<(), Error> {
    if is_present(path) { Ok(fs::remove_file(path).map_err(failure(path))?) } else { Ok(()) }
}

fn failure(path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |source| Failure::Folder { path: path.to_owned(), source }
}
