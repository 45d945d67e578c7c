//! Limits on memory.

use crate::support::{Run, after, alone, case_path, wait};
use std::process::Command;

/// A fast stream piles up in the one cell next to a cold wall.
const PILE: &str = "reference.knudsen = 1
    mesh = { generator = 'box', cells = [20, 1, 1], periodic = ['y', 'z'] }
    freestream.mach = 100
    boundary = { xmin.type = 'freestream', xmax = { type = 'wall', temperature = 0.01 } }
    method.collisions = false
    particles.per_cell = 500
    time.cfl = 0.1";

/// Here it spreads over many chunks.
const SPREAD: &str = "mesh.cells=[4,12,12] particles.per_cell=100 boundary.xmax.temperature=0.1 time.transient_steps=0";

#[test]
fn a_run_that_outgrows_its_limit_stops_with_a_checkpoint_and_its_results_so_far() {
    let limits = [
        ("ulimit -v 120000", "", "ulimit -v", "report.html"),
        ("ulimit -d 80000", SPREAD, "ulimit -d", "unfinished-fields.vtu"),
        ("export SLURM_MEM_PER_NODE=80", "--threads=2", "Slurm", "history.csv"),
    ];
    for (limit, more, name, file) in limits {
        let run = Run::of_text(PILE, "");
        let outcome = run.on(&after(limit), more).expect(1, &["memory", name, "particles.per_cell", "--resume"]);
        let step = outcome.number_after("after step ");
        assert!(step > 5 && run.path(file).exists() && !run.path("summary.json").exists(), "{}", outcome.messages);
        // The same limit lets it read the checkpoint, and stops it again.
        let again = run.on(&after(limit), &format!("{more} --resume")).expect(1, &["Resuming", "would soon not fit"]);
        assert!(again.number_after("goes on after step ") > step);
    }
}

#[test]
fn a_case_that_fits_runs_under_a_limit_on_many_threads() {
    let run = Run::of_text(PILE, "time.transient_steps=0 time.sampling_steps=10");
    run.on(&after("ulimit -v 300000"), "--threads=8").expect(0, &[]);
}

#[test]
fn a_case_too_large_for_a_limit_is_refused_by_its_name() {
    let run = Run::of_text(PILE, "particles.per_cell=1e6");
    run.on(&after("ulimit -v 600000"), "").expect(2, &["0.80 GB of memory", "0.61 GB under `ulimit -v`"]);
    let mut in_job = run.command(&alone(), "");
    in_job.env_remove("SLURM_MEM_PER_NODE").envs([("SLURM_MEM_PER_CPU", "100"), ("SLURM_CPUS_ON_NODE", "4")]);
    wait(in_job.spawn().unwrap()).expect(2, &["0.42 GB in this Slurm job"]);
}

#[test]
fn a_mesh_file_too_large_to_read_ends_with_a_message() {
    let run = Run::of_text(PILE, "mesh={file='large.msh'}");
    let path = run.path("").with_file_name("large.msh");
    std::fs::write(&path, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n").unwrap();
    std::fs::File::options().write(true).open(path).unwrap().set_len(200 << 20).unwrap();
    run.on(&after("ulimit -v 120000"), "").expect(1, &["out of memory"]);
}

#[test]
fn check_gives_the_figures_of_a_case_too_large_for_this_machine() {
    let check = |overrides: &str| {
        let launcher = after("ulimit -v 200000");
        let mut command = Command::new(&launcher[0]);
        command.args(&launcher[1..]).arg("check").arg(case_path("cavity"));
        let output = command.args(overrides.split(' ').flat_map(|word| ["--set", word])).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code(), text.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    // 2500 bytes a cell and 40 a particle.
    let cases = [
        ("mesh.cells=[10,10,10] particles.per_cell=1e7", ["Cells 1000 ", "Time step", "needs 400.0 GB"]),
        (
            "mesh.cells=[1000,1000,1000] particles.per_cell=100",
            ["Cells 1000000000 ", "Particles 100000000000 ", "6500.0 GB"],
        ),
        ("mesh.cells=[10,10,10] mesh.refine=4 particles.per_cell=100", ["Cells 4096000 ", "coarser", "26.6 GB"]),
    ];
    for (overrides, figures) in cases {
        let (status, text) = check(&format!("{overrides} mesh.wall_spacing=1e-4"));
        assert!(
            status == Some(0) && text.contains("Note:") && figures.iter().all(|part| text.contains(part)),
            "{text}"
        );
    }
    let (status, text) = check("mesh.cells=[1000,1000,1000] boundary.lid.type=wall");
    assert!(status == Some(2) && text.contains("boundary.lid"), "{text}");
    assert!(!check("mesh.cells=[10,10,10]").1.contains("Note:"));
}
