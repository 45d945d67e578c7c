//! The library's runner.

use crate::support::{Run, finished, load};
use rarefy::{Runner, Stop};
use rarefy_model::{CycleOutcome, Model};
use std::sync::mpsc::channel;

const SMALL: &str = "mesh.cells=[20,16,1] particles.per_cell=20 time.transient_steps=250 time.sampling_steps=170";

fn sphere(more: &str) -> Model {
    load("sphere-kn0.01", &format!("{SMALL} {more}")).model
}

#[test]
fn watching_cancelling_and_resuming_change_no_bit() {
    let (folder, mut runner, mut seen) = (tempfile::tempdir().unwrap(), Runner::new(sphere("")), Vec::new());
    let (path, canceller) = (folder.path().join("paused.bin"), runner.canceller());
    let stop = runner.run(|runner| {
        seen.push((runner.steps(), runner.solution_so_far().cells[0].samples > 0.0));
        if runner.steps() == 333 {
            canceller.cancel();
        }
    });
    // The first window of the sampling ends after ten steps.
    assert!(stop == Stop::Cancelled && seen.into_iter().eq((1..=333).map(|step| (step, step >= 260))));
    assert_eq!(runner.particles().len() as u64, runner.solution_so_far().particles);
    assert_eq!((runner.history().last().unwrap().step, runner.cycles().last().unwrap().step), (333, 300));
    runner.save_checkpoint(&path).unwrap();

    let unbroken = finished(Runner::new(sphere("")));
    assert!(unbroken.count_cycles(CycleOutcome::Applied) > 0);
    assert!(finished(Runner::resume(sphere(""), &path).unwrap()) == unbroken && finished(runner) == unbroken);
}

#[test]
fn the_solution_so_far_is_what_finishing_at_a_windows_end_gives() {
    let mut runner = Runner::new(sphere(""));
    (0..330).for_each(|_| runner.step());
    let (so_far, end) = (runner.solution_so_far(), runner.finish());
    assert!(
        so_far.cells == end.cells && so_far.boundary_fluxes == end.boundary_fluxes && so_far.sampling == end.sampling
    );
}

#[test]
fn a_runner_outlives_its_case_and_is_cancelled_from_another_thread() {
    let mut runner = Runner::new(sphere("time.sampling_steps=100000000"));
    let (canceller, (sender, steps)) = (runner.canceller(), channel());
    let thread = std::thread::spawn(move || (runner.run(|runner| sender.send(runner.steps()).unwrap()), runner));
    assert_eq!(steps.recv(), Ok(1));
    canceller.cancel();
    let (stop, runner) = thread.join().unwrap();
    assert!(stop == Stop::Cancelled && !runner.is_finished());
}

#[test]
fn a_finished_runner_stays_put_and_the_command_extends_its_checkpoint() {
    let (command, mut runner) = (Run::new("sphere-kn0.01", SMALL), Runner::new(sphere("")));
    (0..500).for_each(|_| runner.step());
    assert_eq!(runner.steps(), 420);
    std::fs::create_dir(command.path("")).unwrap();
    runner.save_checkpoint(command.path("checkpoint.bin")).unwrap();
    command.alone("--resume time.sampling_steps=260").expect(0, &["Resuming after step 420"]);
    let unbroken = command.twin();
    unbroken.alone("time.sampling_steps=260").expect(0, &[]);
    command.assert_same_results(&unbroken);
}

#[test]
fn errors_name_the_checkpoint() {
    let (folder, mut runner) = (tempfile::tempdir().unwrap(), Runner::new(sphere("")));
    let (path, nowhere) = (folder.path().join("start.bin"), folder.path().join("absent/start.bin"));
    runner.save_checkpoint(&path).unwrap();
    let errors = [
        (runner.save_checkpoint(&nowhere).unwrap_err().to_string(), "cannot write"),
        (Runner::resume(sphere(""), &nowhere).err().unwrap().to_string(), "cannot be read"),
        (Runner::resume(sphere("gas.name=argon"), &path).err().unwrap().to_string(), "another gas"),
    ];
    errors.iter().for_each(|(error, cause)| assert!(error.contains("start.bin") && error.contains(cause), "{error}"));
    assert!(runner.save_checkpoint("/").is_err());
}

/// In one step of many collision times, rotation heats the gas from nothing to T = 2T_r/5. The bound on g² is 8T_r
/// rounded up by at most 1/16, and g²/2T has the χ² distribution of three degrees, so at most 2.6% of the collisions
/// (weighted by σg) are above it.
#[test]
fn collisions_above_the_bound_are_counted() {
    let share = |more: &str| {
        let text = "reference.knudsen = 1
            mesh = { generator = 'box', cells = [2, 2, 2], periodic = ['x', 'y', 'z'] }
            particles.per_cell = 2000
            method.name = 'dsmc'";
        let overrides: Vec<String> = more.split(' ').map(String::from).collect();
        let mut runner = Runner::new(rarefy_case::Case::from_text(text, ".".as_ref(), &overrides).unwrap().model);
        runner.step();
        runner.share_above_bound()
    };
    let sudden = share("initial.t_tra=1e-4 time.step=50");
    assert!((0.01..0.03).contains(&sudden), "{sudden}");
    let resolved = share("initial.t_tra=1e-4 time.step=1");
    assert!(resolved < 1e-3, "{resolved}");
    assert_eq!([share("time.step=1"), share("initial.t_tra=1e-4 time.step=50 gas.omega=1")], [0.0; 2]);
}
