//! Stands in for `world.rs` in a build without MPI.

use lapwing::{Communicator, Error};

use super::exit::Exit;

pub(crate) enum World {}

pub(crate) fn join(_: usize) -> Result<World, &'static str> {
    Err("was built without MPI: install it with `--features mpi`")
}

pub(crate) fn together(
    world: &World,
    _: impl FnOnce(&Communicator) -> Result<Exit, Error>,
) -> Exit {
    match *world {}
}
