//! The names of the files in a folder of results.

use flow_io::plot::{Plane, Quantity};

use super::table::History;
use crate::case::{Goal, ParsedCase};

/// The name of the `.pvd` file, and of the folder of its pieces.
pub(crate) const SERIES: &str = "flow";
/// The files of `check` and of `converge` begin so, and do not stand in the way of a run.
pub(crate) const GRID_PREFIX: &str = "grid";
pub(crate) const STUDY_PREFIX: &str = "convergence";

/// The folder for one grid of `converge`, counted from 1.
pub(crate) fn level_folder(number: usize) -> String {
    format!("level{number}")
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum File<'a> {
    Summary,
    Checkpoint,
    Series,
    Arrays,
    /// The pieces of one rank among several.
    RankArrays(usize),
    History(History),
    Line(&'a str),
    FlowPlot(Quantity, Plane),
    ForcePlot,
    ResidualPlot,
    Convergence,
    ConvergencePlot,
    Grid(Plane),
    /// A closer view of the body with this number, counted from 1.
    BodyGrid(usize),
}

pub(crate) const QUANTITIES: [(Quantity, &str); 3] = [
    (Quantity::Speed, "speed"),
    (Quantity::Pressure, "pressure"),
    (Quantity::Vorticity, "vorticity"),
];

pub(crate) fn planes<const D: usize>() -> &'static [Plane] {
    if D == 2 { &[Plane::Xy] } else { &[Plane::Xy, Plane::Xz, Plane::Yz] }
}

/// Those in which a case has something to record.
pub(crate) fn histories<const D: usize>(case: &ParsedCase<D>) -> impl Iterator<Item = History> {
    History::ALL.into_iter().filter(|history| match history {
        History::Residuals => true,
        History::Probes => !case.output.probes.is_empty(),
        History::Forces => !case.bodies.is_empty(),
        History::Trajectories => case.has_moving_bodies(),
    })
}

impl<'a> File<'a> {
    /// All that a run will write, but for the pieces of its series.
    pub(crate) fn of_run<const D: usize>(case: &'a ParsedCase<D>) -> Vec<Self> {
        let (output, has_bodies) = (&case.output, !case.bodies.is_empty());
        let ranks = &case.comm;
        let partitions = 0..if output.has_fields && !ranks.is_alone() { ranks.count() } else { 0 };
        let optional = [
            (output.has_fields, Self::Series),
            (output.has_fields && ranks.is_alone(), Self::Arrays),
            (output.has_plots && has_bodies && case.solve.goal != Goal::Steady, Self::ForcePlot),
            (output.has_plots, Self::ResidualPlot),
        ];
        let planes = planes::<D>().iter().filter(|_| output.has_plots);
        [Self::Summary, Self::Checkpoint]
            .into_iter()
            .chain(histories(case).map(Self::History))
            .chain(optional.into_iter().filter(|file| file.0).map(|file| file.1))
            .chain(partitions.map(Self::RankArrays))
            .chain(output.lines.iter().map(|line| Self::Line(&line.name)))
            .chain(
                planes.flat_map(|&plane| {
                    QUANTITIES.map(|quantity| Self::FlowPlot(quantity.0, plane))
                }),
            )
            .collect()
    }

    pub(crate) fn name(self) -> String {
        let suffix = |plane: Plane| match plane {
            Plane::Xy => "",
            Plane::Xz => "_xz",
            Plane::Yz => "_yz",
        };
        match self {
            Self::Summary => "summary.json".to_owned(),
            Self::Checkpoint => "checkpoint".to_owned(),
            Self::Series => format!("{SERIES}.pvd"),
            Self::Arrays => format!("{SERIES}.npz"),
            Self::RankArrays(rank) => format!("{SERIES}_{rank}.npz"),
            Self::History(history) => format!("{}.csv", history.name()),
            Self::Line(name) => format!("line_{}.csv", harmless(name)),
            Self::FlowPlot(quantity, plane) => {
                let word =
                    QUANTITIES.iter().find(|pair| pair.0 == quantity).map_or("", |pair| pair.1);
                format!("{word}{}.png", suffix(plane))
            }
            Self::ForcePlot => "forces.png".to_owned(),
            Self::ResidualPlot => "residuals.png".to_owned(),
            Self::Convergence => format!("{STUDY_PREFIX}.json"),
            Self::ConvergencePlot => format!("{STUDY_PREFIX}.png"),
            Self::Grid(plane) => format!("{GRID_PREFIX}{}.png", suffix(plane)),
            Self::BodyGrid(number) => format!("{GRID_PREFIX}_body{number}.png"),
        }
    }
}

/// Writes what any file system would misread as `%` and its code. No two names become the same.
fn harmless(name: &str) -> String {
    let coded = |sign: char| {
        if r#"/\:*?"<>|%"#.contains(sign) {
            format!("%{:02X}", u32::from(sign))
        } else {
            sign.into()
        }
    };
    name.chars().map(coded).collect()
}
