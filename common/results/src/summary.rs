//! `summary.json`: the totals of a run.

use crate::{
    adaptation::Level,
    coefficients::{Coefficients, conventions},
    finite::{capped, finite},
    flows::{Conductance, Flows, MassBudget, Pump, SectionFlow},
    mass_balance::MassBalance,
    properties::as_one_species,
    series::time_of,
    species::{self, ReactionCount, SpeciesFlows},
    totals::{BoundaryTotals, Loads},
    verdict::{self, MeshVerdict},
};
use rarefy_case::{Case, UnitSystem};
use rarefy_model::{CycleOutcome, Parallel, Seconds, Solution, Space, WarningCode};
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
    /// In an unsteady run, the other results are those of the last frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsteady: Option<UnsteadySummary>,
    /// With `[adapt]`, each mesh that was solved. The other results are those of the last.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub adaptation: Vec<Level>,
    pub boundaries: BTreeMap<String, BoundaryTotals>,
    /// In a real gas, what each boundary takes by species.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub species_flows: BTreeMap<String, SpeciesFlows>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reactions: Vec<ReactionCount>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub sections: BTreeMap<String, SectionFlow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conductances: Vec<Conductance>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub pumps: BTreeMap<String, Pump>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mass_balance: Option<MassBudget>,
    /// The point about which all moments are taken.
    pub moment_centre: [f64; 3],
    /// The mean of ρRT_t over the volume.
    pub mean_pressure: f64,
    pub mean_pressure_err: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_coefficient_err: Option<f64>,
    /// The part of the drag from the normal force on the walls.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressure_drag_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressure_drag_coefficient_err: Option<f64>,
    /// The part of the drag from the shear on the walls.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction_drag_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction_drag_coefficient_err: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_coefficient_err: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_coefficient_err: Option<f64>,
    /// The force across both drag and lift, which is the lift of a stream in the x–z plane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side_coefficient_err: Option<f64>,
    /// Along the mesh's axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force_coefficients: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force_coefficients_err: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment_coefficients: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment_coefficients_err: Option<[f64; 3]>,
    /// The directions of drag, lift and side force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wind_axes: Option<[[f64; 3]; 3]>,
    /// The area of the walls' shadow along the free stream.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projected_area: Option<f64>,
    /// The scales, directions and signs of the coefficients, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conventions: Vec<String>,
    pub warnings: Vec<String>,
    /// The code of each of `warnings`.
    pub warning_codes: Vec<WarningCode>,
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

/// The frames of an unsteady run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UnsteadySummary {
    /// The number of frames, with that of the start.
    pub frames: usize,
    /// The time of the last frame.
    pub time: f64,
    /// The time of the frame before it, since which loads and flows are averaged.
    pub averaged_from: f64,
    pub replicas: usize,
    /// The physical time that passed in a step, over `time_step`.
    pub speedup: f64,
}

impl UnsteadySummary {
    fn of(case: &Case, solution: &Solution) -> Option<Self> {
        let (unsteady, frames) = (case.model.unsteady?, &solution.frames);
        let time = |back: usize| frames.iter().nth_back(back).map_or(0.0, |frame| time_of(case, frame));
        let (replicas, speedup) = (unsteady.replicas, unsteady.speedup);
        Some(Self { frames: frames.len(), time: time(0), averaged_from: time(1), replicas, speedup })
    }
}

/// Computes the totals that `summary.json` holds.
pub fn summarise(case: &Case, solution: &Solution) -> Summary {
    Assessment::new(case, solution).summary
}

/// A summary, with the field that its verdict on the mesh comes from.
pub struct Assessment {
    pub summary: Summary,
    pub mesh_error: Vec<f64>,
}

impl Assessment {
    pub fn new(case: &Case, solution: &Solution) -> Self {
        let loads = Loads::new(case, solution);
        // The estimate is that of a steady layer, and one frame is too noisy for it.
        let mesh = match case.model.unsteady.is_some() || case.model.space == Space::Open {
            true => MeshVerdict::default(),
            false => MeshVerdict::new(&loads, as_one_species(case, solution).as_ref().unwrap_or(solution)),
        };
        Self { summary: summarise_with(&loads, solution, &mesh), mesh_error: mesh.sources }
    }
}

