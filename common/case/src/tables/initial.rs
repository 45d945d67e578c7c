//! `[initial]`: the gas at the start, and the gas that will fill the domain.

use super::{
    flow::{AMOUNTS, amount_field, temperature_field, velocity_field},
    gas::{FRACTIONS, ROTATION_KEYS, mole_fractions},
    varying::Domain,
};
use crate::{
    input::{Entry, Result, Table},
    units::Units,
};
use rarefy_model::{
    BoundaryCondition, Field, Model, State, StateField, Values,
    mixture::{StartSpecies, Substance},
};
use rarefy_statistics::expected_density;
use std::sync::Arc;

/// A steady flow counts its particles at its expected density, unless the start is this many times denser.
const DENSER_START: f64 = 2.0;

/// Gives the model its start. `end` is that of an unsteady run.
pub(crate) fn read(
    root: &Table,
    model: &mut Model,
    (units, gas): (&Units, &Substance),
    end: Option<f64>,
) -> Result<()> {
    let table = root.table(
        "initial",
        &[&["velocity", "temperature", "t_tra", "t_rot", "t_vib", FRACTIONS][..], &AMOUNTS].concat(),
    )?;
    model.initial = model.freestream.unwrap_or(State::AT_REST);
    let expected = (end.is_none() && is_fed_by_ports(model)).then(|| expected_state(model)).flatten();
    let domain = Domain::at_start(units, model.mesh.cells.iter().map(|cell| cell.centre).collect());
    let (default, fractions) = (expected.unwrap_or(model.initial), mole_fractions(&table, &gas.species)?);
    let fractions = fractions.unwrap_or_else(|| gas.fractions.clone());
    let given = given(root, &table, &domain, model, (default, gas.relative_mass(&fractions)))?;
    if !gas.vibrates || gas.species.iter().all(|species| species.modes.is_empty()) {
        let switch = root.open_table("gas")?.precedence_of(&["name", "species", "vibration"]);
        let lack = if gas.vibrates { "a `vibrational_temperature`" } else { "`gas.vibration = true`" };
        table.refuse(&["t_vib"], &format!("a gas without {lack}"), switch)?;
    }
    let t_vib = table.get("t_vib").or(table.get("temperature")).map(|entry| temperature_field(&entry, &domain));
    let t_vib = t_vib.transpose()?.unwrap_or(Field::Constant(default.t_tra));
    model.start_species = model.mixture().map(|_| Arc::new(StartSpecies { fractions, t_vib }));

    let is_uniform = given.expressions().next().is_none();
    model.initial = if is_uniform { given.at(&Default::default(), 0.0) } else { mean(model, &given) };
    let mean_density = model.initial.density;
    if mean_density == 0.0 {
        model.initial.density = 1.0;
        model.initial.density = filling_density(model, end).ok_or_else(|| {
            table.error("the run starts from a vacuum, and no gas enters; give it an inflow or a source, or a density")
        })?;
    } else if let Some(expected) = expected.filter(|expected| mean_density < DENSER_START * expected.density) {
        model.initial.density = expected.density;
    }
    model.start = (!is_uniform || model.initial.density != mean_density).then(|| Arc::new(given));
    Ok(())
}

/// The `default` is of the reference gas, and the molecules have this mean `mass`.
fn given(
    root: &Table,
    table: &Table,
    domain: &Domain,
    model: &Model,
    (default, mass): (State, f64),
) -> Result<StateField> {
    let (mut state, temperature) = (StateField::uniform(&default), |entry: &Entry| temperature_field(entry, domain));
    if let Some(both) = table.optional("temperature", temperature)? {
        (state.t_tra, state.t_rot) = (both.clone(), both);
    }
    state.t_tra = table.or("t_tra", state.t_tra, temperature)?;
    state.t_rot = if model.gas.rotational_dof > 0.0 {
        table.or("t_rot", state.t_rot, temperature)?
    } else {
        table.refuse(&["t_rot"], "a gas without rotation", root.open_table("gas")?.precedence_of(&ROTATION_KEYS))?;
        state.t_tra.clone()
    };
    (state.amount, state.is_pressure) =
        amount_field(table, domain, mass)?.unwrap_or((Field::Constant(default.density * mass), false));
    state.velocity = table.or("velocity", state.velocity, |entry| velocity_field(entry, domain))?;
    Ok(state.per_mass(mass))
}

/// The density by volume and the rest by mass, or by volume in a vacuum.
fn mean(model: &Model, field: &StateField) -> State {
    let states = || model.mesh.cells.iter().map(|cell| (cell.volume, field.at(&cell.centre, 0.0)));
    let mass: f64 = states().map(|(volume, state)| volume * state.density).sum();
    let weight = |volume: f64, state: &State| {
        if mass > 0.0 { volume * state.density / mass } else { volume / model.mesh.volume() }
    };
    let values: Values = states().map(|(volume, state)| state.values() * weight(volume, &state)).sum();
    State::of_values(&values).with_density(mass / model.mesh.volume())
}

fn is_fed_by_ports(model: &Model) -> bool {
    model.freestream.is_none() && model.conditions.iter().any(BoundaryCondition::is_port)
}

/// The gas at rest that a steady flow is expected to hold, if any enters and any leaves.
fn expected_state(model: &Model) -> Option<State> {
    Some(model.drive().base.with_density(expected_density(model))).filter(State::is_physical)
}

/// The density that an empty domain is expected to reach, by the `end` of an unsteady run.
fn filling_density(model: &Model, end: Option<f64>) -> Option<f64> {
    let flow = |boundary: usize| {
        let flux = model.conditions[boundary].parts().source_flux().max(0.0);
        flux * model.faces_of(boundary).iter().map(|face| face.area).sum::<f64>()
    };
    let sources: f64 = (0..model.conditions.len()).map(flow).sum();
    let reservoirs =
        model.conditions.iter().flat_map(BoundaryCondition::inflows).map(|gas| gas.density).fold(0.0, f64::max);
    let most =
        reservoirs + if sources > 0.0 { sources * end.unwrap_or(f64::INFINITY) / model.mesh.volume() } else { 0.0 };
    Some(expected_state(model).map_or(most, |state| state.density.min(most))).filter(|density| density.is_normal())
}

/// The gas that will fill the domain. Behind ports the start is the expected steady state already, or is denser.
pub(crate) fn filling_state(model: &Model) -> State {
    if is_fed_by_ports(model) && model.unsteady.is_none() { model.initial } else { model.densest_source() }
}
