//! What a surface does to the particle that hits it. Normals point out of the gas.

use crate::particles::{
    maxwellian::{crossing_velocity, normal_vector, thermal_energy},
    species,
};
use rand::RngExt;
use rand_distr::StandardNormal;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, Gas, Particle, Scattering, WallState, mixture::BoundarySpecies, random::Stream};

/// The mirror image of a vector: v − 2(v·n)n.
pub fn reflect(vector: &Vector, normal: &Vector) -> Vector {
    vector - 2.0 * vector.dot(normal) * normal
}

/// Sends a particle back from a boundary, and returns the probability that it then stays in the gas.
///
/// An atom that recombines leaves diffusely as a molecule. Two atoms make one, so it stays only half of the time.
pub fn send_back(
    particle: &mut Particle,
    (condition, by_species): (&FaceCondition, &BoundarySpecies),
    normal: &Vector,
    gas: &Gas,
    rng: &mut Stream,
) -> f64 {
    let kept = 1.0 - by_species.sticking.get(usize::from(particle.species)).copied().unwrap_or(condition.sticking());
    let dimer = species::molecule(gas, particle.species).and_then(|atom| atom.dimer);
    let Some(dimer) = dimer.filter(|_| rng.random::<f64>() < by_species.catalysis) else {
        scatter(particle, condition, normal, gas, rng);
        return kept;
    };
    particle.species = dimer;
    scatter(
        particle,
        &FaceCondition { scattering: Scattering::Maxwell { accommodation: 1.0 }, ..*condition },
        normal,
        gas,
        rng,
    );
    0.5 * kept
}

/// Gives a particle its velocity and internal energy after a hit.
fn scatter(particle: &mut Particle, condition: &FaceCondition, normal: &Vector, gas: &Gas, rng: &mut Stream) {
    let temperature = condition.temperature / species::mass(gas, particle.species);
    let wall = WallState { temperature, ..condition.wall_state(normal) };
    match condition.scattering {
        Scattering::Maxwell { accommodation } if rng.random::<f64>() >= accommodation => {
            particle.velocity = reflect(&particle.velocity, normal);
            return;
        }
        Scattering::Specular => return particle.velocity = reflect(&particle.velocity, normal),
        Scattering::Maxwell { .. } | Scattering::Drifting => {
            particle.velocity =
                crossing_velocity(&condition.surface_gas(normal).velocity, wall.temperature, &-normal, rng);
            return accommodate(particle, condition.temperature, gas, rng);
        }
        Scattering::Cll { normal: of_normal, tangential } => {
            particle.velocity = cercignani_lampis(&particle.velocity, &wall, normal, [of_normal, tangential], rng);
        }
        Scattering::Sentman { energy } => {
            // A diffuse molecule leaves with the mean energy 2T.
            let incident = 0.25 * (particle.velocity - wall.velocity).norm_squared();
            let temperature = incident + energy * (wall.temperature - incident);
            particle.velocity = crossing_velocity(&wall.velocity, temperature, &-normal, rng);
        }
    }
    // Internal energy is accommodated as far as the translational energy is.
    if rng.random::<f64>() < condition.scattering.accommodations()[1] {
        accommodate(particle, condition.temperature, gas, rng);
    }
}

/// Draws rotation and vibration anew.
fn accommodate(particle: &mut Particle, temperature: f64, gas: &Gas, rng: &mut Stream) {
    let (dof, mass) = (species::rotational_dof(gas, particle.species), species::mass(gas, particle.species));
    particle.rotational_energy = thermal_energy(dof, temperature / mass, rng);
    species::excite(gas, particle, temperature, rng);
}

/// The kernel of Cercignani and Lampis (1971), sampled as in Lord (1991). Each component keeps a part of itself and gains
/// a normal variate. The normal speed is the length of a vector of two such components.
fn cercignani_lampis(
    velocity: &Vector,
    wall: &WallState,
    normal: &Vector,
    [of_normal, tangential]: [f64; 2],
    rng: &mut Stream,
) -> Vector {
    let incident = velocity - wall.velocity;
    let spread = (tangential * (2.0 - tangential) * wall.temperature).sqrt();
    let sliding = incident * (1.0 - tangential) + normal_vector(rng) * spread;
    let mut kick = || (of_normal * wall.temperature).sqrt() * rng.sample::<f64, _>(StandardNormal);
    let away = ((1.0 - of_normal).sqrt() * incident.dot(normal) + kick()).hypot(kick());
    wall.velocity + sliding - normal * (sliding.dot(normal) + away)
}
