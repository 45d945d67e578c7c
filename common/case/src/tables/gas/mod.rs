//! `[gas]`, `[species.NAME]`, `[[pair]]` and `[[reaction]]`: the molecules, in SI units.

mod built_in;
mod composition;
mod reactions;
mod species;
mod words;

pub(crate) use composition::{FRACTIONS, by_species, mole_fractions};
pub(crate) use species::{ROTATION_KEYS, absolute_temperature};
pub(crate) use words::{composition_in_words, gas_in_words};

use crate::input::{Entry, Result, Table};
use composition::hint;
use rarefy_model::{
    Gas, Warning, WarningCode,
    mixture::{MAX_SPECIES, Mixture, SoftSphere, Species, Substance},
};
use std::{collections::BTreeSet, sync::Arc};

const OWN_KEYS: [&str; 5] = ["name", "species", "vibration", "chemistry", FRACTIONS];
const AIR: &str = "air5";
/// A sampled rotational energy is kept as a temperature of the reference gas, so that gas needs some rotation.
const LEAST_ROTATION: f64 = 0.01;

pub(crate) fn read(root: &Table, warnings: &mut Vec<Warning>) -> Result<Substance> {
    let table = root.table("gas", &[&OWN_KEYS[..], &species::keys()].concat())?;
    let is_air = table.get("name").is_some_and(|name| name.is(AIR)) && !species::is_defined(&table);
    let (bases, preset) = bases(root, &table, is_air)?;
    let mut species = match &bases[..] {
        [only] => vec![species::read(&table, only)?],
        _ => {
            let precedence = table.precedence_of(&["name", "species"]);
            table.refuse(&species::keys(), "several species, which each have a [species.NAME] for it", precedence)?;
            bases
        }
    };
    let own_tables = root.open_table("species")?;
    for (name, entry) in own_tables.entries() {
        let number = composition::number_of(name, &species, &entry)?;
        species[number] = species::read(&entry.table(&species::own_keys())?, &species[number])?;
    }
    let tables = || own_tables.entries().filter_map(|(_, entry)| entry.open_table().ok()).chain([table.clone()]);
    let vibrates = table.or("vibration", is_air, Entry::boolean)?;
    if table.get("vibration").is_none() && !vibrates {
        let idle = tables().flat_map(|own| species::VIBRATION_KEYS.map(|key| own.get(key))).flatten().next();
        let fault = "has no effect, since vibration is off; set `gas.vibration = true`, or `false` to leave it so";
        warnings.extend(idle.map(|entry| WarningCode::Setting.with(entry.error(fault).to_string())));
    }
    let is_catalytic = |(_, entry): (&str, Entry)| entry.open_table().is_ok_and(|wall| wall.get("catalysis").is_some());
    let mut gas = Substance {
        spheres: spheres(root, &species)?,
        reactions: Vec::new(),
        vibrates,
        dimers: if root.open_table("boundary")?.entries().any(is_catalytic) {
            reactions::dimers(&species)
        } else {
            Vec::new()
        },
        fractions: composition::of_reference(root, &species, preset, warnings)?,
        species,
    };
    if gas.is_simple() && gas.species[0].parker_temperature > 0.0 {
        tables().try_for_each(|own| species::refuse_parker(&own))?;
    }
    if table.or("chemistry", is_air || root.get("reaction").is_some(), Entry::boolean)?
        && let Some(blamed) = table.get("chemistry").or(root.get("reaction")).or(table.get("name"))
    {
        gas.reactions = reactions::read(root, &gas, &blamed)?;
    }
    Ok(gas)
}

/// The species before their keys are read, and the mole fractions of a preset.
fn bases(root: &Table, table: &Table, is_air: bool) -> Result<(Vec<Species>, Option<Vec<f64>>)> {
    let listed = match is_air {
        true => table.get("species"),
        false => table.one_of(&["name", "species"])?.filter(|(key, _)| *key == "species").map(|(_, entry)| entry),
    };
    let Some(list) = listed else {
        let (names, fractions): (Vec<&str>, Vec<f64>) = built_in::AIR.into_iter().unzip();
        let air = (names.into_iter().filter_map(built_in::species).collect(), Some(fractions));
        return Ok(if is_air {
            air
        } else {
            (vec![table.or("name", built_in::nitrogen(), |name| named(table, name))?], None)
        });
    };
    let (items, mut species) = (list.items("a list of names, as in [\"He\", \"Ar\"]")?, Vec::<Species>::new());
    if !(1..=MAX_SPECIES).contains(&items.len()) {
        return Err(list.error(format!("must have from 1 to {MAX_SPECIES} species")));
    }
    for item in &items {
        let name = item.text()?;
        let is_plain = name.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        if !is_plain || name == reactions::ANY {
            return Err(item.must_be("a name of letters, digits and `_` that starts with a letter and is not `M`"));
        }
        if species.iter().any(|earlier| earlier.name == name) {
            return Err(item.error(format!("{name:?} is given twice; remove one")));
        }
        let is_defined = species::is_defined(&root.open_table("species")?.table(name, &species::own_keys())?);
        species.push(built_in::species(name).or(is_defined.then(|| undefined(name))).ok_or_else(|| {
            let needs = format!("a new one needs `mass`, `diameter` and `omega` in [species.{name}]");
            item.error(format!("{name:?} is not a built-in species, and {needs}; {}", hint(name, &built_in::names())))
        })?);
    }
    Ok((species, None))
}

