//! A wedge that stands for a whole axisymmetric domain.

use crate::{Mesh, MeshError, Vector};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// In a thinner wedge a particle is reflected thousands of times as it passes the axis. A wider one is not round.
const DEGREES: RangeInclusive<f64> = 0.1..=45.0;

/// A wedge about the x axis, symmetric about the plane z = 0 on the side of +y.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sector {
    degrees: f64,
}

impl Sector {
    /// The boundary of the wedge's two planes.
    pub const SIDES: &str = "sides";

    /// The angle where a case gives none. The flat faces then lie 0.03% inside the body.
    #[doc(hidden)]
    pub const USUAL_DEGREES: f64 = 5.0;

    pub(crate) fn new(degrees: f64) -> Result<Self, MeshError> {
        if DEGREES.contains(&degrees) {
            return Ok(Self { degrees });
        }
        let (least, most) = DEGREES.into_inner();
        let reason = format!("{degrees} is out of range; use an angle from {least} to {most}, such as 5");
        Err(MeshError::Setting { key: "sector_degrees", reason })
    }

    /// The angle between the sides, in radians.
    pub fn angle(&self) -> f64 {
        self.degrees.to_radians()
    }

    /// How many such wedges make up the whole domain. Exact for volumes and frontal areas.
    pub fn copies(&self) -> f64 {
        360.0 / self.degrees
    }
}

impl Mesh {
    /// Where to evaluate `point` of the whole domain. On a sector it is turned onto the mid-plane, with its radius
    /// scaled to match the flat faces. On any other mesh it is unchanged.
    pub fn folded(&self, point: &Vector) -> Vector {
        let Some(sector) = self.sector else { return *point };
        let to_chord = equal_area_stretch(sector.angle()) * (0.5 * sector.angle()).cos();
        Vector::new(point.x, to_chord * point.yz().norm(), 0.0)
    }

    /// A vector found at `folded(point)`, turned back to `point`. On a sector's axis only its axial part is left.
    pub fn unfolded(&self, vector: &Vector, point: &Vector) -> Vector {
        if self.sector.is_none() {
            return *vector;
        }
        let outwards = Vector::new(0.0, point.y, point.z).try_normalize(0.0).unwrap_or_default();
        vector.x * Vector::x() + vector.y * outwards + vector.z * Vector::x().cross(&outwards)
    }
}

/// The factor s on the radius that gives a triangle the area of the circle's sector: ½(sr)² sin θ = ½r²θ.
pub(crate) fn equal_area_stretch(angle: f64) -> f64 {
    (angle / angle.sin()).sqrt()
}
