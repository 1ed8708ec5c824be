//! Cases in a program.

use std::ops::ControlFlow;

use lapwing::{
    Case, Communicator, ErrorKind, History, Mode, Plan, Progress, Ranks, Simulation, Status,
};
use serde_json::json;

use crate::support::*;

const HISTORIES: [(History, &str); 4] = [
    (History::Residuals, "residuals.csv"),
    (History::Probes, "probes.csv"),
    (History::Forces, "forces.csv"),
    (History::Trajectories, "trajectories.csv"),
];

fn case(text: &str) -> Case {
    Case::from_text(text).unwrap()
}

/// All that can be read, as text: that keeps every bit, and NaN equals NaN.
fn results(simulation: &Simulation) -> String {
    let histories = HISTORIES.map(|(history, _)| simulation.history(history));
    format!("{} {histories:?} {:?}", json!(simulation.summary()), simulation.fields())
}

fn unbroken(text: &str) -> String {
    let mut simulation = case(text).start().unwrap();
    simulation.run().unwrap();
    results(&simulation)
}

fn cancel(_: &Simulation, _: &Progress) -> ControlFlow<()> {
    ControlFlow::Break(())
}

#[test]
fn results_equal_the_command_s_bit_for_bit_and_nothing_is_written() {
    let moving = CYLINDER.replace("radius = 0.05", "radius = 0.05\nangle = '90*t'")
        + "reference = { speed = 0.2, length = 0.1 }";
    for (text, histories) in [(moving.as_str(), 4), (CAVITY, 2)] {
        let (desk, here) = (Desk::new(text), || std::fs::read_dir(".").unwrap().count());
        let before = (desk.files(""), here());
        let mut case = Case::from_path(desk.path("case.toml")).unwrap();
        assert!(case.set("fluid.density", 2.5).unwrap().check().unwrap().pictures.is_empty());
        let mut simulation = case.start().unwrap();
        let summary = simulation.run().unwrap();
        assert_eq!((desk.files(""), here()), before);

        assert_eq!(json!(summary), desk.solve("fluid.density=2.5"));
        for (history, file) in &HISTORIES[..histories] {
            let table = simulation.history(*history);
            let names: Vec<_> = table.columns().map(|column| column.0).collect();
            assert!(desk.text(&format!("case.out/{file}")).starts_with(&(names.join(",") + "\n")));
            let row = |k: usize| table.columns().map(|column| column.1[k]).collect::<Vec<_>>();
            assert_eq!((0..table.rows()).map(row).collect::<Vec<_>>(), desk.rows(file));
        }
    }
}

#[test]
fn two_cases_run_at_once() {
    let texts = [CYLINDER, CAVITY];
    let start = std::sync::Barrier::new(2);
    let together = std::thread::scope(|scope| {
        let threads = texts.map(|text| {
            let (mut simulation, start) = (case(text).start().unwrap(), &start);
            scope.spawn(move || {
                start.wait();
                simulation.run().map(|_| results(&simulation)).unwrap()
            })
        });
        threads.map(|thread| thread.join().unwrap())
    });
    assert!(together == texts.map(unbroken));
}

#[test]
fn stepping_equals_running() {
    for text in [&format!("{CYLINDER}every = 0.05"), CAVITY] {
        let mut simulation = case(text).start().unwrap();
        while !simulation.step().unwrap().finished {
            assert_eq!(simulation.summary().status, Status::Running);
        }
        assert!(simulation.step().unwrap().finished);
        assert!(results(&simulation) == unbroken(text));
    }
}

#[test]
fn a_cancelled_run_goes_on_to_the_results_and_files_of_an_unbroken_one() {
    let text = format!("{CYLINDER}every = 0.1");
    let desk = Desk::new(&text);
    desk.run("--out unbroken").done();
    let mut simulation = case(&text).with_folder(desk.path("own"), Mode::Fresh).start().unwrap();
    for steps in [1, 2] {
        let summary = simulation.run_with(cancel).unwrap();
        assert_eq!((summary.status, summary.steps), (Status::Interrupted, steps));
    }
    assert_eq!(simulation.run().unwrap().status, Status::Finished);
    assert_eq!(desk.files("own"), desk.files("unbroken"));
    // Nor does the cancellation reach a later run.
    assert!(results(&simulation) == unbroken(&text));
}

