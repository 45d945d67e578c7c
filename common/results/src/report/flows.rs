//! The sections, the conductances, the pumps and the mass balance as tables.

use super::{
    chart::label,
    contents::Results,
    html::{note, table},
    loads::with_error,
};
use rarefy_case::{Case, MAX_LISTED, direction_in_words, number};

pub(super) fn tables(results: &Results) -> String {
    [conductances, pumps, sections, balance].map(|part| part(results)).concat()
}

/// A table with a line of text under it, or nothing if it has no rows.
fn listed(case: &Case, columns: &[(&str, &str)], rows: impl Iterator<Item = Vec<String>>, text: &str) -> String {
    let heads: Vec<String> = columns.iter().map(|(name, unit)| label(case, name, unit)).collect();
    let rows: Vec<_> = rows.take(MAX_LISTED).collect();
    if rows.is_empty() { String::new() } else { table("numbers", &heads, rows) + &note(text) }
}

fn optional(value: Option<f64>, error: Option<f64>) -> String {
    value.zip(error).map_or("–".to_owned(), |(value, error)| with_error(value, error))
}

fn conductances(Results { case, summary, .. }: &Results) -> String {
    let columns = [
        ("From", ""),
        ("To", ""),
        ("Inlet pressure", "Pa"),
        ("Outlet pressure", "Pa"),
        ("Conductance", "m³/s"),
        ("Transmission probability", ""),
    ];
    let rows = summary.conductances.iter().map(|pair| {
        let [first, second] = pair.pressures.map(number);
        let conductance = optional(pair.conductance, pair.conductance_err);
        vec![
            pair.from.clone(),
            pair.to.clone(),
            first,
            second,
            conductance,
            optional(pair.transmission, pair.transmission_err),
        ]
    });
    listed(case, &columns, rows, "A conductance is the throughput over the difference of the pressures.")
}

fn pumps(Results { case, summary, .. }: &Results) -> String {
    let columns = [("Pump", ""), ("Speed", "m³/s"), ("Effective speed", "m³/s"), ("Conductance to it", "m³/s")];
    let rows = summary.pumps.iter().map(|(name, pump)| {
        let effective = with_error(pump.effective_speed, pump.effective_speed_err);
        vec![name.clone(), number(pump.speed), effective, optional(pump.conductance, pump.conductance_err)]
    });
    listed(case, &columns, rows, "The effective speed is the mass flow over the mean density of all the gas.")
}

fn sections(Results { case, summary, .. }: &Results) -> String {
    let columns = [
        ("Section", ""),
        ("Positive", ""),
        ("Area", "m²"),
        ("Mass flow", "kg/s"),
        ("Throughput", "Pa·m³/s"),
        ("Mean pressure", "Pa"),
        ("From the", ""),
    ];
    let rows = summary.sections.iter().map(|(name, flow)| {
        vec![
            name.clone(),
            direction_in_words(&flow.normal.into()),
            number(flow.area),
            with_error(flow.mass_flow, flow.mass_flow_err),
            with_error(flow.throughput, flow.throughput_err),
            with_error(flow.mean_pressure, flow.mean_pressure_err),
            flow.method.to_owned(),
        ]
    });
    listed(
        case,
        &columns,
        rows,
        "The flow through a section that cuts the gas in two follows from the boundaries' flows.",
    )
}

fn balance(Results { case, summary, .. }: &Results) -> String {
    let columns = ["Inflow", "Outflow", "Accumulation", "Difference"].map(|name| (name, "kg/s"));
    let rows = summary.mass_balance.iter().map(|all| {
        vec![
            with_error(all.inflow, all.inflow_err),
            with_error(all.outflow, all.outflow_err),
            optional(all.accumulation, all.accumulation_err),
            with_error(all.difference, all.difference_err),
        ]
    });
    listed(case, &columns, rows, "The mass balance. Its difference should be zero within a few errors.")
}
