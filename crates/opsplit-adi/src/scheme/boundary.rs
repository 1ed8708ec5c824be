//! The velocity boundary conditions, and their ghost values.
//!
//! The tangential velocity lies on the wall. The normal one has a face on either side of it, and
//! two conditions fix both: their mean is the given value, and ∇·u = 0 on the wall (1.5).

use grid_core::{Axis, Cells, Condition, End, Grid, Problem, ProblemError, Quantity, Side};

use super::{Fields, Metric, oriented_mut};
use crate::options::Corners;

/// How far from a corner, in cells, a side's data are read to find their limit there.
const CORNER_OFFSET: f64 = 1e-3;

/// The data of one side. Both lists begin and end with their limits at the corners.
struct SideData {
    side: Side,
    /// At the nodes along the side.
    normal: Vec<f64>,
    /// At the faces along the side.
    tangential: Vec<f64>,
}

/// Writes the boundary values into `state`.
pub(super) fn impose(
    problem: &Problem<2>,
    metrics: &[Metric; 2],
    corners: Corners,
    state: &mut Fields,
) -> Result<(), ProblemError> {
    let axes = metrics.each_ref().map(|metric| metric.axis.clone());
    let sample = |side| SideData::sample(problem, &axes, side);
    let mut sides = Side::all::<2>().map(sample).collect::<Result<Vec<_>, _>>()?;
    if corners == Corners::Conservative {
        let (x_sides, y_sides) = sides.split_at_mut(2);
        for x_side in x_sides {
            y_sides.iter_mut().for_each(|y_side| seal_corner([x_side, y_side], metrics));
        }
    }
    balance(&mut sides, metrics);
    sides.iter().for_each(|data| data.write_tangential(metrics, state));
    sides.iter().for_each(|data| data.write_normal(metrics, state));
    Ok(())
}

impl SideData {
    fn sample(problem: &Problem<2>, axes: &[Axis; 2], side: Side) -> Result<Self, ProblemError> {
        let (normal, tangent) = (side.direction(), 1 - side.direction());
        let (nodes, faces) = (axes[tangent].nodes(), axes[tangent].staggered());
        let (faces, cells) = (faces.nodes(), nodes.len() - 1);
        // A coarser level needs means over its own cells, or it would miss a narrow inlet.
        let own = Cells::new(&Grid::new(axes.clone()), Some(side));
        let found = own.integrate(problem.field(Quantity::BoundaryVelocity(side))?, &|_| true);
        let problem = problem.clone().with_boundary(side, Condition::Velocity(found.field));
        let velocity = |along| problem.boundary_velocity(axes, side, along);
        // A limit from inside the side, since at the corner a closure may answer for its neighbour.
        let limit = |corner: f64, inward: f64| {
            let offset = CORNER_OFFSET * (inward - corner);
            let [a, b, c] = [1.0, 2.0, 3.0].map(|steps| velocity(corner + steps * offset));
            let (a, b, c) = (a?, b?, c?);
            Ok([0, 1].map(|d| 3.0 * (a[d] - b[d]) + c[d]))
        };
        let (first, last) = (limit(nodes[0], nodes[1])?, limit(nodes[cells], nodes[cells - 1])?);
        let component = |d: usize, interior: &[f64]| {
            let values = interior.iter().map(|&along| Ok(velocity(along)?[d]));
            [Ok(first[d])]
                .into_iter()
                .chain(values)
                .chain([Ok(last[d])])
                .collect::<Result<Vec<_>, ProblemError>>()
        };
        let normal = component(normal, &nodes[1..cells])?;
        Ok(Self { side, normal, tangential: component(tangent, &faces[1..=cells])? })
    }

