//! The particles that enter from a reservoir, or from a source of a given rate.

use super::{
    maxwellian::{HalfMoments, crossing_velocity, thermal_energy},
    population::round_at_random,
    transport::Transport,
};
use rand::RngExt;
use rarefy_mesh::{FaceSampler, Vector};
use rarefy_model::{
    Emission, EvenInflow, Flux, Gas, Model, Particle, State,
    random::{Purpose, Stream, Streams},
};

/// Lets in one step's particles at every face that emits.
pub fn admit(model: &Model, step: u64, transport: &mut Transport, cells: &mut [Vec<Particle>]) {
    let streams = Streams::new(model.seed, Purpose::Inflow, step);
    for face in 0..model.mesh.boundary_face_count() {
        admit_at_face(model, (face, step), transport, cells, &mut streams.of_cell(face));
    }
}

/// J A Δt/N_eff particles cross the face, each at a random moment of the step. From a reservoir J is ρg₁. A source is
/// tallied by its expectation, which has no noise.
fn admit_at_face(
    model: &Model,
    (face, step): (usize, u64),
    transport: &mut Transport,
    cells: &mut [Vec<Particle>],
    rng: &mut Stream,
) {
    let (geometry, condition) = (&model.mesh.faces[face], *transport.conditions.of(face));
    let inward = -geometry.normal;
    let (gas, mass_flux, is_source) = match condition.emission {
        Emission::Nothing => return,
        Emission::Reservoir(gas) | Emission::Pressure { state: gas, .. } => {
            (gas, gas.density * HalfMoments::new(gas.velocity.dot(&inward), gas.t_tra).g[1], false)
        }
        Emission::Source(flux) => (condition.surface_gas(&inward), flux.max(0.0), true),
    };
    if is_source {
        transport.tally.add(face, mean_carried(&model.gas, &gas, &inward) * (-mass_flux * geometry.area));
    }
    let scale = transport.scales[geometry.owner as usize];
    let expected = mass_flux * geometry.area / scale.flow();
    let even = EvenInflow::new(model, face, 0, is_source);
    let count = even.map_or_else(|| round_at_random(expected, rng), |even| even.count(expected, step));
    if count == 0 {
        return;
    }
    let sampler = FaceSampler::new(&model.mesh, face);
    for _ in 0..count {
        let mut particle = Particle::new(
            geometry.owner as usize,
            sampler.sample(|| rng.random::<f64>()),
            crossing_velocity(&gas.velocity, gas.t_tra, &inward, rng),
            thermal_energy(model.gas.rotational_dof, gas.t_rot, rng),
        );
        if !is_source {
            transport.tally.emit(face, &particle, scale.flow());
        }
        if transport.fly(&mut particle, rng.random::<f64>() * scale.step, rng) {
            cells[particle.cell].extend(transport.copies(particle, scale, rng));
        }
    }
}

/// The mean mass, momentum and energies of the molecules of a Maxwellian that cross a plane along `direction`.
fn mean_carried(gas: &Gas, state: &State, direction: &Vector) -> Flux {
    let drift = state.velocity.dot(direction);
    let (sliding, [_, g1, g2, g3]) = (state.velocity - direction * drift, HalfMoments::new(drift, state.t_tra).g);
    let energy = 0.5 * (g3 / g1 + sliding.norm_squared()) + state.t_tra;
    Flux::new(1.0, sliding + direction * (g2 / g1), energy, 0.5 * gas.rotational_dof * state.t_rot)
}
