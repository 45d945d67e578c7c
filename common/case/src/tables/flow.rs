//! `[freestream]`, and the keys and limits of any state of the gas.

use super::{gas::FRACTIONS, varying::Domain};
use crate::{
    input::{Entry, Result, Table},
    units::{UnitSystem, Units},
};
use rarefy_mesh::Vector;
use rarefy_model::{Field, Gas, State, mixture::BOLTZMANN};

// Limits relative to the reference state, within which single-precision particles keep their thermal motion.
pub(crate) const DENSITY_SPREAD: f64 = 1e12;
const TEMPERATURE_SPREAD: f64 = 1e6;
const MAX_SPEED: f64 = 1e4;
const MAX_MACH: f64 = 1e3;

/// The rival keys for the amount of gas.
pub(crate) const AMOUNTS: [&str; 3] = ["density", "number_density", "pressure"];
const ANGLES: [&str; 2] = ["angle_of_attack", "sideslip"];

/// Its composition is that of the reference gas.
pub(crate) fn freestream(entry: &Entry, gas: &Gas, units: &Units) -> Result<State> {
    let table = entry.table(
        &[&["mach", "speed", "direction", "velocity", "temperature", FRACTIONS][..], &AMOUNTS, &ANGLES].concat(),
    )?;
    let t_tra = table.or("temperature", 1.0, |entry| temperature(entry, units))?;
    let velocity = match table.one_of(&["mach", "speed", "velocity"])? {
        Some(("mach", mach)) => heading(&table)? * mach.real_in(0.0..=MAX_MACH)? * gas.sound_speed(t_tra),
        Some(("speed", speed)) => heading(&table)? * speed.real_in(0.0..=MAX_SPEED * units.speed)? / units.speed,
        given => {
            let (keys, precedence) = (["direction", ANGLES[0], ANGLES[1]], table.precedence_of(&["velocity"]));
            table.refuse(&keys, "a free stream without `mach` or `speed`", precedence)?;
            given.map_or(Ok(Vector::zeros()), |(_, entry)| velocity(&entry, units))?
        }
    };
    let density = match table.one_of(&AMOUNTS)? {
        Some((key, entry)) => {
            entry.multiple_of(amount_unit(key, units), DENSITY_SPREAD)? / if key == "pressure" { t_tra } else { 1.0 }
        }
        None => 1.0,
    };
    Ok(State::new(density, velocity, t_tra, t_tra))
}

/// The direction, or else (cos α cos β, sin α cos β, sin β).
fn heading(table: &Table) -> Result<Vector> {
    let angle_precedence = table.precedence_of(&ANGLES);
    let has_angle = ANGLES.iter().any(|key| table.get(key).is_some());
    if let Some(entry) = table.get("direction").filter(|entry| !has_angle || entry.precedence() >= angle_precedence) {
        table.refuse(&ANGLES, "a free stream with a `direction`", entry.precedence())?;
        return direction(&entry);
    }
    let angle = |key: &str| table.or(key, 0.0, |entry| entry.real_in(-360.0..=360.0)).map(f64::to_radians);
    let ((sin_alpha, cos_alpha), (sin_beta, cos_beta)) = (angle(ANGLES[0])?.sin_cos(), angle(ANGLES[1])?.sin_cos());
    Ok(Vector::new(cos_alpha * cos_beta, sin_alpha * cos_beta, sin_beta))
}

fn amount_unit(key: &str, units: &Units) -> f64 {
    match key {
        "pressure" => units.pressure(),
        "number_density" if units.system == UnitSystem::Si => units.pressure() / (BOLTZMANN * units.temperature),
        _ => units.density,
    }
}

/// The amount of gas that a table gives, if any, and whether it is a pressure. It may be zero. Its molecules have
/// this mean `mass`.
pub(crate) fn amount_field(table: &Table, domain: &Domain, mass: f64) -> Result<Option<(Field, bool)>> {
    let Some((key, entry)) = table.one_of(&AMOUNTS)? else { return Ok(None) };
    let unit = amount_unit(key, domain.units);
    let constant = |entry: &Entry| if entry.real()? == 0.0 { Ok(0.0) } else { entry.multiple_of(unit, DENSITY_SPREAD) };
    let field = domain.field(&entry, (unit, 0.0..=DENSITY_SPREAD), constant)?;
    Ok(Some((if key == "number_density" { field.scaled(mass) } else { field }, key == "pressure")))
}

pub(crate) fn temperature_field(entry: &Entry, domain: &Domain) -> Result<Field> {
    let range = TEMPERATURE_SPREAD.recip()..=TEMPERATURE_SPREAD;
    domain.field(entry, (domain.units.temperature, range), |entry| temperature(entry, domain.units))
}

pub(crate) fn velocity_field(entry: &Entry, domain: &Domain) -> Result<[Field; 3]> {
    let unit = domain.units.speed;
    let fields =
        entry.triple(|part| domain.field(part, (unit, -MAX_SPEED..=MAX_SPEED), |part| Ok(part.real()? / unit)))?;
    let constant = |axis: usize| if let Field::Constant(part) = fields[axis] { part } else { 0.0 };
    checked_speed(entry, Vector::from_fn(|axis, _| constant(axis)), domain.units).map(|_| fields)
}

fn temperature(entry: &Entry, units: &Units) -> Result<f64> {
    entry.multiple_of(units.temperature, TEMPERATURE_SPREAD)
}

fn velocity(entry: &Entry, units: &Units) -> Result<Vector> {
    checked_speed(entry, entry.vector()? / units.speed, units)
}

/// Refuses a `velocity` that the `entry` makes too fast.
pub(crate) fn checked_speed(entry: &Entry, velocity: Vector, units: &Units) -> Result<Vector> {
    let too_fast = || entry.error(format!("too fast; the speed must be at most {:.3e}", MAX_SPEED * units.speed));
    Some(velocity).filter(|velocity| velocity.norm() <= MAX_SPEED).ok_or_else(too_fast)
}

fn direction(entry: &Entry) -> Result<Vector> {
    let vector = entry.vector()?;
    match vector.amax() {
        0.0 => Err(entry.error("has no length; give the direction of the flow, as in [1, 0, 0]")),
        largest => Ok((vector / largest).normalize()),
    }
}

/// `[forces]`: the acceleration of all molecules.
pub(crate) fn acceleration(root: &Table, units: &Units) -> Result<Vector> {
    let (table, unit) = (root.table("forces", &["acceleration"])?, units.speed / units.time());
    let read = |entry: &Entry| entry.triple(|part| part.real_in(-MAX_SPEED * unit..=MAX_SPEED * unit));
    Ok(Vector::from(table.or("acceleration", [0.0; 3], read)?) / unit)
}
