//! The state of the moving bodies, from one step to the next.

use super::added_mass::AddedMass;
use crate::Placement;

#[derive(Clone, Debug)]
pub(crate) struct MotionState<const D: usize> {
    /// One for each body, and then each patch that moves.
    pub(super) placements: Vec<Placement<D>>,
    /// The velocity of each degree of freedom at the step before.
    pub(super) earlier_velocities: Vec<f64>,
    /// The best estimates of their accelerations, now and at the step before.
    pub(super) estimates: [Vec<f64>; 2],
    pub(super) added_mass: AddedMass,
    /// The cells that the grids have crossed since that was measured.
    pub(super) travel: f64,
}

impl<const D: usize> MotionState<D> {
    /// In the order in which a [`State`](crate::State) stores them, which must not change.
    pub(crate) fn numbers_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let Self { placements, earlier_velocities, estimates, added_mass, travel } = self;
        let placements = placements.iter_mut().flat_map(|placement| {
            let Placement { center, rotation, velocity, acceleration, .. } = placement;
            center.iter_mut().chain(rotation).chain(velocity).chain(acceleration)
        });
        let lists = [earlier_velocities, &mut added_mass.mass, &mut added_mass.friction];
        placements.chain(lists.into_iter().chain(estimates).flatten()).chain([travel])
    }
}
