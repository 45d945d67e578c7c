//! Warnings about the chemistry of a real gas.

use rarefy_model::{Model, Solution, Warning, WarningCode, mixture::LOST_EVENT};

/// A rate is in doubt if it lacks this share, by at least this many events with a probability above 1.
const LARGEST_SHARE: f64 = 0.1;
const LEAST_EVENTS: u64 = 20;
/// A reaction with a smaller share of all events does not matter.
const NEGLIGIBLE: f64 = 0.01;
const LARGEST_DRIFT: f64 = 0.02;

pub(super) fn warnings(model: &Model, solution: &Solution) -> impl Iterator<Item = Warning> {
    [capped_rates(model, solution), drifting_mass(model, solution)].into_iter().flatten()
}

fn capped_rates(model: &Model, solution: &Solution) -> Option<Warning> {
    let (gas, counts) = (&model.mixture()?.substance, &solution.mixture.reactions);
    let all: u64 = counts.iter().map(|[events, ..]| events).sum();
    let share = |&channel: &usize| {
        let lost = counts[channel][2] as f64 * LOST_EVENT;
        lost / (lost + counts[channel][0] as f64)
    };
    let counts_for_much =
        |&channel: &usize| counts[channel][1] >= LEAST_EVENTS && counts[channel][0] as f64 >= NEGLIGIBLE * all as f64;
    let worst = (0..counts.len()).filter(counts_for_much).max_by(|a, b| share(a).total_cmp(&share(b)));
    let worst = worst.filter(|channel| share(channel) > LARGEST_SHARE)?;
    Some(WarningCode::ReactionRate.with(format!(
        "{}{} ran {:.0}% slower than its rate, which asks for probabilities above 1; no reaction is faster than the collisions, \
         so check that its `a` is for one molecule and in m³/s, and that the rate holds at this temperature",
        if worst % 2 == 1 { "the reverse of " } else { "" },
        gas.equation(&gas.reactions[worst / 2]),
        100.0 * share(&worst)
    )))
}

/// A catalytic wall keeps the atoms only on average.
fn drifting_mass(model: &Model, solution: &Solution) -> Option<Warning> {
    model.conditions.iter().find(|condition| condition.species().catalysis > 0.0 && model.is_closed())?;
    let mass = |density: &dyn Fn(usize) -> f64| -> f64 {
        (0..solution.cells.len()).map(|cell| density(cell) * model.mesh.cells[cell].volume).sum()
    };
    let drift =
        mass(&|cell| solution.cells[cell].state.density) / mass(&|cell| model.initial_state(cell).density) - 1.0;
    (drift.abs() > LARGEST_DRIFT).then(|| {
        WarningCode::Noise.with(format!(
            "the closed domain's mass has changed by {:+.0}%, since a catalytic wall keeps it only on average; raise \
             `particles.per_cell`",
            100.0 * drift
        ))
    })
}
