//! The keys of a wall: how it scatters, moves, pumps, gives off gas, recombines atoms and radiates.

use super::{Extent, Recipe, opening::at_temperature};
use crate::{
    input::{Entry, Result, Table},
    tables::{
        flow::{DENSITY_SPREAD, checked_speed, velocity_field},
        gas::by_species,
    },
    text::number,
};
use rarefy_mesh::{Face, Vector};
use rarefy_model::{
    BoundaryCondition, Field, Scattering, Spin, StateField, Warning, WarningCode,
    mixture::{BoundarySpecies, Species},
};
use std::f64::consts::TAU;

pub(super) const KEYS: [&str; 14] = [
    "velocity",
    "temperature",
    "model",
    "accommodation",
    "normal_accommodation",
    "tangential_accommodation",
    "energy_accommodation",
    "sticking",
    "pumping_speed",
    "outgassing",
    "emissivity",
    "catalysis",
    "angular_velocity",
    "centre",
];

/// Each model with its own keys.
const MODELS: [(&str, &[&str]); 3] = [
    ("maxwell", &["accommodation"]),
    ("cll", &["normal_accommodation", "tangential_accommodation"]),
    ("sentman", &["energy_accommodation"]),
];

// Limits on the mean fraction of a wall's velocity that is along its normal. Facets on a curved wall give a little, and
// more if it spins.
const NORMAL_SHARE_TO_WARN: f64 = 0.01;
const SPINNING_SHARE_TO_WARN: f64 = 0.05;
const NORMAL_SHARE_TO_REFUSE: f64 = 0.1;

pub(super) fn read(table: &Table, extent: &Extent) -> Result<Recipe> {
    let domain = &extent.domain;
    let mut given = at_temperature(table, extent)?;
    given.velocity = table.or("velocity", given.velocity, |entry| velocity_field(entry, domain))?;
    let fractions;
    ((given.amount, fractions), given.is_pressure) = (outgassing(table, extent)?, true);

    let source = f64::from(given.amount != Field::Constant(0.0));
    let radiation = table.or("emissivity", 0.0, |entry| radiation(entry, extent))?;
    let wall = BoundaryCondition::wall(1.0, Vector::zeros(), scattering(table)?);
    let sticking = sticking(table, extent, &given)?;
    // Light molecules hit more often. Every species counts a little, so that a pump for any of them is one.
    let hits =
        extent.gas.species.iter().zip(&extent.gas.fractions).map(|(species, x)| x.max(1e-3) / species.mass.sqrt());
    let mean = hits.clone().zip(&sticking).map(|(hits, share)| hits * share).sum::<f64>() / hits.sum::<f64>();
    let is_common = sticking.iter().all(|&share| share == sticking[0]);
    let wall = wall.with_exchange(if is_common { sticking[0] } else { mean }, source, radiation);
    let catalysis = table.or("catalysis", 0.0, |entry| catalysis(entry, extent))?;
    let sticking = if is_common { Vec::new() } else { sticking };
    let species = BoundarySpecies { fractions, sticking, catalysis, is_default: false };
    Ok(Recipe { spin: spin(table, extent)?, species, ..Recipe::new(wall, given) })
}

/// Outgassing is a pressure times a speed, so with the molecular mass and over the wall's temperature it is a mass flux.
/// Returns its mole fractions too.
fn outgassing(table: &Table, extent: &Extent) -> Result<(Field, Vec<f64>)> {
    let (gas, unit) = (extent.gas, extent.domain.units.heat_flux());
    let constant = |entry: &Entry| Ok(entry.real_in(0.0..=DENSITY_SPREAD * unit)? / unit);
    let none = (Field::Constant(0.0), gas.fractions.clone());
    table.or("outgassing", none.clone(), |entry| {
        if entry.open_table().is_err() {
            return Ok((extent.domain.field(entry, (unit, 0.0..=DENSITY_SPREAD), constant)?, none.1));
        }
        let rates = by_species(entry, &gas.species, |item, _| constant(item))?;
        let all: f64 = rates.iter().sum();
        let fractions: Vec<f64> = rates.iter().map(|rate| rate / all).collect();
        Ok(if all > 0.0 { (Field::Constant(all * gas.relative_mass(&fractions)), fractions) } else { none })
    })
}

fn catalysis(entry: &Entry, extent: &Extent) -> Result<f64> {
    let share = entry.real_in(0.0..=1.0)?;
    if share > 0.0 && extent.gas.dimers.iter().all(Option::is_none) {
        return Err(entry.error(
            "the gas has no atom together with its molecule, as O is with O2; add them to `gas.species`, with a \
             `formation_temperature` if they are new, or remove it",
        ));
    }
    Ok(share)
}

