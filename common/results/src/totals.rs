//! What the gas gives to each boundary, and its mean pressure, with their errors.

use crate::{estimate::Estimate, finite::finite, mass_balance::MassBalance, species::number_flows, verdict::MeshError};
use rarefy_case::Case;
use rarefy_mesh::{Face, Vector};
use rarefy_model::{Flux, Solution, Space, Totals, Transfer};
use rarefy_statistics::{FaceLoad, FaceNoise, LoadNoise, Noise, Peak, Signal};
use serde::Serialize;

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
    /// The flow of molecules as pressure times volume in unit time, at the reference temperature.
    pub throughput: f64,
    pub throughput_err: f64,
    /// About `reference.moment_centre`.
    pub moment: [f64; 3],
    pub moment_err: [f64; 3],
    /// On a wall, the heat flux of largest magnitude, with its sign. Faces are pooled as far as their noise needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_heat_flux: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_heat_flux_err: Option<f64>,
    /// The centroid of the face in the middle of those that were pooled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_heat_flux_at: Option<[f64; 3]>,
    /// The number of faces that were pooled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_heat_flux_faces: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh_error: Option<MeshError>,
}

/// The dimensionless totals of all boundaries, with the series behind their errors.
pub(crate) struct Loads<'a> {
    pub case: &'a Case,
    solution: &'a Solution,
    pub totals: Vec<Totals>,
    pub noise: LoadNoise<'a>,
    transfers: Vec<Transfer>,
    transfer_noise: Noise<'a, Transfer>,
    faces: FaceNoise<'a>,
    /// The peak heat flux of each boundary that is a wall with faces.
    pub peaks: Vec<Option<Peak>>,
}

impl<'a> Loads<'a> {
    pub fn new(case: &'a Case, solution: &'a Solution) -> Self {
        let (model, record) = (&case.model, &solution.sampling.record);
        let flux = |face: usize| solution.boundary_fluxes.get(face).copied().unwrap_or_default();
        let faces = FaceNoise::new(model, record);
        let peak = |index: usize| {
            let has_peak = model.conditions[index].is_wall() && !model.mesh.boundaries[index].faces.is_empty();
            has_peak.then(|| faces.peak_heat_flux(index, &solution.boundary_fluxes))
        };
        let (mut transfers, transfer_noise) = (model.transfers(flux), Noise::new(record, &record.transfers));
        // Test particles record where they hit, since a large triangle may be lit only in part.
        for (index, transfer) in transfers.iter_mut().enumerate().filter(|_| model.space == Space::Open) {
            *transfer = transfer_noise.mean(|all| all[index]);
        }
        Self {
            case,
            solution,
            totals: model.totals(flux),
            noise: LoadNoise::new(record),
            transfers,
            transfer_noise,
            peaks: (0..model.conditions.len()).map(peak).collect(),
            faces,
        }
    }

    /// The moment on some boundaries about the case's centre, and its error.
    pub fn moment(&self, boundaries: impl Iterator<Item = usize> + Clone) -> [Vector; 2] {
        let centre = &self.case.model.moment_centre;
        let sum = |all: &[Transfer]| boundaries.clone().map(|index| all[index].moment_about(centre)).sum::<Vector>();
        let moment = sum(&self.transfers);
        let error = |axis: usize| self.transfer_noise.error(Signal::Flux, |all| sum(all)[axis]);
        [moment, Vector::from_fn(|axis, _| error(axis).unwrap_or(moment[axis].abs()))]
    }

