//! What the report opens with: the results that the case was run for, and the verdict on them.

use super::{
    contents::Results,
    curves::AXES,
    html::{cards, escaped, note},
    loads::{place, with_error},
};
use crate::{summary::Summary, totals::BoundaryTotals};
use rarefy_case::{Case, MAX_LISTED, UnitSystem};
use rarefy_mesh::Vector;

/// The most conductances, and the most pumps, that the answer names.
const MOST_OF_A_KIND: usize = 3;
/// A lesser result is named only if it exceeds so many of its errors.
const CLEAR: f64 = 3.0;

/// A result's name, its value and a remark.
type Card = [String; 3];

enum Subject {
    Body,
    /// Gas passes through the domain.
    Flow,
    Walls,
}

impl Subject {
    fn of(Results { case, summary, .. }: &Results) -> Self {
        if summary.drag_coefficient.is_some() && case.model.walls().next().is_some() {
            Self::Body
        } else if !summary.pumps.is_empty() || summary.mass_balance.is_some() {
            Self::Flow
        } else {
            Self::Walls
        }
    }
}

pub(super) fn figures(results @ Results { case, summary, .. }: &Results) -> String {
    cards(&match Subject::of(results) {
        Subject::Body => [coefficients(summary), Vec::from_iter(peak(case, summary))].concat(),
        Subject::Flow => flows(case, summary),
        Subject::Walls => [walls(case, summary), vec![mean_pressure(case, summary)]].concat(),
    })
}

pub(super) fn verdict(results @ Results { summary, .. }: &Results) -> String {
    let (class, sentence) = match summary.warnings.len() {
        0 => ("trusted", "None of the run's checks found a reason to doubt this result.".to_owned()),
        1 => ("doubted", "Do not rely on this result before you have weighed its warning.".to_owned()),
        count => ("doubted", format!("Do not rely on this result before you have weighed its {count} warnings.")),
    };
    let warnings = summary.warnings.iter().take(MAX_LISTED);
    let list: String = warnings.map(|warning| format!("<p class=\"warning\">{}</p>\n", escaped(warning))).collect();
    let main_wall = match Subject::of(results) {
        Subject::Body => largest_wall(summary, |totals| Vector::from(totals.force).norm()),
        Subject::Flow => None,
        Subject::Walls => largest_wall(summary, |totals| totals.heat.abs()),
    };
    let of_mesh = main_wall
        .and_then(|(name, totals)| Some((name, totals.mesh_error?.to_string())))
        .filter(|(_, words)| !words.is_empty())
        .map(|(name, words)| format!(" The mesh's estimated error on {name}: {words}."));
    let scope = "A ± is one standard error of the noise. It covers neither the mesh nor the models of gas and walls.";
    format!("<p class=\"{class}\">{sentence}</p>\n{list}{}", note(&format!("{scope}{}", of_mesh.unwrap_or_default())))
}

fn card(name: &str, [value, error]: [f64; 2], unit: String, remark: String) -> Card {
    [name.to_owned(), with_error(value, error) + &unit, remark]
}

fn is_clear([value, error]: &[f64; 2]) -> bool {
    value.abs() > CLEAR * error
}

fn coefficients(summary: &Summary) -> Vec<Card> {
    let both = |value: Option<f64>, error: Option<f64>| Some([value?, error?]);
    let parts = summary.pressure_drag_coefficient.zip(summary.drag_coefficient).filter(|&(_, drag)| drag > 0.0);
    let shares = parts.map(|(pressure, drag)| (100.0 * pressure / drag).round());
    let remark = shares.map(|share| format!("{share}% pressure, {}% friction", 100.0 - share));
    let all = [
        ("Drag coefficient", both(summary.drag_coefficient, summary.drag_coefficient_err), remark),
        ("Lift coefficient", both(summary.lift_coefficient, summary.lift_coefficient_err).filter(is_clear), None),
        (
            "Side force (lift towards z)",
            both(summary.side_coefficient, summary.side_coefficient_err).filter(is_clear),
            None,
        ),
        ("Heat coefficient", both(summary.heat_coefficient, summary.heat_coefficient_err), None),
    ];
    let shown = |(name, value, remark): (_, Option<_>, Option<String>)| {
        Some(card(name, value?, String::new(), remark.unwrap_or_default()))
    };
    all.into_iter().filter_map(shown).collect()
}

