//! What a surface does to the particle that hits it. Normals point out of the gas.

use crate::maxwellian::{crossing_velocity, thermal_energy};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_problem::random::Stream;
use rarefy_problem::{Particle, Wall};

/// The mirror image of a vector: v − 2(v·n)n.
pub fn reflect(vector: &Vector, normal: &Vector) -> Vector {
    vector - 2.0 * vector.dot(normal) * normal
}

/// Maxwell's model: with probability `accommodation` the particle leaves as from a gas at the wall's velocity and
/// temperature, and otherwise it is reflected.
pub fn scatter(particle: &mut Particle, wall: &Wall, normal: &Vector, rotational_dof: f64, rng: &mut Stream) {
    if rng.random::<f64>() < wall.accommodation {
        particle.velocity = crossing_velocity(&wall.sliding_velocity(normal), wall.temperature, &-normal, rng);
        particle.rotational_energy = thermal_energy(rotational_dof, wall.temperature, rng);
    } else {
        particle.velocity = reflect(&particle.velocity, normal);
    }
}
