//! Cell weighting: each cell's time step and particle mass follow the flow. See
//! Kannenberg and Boyd (2000), doi:10.1006/jcph.1999.6397.

use super::{
    conservation::restore_isolated,
    population::{resize, round_at_random},
    sampling::Sums,
};
use rarefy_model::{
    ADAPTATION_INTERVAL, Content, Model, Particle, Plan, Regions, Scale, State, Weighting,
    random::{Purpose, Streams},
};

/// The recent flow, which the scales follow.
pub struct Reweighting {
    model: Model,
    recent: Vec<Sums>,
}

impl Reweighting {
    pub fn new(model: &Model) -> Option<Self> {
        let recent = vec![Sums::default(); model.mesh.cells.len()];
        (model.weighting != Weighting::Uniform).then_some(Self { model: model.clone(), recent })
    }

    pub fn record(&mut self, step: u64, samples: &[Sums]) {
        let weight = (step.min(ADAPTATION_INTERVAL) as f64).recip();
        self.recent.iter_mut().zip(samples).for_each(|(average, sample)| *average = average.blend(sample, weight));
    }

    /// Takes new scales if they are due, and deletes or copies particles so that each cell keeps its mass. A closed
    /// region also returns to what it conserves, which cloning and unequal time steps do not keep exactly.
    pub fn resample(
        &self,
        regions: &Regions,
        step: u64,
        plan: &Plan,
        scales: &mut Vec<Scale>,
        cells: &mut [Vec<Particle>],
    ) {
        let model = &self.model;
        let masses: Vec<f64> = cells.iter().zip(&*scales).map(|(cell, scale)| cell.len() as f64 * scale.mass).collect();
        if plan.adapts_after(model, step) {
            *scales = model.levelled_scales(model.stage(plan.transient_steps, step), &self.states());
        } else if !regions.has_closed() {
            return;
        }
        let restorations = regions.restorations(&regions.totals(0..cells.len(), |cell| Content::x() * masses[cell]));
        let streams = Streams::new(model.seed, Purpose::Resample, step);
        for (cell, particles) in cells.iter_mut().enumerate().filter(|(_, particles)| !particles.is_empty()) {
            let mut rng = streams.of_cell(cell);
            let gain = restorations[regions.of(cell)].density_factor;
            let count = round_at_random(gain * masses[cell] / scales[cell].mass, &mut rng);
            resize(&model.mesh, cell, particles, count, &mut rng);
        }
        restore_isolated(regions, scales, cells);
    }

    fn states(&self) -> Vec<State> {
        self.recent.iter().enumerate().map(|(cell, sums)| sums.moments(&self.model, cell, 1.0).state).collect()
    }
}

/// Deletes or copies particles so that the gas of each cell is multiplied by its factor.
pub fn scale_gas(model: &Model, step: u64, factors: &[f64], cells: &mut [Vec<Particle>]) {
    let streams = Streams::new(model.seed, Purpose::Jump, step);
    for (cell, particles) in cells.iter_mut().enumerate().filter(|(_, particles)| !particles.is_empty()) {
        let mut rng = streams.of_cell(cell);
        let count = round_at_random(particles.len() as f64 * factors[cell], &mut rng);
        resize(&model.mesh, cell, particles, count, &mut rng);
    }
}