/// The summary of a run that has sampled nothing, and so has only the case's own warnings.
pub(crate) fn summarise_unsampled(case: &Case, solution: &Solution) -> Summary {
    let mut summary = summarise_with(&Loads::new(case, solution), solution, &MeshVerdict::default());
    summary.warnings.truncate(case.warnings.len());
    summary.warning_codes.truncate(case.warnings.len());
    summary
}

fn summarise_with(loads: &Loads, solution: &Solution, mesh: &MeshVerdict) -> Summary {
    let (case, model) = (loads.case, &loads.case.model);
    let is_dig = model.dig().is_some();
    let coefficients = &Coefficients::new(loads);
    let [mean_pressure, mean_pressure_err] = loads.mean_pressure().in_units(case.units.pressure());
    let balance = MassBalance::new(model, solution, &loads.totals, &loads.noise);
    let flows = Flows::new(loads, solution, &balance);
    let warnings = verdict::warnings(loads, solution, &balance, mesh);
    let mut seconds = solution.seconds;
    for time in [&mut seconds.total, &mut seconds.particles, &mut seconds.synthetic, &mut seconds.feedback] {
        *time = finite(*time);
    }
    let names = model.mesh.boundaries.iter().map(|boundary| boundary.name.clone());
    Summary {
        version: FORMAT_VERSION,
        case: case.name.clone(),
        units: case.units.system,
        method: if model.space == Space::Open {
            "tpmc"
        } else if is_dig {
            "dig"
        } else {
            "dsmc"
        },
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
        adaptation: Vec::new(),
        unsteady: UnsteadySummary::of(case, solution),
        boundaries: names
            .enumerate()
            .map(|(index, name)| (name, loads.of_boundary(index, &balance, mesh.of(index))))
            .collect(),
        species_flows: species::flows(loads, solution),
        reactions: species::reactions(loads, solution),
        sections: flows.sections(),
        conductances: flows.conductances(),
        pumps: flows.pumps(),
        mass_balance: flows.budget(),
        moment_centre: (model.moment_centre * case.units.length).into(),
        mean_pressure,
        mean_pressure_err,
        drag_coefficient: coefficients.as_ref().map(|all| all.drag[0]),
        drag_coefficient_err: coefficients.as_ref().map(|all| all.drag[1]),
        pressure_drag_coefficient: coefficients.as_ref().map(|all| all.pressure_drag[0]),
        pressure_drag_coefficient_err: coefficients.as_ref().map(|all| all.pressure_drag[1]),
        friction_drag_coefficient: coefficients.as_ref().map(|all| all.friction_drag[0]),
        friction_drag_coefficient_err: coefficients.as_ref().map(|all| all.friction_drag[1]),
        lift_coefficient: coefficients.as_ref().map(|all| all.lift[0]),
        lift_coefficient_err: coefficients.as_ref().map(|all| all.lift[1]),
        heat_coefficient: coefficients.as_ref().map(|all| all.heat[0]),
        heat_coefficient_err: coefficients.as_ref().map(|all| all.heat[1]),
        side_coefficient: coefficients.as_ref().map(|all| all.side[0]),
        side_coefficient_err: coefficients.as_ref().map(|all| all.side[1]),
        force_coefficients: coefficients.as_ref().map(|all| all.force[0]),
        force_coefficients_err: coefficients.as_ref().map(|all| all.force[1]),
        moment_coefficients: coefficients.as_ref().map(|all| all.moment[0]),
        moment_coefficients_err: coefficients.as_ref().map(|all| all.moment[1]),
        wind_axes: model.wind_axes().map(|axes| axes.map(|axis| axis.map(finite).into())),
        projected_area: coefficients.as_ref().map(|all| all.projected_area),
        conventions: conventions(case),
        warning_codes: warnings.iter().map(|warning| warning.code).collect(),
        warnings: warnings.into_iter().map(|warning| warning.text).collect(),
    }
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
