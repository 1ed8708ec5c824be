//! The cavity's centre lines, against Tables I and II of Ghia, Ghia and Shin (J. Comput. Phys. 48, 1982).

use validate::{Bound, Check, Tolerance};

use crate::command::{along, solve};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

/// The tables give u at y = k/128 and v at x = k/128, for these k.
const Y: [usize; 15] = [125, 124, 123, 122, 109, 94, 79, 64, 58, 36, 22, 13, 9, 8, 7];
const X: [usize; 15] = [124, 123, 122, 121, 116, 110, 103, 64, 30, 29, 20, 12, 10, 9, 8];

/// At Re 1000 the tables are up to 0.0185 from Botella and Peyret's solution. Being of second order,
/// they err like h² over the square of the boundary layer's thickness, which is Re h².
const ACCURACY: f64 = 0.02 / (1000.0 / (128.0 * 128.0));

struct Profiles {
    reynolds: f64,
    /// Along each side, in their solution.
    cells: f64,
    u: [f64; 15],
    v: [f64; 15],
}

/// As printed.
const PROFILES: [Profiles; 4] = [
    Profiles {
        reynolds: 400.0,
        cells: 128.0,
        u: [
            0.75837, 0.68439, 0.61756, 0.55892, 0.29093, 0.16256, 0.02135, -0.11477, -0.17119,
            -0.32726, -0.24299, -0.14612, -0.10338, -0.09266, -0.08186,
        ],
        v: [
            -0.12146, -0.15663, -0.19254, -0.22847, -0.23827, -0.44993, -0.38598, 0.05186, 0.30174,
            0.30203, 0.28124, 0.22965, 0.2092, 0.19713, 0.1836,
        ],
    },
    Profiles {
        reynolds: 1000.0,
        cells: 128.0,
        u: [
            0.65928, 0.57492, 0.51117, 0.46604, 0.33304, 0.18719, 0.05702, -0.0608, -0.10648,
            -0.27805, -0.38289, -0.2973, -0.2222, -0.20196, -0.18109,
        ],
        v: [
            -0.21388, -0.27669, -0.33714, -0.39188, -0.5155, -0.42665, -0.31966, 0.02526, 0.32235,
            0.33075, 0.37095, 0.32627, 0.30353, 0.29012, 0.27485,
        ],
    },
    Profiles {
        reynolds: 3200.0,
        cells: 128.0,
        u: [
            0.53236, 0.48296, 0.46547, 0.46101, 0.34682, 0.19791, 0.07156, -0.04272, -0.86636,
            -0.24427, -0.34323, -0.41933, -0.37827, -0.35344, -0.32407,
        ],
        v: [
            -0.39017, -0.47425, -0.52357, -0.54053, -0.44307, -0.37401, -0.31184, 0.00999, 0.28188,
            0.2903, 0.37119, 0.42768, 0.41906, 0.40917, 0.3956,
        ],
    },
    Profiles {
        reynolds: 5000.0,
        cells: 256.0,
        u: [
            0.48223, 0.4612, 0.45992, 0.46036, 0.33556, 0.20087, 0.08183, -0.03039, -0.07404,
            -0.22855, -0.3305, -0.40435, -0.43643, -0.42901, -0.41165,
        ],
        v: [
            -0.49774, -0.55069, -0.55408, -0.52876, -0.41442, -0.36214, -0.30018, 0.00945, 0.2728,
            0.28066, 0.35368, 0.42951, 0.43648, 0.43329, 0.42447,
        ],
    },
];

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    PROFILES
        .iter()
        .take(depth.pick(2, 4))
        .map(table)
        .collect::<Result<Vec<_>, _>>()
        .map(Findings::of)
}

fn table(profiles: &Profiles) -> Result<Table, StudyError> {
    let reynolds = profiles.reynolds;
    let changes =
        [format!("Re={reynolds}"), "solve.order=4".to_owned(), "domain.cells=192".to_owned()];
    let folder = solve(&format!("Ghia {reynolds}"), "cavity", &["run"], &changes)?;
    let (u, v) = (along(&folder, "vertical", "u")?, along(&folder, "horizontal", "v")?);
    let accuracy = ACCURACY * reynolds / profiles.cells.powi(2);
    let caption = format!("Re {reynolds}, by splitstep at fourth order, held to {accuracy:.3}");
    let mut table = Table::new(caption, ["128 y", "u", "128 x", "v"]);
    let check = |name: &str, k: usize, printed: f64, ours: &[f64]| {
        let (name, ours) = (format!("Re {reynolds}, {name} at {k}/128"), ours.get(k).copied());
        Cell::from(judged(name, printed, ours.unwrap_or(f64::NAN), accuracy))
    };
    for k in 0..Y.len() {
        let (u, v) = (check("u", Y[k], profiles.u[k], &u), check("v", X[k], profiles.v[k], &v));
        table.push([Cell::text(Y[k]), u, Cell::text(X[k]), v]);
    }
    Ok(table)
}

fn judged(name: String, printed: f64, ours: f64, accuracy: f64) -> Check {
    let within =
        |most: f64| Check::figure(name, &format!("{printed:.5}"), ours, Tolerance::Absolute(most));
    match printed {
        -0.86636 => within(accuracy.min(0.025)).or_misprint_for(-0.086636, "The printed value is ten times too large."),
        -0.23827 => within(accuracy).or_differs(
            Bound::Between(-0.44993, -0.22847),
            "The printed value is out of line, and no repair is published. Ours must lie between its neighbours.",
        ),
        // Only a value within a factor of 1.5 counts as reproduced.
        _ => within(accuracy.min(0.33 * printed.abs())).or_differs(
            Bound::Near(printed, Tolerance::Absolute(accuracy)),
            "The printed value is smaller than the table's own error.",
        ),
    }
}
