//! Gas–surface scattering. Normals point out of the gas.

use super::variates::Variates;
use crate::{
    particles::{
        layout::{BaseRecord, Layout, Record, Tag},
        maxwellian::{crossing_velocity, standard_normal_vector},
    },
    simd::precision::{to_double, to_single},
};
use rand::RngExt;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, Scattering, WallState, mixture::Mixture};

/// Sets a particle's velocity and rotational energy after it hits a boundary that sends it back. The `variates` are drawn
/// only at surfaces.
#[inline(always)]
pub fn scatter<L: Layout>(
    record: &mut Record<L>,
    condition: &FaceCondition,
    normal: &Vector,
    dof: f64,
    variates: Variates,
) {
    match condition.scattering {
        Scattering::Maxwell { accommodation } if variates.is_below(accommodation) => {
            reemit_diffusely(record, &condition.wall_state(normal), dof, variates)
        }
        Scattering::Maxwell { .. } | Scattering::Specular => reflect(record, normal),
        Scattering::Cll { normal: of_normal, tangential } => {
            let wall = condition.wall_state(normal);
            record.velocity = cercignani_lampis(record, &wall, normal, [of_normal, tangential], variates);
            accommodate_rotation(record, condition, dof, variates);
        }
        Scattering::Sentman { energy } => {
            record.velocity = sentman(record, &condition.wall_state(normal), energy, variates);
            accommodate_rotation(record, condition, dof, variates);
        }
        Scattering::Drifting => {
            record.velocity = drifting(condition, normal, variates);
            accommodate_rotation(record, condition, dof, variates);
        }
    }
}

/// The same in a real gas, whose vibration is accommodated with its rotation. An atom recombines with the probability
/// `catalysis`, and then leaves diffusely as a molecule. Returns whether it did.
#[inline(always)]
pub fn scatter_species<L: Layout>(
    record: &mut Record<L>,
    (condition, catalysis): (&FaceCondition, f64),
    normal: &Vector,
    mixture: &Mixture,
    variates: Variates,
) -> bool {
    if !condition.is_surface() {
        reflect(record, normal);
        return false;
    }
    let (species, mut stream) = (record.tag().species(), variates.stream(3));
    let dimer = mixture.molecules[usize::from(species)].dimer.filter(|_| stream.random::<f64>() < catalysis);
    let (species, scattering) =
        dimer.map_or((species, condition.scattering), |dimer| (dimer, Scattering::Maxwell { accommodation: 1.0 }));
    let molecule = &mixture.molecules[usize::from(species)];
    let per_mass = FaceCondition { temperature: condition.temperature / molecule.mass, scattering, ..*condition };
    scatter(record, &per_mass, normal, molecule.rotational_dof, variates);
    if variates.is_below(scattering.accommodations()[1]) {
        record.set_tag(Tag::new(species, molecule.thermal_levels(condition.temperature, &mut stream)));
    }
    dimer.is_some()
}

/// The particle leaves as from a gas at the wall's velocity and temperature.
#[inline(always)]
fn reemit_diffusely(record: &mut BaseRecord, wall: &WallState, dof: f64, variates: Variates) {
    record.velocity = to_single(&(wall.velocity + variates.velocity() * wall.temperature.sqrt()));
    record.rotation = (wall.temperature * variates.rotation(dof)) as f32;
}

/// The kernel of Cercignani and Lampis (1971), sampled as in Lord (1991). The normal speed is the length of a plane
/// vector, which keeps a part of the incident speed and gains a normal variate along each axis.
#[inline(never)]
fn cercignani_lampis(
    record: &BaseRecord,
    wall: &WallState,
    normal: &Vector,
    [of_normal, tangential]: [f64; 2],
    variates: Variates,
) -> [f32; 3] {
    let (incident, fresh) = (to_double(record.velocity) - wall.velocity, variates.velocity());
    let sliding = incident * (1.0 - tangential) + fresh * (tangential * (2.0 - tangential) * wall.temperature).sqrt();
    let kick = standard_normal_vector(&mut variates.stream(1)) * (of_normal * wall.temperature).sqrt();
    let kept = (1.0 - of_normal).sqrt() * incident.dot(normal) + kick.x;
    let away = (kept * kept + kick.y * kick.y).sqrt();
    to_single(&(wall.velocity + sliding - normal * (sliding.dot(normal) + away)))
}

/// Diffuse, at the temperature that leaves the share `energy` of the molecule's excess energy at the wall. A diffuse
/// molecule has the mean energy 2T.
#[inline(never)]
fn sentman(record: &BaseRecord, wall: &WallState, energy: f64, variates: Variates) -> [f32; 3] {
    let incident = 0.25 * (to_double(record.velocity) - wall.velocity).norm_squared();
    to_single(&(wall.velocity + variates.velocity() * (incident + energy * (wall.temperature - incident)).sqrt()))
}

#[inline(never)]
fn drifting(condition: &FaceCondition, normal: &Vector, variates: Variates) -> [f32; 3] {
    to_single(&crossing_velocity(&condition.velocity, condition.temperature, &-normal, &mut variates.stream(1)))
}

/// Rotation is accommodated as far as the translational energy is.
#[inline(never)]
fn accommodate_rotation(record: &mut BaseRecord, condition: &FaceCondition, dof: f64, variates: Variates) {
    if variates.is_below(condition.scattering.accommodations()[1]) {
        record.rotation = (condition.temperature * variates.rotation(dof)) as f32;
    }
}

/// Specular reflection: v − 2(v·n)n.
#[inline(always)]
fn reflect(record: &mut BaseRecord, normal: &Vector) {
    let velocity = to_double(record.velocity);
    // The normal is of unit length only to single precision, which would add up to a drift in energy.
    record.velocity = to_single(&(velocity - normal * (2.0 * velocity.dot(normal) / normal.norm_squared())));
}
