//! The sections, the conductances, the pumps and the mass balance on the console.

use rarefy_case::{Case, MAX_LISTED, UnitSystem, direction_in_words, printable};
use rarefy_results::Summary;

const LITRES_IN_A_CUBIC_METRE: f64 = 1000.0;

pub(super) fn lines(case: &Case, summary: &Summary) -> Vec<String> {
    let show = |value: f64, error: f64, unit: &str| format!("{value:.4e} ± {error:.1e}{}", case.unit(unit));
    let speed = |value: f64, error: f64| show(value, error, "m³/s") + &in_litres(case, value);
    let mut lines = Vec::new();
    for (name, flow) in summary.sections.iter().take(MAX_LISTED) {
        let (area, direction) =
            (format!("{:.4e}{}", flow.area, case.unit("m²")), direction_in_words(&flow.normal.into()));
        lines.extend([
            format!("Section {}: area {area}, positive {direction}", printable(name)),
            format!("  mass flow        {}", show(flow.mass_flow, flow.mass_flow_err, "kg/s")),
            format!("  throughput       {}", show(flow.throughput, flow.throughput_err, "Pa·m³/s")),
            format!("  mean pressure    {}", show(flow.mean_pressure, flow.mean_pressure_err, "Pa")),
        ]);
    }
    let conductance =
        |value: Option<f64>, error: Option<f64>| Some(format!("  conductance      {}", speed(value?, error?)));
    for pair in summary.conductances.iter().take(MAX_LISTED) {
        let [first, second] = pair.pressures.map(|pressure| format!("{pressure:.4e}{}", case.unit("Pa")));
        lines.push(format!("From {} at {first} to {} at {second}:", printable(&pair.from), printable(&pair.to)));
        lines.extend(conductance(pair.conductance, pair.conductance_err));
        let transmission = pair.transmission.zip(pair.transmission_err);
        lines.extend(transmission.map(|(value, error)| format!("  transmission     {value:.4e} ± {error:.1e}")));
    }
    for (name, pump) in summary.pumps.iter().take(MAX_LISTED) {
        let rated = format!("{:.4e}{}{}", pump.speed, case.unit("m³/s"), in_litres(case, pump.speed));
        lines.push(format!("Pump {}: speed {rated}", printable(name)));
        lines.push(format!("  effective speed  {}", speed(pump.effective_speed, pump.effective_speed_err)));
        lines.extend(conductance(pump.conductance, pump.conductance_err));
    }
    lines.extend(summary.mass_balance.map(|all| {
        let stored = all.accumulation.map_or(String::new(), |rate| format!(", accumulation {rate:.4e}"));
        let difference = format!("{:.1e} ± {:.1e}{}", all.difference, all.difference_err, case.unit("kg/s"));
        format!("Mass balance: in {:.4e}, out {:.4e}{stored}, difference {difference}", all.inflow, all.outflow)
    }));
    lines
}

/// A volume in unit time once more, to four digits, in the unit of the vacuum trade.
fn in_litres(case: &Case, rate: f64) -> String {
    let litres = format!("{:.3e}", rate * LITRES_IN_A_CUBIC_METRE).parse().map_or(String::new(), rarefy_case::number);
    if case.units.system == UnitSystem::Si { format!(" ({litres} l/s)") } else { String::new() }
}
