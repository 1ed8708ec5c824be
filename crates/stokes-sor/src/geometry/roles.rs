//! Where each boundary node gets its velocity, as in (2.8).

use std::collections::BTreeMap;

use grid_core::Point;
use interp::Donor;

use super::boundary::{Face, FaceKind, sample};
use super::{Boundary, Layout, Step};
use crate::domain::Span;
use crate::error::{Error, MIN_CELLS, PointFault};

/// An interface of fewer nodes is the tip of a larger one, and may be shallow.
const SHORTEST_INTERFACE: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct BoundaryNode {
    pub(crate) node: [usize; 2],
    /// The ways into the fluid: one, or two at a corner.
    pub(crate) inward: Vec<Step>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// A Cartesian velocity from the problem.
    Given(Point<2>),
    /// From the domain of this index.
    Interpolated(usize),
    /// On a slip edge.
    Symmetric,
}

/// The boundary nodes of one domain.
pub(crate) fn assign_roles(
    domain: usize,
    layouts: &[Layout],
    donors: &[Donor<2>],
    boundary: &Boundary,
) -> Result<Vec<BoundaryNode>, Error> {
    let layout = &layouts[domain];
    let rows = layout.domain.cells[1] + usize::from(layout.span() != Some(Span::Whole));
    let mut faces_at = BTreeMap::<[usize; 2], Vec<&Face>>::new();
    for face in &boundary.faces[domain] {
        for [i, j] in face.nodes.into_iter().filter(|&node| !layout.is_interior(node)) {
            faces_at.entry([i, j % rows]).or_default().push(face);
        }
    }
    let describe = |(node, faces): ([usize; 2], Vec<&Face>)| {
        let position = layout.grid.node(node);
        let mut inward: Vec<Step> = faces.iter().map(|face| face.outward.reversed()).collect();
        inward.dedup();
        let has_room =
            |step: &Step| (1..=MIN_CELLS as isize).all(|k| layout.has_node(step.from(node, k)));
        if !inward.iter().all(has_room) {
            return Err(PointFault::NarrowGap.at(domain, position));
        }
        let donor = deepest_donor(domain, position, layouts, donors);
        let given = faces.iter().find_map(|face| match &face.kind {
            FaceKind::Velocity(velocity) => Some(velocity),
            _ => None,
        });
        let is_slip = faces.iter().all(|face| matches!(face.kind, FaceKind::Slip));
        let role = match (donor, given) {
            (Some((donor, depth)), _) if depth > 0.0 => Role::Interpolated(donor),
            (_, Some(velocity)) => Role::Given(sample(velocity, domain, position)?),
            _ if is_slip && inward.len() == 1 => Role::Symmetric,
            _ if is_slip => Role::Given([0.0; 2]),
            (Some((donor, _)), None) => Role::Interpolated(donor),
            (None, None) => return Err(PointFault::Uncovered.at(domain, position)),
        };
        Ok(BoundaryNode { node, inward, role })
    };
    let nodes = faces_at.into_iter().map(describe).collect::<Result<Vec<_>, _>>()?;
    check_overlap(domain, &nodes, layouts)?;
    Ok(nodes)
}

/// The other domain that a position lies deepest in, and the depth.
fn deepest_donor(
    domain: usize,
    position: Point<2>,
    layouts: &[Layout],
    donors: &[Donor<2>],
) -> Option<(usize, f64)> {
    let others = (0..layouts.len()).filter(|&other| other != domain);
    others
        .map(|other| (other, layouts[other].depth(position)))
        .filter(|&(other, depth)| depth >= 0.0 && donors[other].weights(position).is_ok())
        .max_by(|a, b| a.1.total_cmp(&b.1))
}

/// An overlap may taper to nothing, but somewhere it must reach past the donor's own boundary cells:
/// otherwise the two domains only hand each other the same boundary values.
fn check_overlap(domain: usize, nodes: &[BoundaryNode], layouts: &[Layout]) -> Result<(), Error> {
    let interpolated = nodes.iter().filter(|at| matches!(at.role, Role::Interpolated(_))).count();
    for (other, donor) in layouts.iter().enumerate() {
        let served = nodes.iter().filter(|at| at.role == Role::Interpolated(other));
        let positions = served.clone().map(|at| layouts[domain].grid.node(at.node));
        let deepest = positions.map(|at| (donor.depth(at), at)).max_by(|a, b| a.0.total_cmp(&b.0));
        let (spacing, matters) =
            (donor.resolution(), served.count() >= SHORTEST_INTERFACE.min(interpolated));
        if let Some((depth, position)) = deepest
            && matters
            && depth + donor.rounding() < spacing
        {
            return Err(PointFault::ThinOverlap { other, depth, spacing }.at(domain, position));
        }
    }
    Ok(())
}
