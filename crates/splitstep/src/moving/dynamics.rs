//! The Newton-Euler equations of the free bodies, over one step.
//!
//! The fluid's force depends on the accelerations a that are sought, so an explicit coupling has the
//! added-mass instability for light bodies. Each estimate is corrected instead by
//!
//! ```text
//! (M_body + M_added) δa = F_fluid + F_gravity − M_body a
//! ```

use std::array::from_fn;

use algebra::BandMatrix;
use grid_core::Point;
use grid_core::vector::{axpy, dot, norm, sub};

use super::bodies::MovingBodies;
use super::contact::{self, Contact};
use super::gaps::{self, Neighbour};
use super::state::MotionState;
use crate::bodies::{Twist, Walls, angular, cross, resized, twist, wrench};
use crate::fields::TimeLevel;
use crate::time_step::{Step, Treatment};
use crate::{Error, Placement};

/// The damping of divergence answers a jump in a wall's velocity too, which adds to the added mass.
const MASS_MARGIN: f64 = 1.4;
/// The weight of the wall in its own one-sided derivative, at most.
const WALL_WEIGHT: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Dynamics<'a, const D: usize> {
    bodies: &'a MovingBodies<D>,
    /// For each degree of freedom, the new velocity is `base + weight · acceleration`.
    base: Vec<f64>,
    weight: f64,
    /// Factored.
    inertia: BandMatrix,
    contacts: Vec<Contact>,
}

impl<'a, const D: usize> Dynamics<'a, D> {
    /// For a step from the time of a state.
    pub(super) fn new(
        bodies: &'a MovingBodies<D>,
        state: &MotionState<D>,
        step: &Step,
    ) -> Result<Self, Error> {
        let of =
            |part: fn(&Placement<D>) -> Twist| bodies.gather(|body| part(&state.placements[body]));
        let (velocities, size) = (of(|placement| placement.velocity), step.size);
        // BDF2 for unequal steps, which damps where a light body would ring.
        let (other, factor, weight) = match step.ratio {
            Some(r) => {
                let changes = velocities.iter().zip(&state.earlier_velocities).map(|(v, u)| v - u);
                (changes.collect(), r * r / (1.0 + 2.0 * r), size * (1.0 + r) / (1.0 + 2.0 * r))
            }
            None => (of(|placement| placement.acceleration), 0.5 * size, 0.5 * size),
        };
        let base = velocities.iter().zip(other).map(|(v, other)| v + factor * other).collect();
        let viscosity = bodies.setup.problem.viscosity();
        let layer =
            if step.treatment == Treatment::Implicit { (viscosity * weight).sqrt() } else { 0.0 };
        let drag = weight * viscosity / layer.max(bodies.wall_spacing / WALL_WEIGHT);
        let margin = if size > 0.0 { MASS_MARGIN } else { 1.0 };
        let count = bodies.dofs.len();
        let mut inertia = BandMatrix::zeros(count, count);
        for (i, own) in bodies.dofs.iter().enumerate() {
            let unit = from_fn(|k| f64::from(k == own.component));
            let solid = bodies.momentum(own.body, &state.placements[own.body], unit);
            for (j, other) in bodies.dofs.iter().enumerate() {
                let fluid = margin * state.added_mass.mass[i * count + j]
                    + drag * state.added_mass.friction[i * count + j];
                inertia[[i, j]] =
                    fluid + if other.body == own.body { solid[other.component] } else { 0.0 };
            }
        }
        inertia.factor().map_err(|_| Error::Inertia { time: step.time })?;
        Ok(Self { bodies, base, weight, inertia, contacts: Vec::new() })
    }

    /// Limits how fast each gap may close over a step of this `size`, in a flow that has reached this
    /// `speed`. The prescribed `placements` are those at its end.
    pub(super) fn find_contacts(
        &mut self,
        state: &MotionState<D>,
        placements: &[Placement<D>],
        size: f64,
        speed: f64,
    ) {
        let (bodies, hulls) = (self.bodies, self.bodies.hulls(&state.placements));
        let is_free = |body: usize| bodies.is_free(body);
        let gaps = (0..hulls.len()).filter(|&body| is_free(body)).flat_map(|body| {
            let others = (0..hulls.len()).filter(move |&other| other < body || !is_free(other));
            gaps::around(&bodies.setup.grid, &hulls, body, others, bodies.range(&hulls[body]))
        });
        let velocities = bodies.gather(|body| state.placements[body].velocity);
        let contact = |gap: gaps::Gap<D>| {
            let push = |body: usize| match gap.neighbour {
                _ if body == gap.body => {
                    wrench(gap.normal, state.placements[body].arm(gap.position))
                }
                Neighbour::Body(other) if body == other => {
                    wrench(gap.normal.map(|n| -n), state.placements[body].arm(gap.position))
                }
                _ => [0.0; 6],
            };
            let row = bodies.gather(push);
            // How fast the gap opens, for these free velocities and prescribed motions.
            let opening = |velocities: &[f64], others: &[Placement<D>]| {
                let own: f64 = row.iter().zip(velocities).map(|(a, b)| a * b).sum();
                match gap.neighbour {
                    Neighbour::Body(other) if !is_free(other) => {
                        own - dot(gap.normal, others[other].velocity_at(gap.position))
                    }
                    _ => own,
                }
            };
            let least = gaps::least_width(&bodies.setup.grid, &gap);
            // A landing takes the time to cross the least gap. Were it a number of steps, they
            // would shrink to follow it, and it with them.
            let landing = least / (speed + (norm(bodies.setup.gravity) * least).sqrt());
            let now = opening(&velocities, &state.placements);
            let needed = contact::least_opening(gap.width - least, now, landing, size);
            let bound = (needed - opening(&self.base, placements)) / self.weight;
            Contact { row, bound }
        };
        self.contacts = gaps.map(contact).collect();
    }

    /// The nearest accelerations that keep the bodies apart.
    pub(super) fn allowed(&self, mut accelerations: Vec<f64>) -> Vec<f64> {
        contact::enforce(&self.contacts, &self.inertia, &mut accelerations);
        accelerations
    }

    /// Gives the free bodies these accelerations, and the velocities that follow.
    pub(super) fn impose(&self, accelerations: &[f64], placements: &mut [Placement<D>]) {
        for ((dof, &acceleration), base) in
            self.bodies.dofs.iter().zip(accelerations).zip(&self.base)
        {
            let placement = &mut placements[dof.body];
            placement.acceleration[dof.component] = acceleration;
            placement.velocity[dof.component] = base + self.weight * acceleration;
        }
    }

    /// Better accelerations than those that the flow was made with.
    pub(super) fn corrected(
        &self,
        placements: &[Placement<D>],
        walls: &Walls<D>,
        level: &TimeLevel<D>,
    ) -> Vec<f64> {
        let bodies = self.bodies;
        let mut changes = bodies.gather(|body| {
            let placement = &placements[body];
            let viscosity = bodies.setup.problem.viscosity();
            let load = walls.number(body).loads(level, viscosity, placement.center).total();
            let spin = cross(
                placement.spin(),
                angular(bodies.momentum(body, placement, placement.velocity)),
            );
            let weight: Point<3> =
                resized(bodies.setup.gravity.map(|g| g * bodies.excess_mass(body)));
            let applied = twist(axpy(resized(load.force), 1.0, weight), sub(load.torque, spin));
            sub(applied, bodies.momentum(body, placement, placement.acceleration))
        });
        self.inertia.solve(&mut changes);
        let used = bodies.gather(|body| placements[body].acceleration);
        self.allowed(used.iter().zip(changes).map(|(a, change)| a + change).collect())
    }
}
