//! Table 4.1: the primary vortices, on the paper's grids and in the limit.

use grid_core::{Field, Flow};
use opsplit_adi::Options;
use rayon::prelude::*;
use validate::{Bound, Check, Norms, Refinement, Tolerance};

use super::cavity::{Cavity, primary_vortices};
use super::{figure_4_2, poisson};
use crate::study::{
    Cell, Chart, Depth, Figure, Findings, StudyError, Table, claimed_order, near_order,
};

const COLUMNS: [&str; 6] = ["psi min", "x min", "y min", "psi max", "x max", "y max"];
const PSI_MIN: usize = 0;
const PSI_MAX: usize = 3;

/// The "present" rows for each Reynolds number: 1/h = 256, 1/h = 512, and R256.
const PRINTED: [(u32, [[&str; 6]; 3]); 3] = [
    (
        1000,
        [
            ["-0.114547", "0.5309", "1.5791", "0.012763", "0.3423", "0.8373"],
            ["-0.117095", "0.5302", "1.5794", "0.013119", "0.3423", "0.8378"],
            ["-0.117945", "0.5299", "1.5795", "0.013330", "0.3424", "0.8379"],
        ],
    ),
    (
        3200,
        [
            ["-0.113984", "0.5183", "1.5625", "0.017716", "0.4489", "0.6829"],
            ["-0.118552", "0.5177", "1.5643", "0.018580", "0.4505", "0.6857"],
            ["-0.120075", "0.5175", "1.5648", "0.018869", "0.4510", "0.6866"],
        ],
    ),
    (
        5000,
        [
            ["-0.112407", "0.5161", "1.5608", "0.019258", "0.4644", "0.6568"],
            ["-0.118051", "0.5155", "1.5634", "0.020347", "0.4652", "0.6628"],
            ["-0.119933", "0.5153", "1.5642", "0.020712", "0.4655", "0.6646"],
        ],
    ),
];
/// The table's rows from other authors at Re 1000: ψ max of Goyon, and of Bruneau and Jouron.
const OTHERS_PSI_MAX: [f64; 2] = [0.0132, 0.0148];
const BRUNEAU_PSI_MIN: f64 = -0.1169;

const CHOSEN_PSI: &str = "the paper does not say how it finds ψ, and with its corners the ways differ by \
                          O(h); we solve the five-point Δψ = u_y − v_x, which fits best";
const MISPRINT: &str = "0.013119 is a misprint for 0.013188: the paper's own R256 row follows only \
                        from the latter";
const FIRST_ORDER: &str = "the R256 rows assume second order, but (4.6) lets half a cell of the \
                           lid's flux through the side walls, which is a first-order error";

/// One Reynolds number on three grids, with either treatment of the corners.
struct Case {
    reynolds: u32,
    cells: [usize; 3],
    paper: [Refinement; 6],
    sealed: [Refinement; 6],
    finest_flow: Flow<2>,
    finest_psi: Field<2>,
}

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let (printed, cells) = depth.pick((&PRINTED[..1], [64, 128, 256]), (&PRINTED, [128, 256, 512]));
    let cases = printed.par_iter().map(|&(reynolds, _)| Case::solve(reynolds, cells));
    let cases = cases.collect::<Result<Vec<_>, _>>()?;

    let header = ["Re, 1/h"].into_iter().chain(COLUMNS);
    let mut table = Table::new(
        "Table 4.1, with our second-order limits. Our multigrid reaches the paper's steady states",
        header,
    );
    for (case, (_, rows)) in cases.iter().zip(printed) {
        case.push_rows(rows, &mut table);
    }
    let mut claims: Vec<_> = cases.iter().flat_map(Case::convergence_checks).collect();
    if depth == Depth::Full {
        claims.extend(comparisons(cases[0].richardson()));
    }
    claims.push(same_steady_state()?);
    let flows: Vec<_> =
        cases.iter().map(|case| (case.reynolds, &case.finest_flow, &case.finest_psi)).collect();
    let convergence = Figure::of_charts(
        "Distance of psi min from its limit. The paper's corners are first order.",
        cases.iter().map(Case::convergence_chart),
    );
    Ok(Findings {
        tables: vec![table, Table::of_checks("Convergence, and claims of the text", claims)],
        figures: figure_4_2::figures(&flows).into_iter().chain([convergence]).collect(),
    })
}

impl Case {
    fn solve(reynolds: u32, cells: [usize; 3]) -> Result<Self, StudyError> {
        let cavities = cells.map(|cells| Cavity::uniform(reynolds, cells));
        let (flows, sealed) = rayon::join(
            || cavities.iter().map(|cavity| cavity.as_in_paper()).collect::<Result<Vec<_>, _>>(),
            || {
                let vortices =
                    |cavity: &Cavity| primary_vortices(&cavity.with_sealed_corners()?.vortices());
                cavities.iter().map(vortices).collect::<Result<Vec<_>, _>>()
            },
        );
        let mut flows = flows?;
        let mut psi = flows.iter().map(poisson::stream_function).collect::<Result<Vec<_>, _>>()?;
        let paper = psi
            .iter()
            .map(|psi| primary_vortices(&psi.extrema()))
            .collect::<Result<Vec<_>, _>>()?;
        let columns = |rows: Vec<[f64; 6]>| {
            let spacings = cells.map(|cells| 1.0 / cells as f64);
            std::array::from_fn(|k| {
                spacings.into_iter().zip(rows.iter().map(|row| row[k])).collect()
            })
        };
        let (paper, sealed) = (columns(paper), columns(sealed?));
        Ok(Self {
            reynolds,
            cells,
            paper,
            sealed,
            finest_flow: flows.swap_remove(2),
            finest_psi: psi.swap_remove(2),
        })
    }

