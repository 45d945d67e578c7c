//! An estimate of the mesh's error in each wall's loads, from the converged flow alone. The rules are Rarefy's own, and
//! docs/warnings.md states them.

mod faces;
mod facets;
mod layer;
mod profile;
mod remedy;
mod shock_layer;

pub(super) use profile::cells_along;

use crate::{finite::finite, totals::Loads};
use faces::{Causes, FaceLoad, Faces, Singularity};
use rarefy_model::Solution;
use rarefy_statistics::{Peak, SIGNIFICANT_SHARE};
use serde::Serialize;
use std::fmt;

/// An error above this share of the largest load of its kind on any wall draws the warning.
const LARGEST_ERROR: f64 = 0.05;
/// The faces with this share of the peak heat flux make up the peak.
const NEAR_PEAK: f64 = 0.8;
const LOADS: [&str; 3] = ["force", "heat", "peak heat flux"];
const SINGULAR_PEAK: &str =
    "the peak heat flux cannot be trusted: it lies on an edge between unlike walls, and grows with each refinement";
// The loads of a face.
const SHEAR: usize = 0;
const HEAT: usize = 1;
const PRESSURE: usize = 2;

/// The likely size of the mesh's error in a wall's loads, as a share of each. A load that is small beside the others of
/// the case has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeshError {
    /// Of the force in a moving free stream, and otherwise of the shear.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_heat_flux: Option<f64>,
    /// The peak heat flux lies on an edge between unlike walls. It grows there with each refinement, until the faces are
    /// well below the mean free path, so its error has no estimate.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub peak_is_singular: bool,
}

impl fmt::Display for MeshError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let errors = LOADS.into_iter().zip([self.force, self.heat, self.peak_heat_flux]);
        let parts: Vec<String> =
            errors.filter_map(|(load, error)| Some(format!("{:.1}% of the {load}", 100.0 * error?))).collect();
        let sizes = (!parts.is_empty()).then(|| format!("about {}", parts.join(", ")));
        let doubt = self.peak_is_singular.then(|| SINGULAR_PEAK.to_owned());
        formatter.write_str(&Vec::from_iter(sizes.into_iter().chain(doubt)).join("; "))
    }
}

/// A load of a wall with its error.
#[derive(Clone, Copy, Default)]
struct Estimate {
    value: f64,
    error: Causes,
    /// The edge that a peak lies on.
    singularity: Option<Singularity>,
}

#[derive(Default)]
pub(crate) struct MeshVerdict {
    /// For each wall: its index, and its force, its heat and its peak heat flux, each over the largest of all walls.
    walls: Vec<(usize, [Option<Estimate>; 3])>,
    /// For each cell, the largest error that it gives to the load of a face, over the largest such load.
    pub sources: Vec<f64>,
}

/// A wall with the area and the loads of each face.
struct Wall {
    faces: Vec<(f64, [FaceLoad; 3])>,
    first_face: usize,
    hottest: Peak,
    /// The faces over which that peak falls away.
    slopes: Vec<usize>,
    /// The highest pressure at that peak or beside it, less its noise.
    least_pressure: f64,
}

impl MeshVerdict {
    pub fn new(loads: &Loads, solution: &Solution) -> Self {
        let model = &loads.case.model;
        let (mesh, mut sources) = (&model.mesh, vec![0.0_f64; solution.cells.len()]);
        let is_whole =
            (sources.len(), solution.boundary_fluxes.len()) == (mesh.cells.len(), mesh.boundary_face_count());
        if !is_whole || model.drive().amplitude() == 0.0 {
            return Self { walls: Vec::new(), sources };
        }
        let faces = Faces::new(model, solution);
        // A pump's loads are those of the gas that it removes, and no layer forms on it.
        let solid_walls = || model.walls().filter(|&wall| model.conditions[wall].sticking() == 0.0);
        let judged_walls = || solid_walls().filter_map(|wall| Some((wall, loads.peaks[wall]?)));
        let walls: Vec<Wall> = judged_walls().map(|(wall, hottest)| Wall::new(loads, &faces, wall, hottest)).collect();
        let largest = |value: &dyn Fn(&Wall) -> f64| walls.iter().map(value).fold(0.0, f64::max);
        let [shear, heat] = [SHEAR, HEAT].map(|kind| largest(&|wall| wall.total(kind).value));
        let has_stream = model.drag_direction().is_some();
        let counts = [has_stream || shear >= SIGNIFICANT_SHARE * heat, heat >= SIGNIFICANT_SHARE * shear];
        for kind in [SHEAR, HEAT].into_iter().filter(|&kind| counts[kind]) {
            let peak = largest(&|wall| wall.peak(kind));
            for &(cell, error) in walls.iter().flat_map(|wall| wall.loads(kind)).flat_map(|(_, load)| &load.sources) {
                sources[cell] = sources[cell].max(error / peak);
            }
        }
        let estimates: Vec<_> =
            walls.iter().map(|wall| [wall.force(), wall.total(HEAT), wall.peak_heat_flux(&faces)]).collect();
        let scales = [0, 1, 2].map(|load| estimates.iter().map(|wall| wall[load].value).fold(0.0, f64::max));
        let judged = |wall: &[Estimate; 3]| {
            [(0, SHEAR), (1, HEAT), (2, HEAT)].map(|(load, kind)| {
                let scaled = Estimate {
                    value: wall[load].value / scales[load],
                    error: wall[load].error * scales[load].recip(),
                    ..wall[load]
                };
                (counts[kind] && scaled.value >= SIGNIFICANT_SHARE).then_some(scaled)
            })
        };
        Self { walls: judged_walls().map(|(wall, _)| wall).zip(estimates.iter().map(judged)).collect(), sources }
    }

