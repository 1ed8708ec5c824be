//! Bodies that move, by the command's own examples.

use validate::{Bound, Check, Norms, Tolerance};

use crate::command::{column, solve};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

fn trajectory(example: &str, column_name: &str) -> Result<Vec<f64>, StudyError> {
    column(&solve(example, example, &["run"], &[])?.join("trajectories.csv"), column_name)
}

fn findings(caption: &str, check: Check) -> Findings {
    Findings { tables: vec![Table::of_checks(caption, [check])], figures: Vec::new() }
}

/// Faxén's series, for a disc of unit diameter and excess weight in a channel five times as wide.
pub(super) fn disc(_: Depth) -> Result<Findings, StudyError> {
    let k: f64 = 0.2;
    let series = [-0.9157, 1.7244, -1.7302, 2.4056, -4.5913]
        .into_iter()
        .rfold(0.0, |sum, c| c + k * k * sum);
    let speed = -trajectory("settling-disc", "v_disc")?.last().copied().unwrap_or(f64::NAN);
    let published = format!("{:.5}", (series - k.ln()) / 16.0);
    Ok(findings(
        "Against Faxén (1946)",
        Check::figure("final speed", &published, speed, Tolerance::Relative(0.01)),
    ))
}

/// The measured peak is 0.955 of 0.128 m/s.
pub(super) fn sphere(_: Depth) -> Result<Findings, StudyError> {
    let peak = Norms::of(trajectory("settling-sphere", "v_sphere")?).max;
    Ok(findings(
        "Against ten Cate and others (2002)",
        Check::figure("peak speed", "0.1222", peak, Tolerance::Relative(0.04)),
    ))
}

/// The paper gives no geometry and no figures, so each is only held to what any such flow must do.
pub(super) fn demonstrations(_: Depth) -> Result<Findings, StudyError> {
    let mut table = Table::new(
        "Demonstrations, with our own geometry",
        ["Example", "Check", "Result", "Pictures in"],
    );
    let mut show =
        |example: &str,
         name: &str,
         bound: Bound,
         measure: &dyn Fn(&std::path::Path) -> Result<f64, StudyError>| {
            let folder = solve(example, example, &["run"], &[])?;
            let check = Check::own(format!("{example}, {name}"), measure(&folder)?, bound);
            table.push([
                Cell::text(example),
                Cell::text(name),
                check.into(),
                Cell::text(folder.display()),
            ]);
            Ok::<_, StudyError>(())
        };
    show(
        "falling-cylinders",
        "least distance of the centres, from 2 at first",
        Bound::Between(1.0, 1.5),
        &|folder| {
            let of = |name| column(&folder.join("trajectories.csv"), name);
            let (x, y, other_x, other_y) =
                (of("x_lower")?, of("y_lower")?, of("x_upper")?, of("y_upper")?);
            let distances = (0..x.len()).map(|k| -(x[k] - other_x[k]).hypot(y[k] - other_y[k]));
            Ok(-distances.fold(f64::NEG_INFINITY, grid_core::max_or_nan))
        },
    )?;
    show(
        "rotating-disk",
        "force out of its plane of symmetry, over the drag",
        Bound::AtMost(1e-3),
        &|folder| {
            let most =
                |name| column(&folder.join("forces.csv"), name).map(|all| Norms::of(all).rms);
            Ok(most("fz_disk")? / most("fx_disk")?)
        },
    )?;
    show("valve", "last drag over the least, as it shuts", Bound::AtLeast(1.2), &|folder| {
        let drags = column(&folder.join("forces.csv"), "fx_plate")?;
        let least = drags[drags.len() / 4..].iter().copied().fold(f64::INFINITY, f64::min);
        Ok(drags.last().copied().unwrap_or(f64::NAN) / least)
    })?;
    Ok(Findings { tables: vec![table], figures: Vec::new() })
}
