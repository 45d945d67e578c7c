//! A single particle.

use crate::lanes::{
    LANES, Strip,
    shuffle::{groups_to_rows, rows_to_groups},
};
use bytemuck::{Pod, Zeroable};
use fearless_simd::Simd;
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

    /// The eight fields of the first records, as many as a strip has lanes.
    #[inline(always)]
    pub fn rows<S: Simd, V: Strip<S>>(simd: S, records: &[Self]) -> [V; 8] {
        let (mut groups, values) = ([V::splat(simd, 0.0); 8], bytemuck::cast_slice(&records[..V::LEN]));
        for (k, group) in groups.iter_mut().enumerate() {
            *group = V::from_slice(simd, &values[k * V::LEN..][..V::LEN]);
        }
        groups_to_rows(groups)
    }

    /// The inverse of [`Self::rows`].
    #[inline(always)]
    pub fn append<S: Simd, V: Strip<S>>(records: &mut Vec<Self>, rows: [V; 8]) {
        let mut new = [Self::default(); LANES];
        for (k, group) in rows_to_groups(rows).iter().enumerate() {
            group.store_slice(&mut bytemuck::cast_slice_mut(&mut new)[k * V::LEN..][..V::LEN]);
        }
        records.extend_from_slice(&new[..V::LEN]);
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
