//! Where a path leaves a cell of any shape whose faces are flat and convex, such as a cut cell.
//!
//! The path is tested against eight of the faces' planes at a time, and where it crosses one, against that face's edges.
//! Whatever round-off may decide is left to the triangles of [`Mesh::ray_exit`].

use super::sides::{Link, Plane, SIDES};
use crate::simd::precision::to_single;
use fearless_simd::{f32x8, prelude::*};
use rarefy_mesh::{Mesh, Side, Vector};
use std::ops::Range;

/// A point within this share of a cell's size of a plane may be on either side of it.
const DOUBT: f32 = 4e-6;
/// A face whose nodes are further than this share of the cell's size from its plane is warped.
const FLATNESS: f64 = 1e-8;

/// The cells that are not regular and have only such faces. All places are relative to a cell's centre.
#[derive(Default)]
pub struct FlatCells {
    /// The place of each cell among the `cells`. It is empty if there is none.
    places: Vec<u32>,
    cells: Vec<FlatCell>,
    /// The three components of eight normals, and then their offsets. Unused lanes hold planes that no path crosses.
    planes: Vec<[[f32; SIDES]; 4]>,
    facets: Vec<Facet>,
    edges: Vec<Plane>,
}

struct FlatCell {
    planes: Range<u32>,
    first_facet: u32,
    /// The lowest and the highest corner of its box, which the `doubt` widens.
    bounds: [[f32; 3]; 2],
    doubt: f32,
}

struct Facet {
    link: Link,
    /// The planes across it through its edges, which it lies behind.
    edges: Range<u32>,
}

/// What a path does in a flat cell.
pub enum Passage {
    Stays,
    /// It leaves with this time to go.
    Leaves {
        link: Link,
        normal: [f32; 3],
        remaining: f32,
    },
}

