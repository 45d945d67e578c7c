//! The cavity in air of five species that vibrates and reacts, and that gas as SPARTA takes it.

use crate::cavity::{CASE, Cavity};
use anyhow::{Context, Result};
use rarefy_case::Case;
use rarefy_model::mixture::{BOLTZMANN, Mixture, Reaction, Species};
use std::sync::Arc;

/// What turns the cavity's gas into air that is half dissociated, and still reacts.
pub const OVERRIDES: [&str; 3] =
    ["gas.name=air5", "reference.temperature=12000", "gas.mole_fractions={N2=0.5,O2=0.05,NO=0.05,N=0.15,O=0.25}"];
/// SPARTA's chance of an exchange of vibrational energy, which is about Rarefy's at this temperature.
const VIBRATIONAL_EXCHANGE: f64 = 0.01;
pub const AVOGADRO: f64 = 6.02214076e23;

pub fn mixture(cavity: &Cavity) -> Result<Arc<Mixture>> {
    let own = ["mesh.cells=[1,1,1]".to_owned(), format!("reference.knudsen={}", cavity.knudsen)];
    let overrides = [&OVERRIDES.map(String::from)[..], &own].concat();
    Case::from_text(CASE, ".".as_ref(), &overrides)?.model.gas.mixture.context("air is a mixture")
}

/// SPARTA's files of the species, their collisions and the forward reactions.
pub fn sparta_files(mixture: &Mixture) -> [String; 3] {
    let gas = &mixture.substance;
    let species = |each: &Species| {
        let (name, mass, dof) = (&each.name, each.mass, each.rotational_dof);
        let exchange = each.sphere.time_ratio() / each.rotational_collision_number;
        let vibration =
            each.modes.first().map_or("0 0 0".to_owned(), |(theta, _)| format!("2 {VIBRATIONAL_EXCHANGE} {theta}"));
        format!("{name} {:.3} {mass:e} {dof} {exchange} {vibration} 1 0\n", 1e3 * mass * AVOGADRO)
    };
    let sphere = |Species { name, sphere, .. }: &Species| {
        format!("{name} {:e} {} {} {}\n", sphere.diameter, sphere.omega, sphere.diameter_temperature, sphere.alpha)
    };
    let reaction = |reaction: &Reaction| {
        let (equation, kind) =
            (gas.equation(reaction).replace("->", "-->"), if reaction.products.len() == 3 { "D" } else { "E" });
        let [barrier, heat] =
            [reaction.activation_temperature, -gas.endothermicity(reaction)].map(|kelvin| kelvin * BOLTZMANN);
        format!("{equation}\n{kind} A 1 {barrier:e} {:e} {} {heat:e}\n\n", reaction.a, reaction.b)
    };
    [
        gas.species.iter().map(species).collect(),
        gas.species.iter().map(sphere).collect(),
        gas.reactions.iter().map(reaction).collect(),
    ]
}
