//! Bodies that move, by the command's own examples.

use validate::{Bound, Check, Norms, Tolerance};

use crate::command::{column, solve};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

/// A number, from the folder of a run.
type Measure = fn(&std::path::Path) -> Result<f64, StudyError>;

fn trajectory(example: &str, column_name: &str) -> Result<Vec<f64>, StudyError> {
    column(&solve(example, example, &["run"], &[])?.join("trajectories.csv"), column_name)
}

/// Faxén's series, for a disc of unit diameter and excess weight in a channel five times as wide.
pub(super) fn disc(_: Depth) -> Result<Findings, StudyError> {
    let k: f64 = 0.2;
    let series = [-0.9157, 1.7244, -1.7302, 2.4056, -4.5913]
        .into_iter()
        .rfold(0.0, |sum, c| c + k * k * sum);
    let speed = -trajectory("settling-disc", "v_disc")?.last().copied().unwrap_or(f64::NAN);
    let published = format!("{:.5}", (series - k.ln()) / 16.0);
    let check = Check::figure("final speed", &published, speed, Tolerance::Relative(0.01));
    Ok(Findings::of([Table::of_checks("Against Faxén (1946)", [check])]))
}

/// The measured peak is 0.955 of 0.128 m/s.
pub(super) fn sphere(_: Depth) -> Result<Findings, StudyError> {
    let peak = Norms::of(trajectory("settling-sphere", "v_sphere")?).max;
    let check = Check::figure("peak speed", "0.1222", peak, Tolerance::Relative(0.04));
    Ok(Findings::of([Table::of_checks("Against ten Cate and others (2002)", [check])]))
}

/// The paper gives no geometry and no figures, so each is only held to what any such flow must do.
pub(super) fn demonstrations(_: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new(
        "Demonstrations, with our own geometry",
        ["Example", "Check", "Result", "Pictures in"],
    );
    let mut show = |example: &str, name: &str, bound: Bound, measure: Measure| {
        let folder = solve(example, example, &["run"], &[])?;
        let check = Check::own(format!("{example}, {name}"), measure(&folder)?, bound);
        table
            .push_labelled(example, [Cell::text(name), check.into(), Cell::text(folder.display())]);
        Ok::<_, StudyError>(())
    };
    let name = "least distance of the centres, from 2 at first";
    show("falling-cylinders", name, Bound::Between(1.0, 1.5), |folder| {
        let of = |name| column(&folder.join("trajectories.csv"), name);
        let (x, y, other_x, other_y) =
            (of("x_lower")?, of("y_lower")?, of("x_upper")?, of("y_upper")?);
        let distances = (0..x.len()).map(|k| -(x[k] - other_x[k]).hypot(y[k] - other_y[k]));
        Ok(-distances.fold(f64::NEG_INFINITY, grid_core::max_or_nan))
    })?;
    let name = "force out of its plane of symmetry, over the drag";
    show("rotating-disk", name, Bound::AtMost(1e-3), |folder| {
        let most = |name| column(&folder.join("forces.csv"), name).map(|all| Norms::of(all).rms);
        Ok(most("fz_disk")? / most("fx_disk")?)
    })?;
    show("valve", "last drag over the least, as it shuts", Bound::AtLeast(1.2), |folder| {
        let drags = column(&folder.join("forces.csv"), "fx_plate")?;
        let least = drags[drags.len() / 4..].iter().copied().fold(f64::INFINITY, f64::min);
        Ok(drags.last().copied().unwrap_or(f64::NAN) / least)
    })?;
    Ok(Findings::of([table]))
}
