//! The API of the first release gives what the present one does. `.ci/released` also runs that release's own tests.

use crate::support::{case_path, finished, load};
use rarefy::Runner;
use rarefy_problem::{Case, Seconds, Solution};

#[test]
fn a_released_program_gets_the_same_solution_and_summary() {
    let overrides = "mesh.cells=[20,16,1] particles.per_cell=20 time.transient_steps=250 time.sampling_steps=70 \
                     boundary.body.accommodation=0.8";
    let case = load("sphere-kn0.01", overrides);
    let mut solution = finished(Runner::new(case.model.clone()));
    // The first release's solution has no place for these.
    solution.particle_shares.clear();

    let overrides: Vec<String> = overrides.split_whitespace().map(String::from).collect();
    let released_case = Case::load(&case_path("sphere-kn0.01"), &overrides).unwrap();
    let released = Solution { seconds: Seconds::default(), ..rarefy::solve(&released_case.problem, |_| ()) };
    assert!(rarefy_model::Solution::from(&released) == solution);
    assert_part_of(
        &serde_json::to_value(released_case.summary(&released)).unwrap(),
        &serde_json::to_value(rarefy_results::summarise(&case, &solution)).unwrap(),
    );
}

/// The present summary has keys that the released type has no place for.
fn assert_part_of(released: &serde_json::Value, present: &serde_json::Value) {
    match released.as_object() {
        Some(members) => members.iter().for_each(|(key, value)| assert_part_of(value, &present[key])),
        None => assert_eq!(released, present),
    }
}

#[test]
fn steps_past_the_end_have_a_cycle_only_when_one_is_due() {
    let overrides = ["mesh.cells=[1,10,1]", "time.transient_steps=0", "time.sampling_steps=130"].map(String::from);
    let problem = Case::load(&case_path("couette"), &overrides).unwrap().problem;
    let mut simulation = rarefy::Simulation::new(&problem);
    (0..250).for_each(|_| simulation.step());
    assert_eq!(simulation.finish().cycles.iter().map(|cycle| cycle.step).collect::<Vec<_>>(), [0, 100, 130, 200]);
}
