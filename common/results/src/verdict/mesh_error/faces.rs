//! The loads of each wall face, with the mesh's error in them.

use super::{
    LARGEST_ERROR,
    facets::{Facets, Seam},
    layer::{Layer, Load, unresolved},
    profile::{Profiles, Surface},
    shock_layer::Shock,
};
use rarefy_mesh::Vector;
use rarefy_model::{Model, Solution};
use std::{
    f64::consts::{FRAC_2_PI, FRAC_PI_2, TAU},
    ops::{Add, Mul},
};

/// Finite volumes count the flux near an edge as if it were cut off at this share of the face's width.
const UNRESOLVED_SHARE: f64 = 0.1;
/// A smeared shock still conserves momentum, so the pressure behind it has only this share of the other loads' error, as
/// found on cylinders at Mach 10.
const PRESSURE_SHARE: f64 = 1.0 / 3.0;
/// The missed shear over μΔu/r at a right-angled edge: for walls that slide along it, and across it on the sliding wall and
/// on the other. The first is that of Stokes flow, and the last two are half of it, as found on cavities.
const CORNER_SHEAR: Vector = Vector::new(FRAC_2_PI, FRAC_PI_2 / SCRAPING, 1.0 / SCRAPING);
const SCRAPING: f64 = FRAC_PI_2 * FRAC_PI_2 - 1.0;

/// An error, by its cause.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Causes {
    /// Cells of several mean free paths that are left to the particles.
    pub particles: f64,
    /// Cells that are too large for the layer which the synthetic equations solve, or for a peak.
    pub equations: f64,
    /// Cells that smear a shock over much of its distance from the wall.
    pub shock: f64,
    /// Flat faces on a curved wall.
    pub flatness: f64,
    /// The peak at an edge between walls of different speed or temperature.
    pub edge: f64,
}

/// An edge at which the flux grows with each refinement, down to the slip length.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Singularity {
    /// Between walls of different speed or temperature. A face that is far narrower than the slip length has the peak.
    Jump { is_resolved: bool },
    /// A sharp edge that juts into the gas.
    Ridge,
}

/// A load on a unit area, and its error.
#[derive(Clone, Default)]
pub(super) struct FaceLoad {
    pub value: f64,
    pub error: Causes,
    /// The error that arises in each cell.
    pub sources: Vec<(usize, f64)>,
}

pub(super) struct Faces<'a> {
    model: &'a Model,
    solution: &'a Solution,
    profiles: Profiles<'a>,
    facets: Facets<'a>,
}

impl<'a> Faces<'a> {
    pub fn new(model: &'a Model, solution: &'a Solution) -> Self {
        Self { model, solution, profiles: Profiles::new(model, solution), facets: Facets::new(model) }
    }

    /// The shear, the heat flux, and the drag of the pressure above the free stream's.
    pub fn loads(&self, wall: usize, face: usize) -> [FaceLoad; 3] {
        let (model, normal) = (self.model, self.model.mesh.faces[face].normal);
        let flux = model.in_boundary_frame(wall, face, self.solution.boundary_fluxes[face]);
        let shear = flux.momentum - normal * flux.momentum.dot(&normal);
        let tangent = shear.try_normalize(0.0).unwrap_or_else(Vector::zeros);
        let floor = Surface::at(model, face, 0.0).filter(|_| model.gas.knudsen.is_finite());
        let flatness = self.facets.flatness_error(face);
        let (cell, seams) = (model.mesh.faces[face].owner as usize, self.facets.seams(face));
        let shock = floor.and_then(|_| self.shock(face)).map(|shock| (shock.cell, shock.smearing_error()));
        let drag = model.freestream.zip(model.drag_direction()).map_or(0.0, |(stream, along)| {
            (flux.momentum.dot(&normal) - stream.density * stream.t_tra) * normal.dot(&along)
        });
        let heat = (flux.energy_tra + flux.energy_rot).abs();
        [(Some(Load::Shear(tangent)), shear.norm()), (Some(Load::Heat), heat), (None, drag)].map(|(load, value)| {
            let shock = shock.map(|(cell, error)| (cell, if load.is_some() { error } else { PRESSURE_SHARE * error }));
            let mut sources = Vec::from_iter(shock.map(|(cell, error)| (cell, error * value)));
            let mut error =
                Causes { shock: shock.map_or(0.0, |(_, error)| error), flatness, ..Causes::default() } * value;
            if let Some(layer) = floor.zip(load).map(|(floor, load)| Layer { model, floor, load }) {
                for part in layer.errors(self.profiles.above(face)) {
                    error.particles += part.particles * value;
                    error.equations += part.equations * value;
                    sources.push((part.cell, (part.particles + part.equations) * value));
                }
                error.particles = error.particles.max(0.0);
                error.edge = seams.iter().map(|seam| self.missed_at(seam, face, &layer)).sum();
            }
            sources.push((cell, error.flatness + error.edge));
            FaceLoad { value, error, sources }
        })
    }

