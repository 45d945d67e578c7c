//! Runs that a signal stops, and what they leave.

use crate::support::{Run, after, alone, names, signal, wait};

fn cavity() -> Run {
    Run::new("cavity", "mesh.cells=[6,6,6] particles.per_cell=30 time.transient_steps=10 time.sampling_steps=145")
}

fn text(run: &Run, name: &str) -> String {
    String::from_utf8(run.read(name)).unwrap()
}

/// Stops the run after its first checkpoint, and returns its last step.
fn stop(run: &Run, more: &str, name: &str) -> u64 {
    let child = run.start(&alone(), &format!("checkpoint.interval=47 {more}"));
    signal(&format!("-{name}"), &[child.id()]);
    wait(child).expect(1, &["--resume", "checkpoint.bin", &format!("SIG{name}")]).number_after("goes on after step ")
}

#[test]
fn a_signal_writes_a_checkpoint_and_stops_the_run() {
    for name in ["INT", "TERM", "USR1", "USR2", "XCPU", "HUP"] {
        // The tests themselves may run under `nohup`.
        let survives_hangup =
            || std::process::Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success();
        if name == "HUP" && survives_hangup() {
            continue;
        }
        let run = cavity();
        let step = stop(&run, "", name);
        let resumed = run.alone(&format!("--resume time.sampling_steps={step}")).expect(0, &[]);
        assert_eq!(resumed.number_after("Resuming after step "), step);
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let run = cavity();
    let child = run.start(&after("trap '' HUP"), "checkpoint.interval=5");
    signal("-HUP", &[child.id()]);
    let mut child = (0..3).fold(child, |child, _| run.next_checkpoint(child, run.checkpoint_time()));
    assert!(child.try_wait().unwrap().is_none());
    signal("-TERM", &[child.id()]);
    wait(child).expect(1, &["SIGTERM"]);
}

#[test]
fn a_limit_on_cpu_time_leaves_a_checkpoint() {
    cavity().on(&after("ulimit -t 2"), "time.sampling_steps=100000000").expect(1, &["SIGXCPU", "--resume"]);
}

/// METIS has a handler of its own in place while it runs, which would crash any other thread.
#[cfg(target_os = "linux")]
#[test]
fn only_the_thread_that_calls_metis_takes_sigterm() {
    let run = cavity();
    let child = run.start(&alone(), "checkpoint.interval=5 --threads=3");
    let blocks_sigterm = |thread: &String| {
        let status = std::fs::read_to_string(format!("/proc/{}/task/{thread}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> 14 & 1 == 1
    };
    let takers: Vec<String> =
        names(format!("/proc/{}/task", child.id()).as_ref()).into_iter().filter(|id| !blocks_sigterm(id)).collect();
    let main = child.id();
    signal("-TERM", &[main]);
    wait(child).expect(1, &["SIGTERM"]);
    assert_eq!(takers, [main.to_string()]);
}

#[test]
fn a_run_stopped_in_its_transient_leaves_its_history_and_a_report() {
    let run = cavity();
    let step = stop(&run, "time.transient_steps=100000000", "TERM");
    assert_eq!(names(&run.path("")), ["UNFINISHED.txt", "checkpoint.bin", "history.csv", "report.html"]);
    let (report, history) = (text(&run, "report.html"), text(&run, "history.csv"));
    assert!(report.contains("<h1>cavity (unfinished)") && report.contains("Convergence") && !report.contains("Forces"));
    assert!(text(&run, "UNFINISHED.txt").contains(&format!("after step {step}")) && history.lines().count() > 47);
}

#[test]
fn a_stopped_run_is_no_result_and_loses_none() {
    let run = cavity();
    run.alone("").expect(0, &[]);
    let (finished, summary) = (names(&run.path("")), run.read("summary.json"));
    stop(&run, "--resume", "TERM");
    let step = stop(&run, "--resume", "TERM");
    for name in
        finished.iter().filter(|name| !["checkpoint.bin", "history.csv", "report.html"].contains(&name.as_str()))
    {
        let has = |start: &str| run.path(&format!("{start}{name}")).exists();
        assert!(!has("") && has("unfinished-") && has("superseded-"), "{name}");
    }
    assert!(run.read("superseded-summary.json") == summary);
    let so_far: serde_json::Value = serde_json::from_slice(&run.read("unfinished-summary.json")).unwrap();
    assert!(so_far["steps"] == step && so_far["warnings"][0].as_str().unwrap().contains("unfinished"));
    assert!(so_far["boundaries"]["ymax"]["force"][0].as_f64().unwrap() < 0.0);

    let (rest, unbroken) = (format!("time.sampling_steps={step}"), run.twin());
    run.alone(&format!("--resume {rest}")).expect(0, &[]);
    unbroken.alone(&rest).expect(0, &[]);
    run.assert_same_results(&unbroken);
    assert_eq!(names(&run.path("")), finished);
}
