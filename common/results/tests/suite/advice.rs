//! Warnings about resolution, and that their remedies work.

use crate::{solutions::*, support::*};

use rarefy_results::summarise;

/// The number after these words.
fn figure(warning: &str, words: &str) -> f64 {
    warning.split_once(words).and_then(|(_, rest)| rest.split(' ').next()?.parse().ok()).unwrap()
}

fn only_warning(overrides: &[&str]) -> String {
    let mut warnings = case(CAVITY, overrides).warnings;
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    warnings.remove(0).text
}

#[test]
fn cells_are_too_coarse_only_for_plain_dsmc_and_only_across_the_flow() {
    let warning = only_warning(&["method.name=dsmc"]);
    assert!(warning.contains("100% of the cells are thicker") && figure(&warning, "make them ") < 2.7, "{warning}");
    let channel = ["method.name=dsmc", "mesh.cells=[1, 11, 1]", "mesh.periodic=['x', 'z']"];
    assert_eq!(case(CAVITY, &channel).warnings, [""; 0]);
}

#[test]
fn the_suggested_particles_are_enough() {
    let needed = figure(&only_warning(&["particles.per_cell=2"]), "`particles.per_cell` to ");
    assert!(needed <= 6.0 && case(CAVITY, &[&format!("particles.per_cell={}", needed + 0.01)]).warnings.is_empty());
    let graded = ["mesh.cells=[8, 8, 8]", "mesh.wall_spacing=0.01"];
    assert!(only_warning(&[graded[0], graded[1], "particles.weighting=uniform"]).contains("particles.weighting"));
    for weighting in ["particles.weighting=cell", "particles.weighting=auto"] {
        assert_eq!(case(CAVITY, &[graded[0], graded[1], weighting]).warnings, [""; 0]);
    }
}

#[test]
fn the_suggested_step_is_short_enough() {
    for (knudsen, fault) in
        [("reference.knudsen=0.5", "for the collisions"), ("reference.knudsen=100", "for the cells")]
    {
        let cfl = if fault.ends_with("cells") { 10.0 } else { 2.0 };
        let warning = only_warning(&[knudsen, &format!("time.cfl={cfl}")]);
        let shorter = format!("time.cfl={}", cfl / figure(&warning, "`time.step` by "));
        assert!(warning.contains(fault) && case(CAVITY, &[knudsen, &shorter]).warnings.is_empty(), "{warning}");
    }
    assert_eq!(case(CAVITY, &["method.collisions=false", "time.cfl=10", "particles.per_cell=1"]).warnings, [""; 0]);
}

#[test]
fn a_flow_that_turns_out_denser_is_warned_of_once() {
    for knudsen in ["reference.knudsen=0.1", "reference.knudsen=0.01"] {
        let case = case(CAVITY, &[knudsen]);
        let mut solution = solution(&case, |x| linear(x).with_density(50.0), no_flux);
        solution.cells.iter_mut().for_each(|cell| cell.particles = 100.0);
        let warnings = summarise(&case, &solution).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains("too long for the collisions"), "{warnings:?}");
    }
}
