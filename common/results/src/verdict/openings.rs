//! Openings that do not do what the case asks: a pressure that is not held, and a rate that is not delivered. The rules
//! are Rarefy's own, and docs/warnings.md states them.

use crate::{estimate::Estimate, totals::Loads};
use rarefy_case::{number, printable};
use rarefy_model::{FaceCondition, Frame, Model, Solution, Warning, WarningCode};
use rarefy_statistics::Signal;

/// Nearer to the speed of sound, the flow is set by the limit on the inflow's speed more than by the pressure.
const FASTEST_INFLOW: f64 = 0.8;
/// Of the highest pressure in the case.
const LARGEST_DEPARTURE: f64 = 0.05;
const LARGEST_SHORTFALL: f64 = 0.02;
const STANDARD_ERRORS: f64 = 4.0;
/// The times between two frames at which a given value is taken.
const TIMES: usize = 8;

pub(super) fn warnings(loads: &Loads, solution: &Solution) -> Vec<Warning> {
    let model = &loads.case.model;
    let of_boundary = |index: usize| match &model.conditions[index] {
        opening if opening.holds_pressure() => {
            too_fast(loads, solution, index).or_else(|| not_held(loads, solution, index))
        }
        opening if opening.extremes().iter().any(|at| at.source_flux() < 0.0) => not_delivered(loads, solution, index),
        _ => None,
    };
    (0..model.conditions.len()).filter_map(of_boundary).collect()
}

fn too_fast(loads: &Loads, solution: &Solution, index: usize) -> Option<Warning> {
    let model = &loads.case.model;
    let sonic = given(model, index, last_interval(solution), |at| {
        at.reservoir().map_or(0.0, |gas| gas.density * model.gas.sound_speed(gas.t_tra))
    });
    let Estimate { value, error } = outflow(loads, index);
    (sonic > 0.0 && -value - STANDARD_ERRORS * error > FASTEST_INFLOW * sonic).then(|| {
        WarningCode::FarField.with(format!(
            "the gas enters by {} at Mach {:.1}, which is too fast for a `pressure` boundary, so the flow is not that of a \
             vessel at this pressure; set its `type = \"inflow\"`, with a reservoir ahead of the opening or with the gas's \
             `velocity`",
            name(model, index),
            -value / sonic
        ))
    })
}

fn not_held(loads: &Loads, solution: &Solution, index: usize) -> Option<Warning> {
    let (case, model) = (loads.case, &loads.case.model);
    let (area, Estimate { value: found, error }) = (loads.area(index), loads.static_pressure(index));
    let wanted =
        given(model, index, last_interval(solution), |at| at.reservoir().map_or(0.0, |gas| gas.density * gas.t_tra))
            / area;
    let pressures =
        model.conditions.iter().flat_map(|condition| condition.inflows()).map(|gas| gas.density * gas.t_tra);
    let highest = pressures.fold(loads.mean_pressure().value, f64::max);
    let is_off = (found - wanted).abs() > LARGEST_DEPARTURE * highest + STANDARD_ERRORS * error;
    (is_off && found > 0.0).then(|| {
        let [found, wanted] = [found, wanted].map(|pressure| rounded(pressure * case.units.pressure()) + &case.unit("Pa"));
        WarningCode::NotHeld.with(format!(
            "{} does not hold its pressure: the gas there has {found} in place of {wanted}, as where the flow is choked or far \
             from equilibrium; mesh the space beyond the opening, or make it a vessel at that pressure with `type = \"inflow\"`",
            name(model, index)
        ))
    })
}

/// In an unsteady run, the mass of the whole run counts.
fn not_delivered(loads: &Loads, solution: &Solution, index: usize) -> Option<Warning> {
    let (model, frames) = (&loads.case.model, &solution.frames);
    let over_run = |value: fn(&FaceCondition) -> f64| match frames.is_empty() {
        true => given(model, index, [0.0; 2], value),
        false => over_intervals(frames, |span, _| given(model, index, span, value)),
    };
    let of_replica = |&replica: &usize| over_intervals(frames, |_, frame| frame.replicas[replica].totals[index].mass);
    let taken = match frames.first() {
        None => outflow(loads, index),
        Some(first) => Estimate::of_replicas(&Vec::from_iter(0..first.replicas.len()), of_replica),
    };
    let (wanted, shortfall) =
        (over_run(|at| (-at.source_flux()).max(0.0)), -over_run(FaceCondition::source_flux) - taken.value);
    (wanted > 0.0 && shortfall > LARGEST_SHORTFALL * wanted + STANDARD_ERRORS * taken.error).then(|| {
        WarningCode::NotHeld.with(format!(
            "{} removes only {:.0}% of its `rate`, since too little gas reaches it; ask for less, widen it, or set its \
             `type = \"vacuum\"` for the most that can leave",
            name(model, index),
            100.0 * (1.0 - shortfall / wanted).max(0.0)
        ))
    })
}

pub(super) fn outflow(loads: &Loads, index: usize) -> Estimate {
    Estimate { value: loads.totals[index].mass, error: loads.noise.error(Signal::Flux, |all| all[index].mass) }
}

/// The times between which the fluxes were averaged. They are zero in a steady run.
fn last_interval(solution: &Solution) -> [f64; 2] {
    solution.frames.last_chunk().map_or([0.0; 2], |[before, last]| [before.time, last.time])
}

/// The integral in time of a `mean` over each interval, which is given its times and the frame at its end.
fn over_intervals(frames: &[Frame], mean: impl Fn([f64; 2], &Frame) -> f64) -> f64 {
    frames.windows(2).map(|ends| mean([ends[0].time, ends[1].time], &ends[1]) * (ends[1].time - ends[0].time)).sum()
}

/// The integral of a given `value` over a boundary, as a mean between two times.
fn given(model: &Model, index: usize, [from, to]: [f64; 2], value: impl Fn(&FaceCondition) -> f64) -> f64 {
    let condition = &model.conditions[index];
    let count = if condition.varies_in_time() { TIMES } else { 1 };
    let at = |time: f64| {
        model.faces_of(index).iter().map(|face| face.area * value(&condition.at(&face.centre, time))).sum::<f64>()
    };
    let sum: f64 = (0..count).map(|k| at(from + (to - from) * (k as f64 + 0.5) / count as f64)).sum();
    sum / count as f64 * model.copies(index).unwrap_or(1.0)
}

fn name(model: &Model, index: usize) -> String {
    format!("`{}`", printable(&model.mesh.boundaries[index].name))
}

/// To three digits.
fn rounded(value: f64) -> String {
    number(format!("{value:.2e}").parse().unwrap_or(value))
}
