//! Chambers behind narrow openings, and the slow modes in which they fill and empty. docs/method.md gives the rules.

use crate::{
    model::Model,
    random::{Purpose, Streams},
    state::State,
    weighting::{Scale, Weighting},
    weighting::{Stage, scales_of},
};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// The chambers of a flow that has a slow mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chambers {
    /// The chamber of each cell of the whole mesh, as an index into the `list`. Other ranks than the first lack it.
    #[serde(skip)]
    pub of_cells: Vec<Option<u8>>,
    pub list: Vec<Chamber>,
    pub modes: Vec<SlowMode>,
    /// Whether the run jumps along the modes, or waits for them.
    pub jumps: bool,
    /// Some chamber loses gas and gains none.
    pub empties: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chamber {
    pub volume: f64,
    /// ΣV/Δt. A net inflow raises the density in a step by itself over this.
    pub capacity: f64,
    /// Whether gas passes between it and other cells, and not only through boundaries.
    pub has_neck: bool,
    /// In a closed region, the first chamber of that region.
    pub closed_group: Option<usize>,
}

/// Densities of the chambers that relax together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SlowMode {
    /// The density φ of each chamber, with Σ capacity φ² = 1.
    pub shape: Vec<f64>,
    /// The relaxation time in steps.
    pub natural_steps: f64,
    /// The time to which jumps shorten it.
    pub shortened_steps: f64,
    /// The shortest time in which the openings could follow.
    pub least_steps: f64,
    /// The time by which the gas in the openings lags behind.
    pub lag_steps: f64,
    /// The relative variance of the density times the relaxation time, whether that is shortened or not.
    pub noise: f64,
}

impl Chambers {
    /// The longest relaxation time in steps, with or without `jumps`.
    pub fn slowest(&self, jumps: bool) -> f64 {
        self.modes.iter().map(|mode| mode.steps(jumps)).fold(0.0, f64::max)
    }
}

impl SlowMode {
    pub fn steps(&self, jumps: bool) -> f64 {
        if jumps { self.shortened_steps } else { self.natural_steps }
    }

    /// The relative standard deviation of the density.
    pub fn fluctuation(&self, jumps: bool) -> f64 {
        (self.noise / self.steps(jumps)).sqrt()
    }
}

#[doc(hidden)]
impl Model {
    /// The chambers, if the run jumps along their modes.
    pub fn jumping_chambers(&self) -> Option<&Chambers> {
        self.chambers.as_deref().filter(|chambers| chambers.jumps)
    }

    /// The [`scales`](Self::scales), with one mass/step throughout each chamber that has a neck. The flow through the
    /// neck is known only from the change of the chamber's content, which cloning would drown.
    pub fn levelled_scales(&self, stage: Stage, states: &[State]) -> Vec<Scale> {
        self.levelled(scales_of(self, Some(stage), states))
    }

    /// Levels the `scales` of the whole mesh.
    pub fn levelled(&self, mut scales: Vec<Scale>) -> Vec<Scale> {
        let Some(chambers) = self.jumping_chambers().filter(|_| self.weighting != Weighting::Uniform) else {
            return scales;
        };
        let levelled = |cell: usize| chambers.of_cells[cell].map(usize::from).filter(|&k| chambers.list[k].has_neck);
        // The chamber keeps its number of particles, if its density is even.
        let mut sums = vec![[0.0; 2]; chambers.list.len()];
        for (cell, scale) in scales.iter().enumerate() {
            if let Some(chamber) = levelled(cell) {
                sums[chamber][0] += self.mesh.cells[cell].volume / scale.step;
                sums[chamber][1] += self.mesh.cells[cell].volume / scale.mass;
            }
        }
        for (cell, scale) in scales.iter_mut().enumerate() {
            if let Some([capacity, particles]) = levelled(cell).map(|chamber| sums[chamber]) {
                scale.mass = scale.step * capacity / particles;
            }
        }
        scales
    }
}

/// Particles that enter at even intervals, since the noise of a random inflow would be half of a chamber's, and most
/// of the drag's in a fast stream.
#[derive(Clone, Copy, Debug)]
pub struct EvenInflow {
    phase: f64,
}

impl EvenInflow {
    /// That of the `index`th inlet of a face or cell with this `number` in the whole mesh, if the run jumps, is
    /// sped up or has an allocation in a supersonic stream, or the inlet `is_source` of a given rate.
    pub fn new(model: &Model, number: usize, index: usize, is_source: bool) -> Option<Self> {
        let phase = || Streams::new(model.seed, Purpose::Inflow, 0).of_particle(number, index).random();
        let is_stream = model.allocation.is_some() && model.is_supersonic();
        (is_source || is_stream || model.jumping_chambers().is_some() || model.speedup() > 1.0)
            .then(|| Self { phase: phase() })
    }

    /// The particles that enter in this step, if `expected` do on average.
    #[inline]
    pub fn count(self, expected: f64, step: u64) -> usize {
        let entered = |steps: u64| (self.phase + expected * steps as f64).floor();
        (entered(step + 1) - entered(step)) as usize
    }
}