    fn tangent<'a>(&self, metrics: &'a [Metric; 2]) -> &'a Metric {
        &metrics[1 - self.side.direction()]
    }

    /// The normal velocity half a cell inside the wall, at node `k` along it, from (1.5).
    fn inner_normal(&self, metrics: &[Metric; 2], k: usize) -> f64 {
        let (across, end) = (&metrics[self.side.direction()], self.side.end());
        let half_cell = 0.5 / across.per_gap[end.pick(1, across.cells())];
        let tangential_derivative =
            (self.tangential[k + 1] - self.tangential[k]) * self.tangent(metrics).per_width[k];
        self.normal[k] + end.outward() * half_cell * tangential_derivative
    }

    fn write_tangential(&self, metrics: &[Metric; 2], state: &mut Fields) {
        let (normal, tangent) = (self.side.direction(), 1 - self.side.direction());
        let wall = self.side.end().pick(0, metrics[normal].cells());
        let mut velocity = oriented_mut(&mut state.velocity[tangent], tangent);
        for k in 1..=metrics[tangent].cells() {
            velocity[[k, wall]] = self.tangential[k];
        }
    }

    fn write_normal(&self, metrics: &[Metric; 2], state: &mut Fields) {
        let (normal, last) = (self.side.direction(), self.tangent(metrics).cells());
        let cells = metrics[normal].cells();
        let (ghost, inner) = self.side.end().pick((0, 1), (cells + 1, cells));
        let mut velocity = oriented_mut(&mut state.velocity[normal], normal);
        for k in 1..last {
            velocity[[inner, k]] = self.inner_normal(metrics, k);
        }
        for k in 0..=last {
            velocity[[ghost, k]] = 2.0 * self.normal[k] - velocity[[inner, k]];
        }
    }
}

/// Makes the quarter cell in a corner conserve mass, by changing the two tangential velocities on
/// its inner faces. Smooth data move by O(h²); a lid loses the flux that would cross the wall.
fn seal_corner(sides: [&mut SideData; 2], metrics: &[Metric; 2]) {
    let ends: [End; 2] = [0, 1].map(|d| sides[d].side.end());
    let cells = metrics.each_ref().map(Metric::cells);
    let face = [0, 1].map(|d| ends[d].pick(1, cells[d]));
    // The signed distance from the corner to the first face, and each side's derivative over it.
    let reach = [0, 1].map(|d| -0.5 * ends[d].outward() / metrics[d].per_gap[face[d]]);
    let derivative = [0, 1].map(|d| {
        let along = &sides[1 - d].tangential;
        (along[face[d]] - along[ends[d].pick(0, cells[d] + 1)]) / reach[d]
    });
    let divergence = derivative[0] + derivative[1];
    for d in 0..2 {
        let through_wall = sides[d].normal[ends[1 - d].pick(0, cells[1 - d])];
        sides[1 - d].tangential[face[d]] =
            through_wall + (derivative[d] - divergence / 2.0) * reach[d];
    }
}

/// Removes the net flux that sampling leaves, without which ∇·u = 0 has no discrete solution. It is
/// taken in proportion to the normal velocity, so walls stay closed.
fn balance(sides: &mut [SideData], metrics: &[Metric; 2]) {
    let (mut net_outflow, mut through_flow, mut perimeter) = (0.0, 0.0, 0.0);
    for data in sides.iter() {
        let tangent = data.tangent(metrics);
        for k in 1..tangent.cells() {
            let width = tangent.per_width[k].recip();
            net_outflow += data.side.end().outward() * data.inner_normal(metrics, k) * width;
            through_flow += data.normal[k].abs() * width;
            perimeter += width;
        }
    }
    // The paper's corners can leak with no through-flow to charge it to.
    let has_openings = through_flow > f64::abs(net_outflow);
    for data in sides {
        let (outward, last) = (data.side.end().outward(), data.tangent(metrics).cells());
        for normal in &mut data.normal[1..last] {
            let weight = if has_openings { normal.abs() / through_flow } else { 1.0 / perimeter };
            *normal -= outward * net_outflow * weight;
        }
    }
}