#[inline(always)]
fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl FlatCells {
    /// `counts` has the number of sides of each regular cell, and zero for the others.
    pub fn new(mesh: &Mesh, counts: &[u8]) -> Self {
        let mut flat = Self::default();
        for cell in (0..mesh.cells.len()).filter(|&cell| counts[cell] == 0 && !mesh.cell_faces[cell].is_empty()) {
            flat.add(mesh, counts, cell);
        }
        flat.planes.shrink_to_fit();
        flat.facets.shrink_to_fit();
        flat.edges.shrink_to_fit();
        flat
    }

    /// Adds a cell, if its faces are flat and convex.
    fn add(&mut self, mesh: &Mesh, counts: &[u8], cell: usize) {
        let centre = mesh.cells[cell].centre;
        let corners = |face: usize| mesh.face_nodes[face].iter().map(move |&node| mesh.nodes[node as usize] - centre);
        let edges = |face: usize| {
            let ends = corners(face).zip(corners(face).cycle().skip(1));
            ends.map(move |(from, to)| ((to - from).cross(&mesh.faces[face].normal).normalize(), from))
        };
        let all = mesh.sides(cell).flat_map(|side| corners(side.face));
        let [low, high] = all.fold([Vector::zeros(); 2], |[low, high], corner| [low.inf(&corner), high.sup(&corner)]);
        let size = (high - low).max();
        let is_plain = |side: Side| {
            let is_behind = |(normal, point): (Vector, Vector)| {
                corners(side.face).all(|corner| normal.dot(&(corner - point)) <= FLATNESS * size)
            };
            [side.normal, -side.normal]
                .into_iter()
                .map(|normal| (normal, side.centre - centre))
                .chain(edges(side.face))
                .all(is_behind)
        };
        if !mesh.sides(cell).all(is_plain) {
            return;
        }
        let plane =
            |(normal, point): (Vector, Vector)| Plane { normal: to_single(&normal), offset: normal.dot(&point) as f32 };
        let (first_plane, first_facet) = (self.planes.len(), self.facets.len() as u32);
        for (number, side) in mesh.sides(cell).enumerate() {
            let (Plane { normal: [x, y, z], offset }, first_edge) =
                (plane((side.normal, side.centre - centre)), self.edges.len() as u32);
            self.planes.resize(first_plane + number / SIDES + 1, [[0.0; SIDES]; 4]);
            self.planes[first_plane + number / SIDES]
                .iter_mut()
                .zip([x, y, z, offset])
                .for_each(|(row, value)| row[number % SIDES] = value);
            self.edges.extend(edges(side.face).map(plane));
            self.facets
                .push(Facet { link: Link::new(mesh, counts, cell, &side), edges: first_edge..self.edges.len() as u32 });
        }
        let doubt = DOUBT * size as f32;
        let bounds = [low.add_scalar(-f64::from(doubt)), high.add_scalar(doubt.into())].map(|end| to_single(&end));
        self.places.resize(mesh.cells.len(), u32::MAX);
        self.places[cell] = self.cells.len() as u32;
        self.cells.push(FlatCell { planes: first_plane as u32..self.planes.len() as u32, first_facet, bounds, doubt });
    }

    /// The passage of a path that reaches its `end` after the time `remaining`, unless this test cannot tell.
    #[inline(always)]
    pub fn passage<S: Simd>(
        &self,
        simd: S,
        cell: usize,
        [end, velocity]: [[f32; 3]; 2],
        remaining: f32,
    ) -> Option<Passage> {
        let FlatCell { planes, first_facet, bounds: [low, high], doubt } =
            self.cells.get(*self.places.get(cell)? as usize)?;
        let speed = dot(velocity, velocity).sqrt();
        // The end of a long path has larger errors than a point of the cell.
        let (doubt, mut passage, mut longest) = (doubt + DOUBT * speed * remaining, Passage::Stays, 0.0);
        for (group, rows) in self.planes[planes.start as usize..planes.end as usize].iter().enumerate() {
            let (x, y, z) = (
                f32x8::load_array_ref(simd, &rows[0]),
                f32x8::load_array_ref(simd, &rows[1]),
                f32x8::load_array_ref(simd, &rows[2]),
            );
            let heights = x.mul_add(end[0], y.mul_add(end[1], z * end[2])) - f32x8::load_array_ref(simd, &rows[3]);
            let rates = x.mul_add(velocity[0], y.mul_add(velocity[1], z * velocity[2]));
            let mut crossed =
                (heights.simd_gt(0.0) & rates.simd_gt(0.0) & (heights - rates * remaining).simd_lt(doubt)).to_bitmask();
            let (heights, rates) = (heights.to_array(), rates.to_array());
            while crossed != 0 {
                let lane = crossed.trailing_zeros() as usize % SIDES;
                crossed &= crossed - 1;
                let (left, Facet { link, edges }) =
                    (heights[lane] / rates[lane], &self.facets[*first_facet as usize + group * SIDES + lane]);
                if left <= longest {
                    continue;
                }
                let point = [0, 1, 2].map(|axis| end[axis] - velocity[axis] * left);
                let beyond = self.edges[edges.start as usize..edges.end as usize]
                    .iter()
                    .map(|edge| dot(edge.normal, point) - edge.offset);
                let beyond = beyond.fold(f32::MIN, |most, own| if own > most { own } else { most });
                // The point is vague if the path grazes the plane.
                let margin = doubt * (1.0 + 0.1 * speed / rates[lane]);
                if beyond < margin {
                    (beyond < -margin && heights[lane] - rates[lane] * remaining < -doubt).then_some(())?;
                    (passage, longest) = (
                        Passage::Leaves {
                            link: *link,
                            normal: [0, 1, 2].map(|axis| rows[axis][lane]),
                            remaining: left,
                        },
                        left,
                    );
                }
            }
        }
        (longest > 0.0 || (0..3).all(|axis| (low[axis]..=high[axis]).contains(&end[axis]))).then_some(passage)
    }
}
