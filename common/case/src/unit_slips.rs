//! The warning `units`: numbers that look like another unit system's.

use crate::{
    input::{Result, Table},
    tables::geometry::bounds,
    text::number,
    units::{UnitSystem, Units},
};
use rarefy_model::{Model, Warning, WarningCode};

/// No wall or stream is this many times hotter or colder than the reference state, and hardly any this many times faster
/// than √(RT).
const IMPLAUSIBLE: f64 = 50.0;
/// These keys of `[reference]` are in SI in any case, and show that the user thinks in SI.
const SI_KEYS: [&str; 4] = ["pressure", "number_density", "temperature", "length"];
/// Liquid helium cools cryopumps to 4 K.
const COLDEST_KELVIN: f64 = 2.5;
/// A domain may be this many reference lengths across, or one over that. Millimetres taken for metres are beyond it.
const LENGTH_RATIO: f64 = 300.0;

pub(crate) fn warnings(root: &Table, model: &Model, units: &Units) -> Result<Vec<Warning>> {
    let has_si_reference = root.open_table("reference")?.entries().any(|(key, _)| SI_KEYS.contains(&key));
    let flow = match units.system {
        UnitSystem::Si => dimensionless_values(model, units),
        UnitSystem::Dimensionless => si_values(model, root.open_table("freestream")?.get("mach").is_some()),
    };
    let mesh = root
        .open_table("mesh")?
        .get("file")
        .and_then(|file| Some(file.error(mesh_size(model, units, has_si_reference)?)));
    let texts = flow.into_iter().chain(mesh.map(|error| error.to_string()));
    Ok(texts.map(|text| WarningCode::Units.with(text)).collect())
}

/// In a dimensionless case.
fn si_values(model: &Model, has_mach: bool) -> Option<String> {
    let hottest = model.sources().map(|state| state.t_tra).fold(0.0, f64::max);
    let walls = model.conditions.iter().filter(|condition| condition.is_wall()).flat_map(|wall| wall.sources());
    let given = walls.chain([model.initial].into_iter().chain(model.freestream).filter(|_| !has_mach));
    let fastest = given.map(|state| state.velocity.norm()).fold(0.0, f64::max);
    let finding = if hottest > IMPLAUSIBLE {
        format!("a temperature of {} means that many times `reference.temperature`", number(hottest))
    } else if fastest > IMPLAUSIBLE {
        format!("a speed of {} means Mach {:.0}", number(fastest), fastest / model.gas.sound_speed(1.0))
    } else {
        return None;
    };
    Some(format!(
        "`units = \"si\"` seems to be missing: in a dimensionless case {finding}; add it as the first line of the case"
    ))
}

/// In an SI case.
fn dimensionless_values(model: &Model, units: &Units) -> Option<String> {
    let coldest = model.sources().map(|state| state.t_tra).fold(1.0, f64::min);
    (coldest * IMPLAUSIBLE < 1.0 && coldest * units.temperature < COLDEST_KELVIN).then(|| {
        format!(
            "a temperature of {} K looks like a multiple of `reference.temperature`; with `units = \"si\"` give it in kelvin",
            number(coldest * units.temperature)
        )
    })
}

/// The size is the largest extent in the x–y plane, since a plane mesh's depth is arbitrary.
fn mesh_size(model: &Model, units: &Units, has_si_reference: bool) -> Option<String> {
    let (low, high) = bounds(&model.mesh.nodes);
    let size = (high - low).xy().max();
    match units.system {
        UnitSystem::Si if size > LENGTH_RATIO => Some(format!(
            "the mesh is {} m across, which is {size:.0} times `reference.length`; if its file is in millimetres, set `mesh.scale = 0.001`",
            number(size * units.length)
        )),
        UnitSystem::Dimensionless if has_si_reference && size * LENGTH_RATIO < 1.0 => Some(format!(
            "the mesh is only {} reference lengths across, so its file seems to be in metres; add `units = \"si\"` as the first line of the case",
            number(size)
        )),
        _ => None,
    }
}
