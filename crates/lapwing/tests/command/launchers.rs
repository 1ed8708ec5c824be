//! The command in the environment of a launcher of ranks or tasks.

use crate::support::*;

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_be_one_of_several_ranks() {
    let desk = Desk::new(CYLINDER);
    let start = |count: &str| {
        let variables = [("OMPI_COMM_WORLD_SIZE", count), ("OMPI_COMM_WORLD_RANK", "0")];
        Outcome::from(desk.command("run case.toml").envs(variables).output().unwrap())
    };
    start("3").stopped(2, &["started as 3 ranks", "--features mpi"]);
    assert!(!desk.path("case.out").exists());
    start("1").done();
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_launcher_s_variables_that_were_only_inherited_stop_nothing_for_good() {
    let desk = Desk::new(CYLINDER);
    let start = |words: &str| {
        let variables = [("PMI_SIZE", "4"), ("PMI_RANK", "2")];
        Outcome::from(desk.command(words).envs(variables).output().unwrap())
    };
    for words in ["--version", "run --help", "new cavity", "run case.toml --no-mpi"] {
        assert!(!start(words).done().out.is_empty());
    }
    start("run case.toml --overwrite").stopped(2, &["started as 4 ranks", "--no-mpi"]);
}

#[test]
fn tasks_of_slurm_that_cannot_join_say_so() {
    let desk = Desk::new(CYLINDER);
    for (tasks, flag, warns) in [("4", "", true), ("4", "--no-mpi", false), ("1", "", false)] {
        let mut command = desk.command(&format!("run case.toml --quiet --overwrite {flag}"));
        let outcome = Outcome::from(command.env("SLURM_STEP_NUM_TASKS", tasks).output().unwrap());
        assert_eq!(outcome.done().err.contains("srun --mpi=pmix"), warns);
    }
}

#[test]
fn cores_are_divided_only_among_the_ranks_that_are_bound_to_them() {
    let shares = |cores: usize, binding: fn(usize) -> usize| {
        lapwing::Ranks::on_threads(4, |ranks| {
            let own = binding(ranks.rank()).to_string();
            lapwing::Communicator::new(ranks, 4).share_of_cores(cores, &own)
        })
    };
    assert_eq!(shares(32, |_| 0), [8; 4]);
    assert_eq!(shares(16, |rank| rank / 2), [8; 4]);
    assert_eq!(shares(8, |rank| rank), [8; 4]);
    assert_eq!(shares(2, |_| 0), [1; 4]);
}
