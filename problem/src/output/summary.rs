//! `summary.json`: the totals of a run.

use super::{capped, finite};
use crate::{Case, Condition, CycleOutcome, Flux, Method, Parallel, Seconds, Solution, UnitSystem};
use rarefy_mesh::{Sector, Vector};
use serde::Serialize;
use std::collections::BTreeMap;

/// The version of the result files' format.
const FORMAT_VERSION: u32 = 1;

/// What `summary.json` holds, in the case's units.
#[derive(Clone, Debug, PartialEq, Serialize)]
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
    pub lift_coefficient: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat_coefficient: Option<f64>,
    pub warnings: Vec<String>,
}

/// What the gas gives to a boundary in unit time. At an open boundary that is the net flux out of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct BoundaryTotals {
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// The value of `boundary` in `surface.vtu`.
    pub index: usize,
    pub area: f64,
    pub force: [f64; 3],
    /// At a wall, in the wall's frame.
    pub heat: f64,
    pub mass_flow: f64,
}

/// The DIG cycles, without the Navier–Stokes–Fourier start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DigSummary {
    /// Whether the run began from the Navier–Stokes–Fourier solution.
    pub start_applied: bool,
    pub cycles_applied: usize,
    pub cycles_idle: usize,
    pub cycles_failed: usize,
    /// Over the cycles that were not idle.
    pub mean_iterations: f64,
    pub last_residual: f64,
    pub last_rejected_share: f64,
}

impl Case {
    pub fn summary(&self, solution: &Solution) -> Summary {
        let problem = &self.problem;
        let is_dig = matches!(problem.method, Method::Dig(_));
        let coefficients = self.coefficients(solution);
        let Seconds { total, particles, synthetic, feedback } = solution.seconds;
        let [total, particles, synthetic, feedback] = [total, particles, synthetic, feedback].map(finite);
        let names = problem.mesh.boundaries.iter().map(|boundary| boundary.name.clone());
        Summary {
            version: FORMAT_VERSION,
            case: self.name.clone(),
            units: self.units.system,
            method: if is_dig { "dig" } else { "dsmc" },
            seed: problem.seed,
            knudsen: Some(problem.gas.knudsen).filter(|knudsen| knudsen.is_finite()),
            cells: problem.mesh.cells.len(),
            particles: solution.particles,
            steps: problem.time.total_steps(),
            transient_steps: problem.time.transient_steps,
            time_step: problem.time.step * self.units.time(),
            lost_particles: solution.lost_particles,
            particle_steps: solution.particle_steps,
            collisions: solution.collisions,
            seconds: Seconds { total, particles, synthetic, feedback },
            dig: is_dig.then(|| DigSummary::of(solution)),
            parallel: solution.parallel.clone(),
            boundaries: names.enumerate().map(|(index, name)| (name, self.totals(solution, index))).collect(),
            drag_coefficient: coefficients.map(|[drag, _, _]| drag),
            lift_coefficient: coefficients.map(|[_, lift, _]| lift),
            heat_coefficient: coefficients.map(|[_, _, heat]| heat),
            warnings: [self.warnings.clone(), solution.warnings()].concat(),
        }
    }

    /// The dimensionless flux integrated over a boundary.
    fn integral(&self, solution: &Solution, boundary: usize) -> Flux {
        let faces = &self.problem.mesh.faces;
        let fluxes = self.boundary_fluxes(solution, boundary);
        let total = fluxes.fold(Flux::default(), |sum, (face, flux)| sum + flux * faces[face].area);
        let axial = Flux { momentum: Vector::new(total.momentum.x, 0.0, 0.0), ..total };
        self.copies(boundary).map_or(total, |copies| axial * copies)
    }

    /// For a boundary of a sector, other than its sides: how many of it make the whole surface of revolution.
    fn copies(&self, boundary: usize) -> Option<f64> {
        let mesh = &self.problem.mesh;
        mesh.sector.filter(|_| mesh.boundaries[boundary].name != Sector::SIDES).map(|sector| sector.copies())
    }

    fn totals(&self, solution: &Solution, index: usize) -> BoundaryTotals {
        let (mesh, units) = (&self.problem.mesh, &self.units);
        let total = self.integral(solution, index) * units.area();
        let area: f64 = mesh.faces[mesh.boundaries[index].faces.clone()].iter().map(|face| face.area).sum();
        BoundaryTotals {
            kind: self.problem.conditions[index].name(),
            index,
            area: area * self.copies(index).unwrap_or(1.0) * units.area(),
            force: (total.momentum * units.pressure()).map(finite).into(),
            heat: finite((total.energy_tra + total.energy_rot) * units.heat_flux()),
            mass_flow: finite(total.mass * units.mass_flux()),
        }
    }

    /// Drag and lift over ½ρU²A and heat over ½ρU³A, summed over the walls. Lift is along z × (flow direction).
    fn coefficients(&self, solution: &Solution) -> Option<[f64; 3]> {
        let stream = self.problem.freestream?;
        let (speed, along) = (stream.velocity.norm(), stream.velocity.try_normalize(0.0)?);
        let across = Vector::z().cross(&along).try_normalize(0.0).unwrap_or_default();
        let walls = self.problem.conditions.iter().enumerate().filter(|(_, c)| matches!(c, Condition::Wall(_)));
        let total = walls.fold(Flux::default(), |sum, (boundary, _)| sum + self.integral(solution, boundary));
        let force_scale = 0.5 * stream.density * speed * speed * self.reference_area / self.units.area();
        let loads =
            [total.momentum.dot(&along), total.momentum.dot(&across), (total.energy_tra + total.energy_rot) / speed];
        Some(loads.map(|load| finite(load / force_scale)))
    }
}

impl DigSummary {
    fn of(solution: &Solution) -> Self {
        let (applied, failed) =
            (solution.count_cycles(CycleOutcome::Applied), solution.count_cycles(CycleOutcome::Failed));
        let solves = solution.cycles.iter().filter(|cycle| cycle.step > 0 && cycle.outcome != CycleOutcome::Idle);
        let last = solution.cycles.last();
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
        }
    }
}
