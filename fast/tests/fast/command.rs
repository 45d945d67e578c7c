//! The `rarefy` command.

use std::{fs, path::Path, process::Command};

const SMALL: &str = "mesh.cells=[6,6,6] time.transient_steps=100 time.sampling_steps=100";

/// The exit status and the standard error of a run of a small cavity.
fn run(out: &Path, overrides: &str, threads: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rarefy"));
    command.args(["run", concat!(env!("CARGO_MANIFEST_DIR"), "/../cases/cavity.toml"), "--threads", threads]);
    command.args(SMALL.split(' ').chain(overrides.split_whitespace()).flat_map(|setting| ["--set", setting]));
    let output = command.arg("--out").arg(out).output().unwrap();
    assert!(output.stdout.is_empty());
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_run_reports_its_progress_and_writes_the_same_files_on_any_threads() {
    let folders = ["1", "2"].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        let (status, messages) = run(folder.path(), "", threads);
        assert_eq!(status, Some(0), "{messages}");
        for expected in ["step 200/200", "left", "synthetic", "2 applied", "ymax"] {
            assert!(messages.contains(expected), "no {expected:?} in {messages}");
        }
        folder
    });
    for name in ["fields.vtu", "surface.vtu", "surface.csv", "history.csv", "probe-vertical.csv"] {
        let [one, two] = folders.each_ref().map(|folder| fs::read(folder.path().join(name)).unwrap());
        assert!(!one.is_empty() && one == two, "{name} differs");
    }
    let summary = fs::read(folders[0].path().join("summary.json")).unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&summary).unwrap();
    assert_eq!((summary["cells"].as_u64(), summary["lost_particles"].as_u64()), (Some(216), Some(0)));
    assert!(summary["boundaries"]["ymax"]["force"][0].as_f64().unwrap() < 0.0);
}

#[test]
fn bad_input_exits_with_2_and_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let faults = [
        ("time.sampling_step=5", "sampling_step"),
        ("boundary.ymax.temperature=-1", "temperature"),
        ("boundary.lid.type=wall", "lid"),
        ("mesh.file=absent.msh", "absent.msh"),
    ];
    for (fault, name) in faults {
        let (status, messages) = run(folder.path(), fault, "1");
        assert!(status == Some(2) && messages.contains(name), "{fault}: {status:?}, {messages}");
    }
    assert_eq!(run(folder.path(), "", "0").0, Some(2));
}
