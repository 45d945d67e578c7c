//! The `rarefy-verify` binary.

use rarefy_verify::checkout;
use std::fs;
use std::process::Command;

/// The exit status, and all that was printed.
fn run(arguments: &[&str]) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_rarefy-verify")).args(arguments).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn full_lists_more_jobs_than_quick() {
    let [(quick_status, quick), (_, full)] = [run(&["--list"]), run(&["full", "--list"])];
    assert_eq!(quick_status, Some(0));
    assert!(quick.lines().all(|job| full.lines().any(|other| other == job)));
    assert!(full.contains("sphere-kn1/reference") && !quick.contains("sphere-kn1"));
}

#[test]
fn the_seed_alone_sets_the_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checks.csv");
    let [first, again, other] = ["1", "1", "2"].map(|seed| {
        let (status, text) = run(&["--only", "feedback/fast", "--seed", seed, "--csv", path.to_str().unwrap()]);
        assert_eq!(status, Some(0), "{text}");
        fs::read_to_string(&path).unwrap()
    });
    assert!(first.starts_with("check,value,expected,tolerance,noise,resolution,verdict\n"));
    assert!(first == again && first != other);
}

#[test]
fn a_failed_check_exits_1() {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir_all(root.path().join("goldens/independent")).unwrap();
    for (from, to) in [("kn1-lines", "kn1-lines"), ("kn0.1-walls", "kn1-walls")] {
        let [from, to] = [from, to].map(|name| format!("goldens/independent/couette-{name}.csv"));
        fs::copy(checkout().join(from), root.path().join(to)).unwrap();
    }
    let (status, text) = run(&["--only", "closure/fast", "--root", root.path().to_str().unwrap()]);
    assert_eq!(status, Some(1));
    assert!(text.lines().any(|line| line.contains("wall shear") && line.ends_with("FAIL")), "{text}");
}

#[test]
fn bad_input_exits_2_and_is_named() {
    let empty = tempfile::tempdir().unwrap();
    let folder = empty.path().to_str().unwrap();
    let inputs: [(&[&str], &str); 6] = [
        (&["slow"], "slow"),
        (&["--seed", "one"], "one"),
        (&["--only", "nothing"], "nothing"),
        (&["--csv", folder], folder),
        (&["--only", "cases", "--root", folder], "cases"),
        (&["--only", "agreement", "--root", folder], "cavity-dsmc.csv"),
    ];
    for (arguments, named) in inputs {
        let (status, text) = run(arguments);
        assert!(status == Some(2) && text.contains("error") && text.contains(named), "{arguments:?}: {text}");
    }
}
