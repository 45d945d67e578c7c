//! Checkpoints on one rank.

use crate::support::{CHOSEN_WEIGHTS, Run, alone, names, signal, wait, with_little_room};
use std::fs;

fn cavity() -> Run {
    Run::new("cavity", "mesh.cells=[6,6,6] particles.per_cell=30 time.transient_steps=10 time.sampling_steps=145")
}

#[test]
fn dig_survives_being_killed() {
    cavity().assert_survives_kills(&[alone()], 10);
}

#[test]
fn a_finished_run_is_extended_as_if_it_had_never_ended() {
    let sphere = "mesh.cells=[20,16,1] particles.per_cell=20 time.transient_steps=250 time.sampling_steps=75";
    let automatic = "particles.per_cell=50 reference.knudsen=0.1 time.transient_steps=auto time.sampling_steps=75";
    for run in [cavity(), Run::new("sphere-kn0.01", sphere), Run::new("couette", automatic)] {
        let unbroken = run.twin();
        run.alone("").expect(0, &[]);
        run.alone("--resume time.sampling_steps=330").expect(0, &["Resuming"]);
        unbroken.alone("time.sampling_steps=330").expect(0, &[]);
        run.assert_same_results(&unbroken);
        run.alone("--resume time.sampling_steps=330").expect(0, &["Resuming"]);
        run.assert_same_results(&unbroken);
    }
}

#[test]
fn a_run_that_stops_with_few_particles_goes_on_as_if_it_had_not() {
    let (run, sampling) = (Run::new("sphere-kn0.01", CHOSEN_WEIGHTS), "time.sampling_steps=4000");
    let child = run.start(&alone(), "checkpoint.interval=50");
    signal("-TERM", &[child.id()]);
    wait(child).expect(1, &["--resume"]);
    run.alone(&format!("--resume {sampling}")).expect(0, &["Resuming"]);
    let unbroken = run.twin();
    unbroken.alone(sampling).expect(0, &[]);
    run.assert_same_results(&unbroken);
}

#[test]
fn a_run_that_began_with_the_fixed_defaults_keeps_them() {
    let run = Run::new("sphere-kn1", "mesh.cells=[8,8,1] particles={} time={transient_steps=150,sampling_steps=50}");
    let unbroken = run.twin();
    run.alone("particles.weighting=uniform").expect(0, &[]);
    run.alone("--resume time.sampling_steps=120").expect(0, &["Resuming after step 200"]);
    unbroken.alone("particles.weighting=uniform time.sampling_steps=120").expect(0, &[]);
    run.assert_same_results(&unbroken);
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_last_checkpoint_whole() {
    let run = cavity();
    run.alone("").expect(0, &[]);
    let (before, files) = (run.read("checkpoint.bin"), names(&run.path("")));
    run.on(&with_little_room(), "--resume time.sampling_steps=2000").expect(1, &["cannot write", "checkpoint.bin"]);
    assert!(run.read("checkpoint.bin") == before && names(&run.path("")) == files);
}

#[test]
fn another_runs_checkpoint_is_replaced_only_when_asked() {
    let run = cavity();
    run.alone("").expect(0, &[]);
    let first = run.read("checkpoint.bin");
    run.alone("seed=2 time.sampling_steps=60").expect(0, &["is kept", "--overwrite"]);
    run.alone("seed=2 --resume").expect(0, &["Resuming after step 70", "checkpoint-2.bin"]);
    run.alone("seed=3 time.sampling_steps=50 --overwrite").expect(0, &[]);
    run.alone("seed=3 --resume").expect(0, &["Resuming after step 60", "checkpoint-2.bin"]);
    assert!(run.read("checkpoint.bin") == first && !run.path("checkpoint-3.bin").exists());
}

#[test]
fn a_checkpoint_of_another_case_or_a_damaged_one_is_refused_by_name() {
    let run = cavity();
    run.alone("").expect(0, &[]);
    let changes = [
        ("mesh.cells=[6,6,7]", "another mesh"),
        ("mesh.wall_spacing=0.1", "another mesh"),
        ("gas.name=argon", "another gas"),
        ("reference.knudsen=0.02", "Knudsen"),
        ("boundary.ymax.temperature=2", "boundary"),
        ("particles.per_cell=31", "[particles]"),
        ("method.name=dsmc", "method.name"),
        ("time.transient_steps=20", "transient_steps"),
    ];
    for (change, name) in changes {
        run.alone(&format!("--resume {change}")).expect(2, &["checkpoint.bin", name]);
    }
    let mut bytes = run.read("checkpoint.bin");
    *bytes.iter_mut().nth_back(100).unwrap() ^= 1;
    fs::write(run.path("checkpoint.bin"), &bytes).unwrap();
    run.alone("--resume").expect(2, &["checkpoint.bin", "damaged at byte"]);
    assert!(run.read("checkpoint.bin") == bytes);
}

#[test]
fn a_slow_flow_survives_being_killed() {
    let slow = "mesh.cells=[6,6,6] particles.per_cell=30 reference.knudsen=0.05 boundary.ymax.velocity=[1e-3,0,0] \
                time.transient_steps=10 time.sampling_steps=145";
    let run = Run::new("cavity", slow);
    run.twin().alone("").expect(0, &["amplified 500.0 times"]);
    run.assert_survives_kills(&[alone()], 10);
}

#[test]
fn a_continuum_ends_at_its_start_and_stays_ended() {
    let run = Run::new("cavity", "mesh.cells=[6,6,6] mesh.wall_spacing=0.02 reference.knudsen=1e-3 time={}");
    run.alone("").expect(0, &["0 of transient and 1 of sampling", "equations decided everywhere"]);
    let first = run.summary();
    run.alone("--resume").expect(0, &["Resuming after step 1"]);
    assert_eq!(run.summary()["boundaries"], first["boundaries"]);
    assert_eq!(first["boundaries"]["ymax"]["force_err"][0], 0.0);
}