    pub fn of_boundary(&self, index: usize, balance: &MassBalance, mesh_error: Option<MeshError>) -> BoundaryTotals {
        let (Self { case, totals: all, noise, .. }, totals) = (self, &self.totals[index]);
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
        let [mass_flow, mass_flow_err] =
            [balance.flow(all, index), mass_err].map(|mass| finite(mass * units.area() * units.mass_flux()));
        let [moment, moment_err] = self.moment([index].into_iter()).map(|moment| force(moment * units.length));
        let peak = self.peaks[index];
        let numbers = number_flows(self, self.solution, index);
        let [throughput, throughput_err] = match case.model.mixture().filter(|_| condition.exchanges_mass()) {
            None => [mass_flow, mass_flow_err],
            Some(mixture) => {
                let sizes: Vec<f64> = numbers.iter().map(|flow| flow.abs()).collect();
                let per_mass = sizes.iter().sum::<f64>() / mixture.mass_of(&sizes);
                [numbers.iter().sum::<f64>() * units.area() * units.mass_flux(), mass_flow_err * per_mass]
            }
        }
        .map(|flow| finite(flow * units.speed.powi(2)));
        BoundaryTotals {
            kind: condition.name(),
            index,
            area: area * case.model.copies(index).unwrap_or(1.0) * units.area(),
            force: force(totals.force),
            force_err: force(force_err),
            heat: heat(totals.heat),
            heat_err: heat(noise.error(Signal::Flux, |all| all[index].heat)),
            mass_flow,
            mass_flow_err,
            throughput,
            throughput_err,
            moment,
            moment_err,
            peak_heat_flux: peak.map(|peak| finite(peak.value * units.heat_flux())),
            peak_heat_flux_err: peak.map(|peak| finite(peak.error * units.heat_flux())),
            peak_heat_flux_at: peak.map(|peak| (mesh.faces[peak.face].centre * units.length).into()),
            peak_heat_flux_faces: peak.map(|peak| peak.faces),
            mesh_error,
        }
    }

    /// The pressure on a face of a wall, less three standard errors.
    pub fn least_pressure(&self, wall: usize, face: usize) -> f64 {
        let pressure = |flux: &Flux| flux.momentum.dot(&self.case.model.mesh.faces[face].normal);
        let error = self.faces.error(FaceLoad::Pressure, &self.faces.series(wall, face, pressure));
        error.map_or(0.0, |error| pressure(&self.solution.boundary_fluxes[face]) - 3.0 * error)
    }

    /// The area of a boundary, on a sector of the whole surface of revolution.
    pub fn area(&self, boundary: usize) -> f64 {
        self.integral(boundary, |_| 1.0)
    }

    /// The integral over a boundary of a `value` on each face.
    pub fn integral(&self, boundary: usize, value: impl Fn(usize) -> f64) -> f64 {
        let (model, mesh) = (&self.case.model, &self.case.model.mesh);
        let sum: f64 = mesh.boundaries[boundary].faces.clone().map(|face| mesh.faces[face].area * value(face)).sum();
        sum * model.copies(boundary).unwrap_or(1.0)
    }

    /// The mean static pressure on an opening: the flux of normal momentum, less what the flow carries.
    pub fn static_pressure(&self, index: usize) -> Estimate {
        let on_face = |face: usize| {
            let Face { owner, normal, .. } = self.case.model.mesh.faces[face];
            let (flux, cell) = (self.solution.boundary_fluxes.get(face), self.solution.cells.get(owner as usize));
            flux.zip(cell).map_or(0.0, |(flux, cell)| (flux.momentum - cell.state.velocity * flux.mass).dot(&normal))
        };
        let (force, totals) = (self.integral(index, on_face), self.totals[index]);
        // The run records the force as a vector. Where that cancels, the mean pressure's noise stands in.
        let relative = match (totals.force - totals.shear).try_normalize(0.5 * force.abs()) {
            Some(along) => {
                let normal_force = |all: &[Totals]| (all[index].force - all[index].shear).dot(&along);
                self.noise.error(Signal::State, normal_force) / normal_force(&self.totals)
            }
            None => self.mean_pressure().error / self.mean_pressure().value,
        };
        let value = force / self.area(index);
        Estimate { value, error: value.abs() * relative }
    }

    /// The mean of ρRT_t over the volume.
    pub fn mean_pressure(&self) -> Estimate {
        let (record, cells) = (&self.solution.sampling.record, &self.solution.cells);
        let mean = self.case.model.mean_pressure(|cell| cells.get(cell).copied().unwrap_or_default().state);
        let error = Noise::new(record, &record.pressure).error(Signal::State, |means| means[0]);
        // With test particles it is the free stream's, which is given.
        Estimate { value: mean, error: if self.case.model.space == Space::Open { 0.0 } else { error.unwrap_or(mean) } }
    }
}
