//! What a case was made from and its dimensionless model no longer shows.

use crate::{
    input::{Entry, Result, Table},
    tables::reference::Reference,
    text::number,
};
use rarefy_model::{
    Model,
    mixture::{BOLTZMANN, Substance},
};

/// Rows of a label and its text.
pub(crate) fn in_words(
    root: &Table,
    gas: &Substance,
    reference: &Reference,
    model: &Model,
) -> Result<Vec<(String, String)>> {
    let molecule = gas.species.first().filter(|_| model.mixture().is_none()).map(|species| {
        let [mass, diameter, temperature] =
            [species.mass, species.sphere.diameter, species.sphere.diameter_temperature].map(number);
        format!("{}, {mass} kg, {diameter} m across at {temperature} K", species.name)
    });
    let [temperature, density, length] = reference.in_si;
    let state = (density > 0.0).then(|| {
        let [kelvin, pascal, molecules, metres] =
            [temperature, density * BOLTZMANN * temperature, density, length].map(number);
        format!("{kelvin} K, {pascal} Pa, {molecules} molecules/m³, length {metres} m")
    });
    let mesh = root.open_table("mesh")?.one_of(&["generator", "file", "surface"])?.map(|(key, entry)| {
        let names = entry.items("").unwrap_or_else(|_| vec![entry.clone()]);
        let names = Vec::from_iter(names.iter().flat_map(Entry::text)).join(", ");
        match key {
            "generator" => format!("a generated {}", names.trim().to_lowercase()),
            "surface" => format!("from the surface {names}"),
            _ => names,
        }
    });
    let rows = [("Molecule", molecule), ("Reference state", state), ("Mesh", mesh)];
    Ok(rows.into_iter().filter_map(|(label, text)| Some((label.to_owned(), text?))).collect())
}
