//! The totals that the gas gives to each boundary.

use crate::{
    model::Model,
    state::{Flux, State},
};
use rarefy_mesh::{Sector, Vector};
use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul};

/// What the gas gives to a boundary in unit time. On a sector it is that of the whole surface of revolution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub mass: f64,
    pub force: Vector,
    /// The tangential part of the force.
    pub shear: Vector,
    /// The energy flow. At a wall it is taken in the wall's frame.
    pub heat: f64,
}

impl Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            mass: self.mass + other.mass,
            force: self.force + other.force,
            shear: self.shear + other.shear,
            heat: self.heat + other.heat,
        }
    }
}

impl Mul<f64> for Totals {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            mass: self.mass * factor,
            force: self.force * factor,
            shear: self.shear * factor,
            heat: self.heat * factor,
        }
    }
}

#[doc(hidden)]
impl Model {
    /// The flux through a face of a boundary, with a wall's energy in the wall's frame.
    pub fn in_boundary_frame(&self, boundary: usize, face: usize, flux: Flux) -> Flux {
        self.in_frame_in(self.time.total_steps(), boundary, face, flux)
    }

    fn in_frame_in(&self, step: u64, boundary: usize, face: usize, flux: Flux) -> Flux {
        let (condition, geometry) = (&self.conditions[boundary], &self.mesh.faces[face]);
        if !condition.is_wall() {
            return flux;
        }
        flux.in_frame_of(&condition.at(&geometry.centre, self.time_in(step)).wall_state(&geometry.normal).velocity)
    }

    /// For a boundary of a sector, other than its sides: the number of sectors in the whole surface of revolution.
    pub fn copies(&self, boundary: usize) -> Option<f64> {
        self.mesh.sector.filter(|_| self.mesh.boundaries[boundary].name != Sector::SIDES).map(|sector| sector.copies())
    }

    /// The totals of each boundary, from the flux through each boundary face.
    pub fn totals(&self, flux: impl Fn(usize) -> Flux) -> Vec<Totals> {
        self.totals_in(self.time.total_steps(), flux)
    }

    /// The same in this step, if a wall's velocity varies in time.
    pub fn totals_in(&self, step: u64, flux: impl Fn(usize) -> Flux) -> Vec<Totals> {
        let of_face = |boundary: usize, face: usize| {
            let (flux, geometry) = (self.in_frame_in(step, boundary, face, flux(face)), &self.mesh.faces[face]);
            let shear = flux.momentum - geometry.normal * flux.momentum.dot(&geometry.normal);
            Totals { mass: flux.mass, force: flux.momentum, shear, heat: flux.energy_tra + flux.energy_rot }
                * geometry.area
        };
        let of_boundary = |boundary: usize| {
            let faces = self.mesh.boundaries[boundary].faces.clone();
            let sum = faces.fold(Totals::default(), |sum, face| sum + of_face(boundary, face));
            let axial = Totals { force: sum.force.x * Vector::x(), shear: sum.shear.x * Vector::x(), ..sum };
            self.copies(boundary).map_or(sum, |copies| axial * copies)
        };
        (0..self.mesh.boundaries.len()).map(of_boundary).collect()
    }

    /// The indices of the boundaries that are walls.
    pub fn walls(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.conditions.len()).filter(|&boundary| self.conditions[boundary].is_wall())
    }

    /// Each wall face, after the index of its boundary.
    pub fn wall_faces(&self) -> impl Iterator<Item = (usize, usize)> {
        self.walls().flat_map(|wall| self.mesh.boundaries[wall].faces.clone().map(move |face| (wall, face)))
    }

    pub fn sum_over_walls(&self, totals: &[Totals]) -> Totals {
        self.walls().fold(Totals::default(), |sum, wall| sum + totals[wall])
    }

    /// The direction of the free stream, if that moves.
    pub fn drag_direction(&self) -> Option<Vector> {
        self.freestream?.velocity.try_normalize(0.0)
    }

    /// The directions of drag, lift and side force, which are right-handed. Lift is along z × drag, so a stream along z
    /// has only the first.
    pub fn wind_axes(&self) -> Option<[Vector; 3]> {
        let drag = self.drag_direction()?;
        let lift = Vector::z().cross(&drag).try_normalize(0.0).unwrap_or_default();
        Some([drag, lift, drag.cross(&lift)])
    }

    /// The mean of ρT_t over the volume.
    pub fn mean_pressure(&self, state: impl Fn(usize) -> State) -> f64 {
        (0..self.mesh.cells.len()).map(|cell| self.pressure_integral(cell, &state(cell))).sum::<f64>()
            / self.mesh.volume()
    }

    /// ρT_t V of a cell.
    pub fn pressure_integral(&self, cell: usize, state: &State) -> f64 {
        state.density * state.t_tra * self.mesh.cells[cell].volume
    }
}
