//! The relative error of a run's main result, which ends the sampling or draws a warning.

use crate::{
    faces::{FaceLoad, FaceNoise, add_series},
    loads::LoadNoise,
    noise::Noise,
    timescales::Signal,
};
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryQuantity, Flux, Linear, Model, RunRecord, Target, Totals, Transfer};

/// Shear or heat is a result if it is at least this fraction of the other, in the solvers' units.
pub const SIGNIFICANT_SHARE: f64 = 0.1;
/// A weaker drive is a rounding error.
const LEAST_DRIVE: f64 = 1e-10;

/// The magnitude of a result and its standard error.
type Estimate = [f64; 2];

pub(crate) struct Accuracy<'a> {
    model: &'a Model,
    record: &'a RunRecord,
    totals: Noise<'a, Totals>,
}

impl<'a> Accuracy<'a> {
    pub fn new(model: &'a Model, record: &'a RunRecord) -> Self {
        Self { model, record, totals: LoadNoise::new(record).0 }
    }

    /// The error that is compared with `target_error`: that of the case's target, or else of the drag, or else of the
    /// walls' shear and heat.
    pub fn of_target(&self) -> f64 {
        if let Some(target) = self.named_target() {
            return relative(self.estimate(target));
        }
        let kinds = [self.shear(), self.largest(|wall| wall.heat)];
        let significant = SIGNIFICANT_SHARE * f64::max(kinds[0][0], kinds[1][0]);
        kinds.into_iter().filter(|&[value, _]| value >= significant).map(relative).fold(f64::NAN, f64::max)
    }

