//! Cell weighting: following the flow with each cell's time step and particle mass.

use crate::{feedback::resize, maxwellian::round_at_random, parallel::Patch, share::Share};
use rarefy_problem::{
    Problem, Scale, State, Weighting,
    random::{Purpose, Streams},
};

/// The scales of the own cells for a flow in these states. They are smoothed over the whole mesh, which the root has.
pub fn scales(patch: &Patch, whole: Option<&Problem>, states: Vec<State>) -> Vec<Scale> {
    if patch.problem.weighting == Weighting::Uniform {
        return vec![patch.problem.uniform_scale(); patch.owned];
    }
    let states = patch.collect_cells(states);
    patch.spread(whole.map_or_else(Vec::new, |problem| problem.scales(&states)))
}

/// Gives the cells new scales if they are to `adapt`, and deletes or copies particles to match. This also restores the
/// mass of a closed domain, which cloning and unequal time steps keep only on average.
pub fn resample(Share { dsmc, store, ledger }: &mut Share, whole: Option<&Problem>, step: u64, adapt: bool) {
    let (is_closed, old) = (dsmc.patch.problem.is_closed(), dsmc.scales().to_vec());
    if adapt {
        let states = ledger.recent.iter().map(|recent| recent.moments(&dsmc.patch.problem.gas).state).collect();
        dsmc.set_scales(scales(&dsmc.patch, whole, states));
    } else if !is_closed {
        return;
    }
    let (patch, problem, new) = (&dsmc.patch, &*dsmc.patch.problem, dsmc.scales());
    let mass =
        || patch.ranks().sum(store.counts().iter().zip(&old).map(|(&count, scale)| f64::from(count) * scale.mass));
    let gain = if is_closed { problem.initial.density * patch.whole.volume / mass() } else { 1.0 };
    let streams = Streams::new(problem.seed, Purpose::Resample, step);
    store.edit(|cell, records| {
        if !records.is_empty() {
            let stream = &mut streams.of_cell(patch.number(cell));
            let count = round_at_random(records.len() as f64 * gain * old[cell].mass / new[cell].mass, stream);
            resize(problem, cell, records, count, stream);
        }
    });
}