    /// Whether any load was judged.
    pub fn has_loads(&self) -> bool {
        self.walls.iter().any(|(_, loads)| loads.iter().any(Option::is_some))
    }

    /// The errors of a boundary, if it is a wall with a load.
    pub fn of(&self, boundary: usize) -> Option<MeshError> {
        let (_, loads) = self.walls.iter().find(|(index, _)| *index == boundary)?;
        let relative = |load: Estimate| (!load.is_singular()).then(|| finite(load.relative_error()));
        let [force, heat, peak_heat_flux] = loads.map(|load| load.and_then(relative));
        let peak_is_singular = loads.iter().flatten().any(Estimate::is_singular);
        Some(MeshError { force, heat, peak_heat_flux, peak_is_singular })
            .filter(|errors| *errors != MeshError::default())
    }
}

impl Estimate {
    fn relative_error(&self) -> f64 {
        self.error.sum() / self.value
    }

    fn is_singular(&self) -> bool {
        self.singularity == Some(Singularity::Jump { is_resolved: false })
    }
}

impl Wall {
    fn new(loads: &Loads, faces: &Faces, wall: usize, hottest: Peak) -> Self {
        let mesh = &loads.case.model.mesh;
        let (own, mut slopes) = (mesh.boundaries[wall].faces.clone(), faces.slopes_from(hottest.face));
        slopes.retain(|face| own.contains(face));
        let pressures = slopes.iter().chain([&hottest.face]).map(|&face| loads.least_pressure(wall, face));
        Self {
            first_face: own.start,
            faces: own.map(|face| (mesh.faces[face].area, faces.loads(wall, face))).collect(),
            hottest,
            least_pressure: pressures.fold(0.0, f64::max),
            slopes,
        }
    }

    fn loads(&self, kind: usize) -> impl Iterator<Item = (f64, &FaceLoad)> {
        self.faces.iter().map(move |(area, loads)| (*area, &loads[kind]))
    }

    fn peak(&self, kind: usize) -> f64 {
        self.loads(kind).map(|(_, load)| load.value).fold(0.0, f64::max)
    }

    fn total(&self, kind: usize) -> Estimate {
        integral(self.loads(kind))
    }

    /// Viscosity adds to the pressure drag too. So that takes the shear's relative error for up to half of the shear,
    /// which is its size in Stokes flow past a sphere.
    fn force(&self) -> Estimate {
        let (shear, pressure) = (self.total(SHEAR), self.total(PRESSURE));
        let viscous =
            Causes { shock: 0.0, flatness: 0.0, ..shear.error } * (pressure.value.abs() / shear.value).min(0.5);
        let error = shear.error + viscous + pressure.error * pressure.value.signum();
        Estimate { value: shear.value + pressure.value.abs(), error, singularity: None }
    }

    /// Its relative error is that of the faces near it, and what a face's width takes off a peak: a sixth of the drop
    /// to the next face, if the peak is a parabola. Faces that were pooled are too noisy to tell that.
    fn peak_heat_flux(&self, faces: &Faces) -> Estimate {
        let Peak { face, faces: pooled, .. } = self.hottest;
        let peak = self.hottest.value.abs();
        let near = integral(self.loads(HEAT).filter(|(_, load)| load.value >= NEAR_PEAK * peak));
        let drops = self.slopes.iter().map(|face| peak - self.faces[face - self.first_face].1[HEAT].value);
        let mut error = near.error * (peak / near.value);
        if pooled == 1 && !self.slopes.is_empty() {
            error.equations += (drops.sum::<f64>() / (6 * self.slopes.len()) as f64).max(0.0);
        }
        // The pressure shows the sum of all errors, so it counts only as far as it shows more than is known.
        let shown = faces.shock(face).map_or(0.0, |shock| peak * shock.stagnation_error(self.least_pressure));
        error.equations += (shown - error.sum()).max(0.0);
        let singularity = faces.singularity(face, peak);
        if singularity == Some(Singularity::Ridge) {
            error.edge += peak * faces.missed_at_a_ridge(face);
        }
        Estimate { value: peak, error, singularity }
    }
}

fn integral<'a>(loads: impl Iterator<Item = (f64, &'a FaceLoad)>) -> Estimate {
    loads.fold(Estimate::default(), |sum, (area, load)| Estimate {
        value: sum.value + load.value * area,
        error: sum.error + load.error * area,
        ..sum
    })
}
