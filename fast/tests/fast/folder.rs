//! What a run removes from its folder, and what it leaves.

use crate::support::{Run, names};
use std::fs;

const CASE: &str = "reference.knudsen = 1
    mesh = { generator = 'box', cells = [2, 2, 2] }
    boundary.'*'.type = 'wall'
    time = { transient_steps = 0, sampling_steps = 10 }
    probe = [{ name = 'old', from = [0, 0, 0], to = [0.4, 0, 0] }]";

#[test]
fn a_run_removes_its_stale_files_and_none_of_the_users() {
    let run = Run::of_text(CASE, "--overwrite");
    run.alone("").expect(0, &[]);
    let mut expected = names(&run.path(""));
    let users = [
        "probe-old-copy.csv",
        "notes.tmp",
        ".notes.12.tmp",
        ".fields.vtu.tmp",
        "UNFINISHED.txt",
        "superseded-summary.json",
    ];
    let half_written =
        [".fields.vtu.12.tmp", ".probe-gone.csv.7.tmp", ".checkpoint.bin.7.tmp", ".unfinished-summary.json.9.tmp"];
    for name in users.iter().chain(&half_written) {
        fs::copy(run.path("probe-old.csv"), run.path(name)).unwrap();
    }
    run.alone("probe.0.name=new").expect(0, &[]);
    expected.retain(|name| name != "probe-old.csv");
    expected.extend(users.into_iter().chain(["probe-new.csv"]).map(String::from));
    expected.sort();
    assert_eq!(names(&run.path("")), expected);
    run.alone("probe=[]").expect(0, &[]);
    assert!(!run.path("probe-new.csv").exists());
}
