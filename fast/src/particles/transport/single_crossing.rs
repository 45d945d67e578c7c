//! The region just outside a cell's faces that surely lies in its neighbours, found from the cell's own planes alone.
//!
//! Most leavers end there after a single crossing, and need no test against another cell. The region keeps clear of
//! round-off, so it spares work and never changes a result.

use super::sides::{Plane, Sides};
use crate::simd::{Strip, precision::to_double};
use fearless_simd::prelude::*;
use rarefy_mesh::{Mesh, Side, Vector};

/// The distance kept from the neighbours' planes, relative to the size of the cells.
const CLEARANCE: f64 = 5e-5;

/// The region h₁ < depth and h₂ + slope h₁ + margin < 0, where h₁ ≥ h₂ are a point's two greatest heights over the
/// cell's planes.
#[derive(Clone, Copy)]
pub struct SingleCrossing {
    depth: f32,
    slope: f32,
    margin: f32,
}

impl SingleCrossing {
    /// `counts` has the number of sides of each regular cell, and zero for the others. `faces` has the cell's in each lane.
    pub fn new(mesh: &Mesh, sides: &[Sides], counts: &[u8], cell: usize, faces: impl Iterator<Item = Side>) -> Self {
        let mut single_crossing = Self { depth: f32::MAX, slope: 0.0, margin: 0.0 };
        let planes = |cell: usize| (0..counts[cell] as usize).map(move |lane| sides[cell].plane(lane));
        let mut corners = Vec::new();
        for (lane, side) in faces.enumerate() {
            let link = sides[cell].link(lane);
            let Some(next) = link.regular_cell() else { continue };
            let nodes = mesh.face_nodes[side.face].iter();
            corners.clear();
            corners.extend(nodes.map(|&node| mesh.nodes[node as usize] - mesh.cells[cell].centre));
            let normal = sides[cell].plane(lane).normal;
            let own = planes(cell).filter(|plane| plane.normal != normal);
            let beyond = planes(next as usize).filter(|plane| plane.normal != normal.map(|component| -component));
            single_crossing.fit(&SharedFace::new(&corners, to_double(normal), to_double(link.shift)), own, beyond);
        }
        single_crossing
    }

    /// Narrows the region for one face. A point at the height t over it is within the next cell if its projection is in
    /// the face shrunk about its middle by the fraction `rate` t + `share`. The cell's own planes that touch the face
    /// test that.
    fn fit(&mut self, face: &SharedFace, own: impl Iterator<Item = Plane>, next: impl Iterator<Item = Plane>) {
        let (mut rate, mut share) = (0.0_f64, 0.0_f64);
        for plane in next.map(|plane| face.relative_plane(plane, &face.shift)) {
            if plane.touches {
                rate = rate.max(plane.cosine / plane.distance);
                share = share.max(face.clearance / plane.distance);
            } else if plane.cosine > 0.0 {
                self.depth = self.depth.min(((plane.gap - face.clearance) / plane.cosine) as f32);
            }
        }
        for plane in own.map(|plane| face.relative_plane(plane, &Vector::zeros())).filter(|plane| plane.touches) {
            self.slope = self.slope.max((rate * plane.distance - plane.cosine) as f32);
            self.margin = self.margin.max((share * plane.distance + face.clearance) as f32);
        }
    }

    /// Whether each point of a strip is in the region, from its h₁ and h₂.
    #[inline(always)]
    pub fn holds<S: Simd, V: Strip<S>>(&self, [first, second]: [V; 2]) -> V::Mask {
        first.simd_lt(self.depth) & first.mul_add(self.slope, second).simd_lt(-self.margin)
    }
}

/// A face between two regular cells, relative to the first cell's centre.
struct SharedFace<'a> {
    corners: &'a [Vector],
    middle: Vector,
    normal: Vector,
    /// Adding this makes a position relative to the second cell's centre.
    shift: Vector,
    clearance: f64,
}