    /// The name and the relative error of the main result. Without a target or a drag that is the best known of those
    /// that the boundaries drive, since the others may be zero by symmetry. `None` if nothing drives the gas.
    pub fn of_main_result(&self) -> Option<(&'static str, f64)> {
        if let Some(target) = self.named_target() {
            let name = if self.model.time.target.is_some() { "`time.target`" } else { "the drag" };
            return Some((name, relative(self.estimate(target))));
        }
        let (model, drive) = (self.model, self.model.drive());
        let open = || (0..model.conditions.len()).filter(|&boundary| model.conditions[boundary].exchanges_mass());
        let first = open().next().map(|boundary| model.conditions[boundary].inflow());
        let is_through_flow = open().any(|boundary| Some(model.conditions[boundary].inflow()) != first);
        let flows = open()
            .filter(|_| is_through_flow)
            .map(|boundary| ("the mass flow", self.estimate(Target::Boundary(boundary, BoundaryQuantity::MassFlow))));
        let shear = (drive.speed > LEAST_DRIVE).then(|| ("the shear on the walls", self.shear()));
        let heat = (drive.temperature > LEAST_DRIVE).then(|| ("the walls' heat", self.largest(|wall| wall.heat)));
        let errors = flows.chain(shear).chain(heat).map(|(name, estimate)| (name, relative(estimate)));
        errors.filter(|(_, error)| !error.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn named_target(&self) -> Option<Target> {
        self.model.time.target.or(self.model.drag_direction().map(|_| Target::Drag))
    }

    fn estimate(&self, target: Target) -> Estimate {
        let (model, record, totals) = (self.model, self.record, &self.totals);
        let wind_force = |axis: usize| {
            let along = model.wind_axes().unwrap_or_default()[axis];
            totals.size_and_error(Signal::Flux, |all| model.sum_over_walls(all).force.dot(&along))
        };
        match target {
            Target::Drag => wind_force(0),
            Target::Lift => wind_force(1),
            Target::MeanPressure => Noise::new(record, &record.pressure).size_and_error(Signal::State, |mean| mean[0]),
            Target::Boundary(index, quantity) => match quantity {
                BoundaryQuantity::MassFlow => totals.size_and_error(Signal::Flux, |all| all[index].mass),
                BoundaryQuantity::Heat => totals.size_and_error(Signal::Flux, |all| all[index].heat),
                BoundaryQuantity::Force(axis) => of_vector(totals, axis, |all| all[index].force),
                BoundaryQuantity::Moment(axis) => {
                    let moment = |all: &[Transfer]| all[index].moment_about(&model.moment_centre);
                    of_vector(&Noise::new(record, &record.transfers), axis, moment)
                }
                BoundaryQuantity::PeakHeatFlux => {
                    let faces = FaceNoise::new(model, record);
                    let peak = faces.peak_of(index, |face| faces.mean(index, face));
                    [peak.value.abs(), peak.error]
                }
            },
        }
    }

    /// The walls' shear force or, where that cancels around a wall, its torque over the wall's radius.
    fn shear(&self) -> Estimate {
        let net = (0..3).map(|axis| self.largest(|wall| wall.shear[axis])).fold([0.0; 2], greater);
        let faces = FaceNoise::new(self.model, self.record);
        let torque = self.model.walls().map(|wall| shear_torque(&faces, wall)).fold([0.0; 2], greater);
        if torque[0] > net[0] { torque } else { net }
    }

    /// The largest magnitude and the largest error over the walls, so that one that is zero by symmetry does no harm.
    fn largest(&self, part: impl Fn(&Totals) -> f64) -> Estimate {
        let of_wall = |wall: usize| self.totals.size_and_error(Signal::Flux, |totals| part(&totals[wall]));
        self.model.walls().map(of_wall).fold([0.0; 2], greater)
    }
}

/// One component of a vector, or else its length.
fn of_vector<T: Linear>(noise: &Noise<T>, axis: Option<usize>, vector: impl Fn(&[T]) -> Vector) -> Estimate {
    let of_mean = || noise.mean(&vector).try_normalize(0.0).unwrap_or_default();
    let along = axis.map_or_else(of_mean, |axis| Vector::ith(axis, 1.0));
    noise.size_and_error(Signal::Flux, |all| vector(all).dot(&along))
}

/// The moment of the shear about the wall's centroid, or about a sector's axis, over the faces' mean distance from it.
fn shear_torque(noise: &FaceNoise, wall: usize) -> Estimate {
    let (mesh, copies) = (&noise.model.mesh, noise.model.copies(wall));
    let faces = || mesh.boundaries[wall].faces.clone().map(|face| (face, &mesh.faces[face]));
    let area: f64 = faces().map(|(_, face)| face.area).sum();
    let centroid = faces().map(|(_, face)| face.centre * face.area).sum::<Vector>() / area;
    let arm = |centre: Vector| if copies.is_some() { centre - centre.x * Vector::x() } else { centre - centroid };
    let radius = faces().map(|(_, face)| arm(face.centre).norm() * face.area).sum::<f64>() / area;
    let torque = |face: usize, flux: &Flux| {
        let geometry = &mesh.faces[face];
        let shear = flux.momentum - geometry.normal * flux.momentum.dot(&geometry.normal);
        arm(geometry.centre).cross(&shear) * (geometry.area * copies.unwrap_or(1.0) / radius)
    };
    let mean: Vector = faces().map(|(face, _)| torque(face, &noise.mean(wall, face))).sum();
    let along = if copies.is_some() { Vector::x() } else { mean.normalize() };
    let (size, mut series) = (mean.dot(&along).abs(), Vec::new());
    if !size.is_normal() {
        return [0.0; 2];
    }
    for (face, _) in faces() {
        add_series(&mut series, &noise.series(wall, face, |flux| torque(face, flux).dot(&along)), 1.0);
    }
    [size, noise.error(FaceLoad::Shear, &series).unwrap_or(size)]
}

fn relative([value, error]: Estimate) -> f64 {
    error / value
}

fn greater(a: Estimate, b: Estimate) -> Estimate {
    [a[0].max(b[0]), a[1].max(b[1])]
}
