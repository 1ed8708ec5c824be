//! How the command was started: alone, or as one of the ranks of `mpirun`.

use std::process::ExitCode;

use lapwing::{Communicator, Error, ErrorKind};

use super::console::Console;
use super::exit::{Exit, PATIENCE, reported};
use super::world;

/// The variables that give the number of ranks and this one's, under Open MPI, MPICH and Slurm.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
    ["PMI_SIZE", "PMI_RANK"],
    ["SLURM_STEP_NUM_TASKS", "PMIX_RANK"],
];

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
