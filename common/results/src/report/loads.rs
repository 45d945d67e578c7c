//! The coefficients and the boundaries' totals as tables.

use super::{
    chart,
    contents::Results,
    html::{note, table},
};
use crate::{adaptation::Level, summary::Summary, totals::BoundaryTotals};
use rarefy_case::{MAX_LISTED, number, vector};
use rarefy_mesh::Vector;

pub(super) fn tables(results: &Results) -> String {
    [coefficients(results).unwrap_or_default(), boundary_totals(results), wall_totals(results), mesh_errors(results)]
        .concat()
}

/// A point without the round-off in its coordinates.
pub(super) fn place(point: [f64; 3]) -> String {
    let point = Vector::from(point);
    vector(&point.map(|part| if part.abs() < 1e-9 * point.norm() { 0.0 } else { part }))
}

fn mesh_errors(Results { summary, .. }: &Results) -> String {
    let row = |(name, totals): (&String, &BoundaryTotals)| Some(vec![name.clone(), totals.mesh_error?.to_string()]);
    let rows =
        Vec::from_iter(summary.boundaries.iter().filter_map(row).filter(|row| !row[1].is_empty()).take(MAX_LISTED));
    if rows.is_empty() {
        String::new()
    } else {
        table("words", &["Wall", "The mesh's estimated error"].map(String::from), rows)
    }
}

/// The value down to the second digit of its error.
pub(super) fn with_error(value: f64, error: f64) -> String {
    if error <= 1e-7 * value.abs() {
        return number(value);
    }
    let exponent = |x: f64| x.abs().log10().floor() as i32;
    let largest = exponent(value.abs().max(error));
    let shift = if (-3..4).contains(&largest) { 0 } else { largest };
    let (digits, scale) = ((shift - exponent(error) + 1).max(0) as usize, 10f64.powi(-shift));
    let both = format!("{:.digits$} ± {:.digits$}", value * scale, error * scale);
    if shift == 0 { both } else { format!("({both})e{shift}") }
}

fn coefficients(Results { case, summary, .. }: &Results) -> Option<String> {
    let Summary { force_coefficients, force_coefficients_err, moment_coefficients, moment_coefficients_err, .. } =
        *summary;
    let pairs = [
        (summary.drag_coefficient, summary.drag_coefficient_err),
        (summary.pressure_drag_coefficient, summary.pressure_drag_coefficient_err),
        (summary.friction_drag_coefficient, summary.friction_drag_coefficient_err),
        (summary.lift_coefficient, summary.lift_coefficient_err),
        (summary.side_coefficient, summary.side_coefficient_err),
        (summary.heat_coefficient, summary.heat_coefficient_err),
    ];
    let names = ["Drag", "Pressure drag", "Friction drag", "Lift", "Side force (lift towards z)", "Heat"];
    let row = |(name, (value, error)): (&str, (Option<f64>, Option<f64>))| {
        Some(vec![name.to_owned(), with_error(value?, error?)])
    };
    let in_wind: Vec<Vec<String>> = names.into_iter().zip(pairs).map(row).collect::<Option<_>>()?;
    let on_axes = |name: &str, values: [f64; 3], errors: [f64; 3]| {
        [name.to_owned()].into_iter().chain((0..3).map(|axis| with_error(values[axis], errors[axis]))).collect()
    };
    let rows = [
        on_axes("Force", force_coefficients?, force_coefficients_err?),
        on_axes("Moment", moment_coefficients?, moment_coefficients_err?),
    ];
    let area = format!("The walls' projected area is {}{}.", number(summary.projected_area?), case.unit("m²"));
    Some(
        table("numbers", &["Coefficient", "Value"].map(String::from), in_wind)
            + &table("numbers", &["Coefficient", "x", "y", "z"].map(String::from), rows)
            + &note(&format!("{} {area}", summary.conventions.join(" "))),
    )
}

