//! The `rarefy` command.

use crate::support::{self, Run};

fn cavity() -> Run {
    Run::new("cavity", "mesh.cells=[6,6,6] time.transient_steps=100 time.sampling_steps=100")
}

#[test]
fn a_run_reports_its_progress_and_writes_the_same_files_on_any_threads() {
    let [one, two] = ["--threads=1", "--threads=2"].map(|threads| {
        let run = cavity();
        run.alone(threads).expect(0, &["step 200/200", "left", "synthetic", "2 applied", "ymax"]);
        run
    });
    one.assert_same_results(&two);
    let summary = one.summary();
    assert_eq!((summary["cells"].as_u64(), summary["lost_particles"].as_u64()), (Some(216), Some(0)));
    assert!(summary["boundaries"]["ymax"]["force"][0].as_f64().unwrap() < 0.0);
}

#[test]
fn bad_input_exits_with_2_and_is_named() {
    let faults = [
        ("time.sampling_step=5", "sampling_step"),
        ("boundary.ymax.temperature=-1", "temperature"),
        ("boundary.lid.type=wall", "lid"),
        ("mesh.file=absent.msh", "absent.msh"),
        ("--threads=0", "--threads"),
    ];
    for (fault, name) in faults {
        cavity().alone(fault).expect(2, &[name]);
    }
}

/// As under a launcher that this build cannot talk to.
#[test]
fn copies_that_are_not_ranks_of_one_run_each_say_so_or_each_run() {
    for rank in ["0", "3"] {
        let (run, variables) = (cavity(), [("SLURM_PROCID", rank), ("SLURM_STEP_NUM_TASKS", "4")]);
        let as_copy = |more| support::wait(run.command(&support::alone(), more).envs(variables).spawn().unwrap());
        as_copy("").expect(2, &["4 processes", "MPI", "--independent"]);
        as_copy("--independent --bogus").expect(2, &["--bogus"]);
        assert!(!run.path("").exists());
        as_copy("--independent time.sampling_steps=10").expect(0, &[]);
        assert_eq!(run.summary()["steps"], 110);
        let printed = std::process::Command::new(support::RAREFY).args(["new", "cavity"]).envs(variables).output();
        assert!(String::from_utf8(printed.unwrap().stdout).unwrap().contains("[mesh]"));
    }
}
