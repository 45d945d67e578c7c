//! The history, the probes and the surfaces as charts, each of a bounded number of points.

use super::{
    chart::{Chart, MAX_CURVES, Point, label},
    contents::Results,
    html::gallery,
};
use crate::{
    history::wall_force,
    probe::Reading,
    properties::{self, Column},
    surface::SurfaceRow,
};
use rarefy_case::{Case, Probe, bounds, vector};
use rarefy_mesh::Vector;
use rarefy_model::{HistoryRow, State, mixture::T_VIB};
use std::io;

pub(super) const MAX_POINTS: usize = 250;
const HISTORY_BINS: usize = 150;
const SURFACE_BINS: usize = 100;
/// The most probes, and the most walls, that get charts.
pub(super) const MAX_GALLERIES: usize = 12;
pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// Weighted means of `[x, y, weight]` in equal bins of x, with the range of y in each as its band.
fn binned(samples: impl Iterator<Item = [f64; 3]> + Clone, bins: usize) -> Vec<Point> {
    let low = samples.clone().map(|[x, ..]| x).fold(f64::INFINITY, f64::min);
    let high = samples.clone().map(|[x, ..]| x).fold(low, f64::max);
    let mut sums = vec![(0.0, Point { x: 0.0, y: 0.0, band: [f64::INFINITY, f64::NEG_INFINITY] }); bins];
    for [x, y, weight] in samples {
        // The offset keeps the rows of a regular mesh off the bins' edges.
        let (total, sum) = &mut sums[((x - low) / (high - low) * (bins - 1) as f64 + 0.4321) as usize];
        *total += weight;
        *sum = Point { x: sum.x + weight * x, y: sum.y + weight * y, band: [sum.band[0].min(y), sum.band[1].max(y)] };
    }
    let filled = sums.into_iter().filter(|&(total, _)| total > 0.0);
    filled.map(|(total, sum)| Point { x: sum.x / total, y: sum.y / total, ..sum }).collect()
}

pub(super) fn charts<'a>(heading: &str, charts: impl IntoIterator<Item = Chart<'a>>) -> io::Result<String> {
    Ok(gallery(heading, &charts.into_iter().map(Chart::figure).collect::<io::Result<Vec<_>>>()?))
}

/// The translational temperature, and the rotational one if the gas has it.
pub(super) fn temperatures(case: &Case, curves: [Vec<Point>; 2]) -> Vec<(&'static str, Vec<Point>)> {
    let names: &[&str] = if case.model.gas.rotational_dof > 0.0 { &["tra", "rot"] } else { &[""] };
    names.iter().copied().zip(curves).collect()
}

/// The title, the unit and the curves of each chart of a gas's temperatures and mole fractions. A real gas's `columns` have
/// the curves `of_column`.
pub(super) fn states_of_gas<'a>(
    case: &Case,
    [tra, rot]: [Vec<Point>; 2],
    columns: &'a [Column],
    of_column: impl Fn(&Column) -> Vec<Point>,
) -> Vec<(&'static str, &'static str, Curves<'a>)> {
    let (vibration, fractions): (Vec<&Column>, Vec<&Column>) = columns.iter().partition(|column| column.place == T_VIB);
    let mut curves: Curves = temperatures(case, [tra, rot]);
    curves.extend(vibration.into_iter().map(|column| ("vib", of_column(column))));
    let of_species = |&column: &&'a Column| (&column.name[2..], of_column(column));
    let fractions =
        fractions.chunks(MAX_CURVES).map(|some| ("Mole fraction", "", some.iter().map(of_species).collect()));
    [("Temperature", "K", curves)].into_iter().chain(fractions).collect()
}

type Curves<'a> = Vec<(&'a str, Vec<Point>)>;

pub(super) fn left_out(count: usize, what: &str) -> String {
    let rest = count.saturating_sub(MAX_GALLERIES);
    if rest > 0 { gallery(&format!("{rest} more {what} are only in the CSV files."), &[]) } else { String::new() }
}

pub(super) fn history(Results { case, solution, summary, .. }: &Results) -> io::Result<String> {
    if solution.history.len() < 2 {
        return Ok(String::new());
    }
    let curve = |value: &dyn Fn(&HistoryRow) -> f64| {
        let sample = |rows: &[HistoryRow]| [rows[1].step as f64, value(&rows[1]), (rows[1].step - rows[0].step) as f64];
        let points = binned(solution.history.windows(2).map(sample), HISTORY_BINS);
        points.into_iter().map(|point| Point { band: [point.y; 2], ..point }).collect::<Vec<_>>()
    };
    let shaded_to = Some(summary.transient_steps as f64).filter(|&steps| steps > 0.0);
    let chart = |name, unit, curves| Chart { shaded_to, ..Chart::new(label(case, name, unit), "step".into(), curves) };
    let kelvin = case.units.temperature;
    let forces = (0..3).map(|axis| (AXES[axis], curve(&|row| wall_force(case, row)[axis])));
    let all = [
        chart(
            "Temperature",
            "K",
            temperatures(case, [curve(&|row| row.t_tra * kelvin), curve(&|row| row.t_rot * kelvin)]),
        ),
        chart("Particles", "", vec![("", curve(&|row| row.particles as f64))]),
    ];
    let on_walls = case.model.walls().next().map(|_| chart("Force on all walls", "N", forces.collect()));
    let grey = if shaded_to.is_some() { " The transient is grey." } else { "" };
    let of_cells = all.into_iter().filter(|_| case.model.space != rarefy_model::Space::Open);
    let jump = case
        .model
        .allocation
        .map_or("", |_| " The particles, and so their mean temperature, jump where the run takes its last weights.");
    charts(&format!("Means over the domain.{grey}{jump}"), of_cells.chain(on_walls))
}

