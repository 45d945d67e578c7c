//! One cell's planes and what lies beyond them, in single precision and relative to its centre.

use crate::simd::{Strip, Vectors, precision::to_single, shuffle::groups_to_rows};
use fearless_simd::{f32x8, i32x8, i32x16, mask32x8, prelude::*};
use rarefy_mesh::{Beyond, Mesh, Side};

/// The most sides that one vector can test.
pub const SIDES: usize = 8;

/// The half space normal·x ≤ offset.
#[derive(Clone, Copy)]
pub struct Plane {
    pub normal: [f32; 3],
    pub offset: f32,
}

impl Plane {
    /// The plane through a face's centre.
    pub fn new(mesh: &Mesh, cell: usize, side: &Side) -> Self {
        let offset = side.normal.dot(&(side.centre - mesh.cells[cell].centre));
        Self { normal: to_single(&side.normal), offset: offset as f32 }
    }

    /// The plane through a face's innermost node.
    pub fn inner(mesh: &Mesh, cell: usize, side: &Side) -> Self {
        let height = |&node: &u32| side.normal.dot(&(mesh.nodes[node as usize] - mesh.cells[cell].centre));
        let offset = mesh.face_nodes[side.face].iter().map(height).fold(f64::INFINITY, f64::min);
        Self { normal: to_single(&side.normal), offset: offset as f32 }
    }

    /// The signed distances of points from the plane, positive outside.
    #[inline(always)]
    pub fn height<S: Simd, V: Strip<S>>(&self, [x, y, z]: [V; 3]) -> V {
        x.mul_add(self.normal[0], y.mul_add(self.normal[1], z.mul_add(self.normal[2], -self.offset)))
    }

    /// The bits of minus each point's height, which as an integer are negative outside the plane.
    #[inline(always)]
    pub fn sign<S: Simd>(&self, [x, y, z]: Vectors<S>) -> i32x16<S> {
        Self { offset: -self.offset, ..*self }.height([-x, -y, -z]).bitcast()
    }
}

/// What a particle meets beyond a side.
#[derive(Clone, Copy)]
pub struct Link {
    /// Adding this makes a position relative to the next cell's centre.
    pub shift: [f32; 3],
    /// A regular cell's number; or `IRREGULAR` plus any other cell's; or `FORK` plus a fork's; or `BOUNDARY` or
    /// `ROTATED` plus a face's; or `RIM`.
    pub target: u32,
}

pub enum Target {
    Cell(u32),
    /// A fork in the partition of a split side.
    Fork(usize),
    Boundary {
        face: usize,
    },
    /// A face of a rotated periodic pair.
    Rotated {
        face: usize,
    },
    /// A cell of which this rank knows no faces.
    Rim,
}

impl Link {
    pub const IRREGULAR: u32 = 1 << 30;
    const FORK: u32 = Self::IRREGULAR + (1 << 29);
    const BOUNDARY: u32 = 1 << 31;
    const ROTATED: u32 = Self::BOUNDARY + Self::IRREGULAR;
    const RIM: u32 = u32::MAX;

    /// `counts` has the number of sides of each regular cell, and zero for the others.
    pub fn new(mesh: &Mesh, counts: &[u8], cell: usize, side: &Side) -> Self {
        match side.beyond {
            Beyond::Cell { cell: next, .. } if mesh.cell_faces[next].is_empty() => {
                Self { shift: [0.0; 3], target: Self::RIM }
            }
            Beyond::Cell { .. } if mesh.is_rotated(side.face) => {
                Self { shift: [0.0; 3], target: Self::ROTATED + side.face as u32 }
            }
            Beyond::Cell { cell: next, shift } => Self {
                shift: to_single(&(mesh.cells[cell].centre - mesh.cells[next].centre + shift)),
                target: next as u32 + if counts[next] > 0 { 0 } else { Self::IRREGULAR },
            },
            Beyond::Boundary(_) => Self { shift: [0.0; 3], target: Self::BOUNDARY + side.face as u32 },
        }
    }

    pub fn to_fork(fork: usize) -> Self {
        Self { shift: [0.0; 3], target: Self::FORK + fork as u32 }
    }

    #[inline(always)]
    pub fn regular_cell(&self) -> Option<u32> {
        (self.target < Self::IRREGULAR).then_some(self.target)
    }

    #[inline(always)]
    pub fn target(&self) -> Target {
        match self.target.checked_sub(Self::BOUNDARY) {
            Some(face) if self.target < Self::ROTATED => Target::Boundary { face: face as usize },
            Some(_) if self.target == Self::RIM => Target::Rim,
            Some(_) => Target::Rotated { face: (self.target - Self::ROTATED) as usize },
            None if self.target >= Self::FORK => Target::Fork((self.target - Self::FORK) as usize),
            None => Target::Cell(self.target & !Self::IRREGULAR),
        }
    }
}

/// The sides of a regular cell, one in each lane. Unused lanes hold planes that nothing is outside of.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Sides {
    normals: [[f32; SIDES]; 3],
    offsets: [f32; SIDES],
    /// The three components of the links' shifts, then the bits of their targets.
    links: [[f32; SIDES]; 4],
}

