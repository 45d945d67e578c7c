//! The relative error of a run's main result, which ends the sampling or draws a warning.

use crate::{
    faces::{FaceLoad, FaceNoise, add_series, heat},
    loads::LoadNoise,
    noise::Noise,
    timescales::Signal,
};
use rarefy_mesh::Vector;
use rarefy_model::{BoundaryQuantity, Flux, Linear, Model, RunRecord, Target, Totals, Transfer, Values};

/// Shear or heat is a result if it is at least this fraction of the other, in the solvers' units.
pub const SIGNIFICANT_SHARE: f64 = 0.1;
/// A weaker drive is a rounding error.
const LEAST_DRIVE: f64 = 1e-10;
/// A flow is told from none if it is this many standard errors.
const DETECTED: f64 = 5.0;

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
    /// flow that pressures or a body force drive, or else of the walls' shear and heat.
    pub fn of_target(&self) -> f64 {
        if let Some(target) = self.named_target() {
            return relative(self.estimate(target));
        }
        let conditions = || self.model.conditions.iter();
        let has_ports =
            conditions().any(|each| each.is_port()) && conditions().all(|each| each.prescribed_flux().is_none());
        let flows = self.mass_flows().filter(|_| has_ports).chain(self.forced_flow()).map(relative);
        if let Some(error) = flows.filter(|error| DETECTED * error < 1.0).reduce(f64::min) {
            return error;
        }
        let kinds = [self.shear(), self.heat()];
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
        let drive = self.model.drive();
        let flows = self.mass_flows().map(|flow| ("the mass flow", flow));
        let forced = self.forced_flow().map(|flow| ("the flow along the body force", flow));
        // A body force may be held by pressure alone, and a source's own flow is given.
        let is_sheared = self.model.sources().any(|source| source.velocity.norm() > 0.0) && drive.speed > LEAST_DRIVE;
        let forced = forced.filter(|_| drive.density == 0.0);
        let shear = is_sheared.then(|| ("the shear on the walls", self.shear()));
        let heat = (drive.temperature > LEAST_DRIVE).then(|| ("the walls' heat", self.heat()));
        let errors = flows.chain(forced).chain(shear).chain(heat).map(|(name, estimate)| (name, relative(estimate)));
        errors.filter(|(_, error)| !error.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Those that the flow decides, if the open boundaries differ.
    fn mass_flows(&self) -> impl Iterator<Item = Estimate> {
        let (conditions, is_driven) = (&self.model.conditions, self.model.has_unequal_openings());
        let is_free = move |&k: &usize| is_driven && conditions[k].sticking() > 0.0;
        (0..conditions.len()).filter(is_free).map(|k| self.estimate(Target::Boundary(k, BoundaryQuantity::MassFlow)))
    }

    /// The momentum along a body force, in the watched cells.
    fn forced_flow(&self) -> Option<Estimate> {
        let (along, cells) = (self.model.acceleration.try_normalize(0.0)?, &self.model.mesh.cells);
        let of_cell = |(values, &cell): (&Values, &usize)| values.fixed_rows::<3>(1).dot(&along) * cells[cell].volume;
        let momentum = |all: &[Values]| all.iter().zip(&self.record.watched).map(of_cell).sum();
        Some(Noise::new(self.record, &self.record.cells).size_and_error(Signal::State, momentum))
    }

    /// The walls' heat or, where that cancels along a wall, what its warm faces give to its cold ones.
    fn heat(&self) -> Estimate {
        let (net, walls) = (self.largest(|wall| wall.heat), self.model.walls());
        let mut varying = walls.filter(|&wall| self.model.conditions[wall].profile().is_some()).peekable();
        let Some(faces) = varying.peek().map(|_| FaceNoise::new(self.model, self.record)) else { return net };
        let carried = varying.map(|wall| carried_heat(&faces, wall)).fold([0.0; 2], greater);
        if carried[0] > net[0] { carried } else { net }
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

/// Half the heat of the faces that are colder than the wall's mean, less that of the warmer ones.
fn carried_heat(noise: &FaceNoise, wall: usize) -> Estimate {
    let (model, mean) = (noise.model, noise.model.conditions[wall].parts().temperature);
    let (mut size, mut series) = (0.0, Vec::new());
    for face in model.mesh.boundaries[wall].faces.clone() {
        let sign =
            ((mean - model.condition_at(wall, face).temperature) / (LEAST_DRIVE * mean)).trunc().clamp(-1.0, 1.0);
        let weight = 0.5 * sign * model.mesh.faces[face].area * model.copies(wall).unwrap_or(1.0);
        size += weight * heat(&model.in_boundary_frame(wall, face, noise.mean(wall, face)));
        add_series(&mut series, &noise.series(wall, face, heat), weight);
    }
    [size.abs(), noise.error(FaceLoad::Heat, &series).unwrap_or(size.abs())]
}

fn relative([value, error]: Estimate) -> f64 {
    error / value
}

fn greater(a: Estimate, b: Estimate) -> Estimate {
    [a[0].max(b[0]), a[1].max(b[1])]
}
