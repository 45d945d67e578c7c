//! The momentum, angular momentum and energy that the gas gives to each boundary.

use crate::{model::Model, state::Flux};
use rarefy_mesh::Vector;
use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul};

/// What the gas gives to a boundary in unit time, in the mesh's frame. On a sector it is that of the whole surface of
/// revolution, so the force and the moment lie along the axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    pub force: Vector,
    /// The moment about the origin.
    pub moment: Vector,
    /// The heat plus the work on a sliding wall.
    pub energy: f64,
}

impl Transfer {
    pub fn moment_about(&self, centre: &Vector) -> Vector {
        self.moment - centre.cross(&self.force)
    }
}

impl Add for Transfer {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { force: self.force + other.force, moment: self.moment + other.moment, energy: self.energy + other.energy }
    }
}

impl Mul<f64> for Transfer {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { force: self.force * factor, moment: self.moment * factor, energy: self.energy * factor }
    }
}

#[doc(hidden)]
impl Model {
    /// The transfer to each boundary, from the flux through each boundary face. A face's force acts at its centroid.
    pub fn transfers(&self, flux: impl Fn(usize) -> Flux) -> Vec<Transfer> {
        let of_face = |face: usize| {
            let (Flux { momentum, energy_tra, energy_rot, .. }, geometry) = (flux(face), &self.mesh.faces[face]);
            Transfer { force: momentum, moment: geometry.centre.cross(&momentum), energy: energy_tra + energy_rot }
                * geometry.area
        };
        let of_boundary = |boundary: usize| {
            let sum = self.mesh.boundaries[boundary].faces.clone().map(of_face).fold(Transfer::default(), Add::add);
            let axial = Transfer { force: sum.force.x * Vector::x(), moment: sum.moment.x * Vector::x(), ..sum };
            self.copies(boundary).map_or(sum, |copies| axial * copies)
        };
        (0..self.mesh.boundaries.len()).map(of_boundary).collect()
    }
}
