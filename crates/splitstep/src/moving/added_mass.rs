//! The added mass and added damping of the free bodies.
//!
//! For a unit motion Vᵢ of degree of freedom i, the potential solves Δφᵢ = 0 with ∂φᵢ/∂n = −Vᵢ·n. The
//! added mass is −∮ φᵢ Vⱼ·n dS.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::{axpy, dot};
use overset::Surface;

use crate::bodies::effect;
use crate::scheme::{Discretisation, Scheme};
use crate::{Error, Placement};

/// One translation or rotation of one free body.
#[derive(Clone, Copy, Debug)]
pub(super) struct DegreeOfFreedom {
    pub(super) body: usize,
    /// Of its twist.
    pub(super) component: usize,
}

/// Two square matrices over the degrees of freedom, row by row. They only steer the iteration on the
/// accelerations, so they need not be exact or fresh.
#[derive(Clone, Debug, Default)]
pub(super) struct AddedMass {
    /// The added mass, of potential flow.
    pub(super) mass: Vec<f64>,
    /// ∮ sᵢ·sⱼ dS, for the slip s of that flow. Times ν/δ, it is the drag of a boundary layer.
    pub(super) friction: Vec<f64>,
}

impl DegreeOfFreedom {
    /// The velocity that it gives a point of a body.
    fn at<const D: usize>(
        self,
        body: usize,
        placement: &Placement<D>,
        position: Point<D>,
    ) -> Point<D> {
        let twist = from_fn(|k| f64::from(self.body == body && self.component == k));
        effect(twist, placement.arm(position))
    }
}

impl AddedMass {
    /// By one pressure solve for each degree of freedom. There is a placement for each body.
    pub(super) fn new<const D: usize>(
        scheme: &mut Scheme<D>,
        dofs: &[DegreeOfFreedom],
        placements: &[Placement<D>],
        time: f64,
    ) -> Result<Self, Error> {
        let Scheme {
            spatial: Discretisation { space, boundary, source, .. }, poisson, walls, ..
        } = scheme;
        let walls = &*walls;
        let pieces = || {
            let bodies = dofs.chunk_by(|a, b| a.body == b.body).map(|own| own[0].body);
            bodies.flat_map(|body| walls.number(body).elements().map(move |piece| (body, piece)))
        };
        let (mut mass, mut slips) = (Vec::new(), Vec::new());
        for &dof in dofs {
            let own = &placements[dof.body];
            let pressure =
                poisson.potential(space, boundary, &mut source.right_side, |surface, point| {
                    let is_own = surface == Surface::Body(dof.body);
                    if is_own {
                        -dot(point.normal, dof.at(dof.body, own, point.position))
                    } else {
                        0.0
                    }
                });
            let pressure = pressure.map_err(|source| Error::Solve { time, source })?;
            mass.extend(dofs.iter().map(|other| {
                let work = walls.number(other.body).elements().map(|piece| {
                    let velocity = other.at(other.body, &placements[other.body], piece.position);
                    piece.area * piece.probe.value(&pressure) * dot(piece.normal, velocity)
                });
                -work.sum::<f64>()
            }));
            let slip = pieces().map(|(body, piece)| {
                let slip =
                    axpy(dof.at(body, own, piece.position), 1.0, piece.probe.gradient(&pressure));
                axpy(slip, -dot(slip, piece.normal), piece.normal)
            });
            slips.push(slip.collect::<Vec<_>>());
        }
        let overlap = |a: &Vec<Point<D>>, b: &Vec<Point<D>>| {
            pieces().zip(a.iter().zip(b)).map(|((_, piece), (&a, &b))| piece.area * dot(a, b)).sum()
        };
        let friction = slips.iter().flat_map(|a| slips.iter().map(|b| overlap(a, b))).collect();
        Ok(Self { mass, friction })
    }
}