pub(super) fn adaptation(Results { case, summary, .. }: &Results) -> String {
    let columns =
        [("Cells", ""), ("Force", "N"), ("Heat", "W"), ("Peak heat flux", "W/m²"), ("Change", ""), ("Seconds", "")];
    let row = |level: &Level| {
        let change = level.change.map_or_else(String::new, |change| format!("{:.1}%", 100.0 * change));
        let [heat, peak] = [level.heat, level.peak_heat_flux].map(number);
        vec![level.cells.to_string(), vector(&level.force.into()), heat, peak, change, format!("{:.0}", level.seconds)]
    };
    if summary.adaptation.is_empty() {
        return String::new();
    }
    table("numbers", &columns.map(|(name, unit)| chart::label(case, name, unit)), summary.adaptation.iter().map(row))
        + &note("The loads on all walls, on each mesh. The change is the largest of any wall's load, beyond its noise.")
}

fn wall_totals(Results { case, summary, .. }: &Results) -> String {
    let columns = [
        ("Wall", ""),
        ("Moment x", "N·m"),
        ("Moment y", "N·m"),
        ("Moment z", "N·m"),
        ("Peak heat flux", "W/m²"),
        ("At", "m"),
    ];
    let row = |(name, totals): (&String, &BoundaryTotals)| {
        let moments = (0..3).map(|axis| with_error(totals.moment[axis], totals.moment_err[axis]));
        let peak = with_error(totals.peak_heat_flux?, totals.peak_heat_flux_err?);
        Some([name.clone()].into_iter().chain(moments).chain([peak, place(totals.peak_heat_flux_at?)]).collect())
    };
    let rows: Vec<Vec<String>> = summary.boundaries.iter().filter_map(row).take(MAX_LISTED).collect();
    if rows.is_empty() {
        return String::new();
    }
    let centre = vector(&summary.moment_centre.into()) + &case.unit("m");
    table("numbers", &columns.map(|(name, unit)| chart::label(case, name, unit)), rows)
        + &note(&format!("Moments are about {centre}. The peak pools neighbouring faces as far as their noise needs."))
}

fn boundary_totals(Results { case, summary, .. }: &Results) -> String {
    let columns = [
        ("Area", "m²"),
        ("Force x", "N"),
        ("Force y", "N"),
        ("Force z", "N"),
        ("Heat", "W"),
        ("Mass flow", "kg/s"),
        ("Throughput", "Pa·m³/s"),
    ];
    let heads = ["Boundary", "Type"]
        .map(String::from)
        .into_iter()
        .chain(columns.map(|(name, unit)| chart::label(case, name, unit)));
    let row = |(name, totals): (&String, &BoundaryTotals)| {
        let forces = (0..3).map(|axis| with_error(totals.force[axis], totals.force_err[axis]));
        let is_open = case.model.conditions[totals.index].exchanges_mass();
        let flow = |value: f64, error: f64| with_error(if is_open { value } else { 0.0 }, error);
        let flows = [
            with_error(totals.heat, totals.heat_err),
            flow(totals.mass_flow, totals.mass_flow_err),
            flow(totals.throughput, totals.throughput_err),
        ];
        [name.clone(), totals.kind.to_owned(), number(totals.area)].into_iter().chain(forces).chain(flows).collect()
    };
    let rows = summary.boundaries.iter().filter(|(_, totals)| totals.kind != "specular");
    let pressure = with_error(summary.mean_pressure, summary.mean_pressure_err) + &case.unit("Pa");
    let text = format!(
        "What the gas gives to each boundary. summary.json has them all, mirrors included. The mean pressure is {pressure}."
    );
    table("numbers", &heads.collect::<Vec<_>>(), rows.take(MAX_LISTED).map(row)) + &note(&text)
}

#[cfg(test)]
mod tests {
    use super::with_error;

    #[test]
    fn a_value_is_cut_at_its_error() {
        let shown =
            [(1.23456, 0.0123), (-4.5678e-7, 2.1e-9), (1234.5, 150.0), (0.0, 0.0)].map(|(a, b)| with_error(a, b));
        assert_eq!(shown, ["1.235 ± 0.012", "(-4.568 ± 0.021)e-7", "1234 ± 150", "0"]);
    }
}
