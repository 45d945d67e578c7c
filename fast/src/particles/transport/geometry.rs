//! The planes and neighbours of all cells.

use super::{
    faceted_cells::FacetedCells,
    plane_flow::PlaneFlow,
    rotated_pairs::{RotatedFace, RotatedFaces},
    sides::{Exit, Link, Plane, Sides, Target},
    single_crossing::SingleCrossing,
    split_sides::{SplitSides, leading_faces},
};
use crate::{
    particles::layout::BaseRecord,
    simd::{huge_pages::join_pages, prefetch::addresses},
};
use rarefy_mesh::{Mesh, Ragged, Side};
use rayon::prelude::*;
use std::ops::Range;

/// The geometry for tracking. Only a regular cell has `sides`.
#[derive(Default)]
pub struct Geometry {
    pub sides: Vec<Sides>,
    pub plane_flow: Option<PlaneFlow>,
    /// For each cell: its number of sides if it is regular, which is at most eight, or else zero.
    regular_sides: Vec<u8>,
    split_sides: SplitSides,
    /// All planes of the irregular cells.
    inner_planes: Ragged<Plane>,
    pub faceted_cells: FacetedCells,
    single_crossings: Vec<SingleCrossing>,
    pub rotated_faces: RotatedFaces,
}

impl Geometry {
    pub fn new(mesh: &Mesh, plane_flow: Option<PlaneFlow>) -> Self {
        let cells = 0..mesh.cells.len();
        let (split_sides, mut regular_sides) = SplitSides::new(mesh);
        if plane_flow.is_some() {
            regular_sides.iter_mut().for_each(|count| *count = count.saturating_sub(2));
        }
        let mut geometry = Self { plane_flow, regular_sides, split_sides, ..Self::default() };
        geometry.rotated_faces = RotatedFaces::new(mesh);
        geometry.faceted_cells = FacetedCells::new(mesh, &geometry.regular_sides);
        geometry.make_planes(mesh);
        let single_crossing = |cell| {
            SingleCrossing::new(
                mesh,
                &geometry.sides,
                &geometry.regular_sides,
                cell,
                geometry.tracked_faces(mesh, cell),
            )
        };
        geometry.single_crossings = cells.into_par_iter().with_min_len(1024).map(single_crossing).collect();
        geometry
    }

    /// Frees the planes, which are nearly all of the memory, until [`Self::make_planes`].
    pub fn drop_planes(&mut self) {
        (self.sides, self.inner_planes) = Default::default();
    }

    pub fn make_planes(&mut self, mesh: &Mesh) {
        let cells = 0..mesh.cells.len();
        let (counts, split_sides) = (&self.regular_sides, &self.split_sides);
        let sides = |cell: usize| {
            let side = |(lane, side): (usize, Side)| {
                let split = if mesh.cells[cell].plane_bounded { None } else { split_sides.link(cell, lane) };
                (Plane::new(mesh, cell, &side), split.unwrap_or_else(|| Link::new(mesh, counts, cell, &side)))
            };
            Sides::new(self.tracked_faces(mesh, cell).enumerate().map(side))
        };
        let inner_planes = |cell: usize| {
            mesh.sides(cell).take_while(move |_| counts[cell] == 0).map(move |side| Plane::inner(mesh, cell, &side))
        };
        self.sides = cells.clone().into_par_iter().with_min_len(1024).map(sides).collect();
        self.inner_planes = cells.map(inner_planes).collect();
        join_pages([addresses(&self.sides)].into_iter());
    }

    /// The face in each lane of a cell's `sides`.
    fn tracked_faces(&self, mesh: &Mesh, cell: usize) -> impl Iterator<Item = Side> {
        let is_tracked = |side: &Side| !self.plane_flow.is_some_and(|plane| plane.is_cap(side));
        leading_faces(mesh, cell).filter(is_tracked).take(self.regular_sides[cell].into())
    }

    pub fn addresses(&self, cells: Range<usize>) -> [Range<usize>; 3] {
        let counts = addresses(&self.regular_sides[cells.clone()]);
        [counts, addresses(&self.single_crossings[cells.clone()]), addresses(&self.sides[cells])]
    }

    #[inline(always)]
    pub fn single_crossing(&self, cell: usize) -> &SingleCrossing {
        &self.single_crossings[cell]
    }

    /// The number of sides of a regular cell.
    #[inline(always)]
    pub fn regular_sides(&self, cell: usize) -> Option<usize> {
        Some(self.regular_sides[cell] as usize).filter(|&count| count > 0)
    }

    /// The link of a face of any cell.
    pub fn link(&self, mesh: &Mesh, cell: usize, face: usize) -> Link {
        Link::new(mesh, &self.regular_sides, cell, &mesh.side(cell, face))
    }

    /// The link of the face through which a particle leaves its regular cell.
    #[inline(always)]
    pub fn link_at(&self, record: &BaseRecord, exit: Exit) -> Link {
        let point = || [0, 1, 2].map(|axis| record.position[axis] - record.velocity[axis] * exit.remaining());
        self.split_sides.resolve(self.sides[record.cell as usize].link(exit.lane()), point)
    }

    /// The face of a rotated pair that a link leads through, if the cell beyond it is regular.
    #[inline(always)]
    pub fn rotated_into_regular(&self, link: &Link) -> Option<&RotatedFace> {
        let Target::Rotated { face } = link.target() else { return None };
        Some(self.rotated_faces.get(face)).filter(|face| self.regular_sides(face.next as usize).is_some())
    }

    /// The planes of an irregular cell. They enclose a region that none of its faces reaches into.
    pub fn inner_planes(&self, cell: usize) -> &[Plane] {
        &self.inner_planes[cell]
    }
}