    /// The paper's extrapolation from its two finest grids.
    fn richardson(&self) -> [f64; 6] {
        self.paper.each_ref().map(|column| column.extrapolate(&[2.0]))
    }

    fn limits(&self) -> [f64; 6] {
        self.sealed.each_ref().map(|column| column.extrapolate(&[2.0, 3.0]))
    }

    fn push_rows(&self, printed: &[[&str; 6]; 3], table: &mut Table) {
        for (cells, printed) in [256, 512].into_iter().zip(printed) {
            if let Some(grid) = self.cells.iter().position(|&solved| solved == cells) {
                let measured = self.paper.each_ref().map(|column| column.samples()[grid].1);
                self.push_row(table, &cells.to_string(), printed, measured, [1e-6, 1e-4]);
            }
        }
        // The paper extrapolated its rounded values, which widens the tolerance.
        if self.cells[2] == 512 {
            self.push_row(table, "R256", &printed[2], self.richardson(), [3e-6, 3e-4]);
        }
        let digits = |k: usize| if is_psi(k) { 5 } else { 3 };
        let limits = self.limits().into_iter().enumerate();
        let limits = limits.map(|(k, limit)| Cell::text(format!("{limit:.*}", digits(k))));
        table.push_labelled(format!("{}, limit", self.reynolds), limits);
    }

    fn push_row(
        &self,
        table: &mut Table,
        grid: &str,
        printed: &[&str; 6],
        measured: [f64; 6],
        [psi, position]: [f64; 2],
    ) {
        let check = |k: usize| {
            let name = format!("Re {}, 1/h {grid}, {}", self.reynolds, COLUMNS[k]);
            let tolerance = Tolerance::Absolute(if is_psi(k) { psi } else { position });
            let check = Check::figure(name, printed[k], measured[k], tolerance);
            match printed[k] {
                "0.013119" => check.or_misprint_for(0.013188, MISPRINT),
                _ => check.after_choosing(CHOSEN_PSI),
            }
        };
        table.push_labelled(format!("{}, {grid}", self.reynolds), (0..6).map(check));
    }

    fn convergence_checks(&self) -> Vec<Check> {
        let name = |what: &str| format!("Re {}, {what}", self.reynolds);
        let [paper, sealed] =
            [&self.paper, &self.sealed].map(|c| c[PSI_MIN].order_of_differences());
        // Two discretisations and two stream functions must share their limit.
        let limits_agree = |k: usize| {
            let name = name(&format!("{} limit, paper's corners over ours", COLUMNS[k]));
            let ratio = self.paper[k].extrapolate(&[1.0, 2.0]) / self.limits()[k];
            Check::own(name, ratio, Bound::Near(1.0, Tolerance::Relative(5e-3)))
        };
        vec![
            claimed_order(format!("Table 4.1, {}", name("psi min")), 2, paper, near_order(2.0))
                .or_differs(near_order(1.0), FIRST_ORDER),
            Check::own(name("order of psi min with our corners"), sealed, Bound::AtLeast(1.9)),
            limits_agree(PSI_MIN),
            limits_agree(PSI_MAX),
        ]
    }

    fn convergence_chart(&self) -> Chart {
        let limit = self.limits()[PSI_MIN];
        let errors = |columns: &[Refinement; 6]| -> Vec<_> {
            columns[PSI_MIN].samples().iter().map(|&(h, psi)| (h, (psi - limit).abs())).collect()
        };
        Chart::log_log(format!("Re {}", self.reynolds), "h", "error in psi min")
            .with("paper's corners", errors(&self.paper))
            .with("our corners", errors(&self.sealed))
            .with_slope(1)
    }
}

fn is_psi(column: usize) -> bool {
    column == PSI_MIN || column == PSI_MAX
}

/// The text's comparison of its R256 row at Re 1000 with other authors.
fn comparisons(ours: [f64; 6]) -> [Check; 3] {
    let claim = |name: &str, other: f64, column: usize, bound, claimed| {
        let percent = 100.0 * (other / ours[column] - 1.0).abs();
        let name = format!("Re 1000, {} against {name}, % of ours", COLUMNS[column]);
        Check::claim(name, percent, bound).stating(claimed).after_choosing(CHOSEN_PSI)
    };
    let ([goyon, bruneau], close) = (OTHERS_PSI_MAX, Bound::AtMost(1.0));
    [
        // The same sentence calls 1 % close.
        claim("Bruneau and Jouron", BRUNEAU_PSI_MIN, PSI_MIN, close, "good agreement"),
        claim("Goyon", goyon, PSI_MAX, close, "under about 1"),
        claim("Bruneau and Jouron", bruneau, PSI_MAX, Bound::AtLeast(10.0), "over 10"),
    ]
}

/// The paper's own iteration would take a quarter of an hour over the table, so it is run on a
/// coarser grid, to show that both end in one state.
fn same_steady_state() -> Result<Check, StudyError> {
    let cavity = Cavity::uniform(1000, 64);
    let flows = [cavity.solver(Options::paper())?.solve()?, cavity.as_in_paper()?];
    let [plain, multigrid] =
        [poisson::stream_function(&flows[0])?, poisson::stream_function(&flows[1])?];
    let gaps = plain.points().zip(multigrid.points()).map(|(a, b)| a.1 - b.1);
    let name = "Re 1000, 1/h 64, psi by the paper's iteration less that by multigrid";
    // A hundredth of the table's last digit.
    Ok(Check::own(name, Norms::of(gaps).max, Bound::AtMost(1e-8)))
}