fn scattering(table: &Table) -> Result<Scattering> {
    let model = table.or("model", "maxwell", |entry| entry.choice(&MODELS.map(|(name, _)| (name, name))))?;
    for (other, keys) in MODELS.iter().filter(|(other, _)| *other != model) {
        let is_idle = |entry: &Entry| entry.precedence() >= table.precedence_of(&["model"]);
        if let Some(entry) = keys.iter().filter_map(|key| table.get(key)).find(is_idle) {
            return Err(entry.error(format!(
                "belongs to another wall model than this wall's \"{model}\", and the same number gives other forces there; set \
                 `model = \"{other}\"`, or remove it"
            )));
        }
    }
    let share = |entry: &Entry| entry.real_in(0.0..=1.0);
    let required = |key: &str| share(&table.require(key, "0.9")?);
    Ok(match model {
        "cll" => Scattering::Cll {
            normal: required("normal_accommodation")?,
            tangential: required("tangential_accommodation")?,
        },
        "sentman" => Scattering::Sentman { energy: required("energy_accommodation")? },
        _ => Scattering::Maxwell { accommodation: table.or("accommodation", 1.0, share)? },
    })
}

/// That of each species. A pumping speed S is the sticking S/(A c̄/4), for gas at the wall's temperature.
fn sticking(table: &Table, extent: &Extent, given: &StateField) -> Result<Vec<f64>> {
    let (gas, units, points) = (extent.gas, extent.domain.units, &extent.domain.points);
    let Some((key, entry)) = table.one_of(&["sticking", "pumping_speed"])? else { return Ok(vec![0.0]) };
    let arrival =
        points.iter().map(|point| (given.at(point, 0.0).t_tra / TAU).sqrt()).sum::<f64>() / points.len() as f64;
    let of_species = |entry: &Entry, species: &Species| {
        if key == "sticking" {
            return entry.real_in(0.0..=1.0);
        }
        let ideal = extent.area * arrival * units.area() * units.speed * (gas.mass() / species.mass).sqrt();
        let speed = entry.real_in(0.0..=f64::MAX)?;
        if speed > ideal {
            let which = if gas.species.len() > 1 { format!(" of {}", species.name) } else { String::new() };
            return Err(entry.error(format!(
                "a wall of this area pumps at most {}{which}, when every molecule sticks; give it in m³/s (1 l/s is 0.001), or \
                 give the pump a larger face",
                number(ideal)
            )));
        }
        Ok(if points.is_empty() { 0.0 } else { speed / ideal })
    };
    match entry.open_table() {
        Ok(_) => by_species(&entry, &gas.species, of_species),
        Err(_) => gas.species.iter().map(|species| of_species(&entry, species)).collect(),
    }
}

/// εσ.
fn radiation(entry: &Entry, extent: &Extent) -> Result<f64> {
    let emissivity = Some(entry.real()?).filter(|&share| share > 0.0 && share <= 1.0);
    let radiation = emissivity.ok_or_else(|| entry.must_be("above 0 and at most 1"))? * extent.black_body;
    Some(radiation).filter(|radiation| radiation.is_finite()).ok_or_else(|| {
        entry.error("needs the gas's density; give `reference.number_density`, and `method.collisions = false`")
    })
}

fn spin(table: &Table, extent: &Extent) -> Result<Spin> {
    let (units, Some(entry)) = (extent.domain.units, table.get("angular_velocity")) else {
        return table.refuse(&["centre"], "a wall without `angular_velocity`", 0).map(|()| Spin::default());
    };
    let centre = table.or("centre", Vector::zeros(), Entry::vector)? / units.length;
    let angular_velocity = entry.vector()? * units.time();
    for point in &extent.domain.points {
        checked_speed(&entry, angular_velocity.cross(&(point - centre)), units)?;
    }
    Ok(Spin { angular_velocity, centre })
}

/// Refuses a wall that moves through itself at these `times`, and gives a warning for one that does so slightly.
pub(super) fn check_tangential(
    table: &Table,
    wall: &BoundaryCondition,
    (name, faces): (&str, &[Face]),
    times: &[f64],
) -> Result<Option<Warning>> {
    let times = if wall.varies_in_time() { times } else { &[0.0] };
    let samples =
        times.iter().flat_map(|&time| faces.iter().map(move |face| (face, wall.at(&face.centre, time).velocity)));
    let [normal, whole] = samples.fold([0.0; 2], |[normal, whole], (face, velocity)| {
        [normal + face.area * velocity.dot(&face.normal).abs(), whole + face.area * velocity.norm()]
    });
    let (share, spins) = (normal / whole, table.get("angular_velocity").is_some());
    let report = |outcome: &str| {
        let fault = format!("not tangential: {:.0}% of it is normal to `{name}`", 100.0 * share);
        table.error_at(if spins { "angular_velocity" } else { "velocity" }, format!("{fault}; {outcome}"))
    };
    if share > NORMAL_SHARE_TO_REFUSE {
        return Err(report(match spins {
            true => "only a surface of revolution can spin, so give its axis, and a point of that as `centre`",
            false => "a wall can only slide, so give a velocity along it, or move the gas with [freestream]",
        }));
    }
    let limit = if spins { SPINNING_SHARE_TO_WARN } else { NORMAL_SHARE_TO_WARN };
    Ok((share > limit).then(|| WarningCode::Setting.with(report("that part is ignored").to_string())))
}
