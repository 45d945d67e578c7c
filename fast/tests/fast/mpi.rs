//! Real ranks under `mpirun`. Run these with `cargo test --workspace --features rarefy/mpi --test fast mpi::`.

use crate::support::{self, CHOSEN_WEIGHTS, COARSE_START, Run, with_little_room};
use std::fs;

const FORCED: &str = "balance.threshold=1";

fn launched(count: usize, program: Vec<String>) -> Vec<String> {
    [["mpirun", "--oversubscribe", "-n", &count.to_string()].map(String::from).to_vec(), program].concat()
}

fn ranks(count: usize) -> Vec<String> {
    launched(count, support::alone())
}

/// The build without MPI if `RAREFY_WITHOUT_MPI` names one, as in CI; else this build.
fn plain_build() -> Vec<String> {
    std::env::var("RAREFY_WITHOUT_MPI").map_or_else(|_| support::alone(), |path| vec![path])
}

fn sphere() -> Run {
    Run::new(
        "sphere",
        "method.name=dsmc particles={per_cell=4} time.step=0.05 time.transient_steps=10 time.sampling_steps=50",
    )
}

fn cavity() -> Run {
    Run::new("cavity", "mesh.cells=[14,14,14] particles.per_cell=8 time.transient_steps=10 time.sampling_steps=200")
}

#[test]
fn dsmc_on_tetrahedra_is_the_same_on_any_ranks() {
    let serial = sphere();
    serial.on(&plain_build(), "").expect(0, &[]);
    for (count, more) in [(1, ""), (2, "--threads=2"), (3, "balance.storage_rank=true"), (8, "balance.weights=time")] {
        let run = serial.twin();
        run.on(&ranks(count), &format!("{FORCED} {more}")).expect(0, &[]);
        run.assert_same_results(&serial);
        let report = &run.summary()["parallel"];
        if count > 1 {
            assert_eq!(
                (report["repartitions"].as_u64(), report["imbalance_history"][5]["step"].as_u64()),
                (Some(6), Some(60))
            );
            assert!(
                ["migrated_particles", "forwarded_particles", "bytes_sent"]
                    .iter()
                    .all(|key| report[key].as_u64() > Some(0))
            );
        }
    }
}

#[test]
fn dig_is_the_same_on_any_ranks_and_on_more_ranks_than_cells() {
    let channel =
        Run::new("couette", "mesh.cells=[1,5,1] particles.per_cell=50 time.transient_steps=50 time.sampling_steps=150");
    let air = Run::of_text(include_str!("../stored/reacting-case.toml"), "mesh.cells=[5,4,2] time.sampling_steps=170");
    for (serial, count) in [(cavity(), 3), (channel, 7), (air, 2)] {
        let run = serial.twin();
        serial.on(&plain_build(), "").expect(0, &["0 idle, 0 failed"]);
        run.on(&ranks(count), &format!("{FORCED} balance.interval=50")).expect(0, &[]);
        run.assert_same_results(&serial);
    }
}

#[test]
fn chosen_weights_are_the_same_on_any_ranks() {
    let serial = Run::new("sphere-kn0.01", &format!("{CHOSEN_WEIGHTS} method.name=dsmc"));
    serial.on(&plain_build(), "").expect(0, &[]);
    for (count, more) in [(2, ""), (4, "balance.storage_rank=true")] {
        let run = serial.twin();
        run.on(&ranks(count), &format!("{FORCED} balance.interval=170 {more}")).expect(0, &[]);
        run.assert_same_results(&serial);
    }
}

#[test]
fn a_coarse_start_is_the_same_on_any_ranks() {
    let serial = Run::new("sphere-kn0.01", &format!("{COARSE_START} method.name=dsmc time.max_transient_steps=100"));
    let run = serial.twin();
    serial.on(&plain_build(), "").expect(0, &["coarser mesh"]);
    run.on(&ranks(3), "--threads=2").expect(0, &[]);
    run.assert_same_results(&serial);
}

#[test]
fn dsmc_survives_being_killed_on_changing_ranks() {
    let run = Run::new(
        "sphere-3d-kn1",
        "method.name=dsmc mesh.cells=[8,8,6] mesh.wall_spacing=0.1 particles.per_cell=20 time.transient_steps=10",
    );
    run.assert_survives_kills(&[ranks(2), ranks(3), ranks(1), ranks(4)], 10);
}

