//! How the command was started: alone, or as one of the ranks of `mpirun`.

use std::process::ExitCode;
use std::time::Duration;

use lapwing::{Communicator, Error, ErrorKind};

use super::console::{self, Console};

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

/// Whether to join the other ranks, if the environment tells of some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Company {
    Required,
    /// The work writes no file, so it does no harm if each does it.
    Optional,
    Unwanted,
}

/// Does the work, on all ranks if there are several, and reports a failure once.
pub(crate) fn launch(
    company: Company,
    work: impl FnOnce(&Communicator) -> Result<Exit, Error>,
) -> ExitCode {
    let place = LAUNCHERS.into_iter().find_map(|[count, rank]| number(count).zip(number(rank)));
    let Some((count, rank)) = place.filter(|place| place.0 > 1 && company != Company::Unwanted)
    else {
        if place.is_none() && company == Company::Required {
            warn_of_lone_tasks();
        }
        return ExitCode::from(alone(work) as u8);
    };
    let exit = match world::join(count) {
        Ok(world) => world::together(&world, work),
        Err(_) if company == Company::Optional => alone(work),
        Err(reason) => refused(count, rank, reason),
    };
    ExitCode::from(exit as u8)
}

fn number(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

fn alone(work: impl FnOnce(&Communicator) -> Result<Exit, Error>) -> Exit {
    work(&Communicator::default()).unwrap_or_else(|error| reported(&error))
}

/// Not an error, since each task may have been given a case of its own.
fn warn_of_lone_tasks() {
    if let Some(count) = number("SLURM_STEP_NUM_TASKS").filter(|&count| count > 1) {
        Console::Plain.warn(format_args!(
            "Slurm started {count} tasks without MPI, so each solves its case alone: use \
             `srun --mpi=pmix` or mpirun to share one case, or add --no-mpi if that is meant"
        ));
    }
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

/// A launcher ends all ranks as soon as one has failed, so the others wait for the first to speak.
/// One that outlives the wait may have no launcher, and only its variables.
fn refused(count: usize, rank: usize, reason: &str) -> Exit {
    if rank > 0 {
        std::thread::sleep(2 * PATIENCE);
    }
    let message = format!(
        "lapwing was started as {count} ranks, but {reason}; or add --no-mpi to work alone, as in a \
         shell that has inherited a launcher's variables"
    );
    reported(&Error::new(ErrorKind::Input, message))
}

#[cfg(not(feature = "mpi"))]
mod world {
    use super::{Communicator, Error, Exit};

    pub(super) enum World {}

    pub(super) fn join(_: usize) -> Result<World, &'static str> {
        Err("was built without MPI: install it with `--features mpi`")
    }

    pub(super) fn together(
        world: &World,
        _: impl FnOnce(&Communicator) -> Result<Exit, Error>,
    ) -> Exit {
        match *world {}
    }
}

#[cfg(feature = "mpi")]
mod world {
    use mpi_world::World;

    use super::{Communicator, Duration, Error, Exit, PATIENCE, exit_after, reported};

    pub(super) fn join(count: usize) -> Result<World, &'static str> {
        World::start().filter(|world| world.ranks().count() == count).ok_or(
            "its MPI library cannot join them, or has no support for threads: use the mpirun of the \
             library that it was built with",
        )
    }

    pub(super) fn together(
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
}
