//! An accepted synthetic solution on the particles' partition, and its feedback to the particles.

use crate::{
    dig::{
        averages::{CompactState, MovingAverage},
        feedback::{correct, correct_species},
    },
    parallel::LocalMesh,
    particles::{conservation::restore_isolated, layout::Layout, step::ParticleStep, storage::Store},
};
use rarefy_model::{
    Amplification, Content, Flux, Model, Scale, State, above_noise,
    mixture::{CellContents, Contents},
    random::{Purpose, Streams},
};

use rayon::prelude::*;

pub struct Correction {
    /// The synthetic state of each owned cell that is corrected, amplified as the first ensemble is.
    pub states: Vec<Option<CompactState>>,
    /// F + D at each boundary face of a corrected cell.
    pub boundary_fluxes: Vec<Option<Flux>>,
    /// What a real gas adds to those.
    pub boundary_contents: Vec<Option<Contents>>,
    amplification: Amplification,
}

impl Correction {
    pub fn none(local_mesh: &LocalMesh, amplification: Amplification) -> Self {
        Self {
            states: vec![None; local_mesh.owned],
            boundary_fluxes: vec![None; local_mesh.face_numbers.len()],
            boundary_contents: Vec::new(),
            amplification,
        }
    }

    /// The true synthetic state of a cell that is corrected.
    pub fn state(&self, cell: usize) -> Option<State> {
        Some(self.amplification.true_state(&self.states[cell]?.state()))
    }

    /// Sets the particles' share in each cell's result. It is 1 in a cell that is not corrected. `samples` gives
    /// those behind a cell's closure.
    pub fn set_shares(
        &self,
        model: &Model,
        averages: &mut [MovingAverage],
        scales: &[Scale],
        samples: impl Fn(&MovingAverage) -> f64 + Sync,
    ) {
        averages.par_iter_mut().enumerate().with_min_len(1024).for_each(|(cell, moving)| {
            let significance = above_noise(moving.significance.into(), samples(moving));
            let share = |state| model.particle_share(cell, &state, scales[cell].step, significance);
            moving.share = self.state(cell).map_or(1.0, share) as f32;
        });
    }

    /// The state to which an ensemble is corrected in each cell. The densities are scaled so that a closed region has
    /// its initial mass, with `mass_in_cell` in the cells that are left alone.
    pub fn targets(
        &self,
        ensemble: usize,
        local_mesh: &LocalMesh,
        mass_in_cell: impl Fn(usize) -> f64,
    ) -> impl Fn(usize) -> Option<State> + Sync {
        let state = move |cell: usize| Some(self.amplification.state(ensemble, &self.state(cell)?));
        let masses = |mass: &dyn Fn(usize) -> f64| local_mesh.closed_totals(|cell| Content::x() * mass(cell));
        let wanted =
            masses(&|cell| state(cell).map_or(0.0, |state| state.density * local_mesh.mesh().cells[cell].volume));
        let kept = masses(&|cell| if self.states[cell].is_none() { mass_in_cell(cell) } else { 0.0 });
        let regions = &local_mesh.regions;
        let factor = |region: usize| {
            let available = regions.list[region].initial[0] - kept[region][0];
            if regions.list[region].is_closed && available > 0.0 { available / wanted[region][0] } else { 1.0 }
        };
        let factors: Vec<f64> = (0..regions.list.len()).map(factor).collect();
        move |cell| state(cell).map(|state| state.with_density(state.density * factors[regions.of(cell)]))
    }

    /// Gives the solution that the results take the mass of the first ensemble's targets.
    pub fn keep_mass<L: Layout>(&self, dsmc: &ParticleStep, store: &Store<L>, averages: &mut [MovingAverage]) {
        if !dsmc.local_mesh.regions.has_closed() {
            return;
        }
        let masses = masses(dsmc, store);
        let targets = self.targets(0, &dsmc.local_mesh, |cell| masses[cell]);
        for (cell, moving) in averages.iter_mut().enumerate() {
            if let Some((guess, target)) = moving.guess.as_mut().zip(targets(cell).as_ref().map(CompactState::new))
                && !guess.is_near(&target)
            {
                *guess = target;
            }
        }
    }

    /// A real gas has the solution's properties among the `contents` of its cells.
    pub fn feed_back<L: Layout>(
        &self,
        (ensemble, step): (usize, u64),
        dsmc: &ParticleStep,
        store: &mut Store<L>,
        contents: &[CellContents],
    ) {
        let (local_mesh, model, scales) = (&dsmc.local_mesh, &dsmc.local_mesh.model, dsmc.scales());
        let masses = masses(dsmc, store);
        let targets = self.targets(ensemble, local_mesh, |cell| masses[cell]);
        let streams = Streams::new(model.seed, Purpose::Feedback, step);
        store.edit(|cell, records| {
            if let Some(target) = targets(cell) {
                let stream = &mut streams.of_cell(local_mesh.number(cell));
                match contents.get(cell).filter(|_| L::HAS_SPECIES) {
                    Some(own) => {
                        correct_species(model, (cell, scales[cell].mass), records, (&target, &own.solved), stream)
                    }
                    None => correct(&model.mesh, &model.gas, cell, scales[cell].mass, records, &target, stream),
                }
            }
        });
        restore_isolated(dsmc, store);
    }
}

/// The mass of each own cell's particles. Only a closed region needs it, so only there do the species count.
fn masses<L: Layout>(dsmc: &ParticleStep, store: &Store<L>) -> Vec<f64> {
    let mut masses: Vec<f64> = store.counts().into_iter().map(f64::from).collect();
    if let Some(mixture) =
        dsmc.local_mesh.model.mixture().filter(|_| L::HAS_SPECIES && dsmc.local_mesh.regions.has_closed())
    {
        store.inspect(|buckets, _| {
            for bucket in &buckets.cells {
                let mut numbers = vec![0.0; mixture.molecules.len()];
                buckets.records(bucket).for_each(|record| numbers[usize::from(record.tag().species())] += 1.0);
                masses[bucket.cell] = mixture.mass_of(&numbers);
            }
        });
    }
    masses.iter().zip(dsmc.scales()).map(|(count, scale)| count * scale.mass).collect()
}
