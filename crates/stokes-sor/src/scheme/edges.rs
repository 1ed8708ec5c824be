//! Boundary values that follow from the interior: the pressure, and the velocity on slip edges.

use crate::geometry::{BoundaryNode, Layout, Role, Step};

/// The places of a boundary node and of the next three toward the interior.
type Line = [usize; 4];

#[derive(Clone, Debug)]
pub(super) struct Edges {
    /// One line for each boundary node, or two at a corner.
    extrapolations: Vec<Vec<Line>>,
    /// The tangential component, and the line, of each node on a slip edge.
    symmetric: Vec<(usize, Line)>,
}

impl Edges {
    pub(super) fn new(layout: &Layout, boundary: &[BoundaryNode]) -> Self {
        let line = |at: &BoundaryNode, step: Step| {
            [0, 1, 2, 3].map(|k| layout.place(step.from(at.node, k)))
        };
        // A corner reads the edges, so it must wait for them.
        let mut ordered: Vec<_> = boundary.iter().collect();
        ordered.sort_by_key(|at| {
            at.inward
                .iter()
                .filter(|step| (1..4).any(|k| !layout.is_interior(step.from(at.node, k))))
                .count()
        });
        let lines = |at: &BoundaryNode| at.inward.iter().map(|&step| line(at, step)).collect();
        let on_slip_edges = boundary.iter().filter(|at| at.role == Role::Symmetric);
        Self {
            extrapolations: ordered.into_iter().map(lines).collect(),
            symmetric: on_slip_edges
                .map(|at| (1 - at.inward[0].direction, line(at, at.inward[0])))
                .collect(),
        }
    }

    /// The quadratic extrapolation of §4.
    pub(super) fn extrapolate(&self, pressure: &mut [f64]) {
        for lines in &self.extrapolations {
            let along = |&[_, a, b, c]: &Line| 3.0 * (pressure[a] - pressure[b]) + pressure[c];
            pressure[lines[0][0]] = lines.iter().map(along).sum::<f64>() / lines.len() as f64;
        }
    }

    /// No flow through a slip edge, and a zero one-sided derivative of the flow along it.
    pub(super) fn impose_symmetry(&self, velocity: &mut [Vec<f64>; 2]) {
        for &(tangent, [edge, first, second, _]) in &self.symmetric {
            let along = &mut velocity[tangent];
            along[edge] = (4.0 * along[first] - along[second]) / 3.0;
            velocity[1 - tangent][edge] = 0.0;
        }
    }
}
