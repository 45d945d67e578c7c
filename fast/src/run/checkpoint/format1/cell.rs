//! The stored form of a cell. Each frame after the first is a list of them.

use super::values::StoredFlux;
use crate::{
    dig::averages::{CompactState, MovingAverage},
    particles::sampling::{Average, Window},
    run::{
        averages::{CellAverages, FaceAverages},
        subdomain::PackedCell,
    },
};
use rarefy_model::{CellVariance, Scale};
use serde::{Deserialize, Serialize};

/// Position (3), velocity (3) and rotational energy.
pub const COMPONENTS: usize = 7;

#[derive(Serialize, Deserialize)]
pub struct Cell {
    number: u32,
    time_step: f64,
    particle_mass: f64,
    /// The open window: its sums, its number of samples, and the velocity about which the sums are taken.
    window: ([f32; 16], u64, [f32; 3]),
    steady: StoredAverage,
    /// The mean, the recent residual and the power of each of ρ, u, T_t and T_r.
    variance: [[f32; 6]; 3],
    /// With DIG: the moving average, the last solution, and whether the cell resolves the mean free path.
    moving: Option<(StoredAverage, Option<[f32; 6]>, bool)>,
    /// With cell weighting: the average of the recent flow.
    recent: Option<StoredAverage>,
    seconds: f32,
    /// For each boundary face: its open tally, and its moving, cycle and steady averages.
    faces: Vec<([i64; 6], [StoredFlux; 3])>,
    particles: Vec<[f32; COMPONENTS]>,
}

#[derive(Serialize, Deserialize)]
struct StoredAverage {
    density: f32,
    velocity: [f32; 3],
    central: [f32; 13],
    particles: f32,
    span: f32,
}

// The solver's types are destructured in full, so that a new field in one does not compile until it is stored.

impl From<PackedCell> for Cell {
    fn from(PackedCell { number, scale, window, averages, faces, particles, mixture: _ }: PackedCell) -> Self {
        let (Scale { step, mass }, Window { sums, count, shift }) = (scale, window);
        let CellAverages { steady, variance, moving, recent, seconds } = averages;
        let CellVariance { mean, recent: residual, power } = variance;
        let face = |(counts, FaceAverages { moving, cycle, steady })| (counts, [moving, cycle, steady].map(Into::into));
        Self {
            number,
            time_step: step,
            particle_mass: mass,
            window: (sums, count, shift),
            steady: steady.into(),
            variance: [mean, residual, power],
            moving: moving.map(
                |MovingAverage { average, guess, resolved, significance: _, share: _, steady_share: _ }| {
                    (average.into(), guess.map(|guess| guess.0), resolved)
                },
            ),
            recent: recent.map(Into::into),
            seconds,
            faces: faces.into_iter().map(face).collect(),
            particles: particles.as_chunks().0.to_vec(),
        }
    }
}

impl From<Cell> for PackedCell {
    fn from(cell: Cell) -> Self {
        let ((sums, count, shift), [mean, recent, power]) = (cell.window, cell.variance);
        let face = |(counts, fluxes): (_, [StoredFlux; 3])| {
            let [moving, cycle, steady] = fluxes.map(Into::into);
            (counts, FaceAverages { moving, cycle, steady })
        };
        Self {
            number: cell.number,
            scale: Scale { step: cell.time_step, mass: cell.particle_mass },
            window: Window { sums, count, shift },
            averages: CellAverages {
                steady: cell.steady.into(),
                variance: CellVariance { mean, recent, power },
                moving: cell.moving.map(|(average, guess, resolved)| MovingAverage {
                    average: average.into(),
                    guess: guess.map(CompactState),
                    resolved,
                    ..MovingAverage::default()
                }),
                recent: cell.recent.map(Into::into),
                seconds: cell.seconds,
            },
            faces: cell.faces.into_iter().map(face).collect(),
            particles: cell.particles.into_flattened(),
            mixture: None,
        }
    }
}

impl From<Average> for StoredAverage {
    fn from(Average { density, velocity, central, particles, span }: Average) -> Self {
        Self { density, velocity, central, particles, span }
    }
}

impl From<StoredAverage> for Average {
    fn from(StoredAverage { density, velocity, central, particles, span }: StoredAverage) -> Self {
        Self { density, velocity, central, particles, span }
    }
}
