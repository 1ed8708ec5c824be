//! Saving and restoring the [`State`] of a solver.

use grid_core::compiled_once;
use overset::Composite;

use super::Solver;
use super::state::{ArrayLayout, State};
use crate::Error;
use crate::moving::{MotionState, MovingGrids};

impl<const D: usize> Solver<D> {
    /// A copy of all that the next steps depend on.
    pub fn state(&self) -> State {
        State::of(self.first_grid(), &self.clock, &self.levels, &self.motion())
    }

    /// The length of the [state](Self::state) on one rank alone, and its numbers in small parts. On a
    /// divided grid every rank must take all the parts, and those of the first rank are the state.
    #[doc(hidden)]
    pub fn whole_state(&self) -> (usize, impl Iterator<Item = Vec<f64>>) {
        State::whole(self.first_grid(), &self.clock, &self.levels, self.motion())
    }

    /// The arrays that the numbers of a [whole state](Self::whole_state) are, end to end. The `held`
    /// parts of each, given to [`State::from_arrays`], make up this rank's state.
    #[doc(hidden)]
    pub fn state_layout(&self) -> Vec<ArrayLayout> {
        State::layout(self.first_grid(), self.motion().len())
    }

    fn motion(&self) -> Vec<f64> {
        self.motion_state().iter_mut().flat_map(MotionState::numbers_mut).map(|x| *x).collect()
    }

    fn motion_state(&self) -> Option<MotionState<D>> {
        self.moving.as_ref().map(|moving| moving.state.clone())
    }

    fn first_grid(&self) -> &Composite<D> {
        self.moving.as_ref().map_or(self.grid(), MovingGrids::first_grid)
    }

    /// Goes on from a state. If the options are not those that it was taken with, these hold.
    ///
    /// # Errors
    /// If it belongs to another grid or is damaged. The solver is then unchanged.
    pub fn restore(&mut self, state: &State) -> Result<(), Error> {
        compiled_once!(Solver::adopt, fn(&mut Solver<D>, &State) -> Result<(), Error>)(self, state)
    }

    fn adopt(&mut self, state: &State) -> Result<(), Error> {
        let mut motion_state = self.motion_state();
        let places: Vec<_> = motion_state.iter_mut().flat_map(MotionState::numbers_mut).collect();
        let (stored, motion) = state.check(self.first_grid(), places.len())?;
        places.into_iter().zip(motion).for_each(|(place, number)| *place = *number);
        if let Some((moving, motion_state)) = self.moving.as_ref().zip(motion_state) {
            let scheme = moving.scheme_at(&motion_state, stored.time, Some(&self.scheme))?;
            self.enter(scheme, motion_state);
        }
        state.unpack(&self.scheme.spatial.space.grid, &mut self.levels);
        self.clock = self.control.adopt(stored);
        self.convert_tendencies(stored.treatment);
        Ok(())
    }
}
