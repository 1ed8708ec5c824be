//! Distributing nodes along a closed plane curve, clustered by curvature with a limited growth rate.

use geometry::fitting::CurvePoint;
use grid_core::Axis;
use grid_core::vector::distance;

use crate::error::AssemblyError;

/// The most that a cell may outgrow its neighbour, as a fraction.
const GROWTH: f64 = 0.15;
/// In a hollow, the wall turns by at most this many radians per cell.
const HOLLOW_TURN: f64 = 0.4;
const SMOOTHING_PASSES: usize = 4;

/// The parameters of nodes whose normals are `spacing` apart at a distance `fan_distance` from the
/// wall, or closer where that is needed to keep the cells' sizes smooth. With `cells`, there are so
/// many, spread in the same way. The last node repeats the first.
pub(crate) fn distribute(
    samples: &[CurvePoint],
    spacing: f64,
    fan_distance: f64,
    cells: Option<usize>,
) -> Result<Vec<f64>, AssemblyError> {
    let steps: Vec<f64> =
        samples.array_windows().map(|[a, b]| distance(a.position, b.position)).collect();
    let count = steps.len();
    let size = |&CurvePoint { curvature, .. }: &CurvePoint| match curvature > 0.0 {
        true => spacing / (1.0 + fan_distance * curvature),
        false => spacing.min(HOLLOW_TURN / curvature.abs()),
    };
    let mut sizes: Vec<f64> = samples[..count].iter().map(size).collect();
    for k in (0..2 * count).map(|k| k % count) {
        sizes[(k + 1) % count] = sizes[(k + 1) % count].min(sizes[k] + GROWTH * steps[k]);
    }
    for k in (0..2 * count).rev().map(|k| k % count) {
        sizes[k] = sizes[k].min(sizes[(k + 1) % count] + GROWTH * steps[k]);
    }
    let arcs = running_sum(steps.iter().copied());
    let counts =
        running_sum((0..count).map(|k| steps[k] / sizes[k].midpoint(sizes[(k + 1) % count])));
    let cells = cells.unwrap_or(counts[count].ceil() as usize);
    let targets = Axis::uniform(0.0, counts[count], cells)?;
    let mut nodes: Vec<f64> =
        targets.nodes().iter().map(|&at| look_up(&counts, &arcs, at)).collect();
    for _ in 0..SMOOTHING_PASSES {
        let before = |k: usize| if k == 0 { nodes[cells - 1] - arcs[count] } else { nodes[k - 1] };
        let after = |k: usize| if k == cells { nodes[1] + arcs[count] } else { nodes[k + 1] };
        nodes = (0..=cells).map(|k| 0.5 * nodes[k] + 0.25 * (before(k) + after(k))).collect();
    }
    let parameters: Vec<f64> = samples.iter().map(|sample| sample.parameter).collect();
    let (shift, perimeter) = (nodes[0], arcs[count]);
    let arc = |k: usize| if k == cells { perimeter } else { nodes[k] - shift * fade(k, cells) };
    Ok((0..=cells).map(|k| look_up(&arcs, &parameters, arc(k))).collect())
}

/// Falls smoothly from 1 at the first node to 0 halfway round: it pins that node to the first sample.
fn fade(k: usize, cells: usize) -> f64 {
    (std::f64::consts::PI * k as f64 / cells as f64).cos().powi(2)
}

fn running_sum(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = terms.scan(0.0, |sum, term| {
        *sum += term;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}

/// Linear interpolation in a table.
fn look_up(keys: &[f64], values: &[f64], key: f64) -> f64 {
    let k = keys[1..keys.len() - 1].partition_point(|&entry| entry <= key);
    values[k] + (values[k + 1] - values[k]) * (key - keys[k]) / (keys[k + 1] - keys[k])
}
