//! The gas in words, for `check` and the report.

use crate::text::number;
use rarefy_model::{
    Gas,
    mixture::{Reaction, Species},
};

/// Rows of a label and its text.
pub(crate) fn gas_in_words(gas: &Gas) -> Vec<(String, String)> {
    let Some(mixture) = &gas.mixture else {
        let rotation = rotation_in_words(gas.rotational_dof, number(gas.rotational_collision_number));
        return vec![("Gas".to_owned(), format!("omega {}, alpha {}, {rotation}", gas.omega, gas.alpha))];
    };
    let (substance, switch) = (&mixture.substance, |is_on: bool| if is_on { "with" } else { "without" });
    let (vibration, chemistry) = (switch(substance.vibrates), switch(!substance.reactions.is_empty()));
    let all =
        format!("{vibration} vibration and {chemistry} chemistry{}", composition_in_words(gas, &substance.fractions));
    let of_species =
        |species: &Species| (format!("Species {}", species.name), species_in_words(species, substance.vibrates));
    let of_reaction = |reaction: &Reaction| {
        let rate = format!("{} T^{} exp(-{}/T)", number(reaction.a), reaction.b, reaction.activation_temperature);
        let reverse = if reaction.is_reversible { ", and its reverse" } else { "" };
        ("Reaction".to_owned(), format!("{} at {rate}{reverse}", substance.equation(reaction)))
    };
    let rows = [("Gas".to_owned(), all)].into_iter().chain(substance.species.iter().map(of_species));
    rows.chain(substance.reactions.iter().map(of_reaction)).collect()
}

/// A comma and the mole fractions, if the gas has several species.
pub(crate) fn composition_in_words(gas: &Gas, fractions: &[f64]) -> String {
    let names = gas.mixture.iter().filter(|_| fractions.len() > 1).flat_map(|mixture| mixture.names());
    let present = names.zip(fractions).filter(|(_, fraction)| **fraction > 0.0);
    let parts: Vec<String> = present.map(|(name, &fraction)| format!("{name} {}", number(fraction))).collect();
    if parts.is_empty() { String::new() } else { format!(", mole fractions {}", parts.join(" and ")) }
}

fn species_in_words(species: &Species, vibrates: bool) -> String {
    let (sphere, limit) = (species.sphere, if species.parker_temperature > 0.0 { " when hot" } else { "" });
    let rotation = rotation_in_words(species.rotational_dof, number(species.rotational_collision_number) + limit);
    let mut words = format!(
        "{} kg, {} m, omega {}, alpha {}, {rotation}",
        number(species.mass),
        number(sphere.diameter),
        sphere.omega,
        sphere.alpha
    );
    if vibrates && !species.modes.is_empty() {
        let modes: Vec<String> =
            species.modes.iter().flat_map(|&(theta, count)| vec![number(theta); count as usize]).collect();
        let law = species.vibrational_collision_number.map_or("by Millikan and White".to_owned(), number);
        words += &format!(", modes at {} K, Z_v {law}", modes.join(", "));
    }
    words
}

fn rotation_in_words(dof: f64, collision_number: String) -> String {
    if dof == 0.0 { "no rotation".to_owned() } else { format!("{dof} rotational degrees, Z_r {collision_number}") }
}