    pub fn shock(&self, face: usize) -> Option<Shock<'a>> {
        Shock::ahead_of(self.model, self.solution, face)
    }

    /// The faces over which a peak of heat flux falls away. In a thin gas there are none, since the edge of a shadow is
    /// no slope.
    pub fn slopes_from(&self, face: usize) -> Vec<usize> {
        if self.model.gas.knudsen < 1.0 { self.facets.beside(face) } else { Vec::new() }
    }

    /// The edge that makes the `peak` heat flux of a face.
    pub fn singularity(&self, face: usize, peak: f64) -> Option<Singularity> {
        let ridge = || self.facets.is_at_a_ridge(face).then_some(Singularity::Ridge);
        let jump = || Singularity::Jump { is_resolved: self.resolves_its_jumps(face) };
        (self.flux_of_a_jump(face) > LARGEST_ERROR * peak).then(jump).or_else(ridge)
    }

    /// The flux goes as 1/(r + ζ) for the slip length ζ, so the mean over a narrow face is short of the peak by width/2ζ.
    fn resolves_its_jumps(&self, face: usize) -> bool {
        let (area, seams) = (self.model.mesh.faces[face].area, self.facets.seams(face));
        let mut jumps = seams.iter().filter(|seam| self.energy_of_a_jump(face, seam) > 0.0);
        self.slip_length(face).is_none_or(|slip| jumps.all(|seam| area / seam.span.norm() < 2.0 * LARGEST_ERROR * slip))
    }

    /// That of the temperature.
    fn slip_length(&self, face: usize) -> Option<f64> {
        let state = &self.solution.cells[self.model.mesh.faces[face].owner as usize].state;
        let floor = Surface::at(self.model, face, 0.0).filter(|_| state.is_physical())?;
        Some(floor.slip() * Load::Heat.reach() * self.model.gas.mean_free_path(state))
    }

    /// At a distance r from a right-angled ridge, the heat flux goes as r^(−1/3), down to the slip length. This is the share
    /// by which the face's flux falls short of that peak.
    pub fn missed_at_a_ridge(&self, face: usize) -> f64 {
        let size = self.model.cell_size(self.model.mesh.faces[face].owner as usize);
        self.slip_length(face).map_or(0.0, |slip| (1.0 + UNRESOLVED_SHARE * unresolved(size / slip)).cbrt() - 1.0)
    }

    /// The heat flux that the molecules from another wall bring to the very edge of a face, which p/√(2πT) of them reach.
    fn flux_of_a_jump(&self, face: usize) -> f64 {
        let state = &self.solution.cells[self.model.mesh.faces[face].owner as usize].state;
        let energy = self.facets.seams(face).iter().map(|seam| self.energy_of_a_jump(face, seam)).fold(0.0, f64::max);
        state.density * (state.t_tra / TAU).sqrt() * energy
    }

    /// (2 + d_r/2) ΔT + Δu²/2 between a face and the wall beyond a seam.
    fn energy_of_a_jump(&self, face: usize, seam: &Seam) -> f64 {
        let [Some(own), Some(other)] =
            [face, seam.other_face].map(|face| Some(Surface::at(self.model, face, 0.0)?.wall))
        else {
            return 0.0;
        };
        let thermal = (2.0 + 0.5 * self.model.gas.rotational_dof) * (other.temperature - own.temperature).abs();
        thermal + 0.5 * (other.velocity - own.velocity).norm_squared()
    }

    /// At a distance r from a right-angled edge, the shear is a multiple of μΔu/r and the heat flux 2κΔT/πr, down to the slip
    /// length. The part of that logarithmic integral which the face misses is spread over its area.
    fn missed_at(&self, seam: &Seam, face: usize, layer: &Layer) -> f64 {
        let (model, geometry) = (self.model, &self.model.mesh.faces[face]);
        let (state, own) = (&self.solution.cells[geometry.owner as usize].state, &layer.floor);
        let Some(other) = Surface::at(model, seam.other_face, 0.0).filter(|_| state.is_physical()) else { return 0.0 };
        let jump = match layer.load {
            Load::Shear(_) => {
                let (slide, along) = (other.wall.velocity - own.wall.velocity, seam.span.normalize());
                let parts =
                    Vector::from([along, along.cross(&geometry.normal), geometry.normal].map(|axis| slide.dot(&axis)));
                parts.component_mul(&CORNER_SHEAR).norm()
            }
            // κ/μ by Eucken's relation.
            Load::Heat => {
                FRAC_2_PI
                    * (3.75 + 0.5 * model.gas.rotational_dof)
                    * (other.wall.temperature - own.wall.temperature).abs()
            }
        };
        let slip = own.slip().max(other.slip()) * layer.load.reach() * model.gas.mean_free_path(state);
        let width = geometry.area / seam.span.norm();
        model.gas.viscosity(state.t_tra) * jump * (UNRESOLVED_SHARE * unresolved(width / slip)).ln_1p() / width
    }
}

impl Causes {
    pub fn sum(&self) -> f64 {
        self.particles + self.equations + self.shock + self.flatness + self.edge
    }
}

impl Add for Causes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            particles: self.particles + other.particles,
            equations: self.equations + other.equations,
            shock: self.shock + other.shock,
            flatness: self.flatness + other.flatness,
            edge: self.edge + other.edge,
        }
    }
}

impl Mul<f64> for Causes {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            particles: self.particles * factor,
            equations: self.equations * factor,
            shock: self.shock * factor,
            flatness: self.flatness * factor,
            edge: self.edge * factor,
        }
    }
}
