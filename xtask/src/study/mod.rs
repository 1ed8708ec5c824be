//! What a study is, and what it finds.

mod orders;
mod plot;
mod table;

use std::error::Error;

pub use flow_io::plot::{Chart, Map, Scale, Stroke};
pub(crate) use orders::{RATE_MARGIN, claimed_order, last_order, near_order, tabulate_orders};
pub use plot::{Figure, Panel};
pub(crate) use table::reported;
pub use table::{Cell, Table};
use validate::Check;

/// Why a study could not finish. It then counts as one failed check.
pub type StudyError = Box<dyn Error + Send + Sync>;

/// One table, figure or claim of a paper, or one published benchmark.
#[derive(Clone, Copy, Debug)]
pub struct Study {
    /// The paper's first author or `benchmark`, a slash, and a name.
    pub id: &'static str,
    /// What it shows.
    pub title: &'static str,
    /// Computes it.
    pub run: fn(Depth) -> Result<Findings, StudyError>,
}

impl Study {
    /// The part of the id before the slash.
    pub(crate) fn source(&self) -> &'static str {
        self.id.split('/').next().unwrap_or(self.id)
    }

    pub(crate) fn is_benchmark(&self) -> bool {
        self.source() == "benchmark"
    }
}

/// How far a study refines its grids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// The coarser grids only.
    Quick,
    /// The paper's own grids.
    Full,
}

impl Depth {
    pub(crate) fn pick<T>(self, quick: T, full: T) -> T {
        if self == Self::Quick { quick } else { full }
    }
}

/// What a study found. Every check stands in a table, so none can go unseen.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// For the terminal and the report.
    pub tables: Vec<Table>,
    /// For the report.
    pub figures: Vec<Figure>,
}

impl Findings {
    pub(crate) fn of(tables: impl IntoIterator<Item = Table>) -> Self {
        Self { tables: tables.into_iter().collect(), figures: Vec::new() }
    }

    /// Adds a figure, with these charts side by side.
    pub(crate) fn with_charts(
        mut self,
        caption: &str,
        charts: impl IntoIterator<Item = Chart>,
    ) -> Self {
        self.figures.push(Figure::of_charts(caption, charts));
        self
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = &Check> {
        self.tables.iter().flat_map(Table::checks)
    }
}

impl FromIterator<(Table, Figure)> for Findings {
    fn from_iter<I: IntoIterator<Item = (Table, Figure)>>(parts: I) -> Self {
        let (tables, figures) = parts.into_iter().unzip();
        Self { tables, figures }
    }
}
