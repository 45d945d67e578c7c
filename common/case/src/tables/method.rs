//! `[method]`: DIG or plain DSMC, and whether molecules collide.

use super::{gas, reference::Reference, time::MAX_STEPS};
use crate::input::{Entry, Result, Table};
use rarefy_model::{Dig, Gas, Method, Model, Warning, WarningCode, mixture::Substance};

/// Between two cycles the particles drift to plain DSMC's answer on the same cells. In the usual 100 steps, the flow that
/// they carry out of a tube falls 2% to 3% below the one that the equations let in.
const THROUGH_FLOW_INTERVAL: u64 = 20;

const KEYS: [&str; 10] = [
    "name",
    "collisions",
    "interval",
    "average_steps",
    "max_iterations",
    "tolerance",
    "max_cell_knudsen",
    "min_samples",
    "reconstruction_passes",
    "amplify",
];

/// The method, and the gas as the method treats it.
pub(crate) fn read(root: &Table, substance: &Substance, reference: &Reference) -> Result<(Method, Gas)> {
    let table = root.table("method", &KEYS)?;
    let dig = Method::Dig(dig_settings(&table)?);
    let method = table.or("name", dig, |entry| entry.choice(&[("dig", dig), ("dsmc", Method::Dsmc)]))?;
    let knudsen = if table.or("collisions", true, Entry::boolean)? { reference.knudsen } else { f64::INFINITY };
    let gas = gas::scaled(substance, knudsen, reference.in_si);
    // Without collisions no cell is ever reliable, so DIG would be plain DSMC at a higher cost.
    Ok((if knudsen.is_finite() { method } else { Method::Dsmc }, gas))
}

/// Feedback keeps a real gas's energy only on average, and in an isolated region no wall would restore it.
pub(crate) fn fit_gas(root: &Table, model: &mut Model, warnings: &mut Vec<Warning>) -> Result<()> {
    if model.mixture().is_some() && model.dig().is_some() && model.regions().has_isolated() {
        let fault = "DIG needs a wall or an opening in a real gas, so this run takes plain DSMC; remove it";
        let named = root.table("method", &KEYS)?.get("name");
        warnings.extend(named.map(|entry| WarningCode::Setting.with(entry.error(fault).to_string())));
        model.method = Method::Dsmc;
    }
    Ok(())
}

/// The defaults that depend on the flow.
pub(crate) fn add_defaults(root: &Table, model: &mut Model) -> Result<()> {
    if model.is_pressure_driven()
        && root.table("method", &KEYS)?.get("interval").is_none()
        && let Method::Dig(dig) = &mut model.method
    {
        dig.interval = THROUGH_FLOW_INTERVAL;
    }
    Ok(())
}

fn dig_settings(table: &Table) -> Result<Dig> {
    let mut dig = Dig::default();
    let count = |entry: &Entry| entry.whole(1..=MAX_STEPS);
    let passes = |entry: &Entry| Ok(entry.whole(0..=1000)? as u32);
    dig.interval = table.or("interval", dig.interval, count)?;
    dig.average_steps = table.or("average_steps", dig.average_steps, count)?;
    dig.max_iterations = table.or("max_iterations", dig.max_iterations, count)?;
    dig.tolerance = table.or("tolerance", dig.tolerance, Entry::positive)?;
    dig.max_cell_knudsen = table.or("max_cell_knudsen", dig.max_cell_knudsen, Entry::positive)?;
    dig.min_samples = table.or("min_samples", dig.min_samples, Entry::positive)?;
    dig.reconstruction_passes = table.or("reconstruction_passes", dig.reconstruction_passes, passes)?;
    dig.amplify = table.or("amplify", dig.amplify, Entry::boolean)?;
    Ok(dig)
}
