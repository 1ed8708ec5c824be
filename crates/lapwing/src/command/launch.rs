//! How the command was started: alone, or as one of the ranks of `mpirun`.

use std::process::ExitCode;
use std::time::Duration;

use lapwing::{Communicator, Error, ErrorKind};

use super::console;

/// The variables that give the number of ranks and this one's, under Open MPI, MPICH and Slurm.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
    ["PMI_SIZE", "PMI_RANK"],
    ["SLURM_STEP_NUM_TASKS", "PMIX_RANK"],
];
/// How long a rank that has failed leaves the others to speak first.
const PATIENCE: Duration = Duration::from_secs(2);

/// The exit codes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// Does the work, on all ranks if there are several, and reports a failure once.
pub(crate) fn launch(work: impl FnOnce(&Communicator) -> Result<Exit, Error>) -> ExitCode {
    let number = |name: &str| std::env::var(name).ok()?.parse::<usize>().ok();
    let place = LAUNCHERS.into_iter().find_map(|[count, rank]| number(count).zip(number(rank)));
    let exit = match place {
        Some((count, rank)) if count > 1 => together(count, rank, work),
        _ => work(&Communicator::default()).unwrap_or_else(|error| reported(&error)),
    };
    ExitCode::from(exit as u8)
}

fn exit_after(error: &Error) -> Exit {
    match error.kind() {
        ErrorKind::Input | ErrorKind::Folder => Exit::BadInput,
        _ => Exit::Failed,
    }
}

fn reported(error: &Error) -> Exit {
    console::report(error);
    exit_after(error)
}

/// The launcher ends all ranks as soon as one has failed, so the others wait for the first to speak.
fn refused(count: usize, rank: usize, reason: &str) -> Exit {
    if rank > 0 {
        std::thread::sleep(PATIENCE);
        return Exit::BadInput;
    }
    let message = format!("lapwing was started as {count} ranks, but {reason}");
    reported(&Error::new(ErrorKind::Input, message))
}

#[cfg(not(feature = "mpi"))]
fn together(
    count: usize,
    rank: usize,
    _: impl FnOnce(&Communicator) -> Result<Exit, Error>,
) -> Exit {
    let reason =
        "was built without MPI: install it with `--features mpi`, or run it without mpirun";
    refused(count, rank, reason)
}

#[cfg(feature = "mpi")]
fn together(
    count: usize,
    rank: usize,
    work: impl FnOnce(&Communicator) -> Result<Exit, Error>,
) -> Exit {
    let Some(world) = mpi_world::World::start().filter(|world| world.ranks().count() == count)
    else {
        let reason = "its MPI library cannot join them, or has no support for threads: use the \
                      mpirun of the library that it was built with";
        return refused(count, rank, reason);
    };
    let comm = Communicator::new(world.ranks().clone(), world.on_this_machine());
    // Unwinding would wait for the other ranks, which are waiting for this one.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    let outcome = work(&comm);
    // Ranks agree on nearly all failures. After any other, they are not coming.
    let staggered = PATIENCE + PATIENCE * rank.min(8) as u32 / 8;
    world.meet_or_abort(if outcome.is_ok() { Duration::MAX } else { staggered }, || {
        outcome.as_ref().map_or_else(reported, |exit| *exit) as u8
    });
    let report = if comm.is_first() { reported } else { exit_after };
    comm.agree(outcome).unwrap_or_else(|error| report(&error))
}
