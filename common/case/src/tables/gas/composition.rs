//! Values by species, and the mole fractions of the reference gas.

use super::reactions::formula;
use crate::input::{self, Entry, Result, Table};
use rarefy_model::{Warning, WarningCode, mixture::Species};

pub(crate) const FRACTIONS: &str = "mole_fractions";
/// Mole fractions may add up to 1 within this, and are then scaled to it.
const ROUNDING: f64 = 0.011;

/// The remedy for an unknown species. A formula gets no spelling, since HO2 is no slip for H2O.
pub(super) fn hint(name: &str, known: &[&str]) -> String {
    formula(name).map_or_else(|| input::hint(name, known), |_| format!("use one of `{}`", known.join("`, `")))
}

/// The number of the species of this `name`, or else an error at the `entry`.
pub(super) fn number_of(name: &str, species: &[Species], entry: &Entry) -> Result<usize> {
    species.iter().position(|each| each.name == name).ok_or_else(|| {
        let hint = hint(name, &Vec::from_iter(species.iter().map(|each| each.name.as_str())));
        entry.error(format!("the gas has no species `{name}`, and a further one goes in `gas.species`; {hint}"))
    })
}

/// A value for each species from a table of their names. One that is left out has zero.
pub(crate) fn by_species(
    entry: &Entry,
    species: &[Species],
    read: impl Fn(&Entry, &Species) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut values = vec![0.0; species.len()];
    let table = entry
        .open_table()
        .map_err(|_| entry.must_be(format!("a table by species, as in {{ {} = 1 }}", species[0].name)))?;
    for (name, item) in table.entries() {
        let number = number_of(name, species, &item)?;
        values[number] = read(&item, &species[number])?;
    }
    Ok(values)
}

/// The mole fractions that a table gives, if it gives any.
pub(crate) fn mole_fractions(table: &Table, species: &[Species]) -> Result<Option<Vec<f64>>> {
    table.optional(FRACTIONS, |entry| {
        let fractions = by_species(entry, species, |item, _| item.real_in(0.0..=1.0))?;
        let sum: f64 = fractions.iter().sum();
        if (sum - 1.0).abs() > ROUNDING {
            return Err(entry.error(format!("they add up to {sum:.4}; give shares by number that add up to 1")));
        }
        Ok(fractions.iter().map(|fraction| fraction / sum).collect())
    })
}

/// The first of the free stream's, the gas's own, the `preset`'s, the start's and the boundaries'.
pub(super) fn of_reference(
    root: &Table,
    species: &[Species],
    preset: Option<Vec<f64>>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<f64>> {
    let of = |name: &str| mole_fractions(&root.open_table(name)?, species);
    let (of_stream, of_gas) = (of("freestream")?, of("gas")?);
    if of_stream.is_some() && of_gas.is_some() && of_stream != of_gas {
        let fault =
            format!("has no effect, since the reference gas is the free stream's; set `freestream.{FRACTIONS}`");
        warnings.push(WarningCode::Setting.with(root.open_table("gas")?.error_at(FRACTIONS, fault).to_string()));
    }
    let mut found = of_stream.or(of_gas).or(preset).or(of("initial")?);
    for (_, entry) in root.open_table("boundary")?.entries() {
        found = found.or(entry.open_table().map_or(Ok(None), |table| mole_fractions(&table, species))?);
    }
    found.or((species.len() == 1).then(|| vec![1.0])).ok_or_else(|| {
        let example = format!("{{ {} = 0.5, {} = 0.5 }}", species[0].name, species[1].name);
        let remedy = format!("give `{FRACTIONS} = {example}` here, in [freestream] or in [initial]");
        root.open_table("gas")
            .map_or_else(|error| error, |gas| gas.error(format!("the composition is missing; {remedy}")))
    })
}
