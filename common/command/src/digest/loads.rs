//! The loads, the flows and the coefficients on the console.

use rarefy_case::{Case, UnitSystem, vector};
use rarefy_results::{BoundaryTotals, Summary};

pub(super) fn lines(case: &Case, summary: &Summary) -> Vec<String> {
    let is_wall = |totals: &BoundaryTotals| totals.kind == "wall";
    let is_open = |totals: &BoundaryTotals| case.model.conditions[totals.index].exchanges_mass();
    let forces = [("force x", "N"), ("force y", "N"), ("force z", "N"), ("heat", "W")];
    let mut lines = table(summary, "Walls", forces, is_wall, |totals| {
        let BoundaryTotals { force: [x, y, z], heat, force_err: [dx, dy, dz], heat_err, .. } = *totals;
        ([x, y, z, heat], [dx, dy, dz, heat_err], String::new())
    });
    let moments = [("moment x", "N·m"), ("moment y", "N·m"), ("moment z", "N·m"), ("peak heat", "W/m²")];
    lines.extend(table(summary, "Walls", moments, is_wall, |totals| {
        let BoundaryTotals { moment: [x, y, z], moment_err: [dx, dy, dz], .. } = *totals;
        let [peak, error] = [totals.peak_heat_flux, totals.peak_heat_flux_err].map(Option::unwrap_or_default);
        let place = totals.peak_heat_flux_at.map(|at| format!(" at {}", vector(&at.into())));
        ([x, y, z, peak], [dx, dy, dz, error], place.unwrap_or_default())
    }));
    lines.extend(
        summary
            .boundaries
            .iter()
            .filter_map(|(name, totals)| Some(format!("Mesh error on {name}: {}", totals.mesh_error?))),
    );
    let flows = [("mass flow out", "kg/s"), ("throughput", "Pa·m³/s")];
    lines.extend(table(summary, "Openings", flows, is_open, |totals| {
        ([totals.mass_flow, totals.throughput], [totals.mass_flow_err, totals.throughput_err], String::new())
    }));
    let pascal = if summary.units == UnitSystem::Si { " Pa" } else { "" };
    let mean_pressure =
        format!("Mean pressure: {:.4e} ± {:.1e}{pascal}", summary.mean_pressure, summary.mean_pressure_err);
    lines.extend(case.body.is_none().then_some(mean_pressure));
    lines.extend(coefficients(summary).into_iter().flatten());
    lines
}

/// Two lines for each boundary that is `shown`: its values with a note, and their errors.
fn table<const N: usize>(
    summary: &Summary,
    heading: &str,
    columns: [(&str, &str); N],
    shown: impl Fn(&BoundaryTotals) -> bool,
    entries: impl Fn(&BoundaryTotals) -> ([f64; N], [f64; N], String),
) -> Vec<String> {
    let boundaries: Vec<_> = summary.boundaries.iter().filter(|(_, totals)| shown(totals)).collect();
    let Some(longest) = boundaries.iter().map(|(name, _)| name.chars().count().min(40)).max() else {
        return Vec::new();
    };
    let is_si = summary.units == UnitSystem::Si;
    let titles = columns.map(|(name, unit)| if is_si { format!("{name} ({unit})") } else { name.to_owned() });
    let widths = titles.each_ref().map(|title| title.chars().count().max(12));
    let row = |name: &str, cells: [String; N]| {
        let first = format!("{name:<0$}", (longest + 2).max(heading.len() + 1));
        cells.iter().zip(widths).fold(first, |line, (cell, width)| format!("{line} {cell:>width$}"))
    };
    let rows = boundaries.iter().flat_map(|&(name, totals)| {
        let (values, errors, note) = entries(totals);
        let values = row(&format!("  {name}"), values.map(|value| format!("{value:.4e}")));
        [values + &note, row("", errors.map(|error| format!("± {error:.1e}")))]
    });
    std::iter::once(row(heading, titles)).chain(rows).collect()
}

fn coefficients(summary: &Summary) -> Option<Vec<String>> {
    let show = |value: Option<f64>, error: Option<f64>| Some(format!("{:.4} ± {:.4}", value?, error?));
    let on_axes = |values: Option<[f64; 3]>, errors: Option<[f64; 3]>| {
        let (values, errors) = (values?, errors?);
        Some([0, 1, 2].map(|k| format!("{} {:.4} ± {:.4}", ['x', 'y', 'z'][k], values[k], errors[k])).join(", "))
    };
    let mut lift = show(summary.lift_coefficient, summary.lift_coefficient_err)?;
    if summary.wind_axes?[0][2] != 0.0 {
        let side = show(summary.side_coefficient, summary.side_coefficient_err)?;
        lift = format!("{side} towards z and {lift} in the x–y plane");
    }
    let drag = show(summary.drag_coefficient, summary.drag_coefficient_err)?;
    let heat = show(summary.heat_coefficient, summary.heat_coefficient_err)?;
    let square_metres = if summary.units == UnitSystem::Si { " m²" } else { "" };
    let mut lines = vec![
        format!("Coefficients: drag {drag}, lift {lift}, heat {heat}"),
        format!("  force   {}", on_axes(summary.force_coefficients, summary.force_coefficients_err)?),
        format!("  moment  {}", on_axes(summary.moment_coefficients, summary.moment_coefficients_err)?),
        format!("  The walls' projected area is {:.4e}{square_metres}.", summary.projected_area?),
    ];
    lines.extend(summary.conventions.iter().map(|sentence| format!("  {sentence}")));
    Some(lines)
}
