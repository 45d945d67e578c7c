//! The keys of one species, in `[gas]` or in `[species.NAME]`, and those of a `[[pair]]`.

use crate::input::{Entry, Result, Table};
use rarefy_model::mixture::{MAX_MODES, SoftSphere, Species};

pub(super) const SPHERE_KEYS: [&str; 4] = ["diameter", "diameter_temperature", "omega", "alpha"];
pub(super) const VIBRATION_KEYS: [&str; 2] = ["vibrational_temperature", "vibrational_collision_number"];
const OTHER_KEYS: [&str; 3] = ["mass", "rotational_dof", "rotational_collision_number"];
/// The keys that only chemistry needs.
const STATE_KEYS: [&str; 4] =
    ["formation_temperature", "rotational_temperature", "symmetry_number", "electronic_levels"];
/// The keys that decide whether the gas rotates.
pub(crate) const ROTATION_KEYS: [&str; 3] = ["name", "species", "rotational_dof"];

pub(super) fn keys() -> Vec<&'static str> {
    [&OTHER_KEYS[..], &SPHERE_KEYS, &VIBRATION_KEYS].concat()
}

/// The keys of a `[species.NAME]`.
pub(super) fn own_keys() -> Vec<&'static str> {
    [&keys()[..], &STATE_KEYS].concat()
}

/// Whether the table has the keys that a new species needs.
pub(super) fn is_defined(table: &Table) -> bool {
    ["mass", "diameter", "omega"].iter().all(|key| table.get(key).is_some())
}

/// The `base` with what the table changes.
pub(super) fn read(table: &Table, base: &Species) -> Result<Species> {
    let mut species = Species {
        mass: table.or("mass", base.mass, |entry| entry.real_in(1e-30..=1e-18))?,
        sphere: sphere(table, &base.sphere)?,
        rotational_dof: table.or("rotational_dof", base.rotational_dof, rotational_dof)?,
        modes: table.or("vibrational_temperature", base.modes.clone(), modes)?,
        vibrational_collision_number: table
            .optional("vibrational_collision_number", |entry| entry.real_in(1e-3..=1e30))?
            .or(base.vibrational_collision_number),
        formation_temperature: table
            .optional("formation_temperature", |entry| entry.real_in(-5e5..=5e5))?
            .or(base.formation_temperature),
        electronic_levels: table.or("electronic_levels", base.electronic_levels.clone(), electronic_levels)?,
        ..base.clone()
    };
    let rotor = table.optional("rotational_temperature", absolute_temperature)?.or(base.rotor.map(|rotor| rotor.0));
    let symmetry = table
        .or("symmetry_number", base.rotor.map_or(1.0, |rotor| rotor.1), |entry| Ok(entry.whole(1..=60)? as f64))?;
    species.rotor = rotor.map(|temperature| (temperature, symmetry));
    (species.rotational_collision_number, species.parker_temperature) =
        rotational_collision_number(table, &species, base)?;
    if species.modes.is_empty() {
        let precedence = table.precedence_of(&["name", VIBRATION_KEYS[0]]);
        table.refuse(&VIBRATION_KEYS[1..], "a species without a `vibrational_temperature`", precedence)?;
    }
    Ok(species)
}

pub(super) fn sphere(table: &Table, base: &SoftSphere) -> Result<SoftSphere> {
    Ok(SoftSphere {
        diameter: table.or("diameter", base.diameter, |entry| entry.real_in(1e-12..=1e-6))?,
        diameter_temperature: table.or("diameter_temperature", base.diameter_temperature, absolute_temperature)?,
        omega: table.or("omega", base.omega, |entry| entry.real_in(0.5..=1.0))?,
        alpha: table.or("alpha", base.alpha, |entry| entry.real_in(1.0..=2.0))?,
    })
}

pub(crate) fn absolute_temperature(entry: &Entry) -> Result<f64> {
    entry.real_in(1e-6..=1e6)
}

fn rotational_dof(entry: &Entry) -> Result<f64> {
    Some(entry.real()?).filter(|dof| [0.0, 2.0, 3.0].contains(dof)).ok_or_else(|| entry.must_be("0, 2 or 3"))
}

/// A simple gas has one Z_r at all temperatures, which would be the limit of Parker's law.
pub(super) fn refuse_parker(table: &Table) -> Result<()> {
    let law = table.get("rotational_collision_number").filter(|entry| entry.open_table().is_ok());
    let fault =
        "varies with temperature only in a mixture or with vibration; give one number, or set `gas.vibration = true`";
    law.map_or(Ok(()), |entry| Err(entry.error(fault)))
}

/// Z_r or its limit, and Parker's T*.
fn rotational_collision_number(table: &Table, species: &Species, base: &Species) -> Result<(f64, f64)> {
    const KEY: &str = "rotational_collision_number";
    if species.rotational_dof == 0.0 {
        table.refuse(&[KEY], "a gas without rotation", table.precedence_of(&ROTATION_KEYS))?;
        return Ok((1.0, 0.0));
    }
    if base.rotational_dof == 0.0 {
        table.require(KEY, "5")?;
    }
    let least = species.sphere.time_ratio();
    let number = |entry: &Entry| {
        let shown = (least * 1e4).ceil() / 1e4;
        let too_small = || entry.must_be(format!("at least {shown}, where every collision exchanges energy"));
        Some(entry.real()?).filter(|&number| number >= least).ok_or_else(too_small)
    };
    table.or(KEY, (base.rotational_collision_number, base.parker_temperature), |entry| {
        if entry.open_table().is_err() {
            return Ok((number(entry)?, 0.0));
        }
        let law = entry.table(&["limit", "temperature"])?;
        Ok((number(&law.require("limit", "18.1")?)?, absolute_temperature(&law.require("temperature", "91.5")?)?))
    })
}

/// A temperature, or a list that has each as often as it is degenerate.
fn modes(entry: &Entry) -> Result<Vec<(f64, u32)>> {
    const MOST_OSCILLATORS: usize = 12;
    let items = entry.items("").unwrap_or_else(|_| vec![entry.clone()]);
    let mut temperatures = items.iter().map(|item| item.real_in(100.0..=2e4)).collect::<Result<Vec<f64>>>()?;
    temperatures.sort_by(f64::total_cmp);
    let modes: Vec<(f64, u32)> =
        temperatures.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect();
    if modes.len() > MAX_MODES || items.len() > MOST_OSCILLATORS {
        return Err(entry.error(format!(
            "a species has at most {MOST_OSCILLATORS} oscillators of {MAX_MODES} different temperatures; give close ones the same"
        )));
    }
    Ok(modes)
}

fn electronic_levels(entry: &Entry) -> Result<Vec<(f64, f64)>> {
    let expected = "a list of [degeneracy, temperature] that starts at the temperature 0";
    let level = |item: &Entry| match &item.items(expected)?[..] {
        [count, temperature] => Ok((count.whole(1..=10_000)? as f64, temperature.real_in(0.0..=1e6)?)),
        _ => Err(entry.must_be(expected)),
    };
    let levels = entry.items(expected)?.iter().map(level).collect::<Result<Vec<_>>>()?;
    Some(levels)
        .filter(|levels| levels.first().is_some_and(|ground| ground.1 == 0.0))
        .ok_or_else(|| entry.must_be(expected))
}
