//! The faces of rotated periodic pairs, at which a particle's path turns.

use crate::{
    particles::layout::BaseRecord,
    simd::precision::{to_double, to_single},
};
use nalgebra::Rotation3;
use rarefy_mesh::{Mesh, Vector};

/// The way through one face. It is in double precision, since a rounded rotation would heat or cool the gas.
pub struct RotatedFace {
    pub next: u32,
    turn: Rotation3<f64>,
    /// Adding this makes a turned position relative to the next cell's centre.
    shift: Vector,
}

impl RotatedFace {
    fn new(mesh: &Mesh, face: usize) -> Option<Self> {
        let (turn, partner) = (mesh.turn(face)?, mesh.rotated_partner(face)?);
        let to_face = |face: usize| mesh.faces[face].centre - mesh.cells[mesh.faces[face].owner as usize].centre;
        Some(Self { next: mesh.faces[partner].owner, turn, shift: to_face(partner) - turn * to_face(face) })
    }

    /// Turns a particle's velocity and the end of its path.
    #[inline(always)]
    pub fn turn(&self, record: &mut BaseRecord) {
        record.position = to_single(&(self.turn * to_double(record.position) + self.shift));
        record.velocity = to_single(&(self.turn * to_double(record.velocity)));
    }
}

/// Empty on a mesh without rotated pairs.
#[derive(Default)]
pub struct RotatedFaces {
    list: Vec<RotatedFace>,
    /// The place in the `list` of each face up to the last rotated one.
    places: Vec<u32>,
}

impl RotatedFaces {
    pub fn new(mesh: &Mesh) -> Self {
        let mut faces = Self::default();
        for (face, rotated) in (0..mesh.faces.len()).filter_map(|face| Some((face, RotatedFace::new(mesh, face)?))) {
            faces.places.resize(face + 1, faces.list.len() as u32);
            faces.list.push(rotated);
        }
        faces
    }

    #[inline(always)]
    pub fn get(&self, face: usize) -> &RotatedFace {
        &self.list[self.places[face] as usize]
    }
}