/// The side through which a path leaves a cell, and the flight time left there, packed into the bits of that time.
/// They are negative if the path stays in the cell.
#[derive(Clone, Copy, Default)]
pub struct Exit(pub i32);

/// The [`Exit`] that each side alone would give a path.
pub type Exits = [i32; SIDES];

/// The low bits of an [`Exit`], which hold the side's lane. Positive floats are ordered like their bits, so an integer
/// maximum finds both the time and the side.
pub const LANE_BITS: i32 = SIDES as i32 - 1;

impl Exit {
    /// The bits of the exit of each of a strip of paths, from the `exits` of their sides.
    #[inline(always)]
    pub fn of_strip<S: Simd, V: Strip<S>>(simd: S, exits: &[Exits]) -> V::Integers {
        let (values, mut groups) = (bytemuck::cast_slice(&exits[..V::LEN]), [V::splat(simd, 0.0); SIDES]);
        for (k, group) in groups.iter_mut().enumerate() {
            *group = V::from_slice(simd, &values[k * V::LEN..][..V::LEN]);
        }
        let mut first = V::Integers::splat(simd, -1);
        for side in groups_to_rows(groups) {
            first = first.max(side.bitcast::<V::Integers>());
        }
        first
    }

    #[inline(always)]
    pub fn exists(self) -> bool {
        self.0 >= 0
    }

    #[inline(always)]
    pub fn lane(self) -> usize {
        (self.0 & LANE_BITS) as usize
    }

    #[inline(always)]
    pub fn remaining(self) -> f32 {
        f32::from_bits((self.0 & !LANE_BITS) as u32)
    }
}

impl Sides {
    pub fn new(planes: impl Iterator<Item = (Plane, Link)>) -> Self {
        let mut sides = Self { normals: [[0.0; SIDES]; 3], offsets: [1.0; SIDES], links: [[0.0; SIDES]; 4] };
        for (lane, (Plane { normal, offset }, Link { shift: [x, y, z], target })) in planes.enumerate() {
            (0..3).for_each(|axis| sides.normals[axis][lane] = normal[axis]);
            sides.offsets[lane] = offset;
            sides.links.iter_mut().zip([x, y, z, f32::from_bits(target)]).for_each(|(row, value)| row[lane] = value);
        }
        sides
    }

    #[inline(always)]
    pub fn plane(&self, lane: usize) -> Plane {
        let [x, y, z] = &self.normals;
        Plane { normal: [x[lane], y[lane], z[lane]], offset: self.offsets[lane] }
    }

    #[inline(always)]
    pub fn link(&self, lane: usize) -> Link {
        let [x, y, z, target] = &self.links;
        Link { shift: [x[lane], y[lane], z[lane]], target: target[lane].to_bits() }
    }

    /// The shifts and the bits of the targets of the links in some `lanes`.
    #[inline(always)]
    pub fn links<S: Simd, V: Strip<S>>(&self, simd: S, lanes: V::Bits) -> [V; 4] {
        let (mut links, values) = ([V::splat(simd, 0.0); 4], self.links.as_flattened());
        for (k, link) in links.iter_mut().enumerate() {
            let (first, offset) = (k * SIDES / V::LEN * V::LEN, k * SIDES % V::LEN);
            *link = V::from_slice(simd, &values[first..first + V::LEN]).permute(lanes | offset as u32);
        }
        links
    }

    /// normal·vector for each side.
    #[inline(always)]
    fn along_normals<S: Simd>(&self, simd: S, vector: &[f32; 3]) -> f32x8<S> {
        let [x, y, z] = &self.normals;
        let sum = f32x8::load_array_ref(simd, z) * vector[2];
        f32x8::load_array_ref(simd, x).mul_add(vector[0], f32x8::load_array_ref(simd, y).mul_add(vector[1], sum))
    }

    #[cfg(test)]
    pub fn excludes<S: Simd>(&self, simd: S, point: &[f32; 3]) -> bool {
        self.along_normals(simd, point).simd_gt(f32x8::load_array_ref(simd, &self.offsets)).any_true()
    }

    /// The side that a path to `end` crossed first, and how long before its end. Only planes that it crosses outwards
    /// count, so a particle never returns through the face that it came in by, whatever the round-off.
    #[inline(always)]
    pub fn exit<S: Simd>(&self, simd: S, end: &[f32; 3], velocity: &[f32; 3]) -> Option<Exit> {
        Some(Exit(self.exits(simd, end, velocity).reduce_max())).filter(|exit| exit.exists())
    }

    /// The path's [`Exits`], of which the greatest is its [`exit`](Self::exit).
    #[inline(always)]
    pub fn exits<S: Simd>(&self, simd: S, end: &[f32; 3], velocity: &[f32; 3]) -> i32x8<S> {
        let height = self.along_normals(simd, end) - f32x8::load_array_ref(simd, &self.offsets);
        let rate = self.along_normals(simd, velocity);
        let crossed: mask32x8<S> = height.simd_gt(0.0) & rate.simd_gt(0.0);
        let times =
            ((height / rate).bitcast::<i32x8<S>>() & !LANE_BITS) | i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        crossed.select(times, i32x8::splat(simd, -1))
    }
}