/// The position of a plane relative to a face.
struct RelativePlane {
    /// The cosine between their normals.
    cosine: f64,
    /// The plane's distance from the face's middle.
    distance: f64,
    /// The plane's distance from the face's nearest corner.
    gap: f64,
    touches: bool,
}

impl<'a> SharedFace<'a> {
    fn new(corners: &'a [Vector], normal: Vector, shift: Vector) -> Self {
        let size = corners.iter().map(Vector::amax).fold(0.0, f64::max) + shift.amax();
        let middle = corners.iter().sum::<Vector>() / corners.len() as f64;
        Self { corners, middle, normal, shift, clearance: CLEARANCE * size }
    }

    /// Relates a plane to this face. Adding `shift` takes the face's coordinates to the plane's.
    fn relative_plane(&self, plane: Plane, shift: &Vector) -> RelativePlane {
        let normal = to_double(plane.normal);
        let offset = f64::from(plane.offset) - normal.dot(shift);
        let gap = self.corners.iter().map(|corner| offset - normal.dot(corner)).fold(f64::INFINITY, f64::min);
        let (cosine, distance) = (normal.dot(&self.normal), (offset - normal.dot(&self.middle)).max(f64::MIN_POSITIVE));
        RelativePlane { cosine, distance, gap, touches: gap < 2.0 * self.clearance }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{particles::transport::Geometry, simd::precision::to_single};
    use fearless_simd::{Level, dispatch, f32x16};
    use rand::{RngExt, SeedableRng};
    use rarefy_mesh::{BoxSpec, CellSampler};
    use rarefy_model::random::Stream;

    /// The fraction in the region, of the points that short random flights take out of their cells. Asserts that each
    /// point in the region is in the neighbour.
    fn single_crossing_fraction(mesh: &Mesh) -> f64 {
        let (geometry, mut stream) = (Geometry::new(mesh, None), Stream::seed_from_u64(1));
        let (mut outside, mut held) = (0, 0);
        for (cell, sides) in geometry.sides.iter().enumerate() {
            let Some(count) = geometry.regular_sides(cell) else { continue };
            let (sampler, size) = (CellSampler::new(mesh, cell), mesh.cells[cell].volume.cbrt());
            for _ in 0..200 {
                let flight =
                    Vector::from_fn(|_, _| stream.random_range(-1.0..1.0)) * size * stream.random::<f64>().powi(3);
                let point = sampler.sample(|| stream.random()) - mesh.cells[cell].centre + flight;
                let height = |plane: Plane| to_double(plane.normal).dot(&point) as f32 - plane.offset;
                let mut heights: Vec<(f32, usize)> = (0..count).map(|lane| (height(sides.plane(lane)), lane)).collect();
                heights.sort_by(|a, b| b.0.total_cmp(&a.0));
                let link = sides.link(heights[0].1);
                let Some(next) = link.regular_cell().filter(|_| heights[0].0 > 1e-6) else { continue };
                outside += 1;
                dispatch!(Level::new(), simd => {
                    let greatest = [0, 1].map(|k| f32x16::splat(simd, heights[k].0));
                    if geometry.single_crossing(cell).holds(greatest).all_true() {
                        held += 1;
                        let shifted = to_single(&(point + to_double(link.shift)));
                        assert!(!geometry.sides[next as usize].excludes(simd, &shifted));
                    }
                });
            }
        }
        f64::from(held) / f64::from(outside)
    }

    #[test]
    fn the_region_lies_in_the_neighbours_and_holds_many_leavers() {
        let graded = BoxSpec { cells: [9, 8, 1], wall_spacing: Some(0.03), periodic: [false, false, true] };
        assert!(single_crossing_fraction(&graded.build().unwrap()) > 0.3);
        let tetrahedra = rarefy_mesh::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../cases/sphere.msh").as_ref(), 1.0);
        assert!(single_crossing_fraction(&tetrahedra.unwrap()) > 0.05);
    }
}