/// The defaults of a new species.
fn undefined(name: &str) -> Species {
    built_in::atom(name, 1.0, [1.0; 3])
}

/// The single gas of this name. One that the table defines takes nothing from a built-in species.
fn named(table: &Table, name: &Entry) -> Result<Species> {
    let text = name.text()?;
    let preset =
        [("nitrogen", built_in::nitrogen()), ("argon", built_in::argon())].into_iter().find(|(word, _)| name.is(word));
    // `co` is CO in another letter case, but `Co` is cobalt.
    let is_one_case = text == text.to_lowercase() || text == text.to_uppercase();
    let is_meant = |formula: &&str| name.is(formula) && (is_one_case || text.trim() == *formula);
    let built_in = || built_in::species(built_in::names().into_iter().find(is_meant)?);
    preset
        .map(|(_, species)| species)
        .or(species::is_defined(table).then(|| undefined(text)))
        .or_else(built_in)
        .ok_or_else(|| {
            let hint = hint(text, &[&["nitrogen", "argon", AIR][..], &built_in::names()].concat());
            name.error(format!("{text:?} is not a preset, and a new gas needs `mass`, `diameter` and `omega`; {hint}"))
        })
}

/// The means of each two species' parameters, or those of their `[[pair]]`.
fn spheres(root: &Table, species: &[Species]) -> Result<Vec<Vec<SoftSphere>>> {
    let row = |own: &Species| species.iter().map(|other| own.sphere.mean(&other.sphere)).collect();
    let mut spheres: Vec<Vec<SoftSphere>> = species.iter().map(row).collect();
    let mut given = BTreeSet::new();
    for item in root.or("pair", Vec::new(), |entry| entry.items("a list of tables, each headed [[pair]]"))? {
        let table = item.table(&[&["species"][..], &species::SPHERE_KEYS].concat())?;
        let (list, expected) = (table.require("species", "[\"He\", \"Ar\"]")?, "the names of two different species");
        let number = |name: &Entry| composition::number_of(name.text()?, species, name);
        match list.items(expected)?.iter().map(number).collect::<Result<Vec<_>>>()?[..] {
            [first, second] if first != second => {
                if !given.insert([first.min(second), first.max(second)]) {
                    return Err(list.error("this pair is given twice; remove one"));
                }
                spheres[first][second] = species::sphere(&table, &spheres[first][second])?;
                spheres[second][first] = spheres[first][second];
            }
            _ => return Err(list.must_be(expected)),
        }
    }
    Ok(spheres)
}

/// The gas in the solvers' units, at this reference `temperature`, `number_density` and `length`.
pub(crate) fn scaled(gas: &Substance, knudsen: f64, [temperature, number_density, length]: [f64; 3]) -> Gas {
    let first = &gas.species[0];
    let mut scaled = Gas::new(
        knudsen,
        first.sphere.omega,
        first.sphere.alpha,
        first.rotational_dof,
        first.rotational_collision_number,
    );
    if gas.species.len() > 1 {
        scaled.omega = (gas.viscosity(2.0 * temperature) / gas.viscosity(temperature)).log2().clamp(0.5, 1.0);
        scaled.alpha = gas.mean(|species| species.sphere.alpha);
        scaled.rotational_collision_number = gas.mean(|species| species.rotational_collision_number);
        let rotates = gas.species.iter().any(|species| species.rotational_dof > 0.0);
        scaled.rotational_dof =
            gas.mean(|species| species.rotational_dof).max(if rotates { LEAST_ROTATION } else { 0.0 });
    }
    let number_density = if knudsen.is_finite() { number_density } else { 0.0 };
    scaled.mixture =
        (!gas.is_simple()).then(|| Arc::new(Mixture::new(gas.clone(), temperature, number_density, length)));
    scaled
}
