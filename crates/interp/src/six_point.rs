//! The six-point quadratic formula (3.2), for cells of any widths.

use grid_core::{Axis, indices};

use crate::formula::Weights;

/// How many nodes from the nearest one the centre may move.
const REACH: usize = 2;
/// A point this close to a grid line, relative to the axis, lies on it.
const NEGLIGIBLE: f64 = 1e-13;

/// The weights about the nearest centre whose stencil avoids the edges and the holes.
pub(crate) fn weights(axes: &[Axis], at: &[f64], holes: &[bool]) -> Option<Weights> {
    let nearest = [0, 1].map(|d| axes[d].nearest_node(at[d]));
    let distance = |center: &[usize; 2]| {
        let in_cells = |d: usize| {
            let (nodes, cell) = (axes[d].nodes(), axes[d].cell_of(at[d]));
            (at[d] - nodes[center[d]]) / (nodes[cell + 1] - nodes[cell])
        };
        in_cells(0).hypot(in_cells(1))
    };
    let usable = |center: [usize; 2]| {
        about(axes, at, center).filter(|weights| weights.iter().all(|&(place, _)| !holes[place]))
    };
    usable(nearest).or_else(|| {
        let shifted = |k: [usize; 2]| {
            let along =
                |d: usize| (nearest[d] + k[d]).checked_sub(REACH).filter(|&n| n <= axes[d].cells());
            Some([along(0)?, along(1)?])
        };
        let mut centers: Vec<_> = indices([2 * REACH + 1; 2]).filter_map(shifted).collect();
        centers.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        centers.into_iter().find_map(usable)
    })
}

/// A parabola along each grid line through the centre, and the mixed difference of the cell in the point's
/// quadrant. A point on one of those lines needs no node off it.
fn about(axes: &[Axis], at: &[f64], center: [usize; 2]) -> Option<Weights> {
    let strides = [1, axes[0].nodes().len()];
    let middle = center[0] + center[1] * strides[1];
    let mut weights = vec![(middle, 1.0)];
    let (mut mixed, mut quadrant) = (1.0, [middle; 2]);
    for d in 0..2 {
        let (nodes, k) = (axes[d].nodes(), center[d]);
        let offset = at[d] - nodes[k];
        if offset.abs() <= NEGLIGIBLE * axes[d].length() {
            mixed = 0.0;
            continue;
        }
        let three = nodes.get(k.checked_sub(1)?..k + 2)?;
        let [before, own, after] = [0, 1, 2].map(|m| grid_core::lagrange::basis(three, m, at[d]));
        weights[0].1 += own - 1.0;
        weights.extend([(middle - strides[d], before), (middle + strides[d], after)]);
        let (toward, place) =
            if offset > 0.0 { (2, middle + strides[d]) } else { (0, middle - strides[d]) };
        (mixed, quadrant[d]) = (mixed * offset / (three[toward] - three[1]), place);
    }
    if mixed != 0.0 {
        for (place, weight) in &mut weights {
            *weight += if *place == middle {
                mixed
            } else if quadrant.contains(place) {
                -mixed
            } else {
                0.0
            };
        }
        weights.push((quadrant[0] + quadrant[1] - middle, mixed));
    }
    Some(weights)
}
