//! A single particle.

use super::{
    components::{Array, BASE_COMPONENTS, Layout, Rows, base_rows},
    tag::Tag,
};
use crate::simd::{
    LANES, Strip,
    precision::{to_double, to_single},
    shuffle::{groups_to_rows, rows_to_groups},
};
use bytemuck::{Pod, Zeroable};
use fearless_simd::Simd;
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::Particle;
use serde::{Deserialize, Serialize};
use std::ops::{Deref, DerefMut};

/// The words of a [`BaseRecord`]: the base components, then the cell. Any further components follow it.
const BASE_WORDS: usize = BASE_COMPONENTS + 1;

/// One particle outside the blocks. It dereferences to the fields that every layout has.
#[derive(Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
#[repr(transparent)]
#[serde(bound = "")]
pub struct Record<L>(L::Record)
where
    L: Layout;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct BaseRecord {
    /// The position relative to the cell's centre.
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub rotation: f32,
    pub cell: u32,
}

impl BaseRecord {
    /// The `cell` of a particle that has left the domain.
    pub const GONE: u32 = u32::MAX;
}

impl<L: Layout> Record<L> {
    /// Any components after the base ones are zero.
    pub fn new(cell: usize, position: &Vector, velocity: &Vector, rotation: f64) -> Self {
        let (position, velocity, mut record) = (to_single(position), to_single(velocity), Self::zeroed());
        *record = BaseRecord { position, velocity, rotation: rotation as f32, cell: cell as u32 };
        record
    }

    pub fn of(mesh: &Mesh, particle: &Particle) -> Self {
        let position = particle.position - mesh.cells[particle.cell].centre;
        let mut record = Self::new(particle.cell, &position, &particle.velocity, particle.rotational_energy);
        record.set_tag(Tag::new(particle.species, particle.levels));
        record
    }

    pub fn particle(&self, mesh: &Mesh) -> Particle {
        let (cell, tag) = (self.cell as usize, self.tag());
        let position = mesh.cells[cell].centre + to_double(self.position);
        let mut particle = Particle::new(cell, position, to_double(self.velocity), self.rotation.into());
        (particle.species, particle.levels) = (tag.species(), tag.levels());
        particle
    }

    #[inline(always)]
    pub fn from_components(cell: u32, value: impl Fn(usize) -> f32) -> Self {
        let mut record = Self::zeroed();
        for component in 0..L::COMPONENTS {
            record.words_mut()[word_of(component)] = value(component);
        }
        record.cell = cell;
        record
    }

    #[inline(always)]
    pub fn component(&self, component: usize) -> f32 {
        bytemuck::cast_slice(self.0.as_ref())[word_of(component)]
    }

    #[inline(always)]
    pub fn tag(&self) -> Tag {
        if L::HAS_SPECIES { Tag(self.component(BASE_COMPONENTS).to_bits()) } else { Tag::default() }
    }

    #[inline(always)]
    pub fn set_tag(&mut self, tag: Tag) {
        if L::HAS_SPECIES {
            self.words_mut()[BASE_WORDS] = f32::from_bits(tag.0);
        }
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(self.0.as_mut())
    }

    /// Transposes the first `V::LEN` records into one strip for each component, and one with the bits of their cells.
    #[inline(always)]
    pub fn rows<S: Simd, V: Strip<S>>(simd: S, records: &[Self]) -> (Rows<L, V>, V) {
        let (mut rows, records) = (Rows::<L, V>::repeat(V::splat(simd, 0.0)), &records[..V::LEN]);
        let (mut groups, mut bases) = ([V::splat(simd, 0.0); BASE_WORDS], [BaseRecord::zeroed(); LANES]);
        let values: &[f32] = if L::COMPONENTS > BASE_COMPONENTS {
            bases.iter_mut().zip(records).for_each(|(base, record)| *base = **record);
            bytemuck::cast_slice(&bases)
        } else {
            bytemuck::cast_slice(records)
        };
        for (k, group) in groups.iter_mut().enumerate() {
            *group = V::from_slice(simd, &values[k * V::LEN..][..V::LEN]);
        }
        let [base @ .., cells] = groups_to_rows(groups);
        rows.as_mut()[..BASE_COMPONENTS].copy_from_slice(&base);
        for (component, row) in rows.as_mut().iter_mut().enumerate().skip(BASE_COMPONENTS) {
            *row = V::from_fn(simd, |lane| records[lane].component(component));
        }
        (rows, cells)
    }

    /// The inverse of [`Self::rows`].
    #[inline(always)]
    pub fn append<S: Simd, V: Strip<S>>(records: &mut Vec<Self>, rows: &Rows<L, V>, cells: V) {
        let (mut bases, [x, y, z, u, v, w, rotation]) = ([BaseRecord::zeroed(); LANES], *base_rows(rows));
        for (k, group) in rows_to_groups([x, y, z, u, v, w, rotation, cells]).iter().enumerate() {
            group.store_slice(&mut bytemuck::cast_slice_mut(&mut bases)[k * V::LEN..][..V::LEN]);
        }
        if L::COMPONENTS == BASE_COMPONENTS {
            return records.extend_from_slice(bytemuck::cast_slice(&bases[..V::LEN]));
        }
        records.extend((0..V::LEN).map(|lane| {
            let mut record = Self::zeroed();
            *record = bases[lane];
            (BASE_COMPONENTS..L::COMPONENTS).for_each(|k| record.words_mut()[word_of(k)] = rows.as_ref()[k][lane]);
            record
        }));
    }
}

#[inline(always)]
const fn word_of(component: usize) -> usize {
    if component < BASE_COMPONENTS { component } else { component + 1 }
}

impl<L: Layout> Default for Record<L> {
    #[inline(always)]
    fn default() -> Self {
        Self::zeroed()
    }
}

impl<L: Layout> Deref for Record<L> {
    type Target = BaseRecord;

    #[inline(always)]
    fn deref(&self) -> &BaseRecord {
        bytemuck::cast_ref(&self.0.as_ref()[0])
    }
}

impl<L: Layout> DerefMut for Record<L> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut BaseRecord {
        bytemuck::cast_mut(&mut self.0.as_mut()[0])
    }
}
