//! The `lapwing` command: arguments, signals and printing, around the library.

mod arguments;
mod console;
mod exit;
mod launch;
mod process;
mod progress;
mod signals;
#[cfg_attr(not(feature = "mpi"), path = "no_world.rs")]
mod world;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Parser;
use lapwing::{Case, Communicator, Error, ErrorKind, Mode, Simulation, Status, Summary};

use arguments::{Arguments, Command, ConvergeOptions, Target};
use console::Console;
use exit::Exit;
use launch::Company;
use progress::ProgressMeter;
use signals::Interrupt;

fn main() -> ExitCode {
    let arguments = Arguments::try_parse();
    let company = match &arguments {
        Ok(Arguments { no_mpi: true, .. }) => Company::Unwanted,
        // The help or the version.
        Err(usage) if !usage.use_stderr() => Company::Unwanted,
        Ok(Arguments { command: Command::New { .. }, .. }) | Err(_) => Company::Optional,
        Ok(_) => Company::Required,
    };
    launch::launch(company, |comm| match arguments {
        Ok(Arguments { command, verbose, .. }) => {
            console::trace(if comm.is_first() { verbose } else { 0 });
            execute(&command, comm, verbose > 0)
        }
        Err(usage) => {
            let _ = comm.is_first().then(|| usage.print());
            Ok(if usage.use_stderr() { Exit::BadInput } else { Exit::Done })
        }
    })
}

fn execute(command: &Command, comm: &Communicator, is_tracing: bool) -> Result<Exit, Error> {
    if !matches!(command, Command::Run(_)) {
        comm.require_one_rank("any command but `run`")?;
    }
    let console = |is_quiet| Console::new(comm, is_quiet, is_tracing);
    match command {
        Command::New { name } => new(name.as_deref()),
        Command::Check(target) => with_case(target, Mode::Fresh, comm, |case| {
            case.check().map(|check| console(false).say(check)).map(|()| Exit::Done)
        }),
        Command::Run(options) => with_case(&options.target, options.mode(), comm, |case| {
            run(case, console(options.quiet))
        }),
        Command::Converge(options) => {
            with_case(&options.run.target, options.run.mode(), comm, |case| {
                converge(case, options, console(options.run.quiet))
            })
        }
    }
}

/// Reads the case, and works on it among the threads that were asked for.
fn with_case(
    target: &Target,
    mode: Mode,
    comm: &Communicator,
    work: impl FnOnce(&Case) -> Result<Exit, Error> + Send,
) -> Result<Exit, Error> {
    let read = || {
        let mut case = Case::from_path(&target.case)?;
        target.set.iter().try_for_each(|(key, value)| case.set(key, value).map(drop))?;
        signals::survive_file_size_limit()?;
        Ok(case.with_folder(target.folder(), mode).with_communicator(comm.clone()))
    };
    let case = comm.agree(read())?;
    let share = (!comm.is_alone()).then(|| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        comm.share_of_cores(cores, &process::binding(cores).unwrap_or_default())
    });
    // With 0, `rayon` chooses.
    let share = share.filter(|_| comm.on_this_machine() > 1).unwrap_or(0);
    let threads = target.threads.map_or(share, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        let message = format!("cannot start the threads: {error}; ask for fewer with --threads");
        Error::new(ErrorKind::System, message)
    });
    comm.agree(pool)?.install(|| work(&case))
}

fn new(name: Option<&str>) -> Result<Exit, Error> {
    let line = |(name, case): (&str, &str)| {
        format!("{name:18} {}\n", case.lines().next().unwrap_or_default().trim_start_matches("# "))
    };
    let text = match name {
        Some(name) => lapwing::example(name)?.to_owned(),
        None => lapwing::examples().map(line).collect(),
    };
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::System, format!("cannot print the example: {error}")))
        }
        _ => Ok(Exit::Done),
    }
}

fn run(case: &Case, console: Console) -> Result<Exit, Error> {
    let summary = solve(&mut case.start()?, &Interrupt::default(), console)?;
    console.say(&summary);
    Ok(if summary.status == Status::Interrupted { Exit::Interrupted } else { Exit::Done })
}

fn converge(case: &Case, options: &ConvergeOptions, console: Console) -> Result<Exit, Error> {
    // All grids share it, so a signal between two of them ends the second.
    let interrupt = Interrupt::default();
    let study = case.converge(options.plan(), |simulation, so_far| {
        if let Some(widest) = so_far.and_then(|study| study.shortfall()) {
            let (bar, name) = (lapwing::percent(widest.relative_error_bar), &widest.name);
            console.say(format_args!("The widest bar is {bar}, that of {name}: refining again"));
        }
        solve(simulation, &interrupt, console)
    })?;
    let Some(study) = study else {
        console.say("Interrupted. Add --resume to go on.");
        return Ok(Exit::Interrupted);
    };
    console.say(format_args!(
        "\n{study}\n\nResults in {}: convergence.*, and a folder for each grid",
        options.run.target.folder().display()
    ));
    study.check_target().map(|()| Exit::Done)
}

/// Runs to the end or to a signal, showing the progress and each new warning.
fn solve(
    simulation: &mut Simulation,
    interrupt: &Interrupt,
    console: Console,
) -> Result<Summary, Error> {
    // Until now nothing was worth saving, so a signal could simply end the process.
    interrupt.catch()?;
    console.say(simulation.overview());
    if simulation.lacks_lock() {
        console.warn("this file system has no locks: give any other run its own folder with --out");
    }
    let (mut meter, mut known) = (ProgressMeter::new(console, simulation), simulation.warnings());
    let mut method = simulation.overview().method;
    simulation.run_with(|simulation, progress| {
        let overview = simulation.overview();
        if std::mem::replace(&mut method, overview.method) != overview.method {
            meter.interject(|| console.say(overview));
        }
        let warnings = simulation.warnings();
        for warning in warnings.iter().filter(|warning| !known.contains(warning)) {
            meter.interject(|| console.warn(warning));
        }
        known = warnings;
        meter.show(progress);
        if interrupt.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
}
