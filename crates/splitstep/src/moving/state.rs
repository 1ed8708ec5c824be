//! What a run remembers of the things that move.

use super::added_mass::AddedMass;
use crate::Placement;

#[derive(Clone, Debug)]
pub(crate) struct MotionState<const D: usize> {
    /// One for each member of the cast.
    pub(super) placements: Vec<Placement<D>>,
    /// The velocity of each freedom at the step before.
    pub(super) earlier_velocities: Vec<f64>,
    /// The best estimates of their accelerations, now and at the step before.
    pub(super) estimates: [Vec<f64>; 2],
    pub(super) response: AddedMass,
    /// The cells that the grids have crossed since that was measured.
    pub(super) travel: f64,
}

impl<const D: usize> MotionState<D> {
    /// In the order in which a [`State`](crate::State) stores them, which must not change.
    pub(crate) fn numbers_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let Self { placements, earlier_velocities, estimates, response, travel } = self;
        let placements = placements.iter_mut().flat_map(|placement| {
            let Placement { center, rotation, velocity, acceleration, .. } = placement;
            center.iter_mut().chain(rotation).chain(velocity).chain(acceleration)
        });
        let lists = [earlier_velocities, &mut response.mass, &mut response.friction];
        placements.chain(lists.into_iter().chain(estimates).flatten()).chain([travel])
    }
}
