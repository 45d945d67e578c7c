//! Correcting a cell's particles to the synthetic solution.

use crate::{
    maxwellian::{fill, gamma, particle_count, standard_normal_vector},
    store::{Record, narrow, widen},
};
use rand::RngExt;
use rarefy_mesh::{CellSampler, Vector};
use rarefy_problem::{Particle, Problem, State, random::Stream};

/// Gives a cell's particles, of the uniform mass, the density, velocity and temperatures of `target`.
pub fn correct(problem: &Problem, cell: usize, particles: &mut Vec<Particle>, target: &State, stream: &mut Stream) {
    let mut records = particles.iter().map(|particle| Record::of(&problem.mesh, particle)).collect();
    correct_records(problem, cell, problem.particle_mass, &mut records, target, stream);
    *particles = records.iter().map(|record| record.particle(&problem.mesh)).collect();
}

pub(crate) fn correct_records(
    problem: &Problem,
    cell: usize,
    particle_mass: f64,
    records: &mut Vec<Record>,
    target: &State,
    stream: &mut Stream,
) {
    let count = particle_count(problem, cell, target.density, particle_mass, stream);
    if records.len() >= 2 && count > 0 {
        resize(problem, cell, records, count, stream);
        if rescale_velocities(records, target, stream) && rescale_rotation(problem, records, target, stream) {
            return;
        }
    }
    records.clear();
    fill(problem, cell, target, count, stream, records);
}

/// Deletes random particles, or copies random ones to uniform positions.
pub(crate) fn resize(problem: &Problem, cell: usize, records: &mut Vec<Record>, count: usize, stream: &mut Stream) {
    while records.len() > count {
        records.swap_remove(stream.random_range(0..records.len()));
    }
    let originals = records.len();
    if originals < count {
        let sampler = CellSampler::new(&problem.mesh, cell);
        for _ in originals..count {
            let position = narrow(&(sampler.sample(|| stream.random()) - problem.mesh.cells[cell].centre));
            records.push(Record { position, ..records[stream.random_range(0..originals)] });
        }
    }
}

/// To the mean u + √(T_t/N) ξ and Σc² = T_t χ²(3N − 3). False if the particles have no spread to scale.
fn rescale_velocities(records: &mut [Record], target: &State, stream: &mut Stream) -> bool {
    let count = records.len() as f64;
    let mean = records.iter().map(|record| widen(record.velocity)).sum::<Vector>() / count;
    let spread: f64 = records.iter().map(|record| (widen(record.velocity) - mean).norm_squared()).sum();
    let new_mean = target.velocity + standard_normal_vector(stream) * (target.t_tra / count).sqrt();
    let new_spread = 2.0 * target.t_tra * gamma(1.5 * (count - 1.0), stream);
    let scale = if records.len() > 1 { (new_spread / spread).sqrt() } else { 0.0 };
    for record in records {
        record.velocity = narrow(&(new_mean + (widen(record.velocity) - mean) * scale));
    }
    scale.is_finite()
}

/// To ΣI = T_r Γ(N d_r/2). False if the particles have no rotational energy to scale.
fn rescale_rotation(problem: &Problem, records: &mut [Record], target: &State, stream: &mut Stream) -> bool {
    if problem.gas.rotational_dof == 0.0 {
        return true;
    }
    let total: f64 = records.iter().map(|record| f64::from(record.rotation)).sum();
    let scale = target.t_rot * gamma(0.5 * problem.gas.rotational_dof * records.len() as f64, stream) / total;
    for record in records {
        record.rotation = (f64::from(record.rotation) * scale) as f32;
    }
    scale.is_finite()
}
