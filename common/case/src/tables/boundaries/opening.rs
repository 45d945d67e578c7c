//! The keys of the open boundaries that have their own state.

use super::{Extent, Recipe};
use crate::{
    input::{Entry, Result, Table},
    tables::{
        flow::{DENSITY_SPREAD, amount_field, temperature_field, velocity_field},
        gas::mole_fractions,
    },
};
use rarefy_model::{BoundaryCondition, Field, State, StateField};

pub(super) fn inflow(table: &Table, extent: &Extent) -> Result<Recipe> {
    let mut given = state(table, extent)?;
    given.velocity = table.or("velocity", given.velocity, |entry| velocity_field(entry, &extent.domain))?;
    Ok(Recipe::new(BoundaryCondition::reservoir(State::AT_REST), given).of_gas(table, fractions(table, extent)?))
}

pub(super) fn pressure(table: &Table, extent: &Extent) -> Result<Recipe> {
    if table.get("density").or(table.get("number_density")).is_none() {
        table.require("pressure", "100")?;
    }
    Ok(Recipe::new(BoundaryCondition::pressure(State::AT_REST, extent.width), state(table, extent)?)
        .of_gas(table, fractions(table, extent)?))
}

/// The rate is shared evenly by area.
pub(super) fn mass_flow(table: &Table, extent: &Extent) -> Result<Recipe> {
    let units = extent.domain.units;
    let unit = units.mass_flux() * units.area() * extent.area;
    let constant = |entry: &Entry| Ok(entry.real_in(-DENSITY_SPREAD * unit..=DENSITY_SPREAD * unit)? / unit);
    let amount =
        extent.domain.field(&table.require("rate", "1e-6")?, (unit, -DENSITY_SPREAD..=DENSITY_SPREAD), constant)?;
    Ok(Recipe::new(BoundaryCondition::mass_flow(0.0, 1.0), StateField { amount, ..at_temperature(table, extent)? })
        .of_gas(table, fractions(table, extent)?))
}

fn fractions(table: &Table, extent: &Extent) -> Result<Vec<f64>> {
    Ok(mole_fractions(table, &extent.gas.species)?.unwrap_or_else(|| extent.gas.fractions.clone()))
}

fn state(table: &Table, extent: &Extent) -> Result<StateField> {
    let mass = extent.gas.relative_mass(&fractions(table, extent)?);
    let (amount, is_pressure) = amount_field(table, &extent.domain, mass)?.unwrap_or((Field::Constant(mass), false));
    if amount == Field::Constant(0.0) {
        return Err(table.error_at("type", "this boundary has no gas beyond it; use \"vacuum\", with no other key"));
    }
    Ok(StateField { amount, is_pressure, ..at_temperature(table, extent)? }.per_mass(mass))
}

/// The reference state, at the table's temperature.
pub(super) fn at_temperature(table: &Table, extent: &Extent) -> Result<StateField> {
    let t_tra = table.or("temperature", Field::Constant(1.0), |entry| temperature_field(entry, &extent.domain))?;
    Ok(StateField { t_rot: t_tra.clone(), t_tra, ..StateField::uniform(&State::AT_REST) })
}
