//! The command, with shell scripts in place of the solvers.

#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::{fs, process::Command, sync::Mutex};

/// A `rarefy` whose rate is 8 million on one thread and 12 million on two, and 4 million on the case `peer`.
const RAREFY: &str = r#"
case "$*" in *"--threads 2"*) seconds=2 ;; */peer*) seconds=6 ;; *) seconds=3 ;; esac
mkdir -p out
echo '{"steps": 4, "particle_steps": 24e6, "collisions": 400, "seconds": {"particles": '$seconds'}}' > out/summary.json
"#;

/// A script cannot be run while a child of another test still holds it open for writing.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// Runs the command beside `./rarefy` and `./peer`. Gives its output if it succeeds and its error if not.
fn bench(arguments: &str, peer: &str) -> Result<String, String> {
    let _turn = ONE_AT_A_TIME.lock();
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in [("rarefy", RAREFY), ("peer", peer)] {
        fs::write(folder.path().join(name), format!("#!/bin/sh\n{script}")).unwrap();
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_rarefy-bench"));
    command.current_dir(&folder).args("--rarefy ./rarefy --steps 4".split(' ')).args(arguments.split(' '));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn a_peer_gets_its_ratio_and_a_warning_if_it_does_other_work() {
    for (collisions, warnings) in [(400, 0), (300, 2)] {
        let peer = format!("echo Loop time of 30; echo Particle moves = 24000000; echo Collide occurs = {collisions}");
        let output = bench("--only hexes --sparta ./peer", &peer).unwrap();
        assert_eq!(output.matches("10.00 times the rate of SPARTA").count(), 2, "{output}");
        assert_eq!(output.matches("Warning").count(), warnings, "{output}");
    }
}

#[test]
fn two_threads_get_their_efficiency() {
    let output = bench("--only threads --repeats 3", "").unwrap();
    assert!(
        output.contains("75.0% efficiency, and two separate runs at once 100.0%") && !output.contains("hexes:"),
        "{output}"
    );
}

#[test]
fn a_flow_gets_its_share_of_the_benchmark() {
    let output = bench("--only flows --flow ./peer", "").unwrap();
    assert!(output.contains("12 + 12 steps") && output.contains("peer has 0.50 of the benchmark's rate"), "{output}");
}

#[test]
fn what_is_missing_or_fails_is_named_with_a_remedy() {
    let failures = [
        ("--sparta ./absent", "", ["./absent", "--sparta"]),
        ("--dsmcfoam ./peer", "", ["dsmcInitialise", "install OpenFOAM"]),
        ("--only flows", "", ["flows", "--flow"]),
        ("--flow ./absent.toml", "", ["./absent.toml", "--flow"]),
        ("--only ranks", "", ["ranks", "--mpirun"]),
        ("--only hexes --sparta ./peer", "echo Unknown command >&2; exit 3", ["Unknown command", "--sparta"]),
        ("--only ranks --mpirun ./peer", "shift 2; exec \"$@\"", ["1 of 2 ranks", "--features mpi"]),
    ];
    for (arguments, peer, phrases) in failures {
        let error = bench(arguments, peer).unwrap_err();
        assert!(phrases.iter().all(|phrase| error.contains(phrase)), "{error}");
    }
}
