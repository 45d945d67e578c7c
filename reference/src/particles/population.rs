//! Filling a cell with particles at equilibrium.

use super::{
    maxwellian::normal_vector,
    species::{self, Part},
};
use rand::RngExt;
use rarefy_mesh::{CellSampler, Mesh};
use rarefy_model::{
    Gas, Model, Particle, Scale, State,
    random::{Purpose, Stream, Streams},
};

/// One of the two integers next to `expected`, with that mean.
pub fn round_at_random(expected: f64, rng: &mut Stream) -> usize {
    (expected + rng.random::<f64>()) as usize
}

/// ρV/N_eff, rounded at random.
pub fn particle_count(mesh: &Mesh, cell: usize, density: f64, particle_mass: f64, rng: &mut Stream) -> usize {
    round_at_random(density * mesh.cells[cell].volume / particle_mass, rng)
}

/// `count` particles from the Maxwellian of `state`, spread uniformly over the cell.
pub fn maxwellian(mesh: &Mesh, gas: &Gas, cell: usize, state: &State, count: usize, rng: &mut Stream) -> Vec<Particle> {
    of_part(mesh, gas, cell, &Part { species: 0, state: *state }, count, rng)
}

fn of_part(mesh: &Mesh, gas: &Gas, cell: usize, part: &Part, count: usize, rng: &mut Stream) -> Vec<Particle> {
    let sampler = CellSampler::new(mesh, cell);
    let draw = |_| {
        let position = sampler.sample(|| rng.random::<f64>());
        let velocity = part.state.velocity + part.state.t_tra.sqrt() * normal_vector(rng);
        part.particle(gas, cell, position, velocity, rng)
    };
    (0..count).map(draw).collect()
}

/// The particles of each cell at the start of a run. The order of the draws is part of the method: it lets two solvers
/// start from the same particles.
pub fn domain(model: &Model, states: &[State], scales: &[Scale]) -> Vec<Vec<Particle>> {
    let streams = Streams::new(model.seed, Purpose::Populate, 0);
    let fill = |(cell, state): (usize, &State)| {
        let (mut rng, mut particles, start) = (streams.of_cell(cell), Vec::new(), model.start_species.as_deref());
        for part in species::parts(&model.gas, state, start.map_or(&[], |start| &start.fractions)) {
            let count = particle_count(&model.mesh, cell, part.state.density, scales[cell].mass, &mut rng);
            particles.extend(of_part(&model.mesh, &model.gas, cell, &part, count, &mut rng));
        }
        if let Some(t_vib) = start.map(|start| start.t_vib.at(&model.mesh.cells[cell].centre, 0.0)) {
            particles.iter_mut().for_each(|particle| species::excite(&model.gas, particle, t_vib, &mut rng));
        }
        particles
    };
    states.iter().enumerate().map(fill).collect()
}

/// Deletes random particles, or copies random ones to uniform positions, until there are `count`.
pub fn resize(mesh: &Mesh, cell: usize, particles: &mut Vec<Particle>, count: usize, rng: &mut Stream) {
    while particles.len() > count {
        particles.swap_remove(rng.random_range(0..particles.len()));
    }
    let (originals, sampler) = (particles.len(), CellSampler::new(mesh, cell));
    while particles.len() < count {
        let mut copy = particles[rng.random_range(0..originals)];
        copy.position = sampler.sample(|| rng.random::<f64>());
        particles.push(copy);
    }
}

/// Deletes random particles, or copies them in turn from a random one on, until there are `count`. A copy keeps its
/// position, so that a flow in time is not smeared over the cell.
pub fn repeat_or_drop(particles: &mut Vec<Particle>, count: usize, rng: &mut Stream) {
    while particles.len() > count {
        particles.swap_remove(rng.random_range(0..particles.len()));
    }
    let originals = particles.len();
    if (1..count).contains(&originals) {
        let first = rng.random_range(0..originals);
        (originals..count).for_each(|copy| particles.push(particles[(first + copy) % originals]));
    }
}
