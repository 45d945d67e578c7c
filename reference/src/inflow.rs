//! The particles that enter from a free stream.

use crate::maxwellian::{HalfMoments, crossing_velocity, thermal_energy};
use crate::populate::round_at_random;
use crate::transport::Transport;
use rand::RngExt;
use rarefy_mesh::FaceSampler;
use rarefy_problem::random::{Purpose, Stream, Streams};
use rarefy_problem::{Condition, Particle, Problem, State};

/// Lets in one step's particles at every free-stream face.
pub fn admit(problem: &Problem, step: u64, transport: &mut Transport, cells: &mut [Vec<Particle>]) {
    let streams = Streams::new(problem.seed, Purpose::Inflow, step);
    for (boundary, condition) in problem.mesh.boundaries.iter().zip(&problem.conditions) {
        let Condition::Freestream(freestream) = condition else { continue };
        for face in boundary.faces.clone() {
            admit_at_face(problem, face, freestream, transport, cells, &mut streams.of_cell(face));
        }
    }
}

/// ρ g₁ A Δt/N_eff particles cross the face, each at a random moment of the step.
fn admit_at_face(
    problem: &Problem,
    face: usize,
    freestream: &State,
    transport: &mut Transport,
    cells: &mut [Vec<Particle>],
    rng: &mut Stream,
) {
    let geometry = &problem.mesh.faces[face];
    let inward = -geometry.normal;
    let mass_flux = freestream.density * HalfMoments::new(freestream.velocity.dot(&inward), freestream.t_tra).g[1];
    let scale = transport.scales[geometry.owner as usize];
    let count = round_at_random(mass_flux * geometry.area / scale.flow(), rng);
    if count == 0 {
        return;
    }
    let sampler = FaceSampler::new(&problem.mesh, face);
    for _ in 0..count {
        let mut particle = Particle {
            cell: geometry.owner as usize,
            position: sampler.sample(|| rng.random::<f64>()),
            velocity: crossing_velocity(&freestream.velocity, freestream.t_tra, &inward, rng),
            rotational_energy: thermal_energy(problem.gas.rotational_dof, freestream.t_rot, rng),
        };
        transport.tally.emit(face, &particle, scale.flow());
        if transport.fly(&mut particle, rng.random::<f64>() * scale.step, rng) {
            cells[particle.cell].extend(transport.copies(particle, scale, rng));
        }
    }
}