#[test]
fn dig_survives_being_killed_on_changing_ranks() {
    Run::new("cavity", "mesh.cells=[11,11,11] particles.per_cell=8 time.transient_steps=10 method.interval=25")
        .assert_survives_kills(&[ranks(2), ranks(2), ranks(3)], 10);
}

#[test]
fn balancing_evens_out_a_gas_that_fills_a_vacuum() {
    let mut last_imbalances = Vec::new();
    for more in ["", "balance.interval=0"] {
        let run = Run::new(
            "cavity",
            "method.name=dsmc mesh.cells=[12,12,12] reference.knudsen=1 time.step=0.02 boundary.ymax.type=vacuum",
        );
        run.on(&ranks(4), &format!("particles.per_cell=40 time.transient_steps=0 time.sampling_steps=60 {more}"))
            .expect(0, &[]);
        last_imbalances.push(run.summary()["parallel"]["imbalance_history"][5]["particles"].as_f64().unwrap());
    }
    assert!(last_imbalances[0] < 1.1 && last_imbalances[1] > 1.1, "{last_imbalances:?}");
}

#[test]
fn a_signal_to_one_rank_stops_all_with_a_checkpoint() {
    let run = cavity();
    let child = run.start(&ranks(3), "checkpoint.interval=41");
    support::signal("-TERM", &support::children(&child)[2..3]);
    let step = support::wait(child).expect(1, &["--resume"]).number_after("after step ");
    assert_eq!(run.alone(&format!("--resume time.sampling_steps={step}")).number_after("Resuming after step "), step);
}

#[test]
fn an_error_ends_all_ranks_with_one_message() {
    let run = cavity();
    run.on(&ranks(3), "gas.nam=argon").expect(2, &["gas.nam"]);
    run.on(&ranks(3), "--bogus").expect(2, &["--bogus"]);
    run.on(&ranks(3), "time.sampling_steps=50").expect(0, &[]);
    let whole = run.read("checkpoint.bin");

    let mut cramped = run.command(&launched(3, with_little_room()), "--resume checkpoint.interval=70");
    // Shared memory would need files too.
    let child = cramped
        .env("OMPI_MCA_btl", "self,tcp")
        .env("OMPI_MCA_btl_tcp_if_include", "lo")
        .env("PMIX_MCA_gds", "hash")
        .spawn();
    support::wait(child.unwrap()).expect(1, &["cannot write", "checkpoint.bin"]);
    assert!(run.read("checkpoint.bin") == whole);

    fs::write(run.path("checkpoint.bin"), &whole[..whole.len() - 1000]).unwrap();
    run.on(&ranks(3), "--resume").expect(2, &["checkpoint.bin", "cut short"]);
}

#[test]
fn a_rank_that_dies_ends_the_others() {
    let run = cavity();
    let child = run.start(&ranks(3), "checkpoint.interval=5");
    support::signal("-KILL", &support::children(&child)[2..3]);
    assert_ne!(support::wait(child).status, Some(0));
}

#[test]
fn ranks_with_cases_of_their_own_are_refused_unless_independent() {
    let run = cavity();
    let own_seed = launched(2, support::after("set -- \"$@\" --set seed=$OMPI_COMM_WORLD_RANK"));
    run.on(&own_seed, "").expect(2, &["rank 1", "--independent"]);
    run.on(&ranks(1), "--independent time.sampling_steps=20").expect(0, &[]);
}

#[test]
fn a_sweep_over_both_routes_around_a_surface_is_the_same_on_ranks() {
    let serial = Run::of_surface(&format!("{} --vary=freestream.angle_of_attack=0,30", support::CUT_CELLS));
    let traced = Run::of_surface("time.sampling_steps=100 --vary=freestream.mach=2,3");
    for serial in [serial, traced] {
        let run = serial.twin();
        serial.on(&plain_build(), "").expect(0, &[]);
        run.on(&ranks(3), "").expect(0, &[]);
        assert_eq!(run.read("sweep.csv"), serial.read("sweep.csv"));
    }
}
