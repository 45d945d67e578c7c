//! A single particle.

use crate::lanes::{LANES, Row, load, shuffle::groups_to_rows, splat};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, f32x16};
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::Particle;
use serde::{Deserialize, Serialize};

/// One particle outside the arrays. Its position is relative to its cell's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C, align(32))]
pub struct Record {
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub rotation: f32,
    pub cell: u32,
}

impl Record {
    /// The `cell` of a particle that has left the domain.
    pub const GONE: u32 = u32::MAX;

    pub fn new(cell: usize, position: &Vector, velocity: &Vector, rotation: f64) -> Self {
        Self { position: narrow(position), velocity: narrow(velocity), rotation: rotation as f32, cell: cell as u32 }
    }

    pub fn of(mesh: &Mesh, particle: &Particle) -> Self {
        let position = particle.position - mesh.cells[particle.cell].centre;
        Self::new(particle.cell, &position, &particle.velocity, particle.rotational_energy)
    }

    /// The eight fields of sixteen records.
    #[inline(always)]
    pub fn rows<S: Simd>(simd: S, records: &[Self; LANES]) -> [f32x16<S>; 8] {
        let mut groups = [splat(simd, 0.0); 8];
        for (group, pair) in groups.iter_mut().zip(bytemuck::cast_ref::<_, [Row; 8]>(records)) {
            *group = load(simd, pair);
        }
        groups_to_rows(groups)
    }

    pub fn particle(&self, mesh: &Mesh) -> Particle {
        let cell = self.cell as usize;
        Particle {
            cell,
            position: mesh.cells[cell].centre + widen(self.position),
            velocity: widen(self.velocity),
            rotational_energy: self.rotation.into(),
        }
    }
}

#[inline]
pub fn narrow(vector: &Vector) -> [f32; 3] {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}

#[inline]
pub fn widen([x, y, z]: [f32; 3]) -> Vector {
    Vector::new(x.into(), y.into(), z.into())
}
