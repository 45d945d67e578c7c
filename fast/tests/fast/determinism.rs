//! The same seed gives the same bits on any number of threads, which also cut the cells into different chunks.

use crate::support::{CHOSEN_WEIGHTS, finished, load};
use rarefy::Runner;
use rarefy_model::{CycleOutcome, Solution};

fn solve(case: &str, overrides: &str, threads: usize) -> Solution {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| finished(Runner::new(load(case, overrides).model)))
}

fn assert_independent_of_threads(case: &str, overrides: &str) {
    let serial = solve(case, overrides, 1);
    assert!(serial.cycles.iter().any(|cycle| cycle.step > 0 && cycle.outcome == CycleOutcome::Applied));
    for threads in [2, 7] {
        assert!(solve(case, overrides, threads) == serial, "{threads} threads differ from one");
    }
}

const SMALL_CAVITY: &str =
    "mesh.cells=[13,13,13] particles.per_cell=12 time.transient_steps=130 time.sampling_steps=120";

#[test]
fn a_closed_flow() {
    assert_independent_of_threads("cavity", SMALL_CAVITY);
}

#[test]
fn an_open_flow_with_cell_weights() {
    let overrides = "mesh.cells=[40,30,1] particles.per_cell=25 time.transient_steps=260 time.sampling_steps=60";
    assert_independent_of_threads("sphere-kn0.01", overrides);
}

#[test]
fn a_stream_with_chosen_weights() {
    assert_independent_of_threads("sphere-kn0.01", &format!("{CHOSEN_WEIGHTS} mesh.cells=[40,30,1]"));
}

#[test]
fn another_seed_gives_another_result() {
    let [first, second] =
        [1, 2].map(|seed| solve("cavity", &format!("{SMALL_CAVITY} method.name=dsmc seed={seed}"), 2));
    assert!(first.cells != second.cells);
}
