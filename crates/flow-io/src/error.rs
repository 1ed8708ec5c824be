//! What can go wrong.

use std::io;
use std::path::PathBuf;

use grid_core::Point;

/// The largest text file that is read.
pub(crate) const MAX_TEXT_BYTES: u64 = 16 << 20;

/// Why a file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused a write. An earlier file of that name is still whole.
    #[error("cannot write {}: {source}; {}", path.display(), remedy(source))]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The system refused a read.
    #[error("cannot read {}: {source}; check the path and its permissions", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A text file is over 16 MiB.
    #[error("{} is over the limit of {} MiB: check that it is the right file", path.display(), MAX_TEXT_BYTES >> 20)]
    #[non_exhaustive]
    TooLarge {
        /// The file.
        path: PathBuf,
    },
    /// A file holds something other than text.
    #[error("{} is not plain text: save it as text, in UTF-8", path.display())]
    #[non_exhaustive]
    NotText {
        /// The file.
        path: PathBuf,
    },
    /// A line of an outline file makes no sense.
    #[error("{}:{line}: {fault}, in {text:?}", path.display())]
    #[non_exhaustive]
    Outline {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// The start of that line.
        text: String,
        /// What is wrong.
        fault: OutlineFault,
    },
    /// An outline file has too few points.
    #[error("{} has {found} points: give at least 3, each as x and y on a line of its own", path.display())]
    #[non_exhaustive]
    TooFewPoints {
        /// The file.
        path: PathBuf,
        /// The points in it.
        found: usize,
    },
    /// A drawing or a mask cannot be used.
    #[error("{}{}: {fault}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Shape {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1, if one is to blame.
        line: Option<usize>,
        /// What is wrong.
        fault: ShapeFault,
    },
    /// A checkpoint cannot be used.
    #[error("{} {fault}", path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        fault: CheckpointFault,
    },
}

/// What is wrong with a line of an outline file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutlineFault {
    /// It is not two finite numbers.
    #[error("expected a point like the others, of two finite numbers; put # before a remark")]
    NotAPoint,
    /// Nothing tells which of its numbers are x and y.
    #[error(
        "there are {0} numbers where x and y need 2; add a header that names the columns x and y"
    )]
    Columns(usize),
    /// The counts at the head of a Lednicer file are not those of its points.
    #[error(
        "these counts of upper and lower points do not add up to the {0} that follow; correct them"
    )]
    Counts(usize),
    /// A number in brackets may be an estimate or a negative number.
    #[error(
        "brackets may mark an estimate or a negative number, and the points beside this do not tell which; write it with its sign, and without brackets"
    )]
    Brackets,
    /// Its unit is not that of the lines before it.
    #[error("the unit changes here; give all points in one unit")]
    Units,
    /// Its headings give the columns different units.
    #[error("one column is in {0} and another in {1}; give all columns in one unit")]
    ColumnUnits(&'static str, &'static str),
    /// Its headings name something other than coordinates.
    #[error(
        "these headings name other quantities than coordinates; work out the points of the outline, and give them as x and y"
    )]
    Quantities,
    /// It parts points that are not closed loops.
    #[error(
        "this line stands among the points, and not between closed loops; put # before a remark, or end each loop with its first point"
    )]
    Interruption,
}

/// What is wrong with a drawing or a mask.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeFault {
    /// The file is of a kind that is not read, or holds something that is not.
    #[error("{what} is not read: {remedy}")]
    #[non_exhaustive]
    Unsupported {
        /// Its name.
        what: String,
        /// What to do instead.
        remedy: &'static str,
    },
    /// The file breaks the rules of its format.
    #[error("{0}: correct that, or export the file again")]
    Malformed(String),
    /// The file is beyond a limit of size, nesting or expansion.
    #[error(
        "there are over {most} {what}, which is the limit: simplify the shape, or save it alone"
    )]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        what: &'static str,
        /// The most that is read.
        most: usize,
    },
    /// Loose segments do not close.
    #[error(
        "the outline is open at ({:.6}, {:.6}), with a gap of {gap:.3e} to the nearest loose end, and only gaps up to {tolerance:.1e} are closed: join the ends, or delete or hide the stray line",
        position[0],
        position[1]
    )]
    #[non_exhaustive]
    Open {
        /// A loose end, in the coordinates of the drawing.
        position: Point<2>,
        /// The distance to the next.
        gap: f64,
        /// The widest gap that is closed.
        tolerance: f64,
    },
    /// Loose segments can be joined in more ways than one.
    #[error(
        "{ends} lines meet at ({:.6}, {:.6}), so the outline is ambiguous: delete or hide those that do not bound the shape, or join each loop into one closed line",
        position[0],
        position[1]
    )]
    #[non_exhaustive]
    Branch {
        /// Where they meet, in the coordinates of the drawing.
        position: Point<2>,
        /// How many meet.
        ends: usize,
    },
    /// Nothing in the file encloses an area.
    #[error(
        "nothing visible encloses an area{0}: draw the shape in a dark fill, or as closed lines"
    )]
    Empty(String),
    /// One loop was asked for.
    #[error("there are {0} loops where one is expected: keep one, or read the file as a drawing")]
    SeveralLoops(usize),
    /// A curve cannot be made.
    #[error(transparent)]
    Geometry(#[from] geometry::Error),
}

/// What is wrong with a checkpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointFault {
    /// It is some other kind of file.
    #[error("is not a checkpoint, or is damaged at its start: restore a copy, or start again")]
    Foreign,
    /// A later release wrote it.
    #[error("has format {0}, which is newer than this program: update the program")]
    Newer(u64),
    /// Its length or its checksum is wrong.
    #[error("is damaged, as its length or checksum is wrong: restore a copy, or start again")]
    Damaged,
}

fn remedy(source: &io::Error) -> &'static str {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    match source.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => "free some disk space, or write elsewhere",
        _ if crate::system::is_held_open(source) => {
            "close any program that has it open, and check its permissions"
        }
        _ => "check the folder and its permissions",
    }
}
