//! What a surface does to the particle that hits it. Normals point out of the gas.

use crate::particles::maxwellian::{crossing_velocity, normal_vector, thermal_energy};
use rand::RngExt;
use rand_distr::StandardNormal;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, Gas, Particle, Scattering, WallState, random::Stream};

/// The mirror image of a vector: v − 2(v·n)n.
pub fn reflect(vector: &Vector, normal: &Vector) -> Vector {
    vector - 2.0 * vector.dot(normal) * normal
}

/// Gives a particle its velocity and energy after it hits a boundary that sends it back.
pub fn scatter(particle: &mut Particle, condition: &FaceCondition, normal: &Vector, gas: &Gas, rng: &mut Stream) {
    let wall = condition.wall_state(normal);
    match condition.scattering {
        Scattering::Maxwell { accommodation } if rng.random::<f64>() >= accommodation => {
            particle.velocity = reflect(&particle.velocity, normal);
            return;
        }
        Scattering::Specular => return particle.velocity = reflect(&particle.velocity, normal),
        Scattering::Maxwell { .. } | Scattering::Drifting => {
            particle.velocity =
                crossing_velocity(&condition.surface_gas(normal).velocity, wall.temperature, &-normal, rng);
            particle.rotational_energy = thermal_energy(gas.rotational_dof, wall.temperature, rng);
            return;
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
    // Rotation is accommodated as far as the translational energy is.
    if rng.random::<f64>() < condition.scattering.accommodations()[1] {
        particle.rotational_energy = thermal_energy(gas.rotational_dof, wall.temperature, rng);
    }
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
