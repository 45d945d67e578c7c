//! `units` and `[reference]`: the state that makes the case dimensionless.

use super::gas::absolute_temperature;
use crate::{
    input::{Entry, Result, Table},
    units::{UnitSystem, Units},
};
use rarefy_mesh::Vector;
use rarefy_model::mixture::{BOLTZMANN, Substance};
use std::f64::consts::PI;

const KEYS: [&str; 7] = ["knudsen", "number_density", "pressure", "temperature", "length", "area", "moment_centre"];
const SYSTEMS: [(&str, UnitSystem); 2] = [("dimensionless", UnitSystem::Dimensionless), ("si", UnitSystem::Si)];

/// How far any reference value may be from 1, so that no product of them overflows.
const SPREAD: f64 = 1e40;
/// In W/(m² K⁴).
const STEFAN_BOLTZMANN: f64 = 5.670374419e-8;

pub(crate) struct Reference {
    pub knudsen: f64,
    pub units: Units,
    /// The reference area, in the case's units.
    pub area: f64,
    /// In the solvers' units.
    pub moment_centre: Vector,
    /// σT₀⁴, in the solvers' units.
    pub black_body: f64,
    /// T₀, n₀ and L₀ in SI units, whatever the case's are.
    pub in_si: [f64; 3],
}

pub(crate) fn read(root: &Table, gas: &Substance) -> Result<Reference> {
    let system = root.or("units", UnitSystem::Dimensionless, |entry| entry.choice(&SYSTEMS))?;
    let table = root.table("reference", &KEYS)?;
    let temperature = table.or("temperature", 273.15, absolute_temperature)?;
    let length = table.or("length", 1.0, |entry| entry.real_in(1e-12..=1e12))?;
    let speed = (BOLTZMANN * temperature / gas.mass()).sqrt();
    // Kn p₀ = μ₀ √(πRT₀/2)/L₀
    let knudsen_pressure = gas.viscosity(temperature) * speed * (PI / 2.0).sqrt() / length;
    let knudsen = match table.one_of(&["knudsen", "number_density", "pressure"])? {
        Some(("knudsen", entry)) => given_knudsen(&entry, system)?,
        Some(("pressure", entry)) => knudsen_pressure / magnitude(&entry)?,
        Some((_, entry)) => knudsen_pressure / (magnitude(&entry)? * BOLTZMANN * temperature),
        None => return Err(table.error("needs one of `knudsen`, `number_density` and `pressure`")),
    };
    let density = knudsen_pressure / (knudsen * speed * speed);
    let units = match system {
        UnitSystem::Dimensionless => Units::DIMENSIONLESS,
        UnitSystem::Si => Units { system, length, density, temperature, speed },
    };
    let area = table.or("area", PI / 4.0 * units.area(), magnitude)?;
    let coordinates = |entry: &Entry| entry.triple(|coordinate| coordinate.real_in(-1e15..=1e15));
    let moment_centre = Vector::from(table.or("moment_centre", [0.0; 3], coordinates)?) / units.length;
    let black_body = STEFAN_BOLTZMANN * temperature.powi(4) / (density * speed.powi(3));
    Ok(Reference {
        knudsen,
        units,
        area,
        moment_centre,
        black_body,
        in_si: [temperature, density / gas.mass(), length],
    })
}

fn given_knudsen(entry: &Entry, system: UnitSystem) -> Result<f64> {
    match (entry.is_infinity(), system) {
        (false, _) => magnitude(entry),
        (true, UnitSystem::Dimensionless) => Ok(f64::INFINITY),
        (true, UnitSystem::Si) => Err(entry
            .error("`inf` leaves an SI case with no density; give `number_density`, and `method.collisions = false`")),
    }
}

fn magnitude(entry: &Entry) -> Result<f64> {
    entry.multiple_of(1.0, SPREAD)
}
