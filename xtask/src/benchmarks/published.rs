//! The field's standard flows, and their published figures. Each example cites its sources.

use validate::{Bound, Check};

use super::flow::Demand::{self, Interval, Percent};
use super::flow::Measure::{self, Greatest, Least, PressureDrop, Reported, WakeLength};
use super::flow::{Flow, Target};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

/// The least share of the published values that must lie inside our error bars.
const COVERAGE: f64 = 0.9;
/// Flows that are slow to solve get grids closer together than the command's default.
const CLOSE: f64 = 1.3;
const USUAL: f64 = std::f64::consts::SQRT_2;

fn flow<const N: usize>(
    name: &str,
    example: &'static str,
    changes: &[&str],
    ratio: f64,
    targets: [(&'static str, Measure, &'static str, Demand); N],
) -> Flow {
    let targets = targets.map(|(name, measure, published, demand)| Target {
        name,
        measure,
        published,
        demand,
    });
    let changes = changes.iter().map(|&change| change.to_owned()).collect();
    Flow { name: name.to_owned(), example, changes, ratio, targets: targets.into() }
}

/// Botella and Peyret (Comput. Fluids 27, 1998).
pub(super) fn cavities() -> Vec<Flow> {
    const LINES: &str = "output.lines=[{ name = 'u', from = [0.5, 0], to = [0.5, 1], points = 10001 }, \
                         { name = 'v', from = [0, 0.5], to = [1, 0.5], points = 10001 }]";
    let methods: [(&str, &[&str], f64); 3] = [
        ("opsplit-adi", &["domain.cells=192"], 0.1),
        ("splitstep", &["domain.cells=96", "solve.order=4"], 0.1),
        ("ppe-multigrid", &["domain.cells=256", "domain.stretch={ x = 1, y = 1 }"], 1.0),
    ];
    let extrema = [
        (100, ["-0.2140424", "0.1795728", "-0.2538030"]),
        (1000, ["-0.3885698", "0.3769447", "-0.5270771"]),
    ];
    let cavity = |(reynolds, [least_u, greatest_v, least_v]): (u32, [&'static str; 3]),
                  (method, grid, percent): (&str, &[&str], f64)| {
        let own = [format!("Re={reynolds}"), format!("solve.method={method}")];
        let changes = [&[&own[0], &own[1], LINES], grid].concat();
        let targets = [
            ("least u", Least("u", "u"), least_u, Percent(percent)),
            ("greatest v", Greatest("v", "v"), greatest_v, Percent(percent)),
            ("least v", Least("v", "v"), least_v, Percent(percent)),
        ];
        flow(&format!("Cavity, Re {reynolds}, {method}"), "cavity", &changes, USUAL, targets)
    };
    extrema.into_iter().flat_map(|row| methods.map(|method| cavity(row, method))).collect()
}

pub(super) fn dfg_2d1() -> Flow {
    let targets = [
        ("drag", Reported("cd_cylinder"), "5.579535", Percent(0.02)),
        ("lift", Reported("cl_cylinder"), "0.010619", Percent(0.5)),
        ("pressure difference", PressureDrop, "0.1175202", Percent(0.05)),
    ];
    flow("DFG 2D-1", "dfg-2d1", &[], USUAL, targets)
}

pub(super) fn dfg_2d2() -> Flow {
    let targets = [
        ("peak drag", Reported("max_cd_cylinder"), "3.22739", Percent(0.3)),
        ("peak lift", Reported("max_cl_cylinder"), "0.98657", Percent(1.0)),
        ("Strouhal number", Reported("strouhal_cylinder"), "0.30184", Percent(0.3)),
    ];
    flow("DFG 2D-2", "dfg-2d2", &["domain.spacing=0.008"], CLOSE, targets)
}

pub(super) fn dfg_2d3() -> Flow {
    let targets = [
        ("peak drag", Reported("peak_cd_cylinder"), "2.950922", Percent(0.3)),
        ("peak lift", Reported("peak_cl_cylinder"), "0.47795", Percent(1.0)),
        ("last pressure difference", PressureDrop, "-0.1116", Interval(-0.115, -0.105)),
    ];
    flow("DFG 2D-3", "dfg-2d3", &["domain.spacing=0.008"], CLOSE, targets)
}

pub(super) fn dfg_3d1z() -> Flow {
    let targets = [
        ("drag", Reported("cd_cylinder"), "6.18533", Interval(6.05, 6.25)),
        ("lift", Reported("cl_cylinder"), "0.009401", Interval(0.008, 0.010)),
        ("pressure difference", PressureDrop, "0.171007", Interval(0.165, 0.175)),
    ];
    flow("DFG 3D-1Z", "dfg-3d1z", &[], CLOSE, targets)
}

pub(super) fn steady_wake() -> Flow {
    let targets = [
        ("drag", Reported("cd_cylinder"), "1.4931", Percent(1.5)),
        ("wake length", WakeLength, "2.2360", Percent(1.5)),
    ];
    flow("Cylinder, Re 40", "steady-wake", &[], CLOSE, targets)
}

pub(super) fn vortex_street() -> Flow {
    let targets = [
        ("mean drag", Reported("mean_cd_cylinder"), "1.325", Percent(1.5)),
        ("Strouhal number", Reported("strouhal_cylinder"), "0.1643", Percent(1.5)),
    ];
    flow("Cylinder, Re 100", "vortex-street", &[], CLOSE, targets)
}

pub(super) fn sphere() -> Flow {
    flow(
        "Sphere, Re 100",
        "sphere",
        &["domain.spacing=0.125"],
        CLOSE,
        [("drag", Reported("cd_sphere"), "1.087", Percent(2.0))],
    )
}

pub(super) fn error_bars(depth: Depth) -> Result<Findings, StudyError> {
    let slow = [steady_wake, dfg_2d2, dfg_2d3, vortex_street, dfg_3d1z, sphere];
    let slow = slow.into_iter().take(depth.pick(0, slow.len())).map(|flow| flow());
    let mut table = Table::new("Published values inside the error bar", ["Flow", "Inside", "Of"]);
    let (mut all_inside, mut all) = (0, 0);
    for flow in cavities().into_iter().chain([dfg_2d1()]).chain(slow) {
        let measurements = flow.outcome()?.measurements;
        let inside = measurements.iter().filter(|found| found.miss() <= found.error_bar).count();
        table.push([Cell::text(flow.name), Cell::text(inside), Cell::text(measurements.len())]);
        (all_inside, all) = (all_inside + inside, all + measurements.len());
    }
    let share =
        Check::own("share inside", all_inside as f64 / all as f64, Bound::AtLeast(COVERAGE));
    table.push([Cell::text("Share of all"), share.into(), Cell::text(all)]);
    Ok(Findings::of([table]))
}
