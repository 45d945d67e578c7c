//! Filling a cell with particles at equilibrium.

use crate::maxwellian::{normal_vector, thermal_energy};
use rand::RngExt;
use rarefy_mesh::CellSampler;
use rarefy_problem::random::{Purpose, Stream, Streams};
use rarefy_problem::{Particle, Problem, Scale, State};

/// One of the two integers next to `expected`, with that mean.
pub fn round_at_random(expected: f64, rng: &mut Stream) -> usize {
    (expected + rng.random::<f64>()) as usize
}

/// ρV/N_eff, rounded at random.
pub fn particle_count(problem: &Problem, cell: usize, density: f64, particle_mass: f64, rng: &mut Stream) -> usize {
    round_at_random(density * problem.mesh.cells[cell].volume / particle_mass, rng)
}

/// `count` particles from the Maxwellian of `state`, spread uniformly over the cell.
pub fn maxwellian(problem: &Problem, cell: usize, state: &State, count: usize, rng: &mut Stream) -> Vec<Particle> {
    let sampler = CellSampler::new(&problem.mesh, cell);
    let draw = |_| Particle {
        cell,
        position: sampler.sample(|| rng.random::<f64>()),
        velocity: state.velocity + state.t_tra.sqrt() * normal_vector(rng),
        rotational_energy: thermal_energy(problem.gas.rotational_dof, state.t_rot, rng),
    };
    (0..count).map(draw).collect()
}

/// The particles of each cell at the start of a run. The order of the draws is part of the method: it lets two solvers
/// start from the same particles.
pub fn domain(problem: &Problem, states: &[State], scales: &[Scale]) -> Vec<Vec<Particle>> {
    let streams = Streams::new(problem.seed, Purpose::Populate, 0);
    let fill = |(cell, state): (usize, &State)| {
        let mut rng = streams.of_cell(cell);
        let count = particle_count(problem, cell, state.density, scales[cell].mass, &mut rng);
        maxwellian(problem, cell, state, count, &mut rng)
    };
    states.iter().enumerate().map(fill).collect()
}
