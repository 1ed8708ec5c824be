//! Working as one of the ranks of MPI.

use std::time::Duration;

use lapwing::{Communicator, Error};
use mpi_world::World;

use super::exit::{Exit, PATIENCE, exit_after, reported};

pub(crate) fn join(count: usize) -> Result<World, &'static str> {
    World::start().filter(|world| world.ranks().count() == count).ok_or(
        "its MPI library cannot join them, or has no support for threads: use the mpirun of the \
         library that it was built with",
    )
}

pub(crate) fn together(
    world: &World,
    work: impl FnOnce(&Communicator) -> Result<Exit, Error>,
) -> Exit {
    // A rank touches thin strips of whole arrays, and a huge page would fill in what lies between.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let comm = Communicator::new(world.ranks().clone(), world.on_this_machine());
    // Unwinding would wait for the other ranks, which are waiting for this one.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    let outcome = work(&comm);
    // Ranks agree on nearly all failures. After any other, they are not coming.
    let staggered = PATIENCE + PATIENCE * comm.rank().min(8) as u32 / 8;
    world.meet_or_abort(if outcome.is_ok() { Duration::MAX } else { staggered }, || {
        outcome.as_ref().map_or_else(reported, |exit| *exit) as u8
    });
    let report = if comm.is_first() { reported } else { exit_after };
    comm.agree(outcome).unwrap_or_else(|error| report(&error))
}