fn largest_wall(summary: &Summary, size: impl Fn(&BoundaryTotals) -> f64) -> Option<(&String, &BoundaryTotals)> {
    let walls = summary.boundaries.iter().filter(|(_, totals)| totals.peak_heat_flux.is_some());
    walls.max_by(|a, b| size(a.1).total_cmp(&size(b.1)))
}

fn peak(case: &Case, summary: &Summary) -> Option<Card> {
    let (name, totals) = largest_wall(summary, |totals| totals.peak_heat_flux.unwrap_or(0.0).abs())?;
    // A singular peak is that of the mesh, and no answer.
    let at = totals.peak_heat_flux_at.filter(|_| totals.mesh_error.is_none_or(|errors| !errors.peak_is_singular))?;
    let remark = format!("on {name} at {}{}", place(at), case.unit("m"));
    Some(card("Peak heat flux", [totals.peak_heat_flux?, totals.peak_heat_flux_err?], case.unit("W/m²"), remark))
}

fn mean_pressure(case: &Case, summary: &Summary) -> Card {
    let pressure = [summary.mean_pressure, summary.mean_pressure_err];
    card("Mean pressure", pressure, case.unit("Pa"), in_trade_unit(case, pressure, (0.01, "mbar")))
}

fn in_trade_unit(case: &Case, [value, error]: [f64; 2], (factor, unit): (f64, &str)) -> String {
    if case.units.system == UnitSystem::Si {
        with_error(factor * value, factor * error) + &case.unit(unit)
    } else {
        String::new()
    }
}

fn flows(case: &Case, summary: &Summary) -> Vec<Card> {
    let speed = |name: String, both| card(&name, both, case.unit("m³/s"), in_trade_unit(case, both, (1e3, "l/s")));
    let mut all = Vec::new();
    for pair in summary.conductances.iter().take(MOST_OF_A_KIND) {
        let way = format!("from {} to {}", pair.from, pair.to);
        all.extend(
            pair.conductance.zip(pair.conductance_err).map(|both| speed(format!("Conductance {way}"), both.into())),
        );
        let transmission = |both: (f64, f64)| card("Transmission probability", both.into(), String::new(), way);
        all.extend(pair.transmission.zip(pair.transmission_err).map(transmission));
    }
    all.push(mean_pressure(case, summary));
    let pumps = summary.pumps.iter().take(MOST_OF_A_KIND);
    all.extend(pumps.map(|(name, pump)| {
        speed(format!("Effective speed of {name}"), [pump.effective_speed, pump.effective_speed_err])
    }));
    let outflow = summary.mass_balance.iter().map(|balance| [balance.outflow, balance.outflow_err]);
    all.extend(outflow.map(|both| card("Mass flow out", both, case.unit("kg/s"), String::new())));
    all
}

/// The largest force along a wall and the largest heat, where they stand out of their noise.
fn walls(case: &Case, summary: &Summary) -> Vec<Card> {
    let along = |totals: &BoundaryTotals| {
        let faces = &case.model.mesh.faces[case.model.mesh.boundaries[totals.index].faces.clone()];
        let is_along = |axis: &usize| faces.iter().all(|face| face.normal[*axis].abs() < 1e-6);
        let axis = (0..3).filter(is_along).max_by(|&a, &b| totals.force[a].abs().total_cmp(&totals.force[b].abs()))?;
        Some((axis, [totals.force[axis], totals.force_err[axis]])).filter(|(_, both)| is_clear(both))
    };
    let shear = largest_wall(summary, |totals| along(totals).map_or(0.0, |(_, [force, _])| force.abs())).and_then(
        |(name, totals)| {
            let (axis, both) = along(totals)?;
            Some(card("Largest shear force", both, case.unit("N"), format!("on {name}, along {}", AXES[axis])))
        },
    );
    let heat = largest_wall(summary, |totals| totals.heat.abs())
        .filter(|(_, totals)| is_clear(&[totals.heat, totals.heat_err]));
    let heat = heat.map(|(name, totals)| {
        card("Largest heat", [totals.heat, totals.heat_err], case.unit("W"), format!("into {name}"))
    });
    let peak = heat.as_ref().and_then(|_| peak(case, summary));
    [shear, heat, peak].into_iter().flatten().collect()
}
