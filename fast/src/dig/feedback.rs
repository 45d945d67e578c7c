//! Feedback: correcting a cell's particles to the synthetic solution, as in Luo et al. (2025).

use crate::{
    particles::{
        layout::{Layout, Record},
        maxwellian::{gamma, round_at_random, standard_normal_vector},
        population::{fill, resize},
    },
    simd::precision::{to_double, to_single},
};
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::{Gas, Model, State, random::Stream};

/// Gives a cell's particles the density, velocity and temperatures of `target`.
pub fn correct<L: Layout>(
    mesh: &Mesh,
    gas: &Gas,
    cell: usize,
    particle_mass: f64,
    records: &mut Vec<Record<L>>,
    target: &State,
    stream: &mut Stream,
) {
    let count = round_at_random(target.density * mesh.cells[cell].volume / particle_mass, stream);
    if records.len() >= 2 && count > 0 {
        resize(mesh, cell, records, count, stream);
        if rescale_velocities(records, target, stream) && rescale_rotation(gas, records, target, stream) {
            return;
        }
    }
    records.clear();
    fill(mesh, gas, cell, target, count, stream, records);
}

/// The same for a real gas, whose `target` comes with its properties.
pub fn correct_species<L: Layout>(
    model: &Model,
    cell: (usize, f64),
    records: &mut Vec<Record<L>>,
    target: (&State, &[f64]),
    stream: &mut Stream,
) {
    let mut particles = records.drain(..).map(|record| record.particle(&model.mesh)).collect();
    rarefy_species::correct(model, cell, &mut particles, target, stream);
    records.extend(particles.iter().map(|particle| Record::of(&model.mesh, particle)));
}

/// Shifts the mean to u + √(T_t/N) ξ and scales Σc² to T_t χ²(3N − 3). False if the velocities have no spread.
fn rescale_velocities<L: Layout>(records: &mut [Record<L>], target: &State, stream: &mut Stream) -> bool {
    let count = records.len() as f64;
    let mean = records.iter().map(|record| to_double(record.velocity)).sum::<Vector>() / count;
    let spread: f64 = records.iter().map(|record| (to_double(record.velocity) - mean).norm_squared()).sum();
    let new_mean = target.velocity + standard_normal_vector(stream) * (target.t_tra / count).sqrt();
    let new_spread = 2.0 * target.t_tra * gamma(1.5 * (count - 1.0), stream);
    let scale = if records.len() > 1 { (new_spread / spread).sqrt() } else { 0.0 };
    for record in records {
        record.velocity = to_single(&(new_mean + (to_double(record.velocity) - mean) * scale));
    }
    scale.is_finite()
}

/// Scales ΣI_r to T_r Γ(N d_r/2). False if the particles have no rotational energy.
fn rescale_rotation<L: Layout>(gas: &Gas, records: &mut [Record<L>], target: &State, stream: &mut Stream) -> bool {
    if gas.rotational_dof == 0.0 {
        return true;
    }
    let total: f64 = records.iter().map(|record| f64::from(record.rotation)).sum();
    let scale = target.t_rot * gamma(0.5 * gas.rotational_dof * records.len() as f64, stream) / total;
    for record in records {
        record.rotation = (f64::from(record.rotation) * scale) as f32;
    }
    scale.is_finite()
}
