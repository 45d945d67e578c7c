//! `summary.json`: the totals of a run.

use crate::{
    finite::{capped, finite},
    mass_balance::MassBalance,
    verdict,
};
use rarefy_case::{Case, UnitSystem};
use rarefy_mesh::Vector;
use rarefy_model::{CycleOutcome, Parallel, Seconds, Solution, Totals, WarningCode};
use rarefy_statistics::{LoadNoise, Signal};
use serde::Serialize;
use std::collections::BTreeMap;

/// The version of the result files' format.
const FORMAT_VERSION: u32 = 1;

/// What `summary.json` holds, in the case's units.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the result files' format.
    pub version: u32,
    pub case: String,
    pub units: UnitSystem,
    pub method: &'static str,
    pub seed: u64,
    /// `None` without collisions.
    pub knudsen: Option<f64>,
    pub cells: usize,
    pub particles: u64,
    pub steps: u64,
    pub transient_steps: u64,
    pub time_step: f64,
    pub lost_particles: u64,
    pub particle_steps: u64,
    pub collisions: u64,
    pub seconds: Seconds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dig: Option<DigSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parallel: Option<Parallel>,
    pub boundaries: BTreeMap<String, BoundaryTotals>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_coefficient_err: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_coefficient_err: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_coefficient_err: Option<f64>,
    pub warnings: Vec<String>,
    /// The code of each of `warnings`.
    pub warning_codes: Vec<WarningCode>,
}

/// What the gas gives to a boundary in unit time. At an open boundary that is the net flux out of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BoundaryTotals {
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// The value of `boundary` in `surface.vtu`.
    pub index: usize,
    pub area: f64,
    pub force: [f64; 3],
    pub force_err: [f64; 3],
    /// The energy flow. At a wall it is taken in the wall's frame.
    pub heat: f64,
    pub heat_err: f64,
    pub mass_flow: f64,
    pub mass_flow_err: f64,
}

/// The DIG cycles, without the Navier–Stokes–Fourier start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DigSummary {
    /// Whether the run began from the Navier–Stokes–Fourier solution.
    pub start_applied: bool,
    pub cycles_applied: usize,
    pub cycles_idle: usize,
    pub cycles_failed: usize,
    /// The mean over the cycles that were not idle.
    pub mean_iterations: f64,
    pub last_residual: f64,
    pub last_rejected_share: f64,
    /// The mean over the cells of how far the particles decided the result, rather than the equations alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub particle_share: Option<f64>,
    /// In a slow flow, the factor by which the particles saw the drive amplified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amplification: Option<f64>,
    /// The outflow less the inflow, over the larger, before the two were reconciled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mass_imbalance: Option<f64>,
}

/// Computes the totals that `summary.json` holds.
pub fn summarise(case: &Case, solution: &Solution) -> Summary {
    let model = &case.model;
    let is_dig = model.dig().is_some();
    let totals = model.totals(|face| solution.boundary_fluxes.get(face).copied().unwrap_or_default());
    let noise = LoadNoise::new(&solution.sampling.record);
    let [drag, lift, heat] = coefficients(case, &totals, &noise).map_or([None; 3], |all| all.map(Some));
    let balance = MassBalance::new(model, solution, &totals, &noise);
    let warnings = verdict::warnings(case, solution, &balance);
    let mut seconds = solution.seconds;
    for time in [&mut seconds.total, &mut seconds.particles, &mut seconds.synthetic, &mut seconds.feedback] {
        *time = finite(*time);
    }
    let names = model.mesh.boundaries.iter().map(|boundary| boundary.name.clone());
    Summary {
        version: FORMAT_VERSION,
        case: case.name.clone(),
        units: case.units.system,
        method: if is_dig { "dig" } else { "dsmc" },
        seed: model.seed,
        knudsen: Some(model.gas.knudsen).filter(|knudsen| knudsen.is_finite()),
        cells: model.mesh.cells.len(),
        particles: solution.particles,
        steps: solution.sampling.steps,
        transient_steps: solution.sampling.transient_steps,
        time_step: model.time.step * case.units.time(),
        lost_particles: solution.lost_particles,
        particle_steps: solution.particle_steps,
        collisions: solution.collisions,
        seconds,
        dig: is_dig.then(|| DigSummary::of(solution, &balance)),
        parallel: solution.parallel.clone(),
        boundaries: names
            .enumerate()
            .map(|(index, name)| (name, boundary_totals(case, index, &totals, &noise, &balance)))
            .collect(),
        drag_coefficient: drag.map(|[value, _]| value),
        drag_coefficient_err: drag.map(|[_, error]| error),
        lift_coefficient: lift.map(|[value, _]| value),
        lift_coefficient_err: lift.map(|[_, error]| error),
        heat_coefficient: heat.map(|[value, _]| value),
        heat_coefficient_err: heat.map(|[_, error]| error),
        warning_codes: warnings.iter().map(|warning| warning.code).collect(),
        warnings: warnings.into_iter().map(|warning| warning.text).collect(),
    }
}

