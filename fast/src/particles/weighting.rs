//! Cell weighting: adapting each cell's time step Δt and particle mass w to the flow.
//!
//! Kannenberg and Boyd (2000), doi:10.1006/jcph.1999.6397, discuss varying both. The rules that choose them are
//! Rarefy's own.

use super::{
    conservation::restore_isolated, layout::Layout, maxwellian::round_at_random, population::resize, sampling::Average,
    step::ParticleStep, storage::Store,
};
use crate::parallel::{ExactSum, LocalMesh};
use rarefy_model::{
    Content, Model, Part, Scale, Stage, State, Weighting,
    random::{Purpose, Streams},
    scales_of,
};
use rayon::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

const CELLS_PER_TASK: usize = 512;

/// The scales of the own cells for a flow in these states. Rank 0 levels any chambers of the `whole` mesh.
pub fn own_scales(local_mesh: &LocalMesh, whole: Option<&Model>, stage: Stage, states: &[State]) -> Vec<Scale> {
    let scales = scales_of(local_mesh, Some(stage), states);
    let has_chambers = || local_mesh.ranks().any(whole.is_some_and(|model| model.jumping_chambers().is_some()));
    if local_mesh.model.weighting == Weighting::Uniform || !has_chambers() {
        return scales;
    }
    let scales = local_mesh.collect_cells(scales.into_iter().map(Some).collect());
    local_mesh.spread(whole.map_or_else(Vec::new, |model| model.levelled(scales.into_iter().flatten().collect())))
}

impl Part for LocalMesh {
    fn model(&self) -> &Model {
        &self.model
    }

    fn own_cells(&self) -> usize {
        self.owned
    }

    fn map<T: Send>(&self, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        (0..self.owned).into_par_iter().with_min_len(CELLS_PER_TASK).map(value).collect()
    }

    fn share<T: Copy + Default + Serialize + DeserializeOwned>(&self, values: &mut Vec<T>) {
        values.resize(self.numbers.len(), T::default());
        self.near_halo.update(values);
    }

    fn sum(&self, term: impl Fn(usize) -> f64 + Sync + Send) -> f64 {
        let terms = (0..self.owned).into_par_iter().with_min_len(CELLS_PER_TASK).map(|cell| ExactSum::of(term(cell)));
        self.ranks().sums(vec![terms.sum()])[0]
    }

    fn any(&self, flag: bool) -> bool {
        self.ranks().any(flag)
    }
}

/// Gives the cells new scales for the stage in `adapt`, if there is one, and deletes or copies particles to match. This also restores what a
/// closed region conserves, which cloning and unequal time steps keep only on average.
pub fn resample<L: Layout>(
    dsmc: &mut ParticleStep,
    store: &mut Store<L>,
    recent: &[Average],
    whole: Option<&Model>,
    step: u64,
    adapt: Option<Stage>,
) {
    let (has_closed, old) = (dsmc.local_mesh.regions.has_closed(), dsmc.scales().to_vec());
    if let Some(stage) = adapt {
        let states: Vec<State> = recent.iter().map(|recent| recent.moments(&dsmc.local_mesh.model.gas).state).collect();
        dsmc.set_scales(own_scales(&dsmc.local_mesh, whole, stage, &states));
    } else if !has_closed {
        return;
    }
    let (local_mesh, model, new) = (&dsmc.local_mesh, &dsmc.local_mesh.model, dsmc.scales());
    let (counts, regions) = (store.counts(), &local_mesh.regions);
    let masses = local_mesh.closed_totals(|cell| Content::x() * (f64::from(counts[cell]) * old[cell].mass));
    let restorations = regions.restorations(&masses);
    let streams = Streams::new(model.seed, Purpose::Resample, step);
    store.edit(|cell, records| {
        if !records.is_empty() {
            let stream = &mut streams.of_cell(local_mesh.number(cell));
            let gain = restorations[regions.of(cell)].density_factor;
            let count = round_at_random(records.len() as f64 * gain * old[cell].mass / new[cell].mass, stream);
            resize(&model.mesh, cell, records, count, stream);
        }
    });
    restore_isolated(dsmc, store);
}

/// Deletes or copies particles so that the gas of each own cell is multiplied by its factor.
pub fn scale_gas<L: Layout>(dsmc: &ParticleStep, store: &mut Store<L>, factors: &[f64], step: u64) {
    let local_mesh = &dsmc.local_mesh;
    let streams = Streams::new(local_mesh.model.seed, Purpose::Jump, step);
    store.edit(|cell, records| {
        if !records.is_empty() {
            let stream = &mut streams.of_cell(local_mesh.number(cell));
            let count = round_at_random(records.len() as f64 * factors[cell], stream);
            resize(local_mesh.mesh(), cell, records, count, stream);
        }
    });
}
