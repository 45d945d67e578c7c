//! A flow without collisions around a surface, by test particles.

use crate::particles::tracing::trace;
use rarefy_model::{Model, Plan, Solution};
use rarefy_statistics::TestParticleRun;

/// Runs a model of an open space to its end, calling `on_step` after each step.
pub fn solve(model: &Model, mut on_step: impl FnMut(&Plan, u64)) -> Solution {
    let mut run = TestParticleRun::new(model.clone());
    while !run.plan().is_finished(run.steps()) {
        run.step(|steps, conditions| trace(model, steps, conditions));
        on_step(&run.plan(), run.steps());
    }
    run.solution()
}