fn boundary_totals(
    case: &Case,
    index: usize,
    all: &[Totals],
    noise: &LoadNoise,
    balance: &MassBalance,
) -> BoundaryTotals {
    let totals = &all[index];
    let (mesh, condition, units) = (&case.model.mesh, &case.model.conditions[index], &case.units);
    let faces = &mesh.faces[mesh.boundaries[index].faces.clone()];
    let area: f64 = faces.iter().map(|face| face.area).sum();
    let force_err = Vector::from_fn(|axis, _| {
        let facing: f64 = faces.iter().map(|face| face.area * face.normal[axis].powi(2)).sum();
        // A force that is mostly pressure follows the state of the gas.
        let signal = if facing > 0.5 * area { Signal::State } else { Signal::Flux };
        noise.error(signal, |all| all[index].force[axis])
    });
    let mass_err =
        if condition.exchanges_mass() { noise.error(Signal::Flux, |all| balance.flow(all, index)) } else { 0.0 };
    let force = |force: Vector| (force * units.area() * units.pressure()).map(finite).into();
    let heat = |heat: f64| finite(heat * units.area() * units.heat_flux());
    let mass_flow = |mass: f64| finite(mass * units.area() * units.mass_flux());
    BoundaryTotals {
        kind: condition.name(),
        index,
        area: area * case.model.copies(index).unwrap_or(1.0) * units.area(),
        force: force(totals.force),
        force_err: force(force_err),
        heat: heat(totals.heat),
        heat_err: heat(noise.error(Signal::Flux, |all| all[index].heat)),
        mass_flow: mass_flow(balance.flow(all, index)),
        mass_flow_err: mass_flow(mass_err),
    }
}

/// Drag and lift over ½ρU²A and heat over ½ρU³A, summed over the walls, each with its error.
/// Lift is along z × (flow direction).
fn coefficients(case: &Case, totals: &[Totals], noise: &LoadNoise) -> Option<[[f64; 2]; 3]> {
    let (stream, along) = (case.model.freestream?, case.model.drag_direction()?);
    let (speed, across) = (stream.velocity.norm(), Vector::z().cross(&along).try_normalize(0.0).unwrap_or_default());
    let force_scale = 0.5 * stream.density * speed * speed * case.reference_area / case.units.area();
    Some([0, 1, 2].map(|which| {
        let coefficient = |totals: &[Totals]| {
            let walls = case.model.sum_over_walls(totals);
            [walls.force.dot(&along), walls.force.dot(&across), walls.heat / speed][which] / force_scale
        };
        [coefficient(totals), noise.error(Signal::Flux, coefficient)].map(finite)
    }))
}

impl DigSummary {
    fn of(solution: &Solution, balance: &MassBalance) -> Self {
        let (applied, failed) =
            (solution.count_cycles(CycleOutcome::Applied), solution.count_cycles(CycleOutcome::Failed));
        let solves = solution.cycles.iter().filter(|cycle| cycle.step > 0 && cycle.outcome != CycleOutcome::Idle);
        let (last, shares) = (solution.cycles.last(), &solution.particle_shares);
        Self {
            start_applied: solution.cycles.iter().any(|c| c.step == 0 && c.outcome == CycleOutcome::Applied),
            cycles_applied: applied,
            cycles_idle: solution.count_cycles(CycleOutcome::Idle),
            cycles_failed: failed,
            mean_iterations: finite(
                solves.map(|cycle| cycle.iterations as f64).sum::<f64>() / (applied + failed) as f64,
            ),
            last_residual: last.map_or(0.0, |cycle| capped(cycle.residual)),
            last_rejected_share: last.map_or(0.0, |cycle| finite(cycle.rejected_share)),
            particle_share: (!shares.is_empty()).then(|| finite(shares.iter().sum::<f64>() / shares.len() as f64)),
            amplification: solution.amplification,
            mass_imbalance: balance.imbalance.map(finite),
        }
    }
}