pub(super) fn probes(Results { case, probes, .. }: &Results) -> io::Result<String> {
    let shown = case.probes.iter().zip(probes).take(MAX_GALLERIES).map(|(line, rows)| probe(case, line, rows));
    Ok(shown.collect::<io::Result<String>>()? + &left_out(probes.len(), "probes"))
}

fn probe(case: &Case, probe: &Probe, readings: &[Reading]) -> io::Result<String> {
    let axis = (probe.to - probe.from).iamax();
    let with_errors = |value: &dyn Fn(&Reading) -> [f64; 2]| {
        let point = |reading: &Reading| {
            let [y, error] = value(reading);
            Point { x: reading.row.position[axis], y, band: [y - error, y + error] }
        };
        readings.iter().step_by(readings.len().div_ceil(MAX_POINTS).max(1)).map(point).collect::<Vec<_>>()
    };
    let curve =
        |value: &dyn Fn(&State) -> f64| with_errors(&|reading| [&reading.row.state, &reading.row.error].map(value));
    let (all_columns, charted) = (properties::columns(case), Vec::from_iter(properties::charted(case)));
    let of_column = |column: &Column| {
        let index = all_columns.partition_point(|other| other.place < column.place);
        with_errors(&|reading| reading.added.each_ref().map(|part| part[index]))
    };
    let of_flow = [
        ("Density", "kg/m³", vec![("", curve(&|state| state.density))]),
        ("Velocity", "m/s", (0..3).map(|axis| (AXES[axis], curve(&|state| state.velocity[axis]))).collect()),
    ];
    let of_gas = states_of_gas(case, [curve(&|state| state.t_tra), curve(&|state| state.t_rot)], &charted, of_column);
    let chart = |(name, unit, curves)| Chart {
        is_of_ratios: ["Density", "Mole fraction"].contains(&name),
        ..Chart::new(label(case, name, unit), label(case, AXES[axis], "m"), curves)
    };
    let all = of_flow.into_iter().chain(of_gas).map(chart);
    let (from, to) = (vector(&probe.from), vector(&probe.to));
    charts(&format!("{}: from {from} to {to}. Bands are one standard error each way.", probe.name), all)
}

pub(super) fn surfaces(Results { case, surface, .. }: &Results) -> io::Result<String> {
    let walls: Vec<_> =
        surface.chunk_by(|a, b| a.boundary_index == b.boundary_index).filter(|rows| rows.len() > 1).collect();
    let (low, high) = bounds(case.model.mesh.cells.iter().map(|cell| &cell.centre));
    // In one layer of cells a wall is a line of faces. Elsewhere a bin must be as wide as a face.
    let is_layer = (high - low).min() <= 1e-6 * (high - low).max();
    let bins = |faces: usize| if is_layer { SURFACE_BINS } else { faces.isqrt().clamp(2, SURFACE_BINS) };
    let shown = walls.iter().take(MAX_GALLERIES).map(|rows| wall(case, rows, bins(rows.len())));
    Ok(shown.collect::<io::Result<String>>()? + &left_out(walls.len(), "walls"))
}

/// Charts a wall's loads along the free stream if the wall extends that way, or else along its longest axis.
fn wall(case: &Case, rows: &[SurfaceRow], bins: usize) -> io::Result<String> {
    let (low, high) = bounds(rows.iter().map(|row| &row.centre));
    let extent = high - low;
    let axis = (0..3).find(|&axis| extent[axis] >= 0.999 * extent.max()).unwrap_or(0);
    let stream = case.model.drag_direction().filter(|along| extent.dot(&along.abs()) > 0.1 * extent.max());
    let (along, name) =
        stream.map_or((Vector::ith(axis, 1.0), AXES[axis]), |along| (along, "position along the stream"));
    let chart = |title, unit, value: fn(&SurfaceRow) -> f64| {
        let points = binned(rows.iter().map(|row| [row.centre.dot(&along), value(row), row.area]), bins);
        Chart::new(label(case, title, unit), label(case, name, "m"), vec![("", points)])
    };
    let all = [
        chart("Pressure", "Pa", |row| row.pressure),
        chart("Shear stress", "Pa", |row| row.shear.norm()),
        chart("Heat flux", "W/m²", SurfaceRow::heat_flux),
    ];
    let part = |value: fn(&SurfaceRow) -> f64| {
        let points = binned(rows.iter().map(|row| [row.centre.dot(&along), value(row), row.area]), bins);
        points.into_iter().map(|point| Point { band: [point.y; 2], ..point }).collect()
    };
    let parts = case.model.mixture().map(|_| {
        let curves = vec![
            ("tra + rot", part(|row| row.heat_tra + row.heat_rot)),
            ("vib", part(|row| row.heat_vib)),
            ("chem", part(|row| row.heat_chem)),
        ];
        Chart::new(label(case, "Parts of the heat flux", "W/m²"), label(case, name, "m"), curves)
    });
    let heading = format!("{}: means over its faces at each position. Bands span the faces' values.", rows[0].boundary);
    charts(&heading, all.into_iter().chain(parts))
}
