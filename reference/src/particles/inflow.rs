//! The particles that enter from a free stream.

use super::{
    maxwellian::{HalfMoments, crossing_velocity, thermal_energy},
    population::round_at_random,
    transport::Transport,
};
use rand::RngExt;
use rarefy_mesh::FaceSampler;
use rarefy_model::{
    Emission, EvenInflow, Model, Particle, State,
    random::{Purpose, Stream, Streams},
};

/// Lets in one step's particles at every free-stream face.
pub fn admit(model: &Model, step: u64, transport: &mut Transport, cells: &mut [Vec<Particle>]) {
    let streams = Streams::new(model.seed, Purpose::Inflow, step);
    for (boundary, condition) in model.mesh.boundaries.iter().zip(&model.conditions) {
        let freestream = match condition.emission() {
            Emission::Nothing => continue,
            Emission::Reservoir(state) => state,
        };
        for face in boundary.faces.clone() {
            admit_at_face(model, (face, step), freestream, transport, cells, &mut streams.of_cell(face));
        }
    }
}

/// ρ g₁ A Δt/N_eff particles cross the face, each at a random moment of the step.
fn admit_at_face(
    model: &Model,
    (face, step): (usize, u64),
    freestream: &State,
    transport: &mut Transport,
    cells: &mut [Vec<Particle>],
    rng: &mut Stream,
) {
    let geometry = &model.mesh.faces[face];
    let inward = -geometry.normal;
    let mass_flux = freestream.density * HalfMoments::new(freestream.velocity.dot(&inward), freestream.t_tra).g[1];
    let scale = transport.scales[geometry.owner as usize];
    let expected = mass_flux * geometry.area / scale.flow();
    let even = EvenInflow::new(model, face, 0);
    let count = even.map_or_else(|| round_at_random(expected, rng), |even| even.count(expected, step));
    if count == 0 {
        return;
    }
    let sampler = FaceSampler::new(&model.mesh, face);
    for _ in 0..count {
        let mut particle = Particle::new(
            geometry.owner as usize,
            sampler.sample(|| rng.random::<f64>()),
            crossing_velocity(&freestream.velocity, freestream.t_tra, &inward, rng),
            thermal_energy(model.gas.rotational_dof, freestream.t_rot, rng),
        );
        transport.tally.emit(face, &particle, scale.flow());
        if transport.fly(&mut particle, rng.random::<f64>() * scale.step, rng) {
            cells[particle.cell].extend(transport.copies(particle, scale, rng));
        }
    }
}
