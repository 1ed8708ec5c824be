//! How each method's cost changes with the threads and with the grid.

use super::ours::{Case, NO_FILES};
use super::page::{Page, brief};
use super::process::Cost;
use crate::study::StudyError;

const UNIFORM: &str = "domain.stretch={ x = 1, y = 1 }";

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Solve,
    Step,
}

#[derive(Clone, Copy)]
enum Size {
    Usual,
    Tenfold,
    Million,
}

struct Work {
    name: &'static str,
    example: &'static str,
    changes: &'static [&'static str],
    unit: Unit,
    /// The keys that give each [`Size`] of grid.
    sizes: [&'static [&'static str]; 3],
}

const SQUARES: [&[&str]; 3] =
    [&["domain.cells=256"], &["domain.cells=810"], &["domain.cells=1024"]];

const WORKS: [Work; 7] = [
    Work {
        name: "`opsplit-adi`: cavity, Re 1000",
        example: "cavity",
        changes: &["solve.method=opsplit-adi"],
        unit: Unit::Solve,
        sizes: SQUARES,
    },
    Work {
        name: "`ppe-multigrid`: cavity, Re 100",
        example: "cavity",
        changes: &["solve.method=ppe-multigrid", "Re=100", UNIFORM],
        unit: Unit::Solve,
        sizes: SQUARES,
    },
    Work {
        name: "`stokes-sor`: cavity",
        example: "cavity",
        changes: &["solve.method=stokes-sor", "solve.equations=stokes", UNIFORM],
        unit: Unit::Solve,
        sizes: SQUARES,
    },
    Work {
        name: "`splitstep`: DFG 2D-2, each step",
        example: "cylinder",
        changes: &[],
        unit: Unit::Step,
        sizes: [
            &["solve.end_time=2"],
            &["domain.spacing=0.0021", "solve.end_time=0.2"],
            &["domain.spacing=0.00093", "solve.end_time=0.01"],
        ],
    },
    Work {
        name: "`splitstep`: DFG 3D-1Z, each step",
        example: "dfg-3d1z",
        changes: &["solve.order=2"],
        unit: Unit::Step,
        sizes: [
            &["solve.end_time=0.5"],
            &["domain.spacing=H/71", "solve.end_time=0.1"],
            &["domain.spacing=H/71", "solve.end_time=0.1"],
        ],
    },
    Work {
        name: "`splitstep`, steady: DFG 2D-1",
        example: "dfg-2d1",
        changes: &["solve.order=2"],
        unit: Unit::Solve,
        sizes: [&[], &["domain.spacing=0.00145"], &["domain.spacing=0.00067"]],
    },
    Work {
        name: "`splitstep`, steady: DFG 3D-1Z",
        example: "dfg-3d1z",
        changes: &["solve.order=2"],
        unit: Unit::Solve,
        sizes: [&[], &["domain.spacing=H/71"], &["domain.spacing=H/71"]],
    },
];

impl Work {
    /// The best of each of two runs, which take turns, since a shared machine's speed drifts.
    fn compare(&self, runs: [(Size, usize); 2]) -> Result<[(usize, Cost); 2], StudyError> {
        let mut best = [self.measure(runs[0])?, self.measure(runs[1])?];
        for ((_, best), run) in best.iter_mut().zip(runs) {
            *best = best.faster(self.measure(run)?.1);
        }
        Ok(best)
    }

    /// The points, and the cost of a unit on so many threads.
    fn measure(&self, (size, threads): (Size, usize)) -> Result<(usize, Cost), StudyError> {
        let changes = [&NO_FILES, self.changes, self.sizes[size as usize]].concat();
        let (cost, summary) = Case::new(self.example, &changes)?.time(threads)?;
        let units = if self.unit == Unit::Step { summary.steps } else { 1 };
        Ok((summary.points, Cost { seconds: cost.seconds / units as f64, ..cost }))
    }
}

pub(super) fn threads() -> Result<Page, StudyError> {
    let row = |work: &Work| {
        let [(points, one), (_, two)] = work.compare([(Size::Million, 1), (Size::Million, 2)])?;
        let figures = [one.seconds, two.seconds, one.seconds / two.seconds].map(brief);
        Ok([work.name.into(), points.to_string()].into_iter().chain(figures).collect())
    };
    let mut page = Page::new("Two threads against one");
    let rows = WORKS.iter().map(row).collect::<Result<Vec<_>, StudyError>>()?;
    page.table(&["Work", "Points", "Seconds on one", "On two", "Times as fast"], &rows);
    Ok(page)
}

pub(super) fn growth() -> Result<Page, StudyError> {
    let row = |work: &Work| {
        let runs = work.compare([(Size::Usual, 1), (Size::Tenfold, 1)])?;
        let times = runs.map(|(points, cost)| 1e6 * cost.seconds / points as f64);
        let bytes = runs.map(|(points, cost)| cost.bytes / points as f64);
        let growth = |[a, b]: [f64; 2]| [format!("{} to {}", brief(a), brief(b)), brief(b / a)];
        let points = format!("{} to {}", runs[0].0, runs[1].0);
        Ok([[work.name.into(), points], growth(times), growth(bytes)].concat())
    };
    let mut page = Page::new("The cost for each point, on ten times the points");
    let rows = WORKS.iter().map(row).collect::<Result<Vec<_>, StudyError>>()?;
    page.table(&["Work", "Points", "Microseconds", "Growth", "Peak bytes", "Growth"], &rows);
    Ok(page)
}