#[test]
fn single_steps_leave_the_files_of_a_run_after_a_failure_too() {
    for limit in [1000_u32, 3] {
        let desk = Desk::new(CYLINDER);
        let start = |folder| {
            let mut case = case(CYLINDER);
            case.set("solve.max_steps", limit).unwrap();
            case.with_folder(desk.path(folder), Mode::Fresh).start().unwrap()
        };
        assert_eq!(start("run").run().is_err(), limit == 3);
        let mut simulation = start("steps");
        while simulation.step().is_ok_and(|progress| !progress.finished) {}
        assert_eq!(desk.files("steps"), desk.files("run"));
    }
}

#[test]
fn samples_and_fields_hold_the_flow_and_nan_outside_it() {
    for text in [CYLINDER, CAVITY] {
        let mut simulation = case(text).start().unwrap();
        let probe = simulation.run().unwrap().probes.remove(1);
        let samples = simulation.sample(&[probe.at, vec![1e300, 0.2], vec![0.2, 0.2]]).unwrap();
        let pressure = samples.column("p").unwrap();
        assert_eq!(pressure[0], probe.pressure);
        assert!(pressure[1].is_nan() && pressure[2].is_nan() == (text == CYLINDER));
        for point in [&[0.5][..], &[0.5, f64::NAN]] {
            assert_eq!(simulation.sample(&[point]).unwrap_err().kind(), ErrorKind::Input);
        }

        let grid = simulation.fields().remove(0);
        let [x, y, u] = ["x", "y", "u"].map(|name| grid.nodes.column(name).unwrap());
        assert_eq!(u.len(), grid.shape[0] * grid.shape[1]);
        assert_eq!(u.iter().any(|u| u.is_nan()), text == CYLINDER);
        let k = grid.shape[0] * (grid.shape[1] / 2) + grid.shape[0] * 3 / 4;
        assert_near(
            simulation.sample(&[[x[k], y[k]]]).unwrap().column("u").unwrap()[0],
            u[k],
            1e-3,
        );
    }
}

#[test]
fn errors_have_kinds_and_leave_the_case_usable() {
    let (desk, mut case) = (Desk::new(""), case(CYLINDER));
    assert_eq!(Case::from_text("a = ").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(case.set("body[3].radius", 1).unwrap_err().kind(), ErrorKind::Input);
    let resumed = case.clone().with_folder(desk.path("none"), Mode::Resume);
    assert_eq!(resumed.start().unwrap_err().kind(), ErrorKind::Folder);
    let study = case.converge(Plan::default().with_ratio(1.0), |simulation, _| simulation.run());
    assert_eq!(study.unwrap_err().kind(), ErrorKind::Input);
    let mut simulation = case.set("solve.max_steps", 2).unwrap().start().unwrap();
    assert_eq!(simulation.run().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(simulation.summary().status, Status::Failed);
}

#[test]
fn a_study_equals_the_command_s() {
    let desk = Desk::new(CAVITY.replace("[47, 53]", "24"));
    let case = Case::from_path(desk.path("case.toml")).unwrap();
    let study = case.converge(Plan::default(), |simulation, _| simulation.run()).unwrap();
    desk.lapwing("converge case.toml").done();
    assert_eq!(json!(study), desk.json("convergence.json"));
}

#[test]
fn ranks_cancel_fail_and_resume_together() {
    let desk = Desk::new(CYLINDER.replace("end_time", "tolerance = 1e-10\nend_time"));
    let expected = number(&desk.solve(""), "/bodies/0/force/0");
    let start = |ranks: &Ranks, mode| {
        let case = Case::from_path(desk.path("case.toml")).unwrap();
        let case = case.with_communicator(Communicator::new(ranks.clone(), 2));
        case.with_folder(desk.path("shared"), mode).start()
    };
    // Each rank needs a pool of its own, as it has under MPI.
    let among_two = |work: &(dyn Fn(&Ranks) + Sync)| {
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        Ranks::on_threads(2, |ranks| pool().install(|| work(&ranks)));
    };
    among_two(&|ranks| {
        let summary = start(ranks, Mode::Fresh).unwrap().run_with(|_, progress| {
            let is_due = progress.step == 3 && !ranks.is_first();
            if is_due { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(summary.unwrap().steps, 3);
    });
    among_two(&|ranks| {
        assert_eq!(start(ranks, Mode::Fresh).unwrap_err().kind(), ErrorKind::Folder);
        let summary = start(ranks, Mode::Resume).unwrap().run().unwrap();
        assert_near(summary.bodies[0].force[0], expected, 1e-6);
    });
}
