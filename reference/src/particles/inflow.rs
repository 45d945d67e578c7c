//! The particles that enter from a reservoir, or from a source of a given rate.

use super::{
    maxwellian::{HalfMoments, crossing_velocity},
    population::round_at_random,
    species::{self, Part},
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
    for (boundary, condition) in model.mesh.boundaries.iter().zip(&model.conditions) {
        let fractions = &condition.species().fractions;
        for face in boundary.faces.clone() {
            let (condition, mut rng) = (*transport.conditions.of(face), streams.of_cell(face));
            // A source has its mass flux in place of the density.
            let (gas, is_source) = match condition.emission {
                Emission::Nothing => continue,
                Emission::Reservoir(gas) | Emission::Pressure { state: gas, .. } => (gas, false),
                Emission::Source(flux) => {
                    let velocity = condition.surface_gas(&-model.mesh.faces[face].normal).velocity;
                    let temperature = condition.temperature / model.gas.mean_mass(fractions);
                    (State::new(flux.max(0.0), velocity, temperature, temperature), true)
                }
            };
            for part in species::parts(&model.gas, &gas, fractions) {
                admit_at_face(model, (face, step), (&part, is_source), transport, cells, &mut rng);
            }
        }
    }
}

/// J A Δt/N_eff particles of a species cross the face, each at a random moment of the step. From a reservoir J is ng₁. A
/// source is tallied by its expectation, which has no noise.
fn admit_at_face(
    model: &Model,
    (face, step): (usize, u64),
    (part, is_source): (&Part, bool),
    transport: &mut Transport,
    cells: &mut [Vec<Particle>],
    rng: &mut Stream,
) {
    let (geometry, gas) = (&model.mesh.faces[face], part.state);
    let (inward, t_vib) = (-geometry.normal, gas.t_rot * species::mass(&model.gas, part.species));
    let flux = gas.density * if is_source { 1.0 } else { HalfMoments::new(gas.velocity.dot(&inward), gas.t_tra).g[1] };
    if is_source {
        let vibration =
            species::molecule(&model.gas, part.species).map_or(0.0, |own| own.mean_vibrational_energy(t_vib));
        transport.tally.add(
            face,
            (part.species, vibration),
            mean_carried(&model.gas, part, &inward),
            -flux * geometry.area,
        );
    }
    let scale = transport.scales[geometry.owner as usize];
    let expected = flux * geometry.area / scale.flow();
    let even = EvenInflow::new(model, face, part.species.into(), is_source);
    let count = even.map_or_else(|| round_at_random(expected, rng), |even| even.count(expected, step));
    if count == 0 {
        return;
    }
    let sampler = FaceSampler::new(&model.mesh, face);
    for _ in 0..count {
        let position = sampler.sample(|| rng.random::<f64>());
        let velocity = crossing_velocity(&gas.velocity, gas.t_tra, &inward, rng);
        let mut particle = part.particle(&model.gas, geometry.owner as usize, position, velocity, rng);
        species::excite(&model.gas, &mut particle, t_vib, rng);
        if !is_source {
            transport.tally.emit(face, &particle, scale.flow());
        }
        if transport.fly(&mut particle, rng.random::<f64>() * scale.step, rng) {
            cells[particle.cell].extend(transport.copies(particle, scale, rng));
        }
    }
}

/// The mean mass, momentum, translational and rotational energy of the molecules of a Maxwellian that cross a plane along
/// `direction`.
fn mean_carried(gas: &Gas, Part { species, state }: &Part, direction: &Vector) -> Flux {
    let drift = state.velocity.dot(direction);
    let (sliding, [_, g1, g2, g3]) = (state.velocity - direction * drift, HalfMoments::new(drift, state.t_tra).g);
    let energy = 0.5 * (g3 / g1 + sliding.norm_squared()) + state.t_tra;
    let rotation = 0.5 * species::rotational_dof(gas, *species) * state.t_rot;
    Flux::new(1.0, sliding + direction * (g2 / g1), energy, rotation) * species::mass(gas, *species)
}
