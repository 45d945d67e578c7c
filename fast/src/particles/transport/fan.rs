//! Where a path crosses one face outwards, from eight triangles of the face's fan at a time.
//!
//! With the spokes r_k from the apex to the corners and the path's end d from the apex, the line along v passes triangle k
//! if s_k ≥ 0 ≥ s_k+1 and v·(r_k × r_k+1) ≥ s_k − s_k+1, where s_k = r_k·(d × v). These are the barycentric weights of the
//! hit. Only the last one, at the face's rim, decides which cell lies beyond.

use super::sides::SIDES;
use crate::simd::precision::to_single;
use fearless_simd::{f32x8, prelude::*};
use rarefy_mesh::Vector;

/// The spokes of many fans. Each has its x components, then its y and its z, all with the first spoke repeated at the end.
#[derive(Default)]
pub struct Spokes(Vec<f32>);

/// A face as one cell sees it.
pub struct Fan {
    /// The mean of the corners, relative to the cell's centre.
    apex: [f32; 3],
    /// The length of the longest spoke.
    radius: f32,
    first_spoke: u32,
    corners: u32,
}

/// A path that reaches its `end` after the time `remaining`. Its points are known to within `doubt`.
pub struct Path {
    pub end: [f32; 3],
    pub velocity: [f32; 3],
    pub speed: f32,
    pub remaining: f32,
    pub doubt: f32,
}

/// Round-off may decide whether the path crosses the face.
pub struct Doubtful;

/// The time that a path has left at a triangle, and that triangle's outward normal, of any length.
pub type Crossing = (f32, [f32; 3]);

impl Spokes {
    /// Adds a face whose `corners` run anticlockwise as seen from outside the cell.
    pub fn add(&mut self, corners: &[Vector]) -> Fan {
        let (apex, first_spoke) = (corners.iter().sum::<Vector>() / corners.len() as f64, self.0.len() as u32);
        for axis in 0..3 {
            self.0.extend(corners.iter().chain(&corners[..1]).map(|corner| (corner - apex)[axis] as f32));
        }
        let radius = corners.iter().map(|corner| (corner - apex).norm()).fold(0.0, f64::max) as f32;
        Fan { apex: to_single(&apex), radius, first_spoke, corners: corners.len() as u32 }
    }

    /// Pads the list, since whole vectors are read from it.
    pub fn close(&mut self) {
        self.0.extend([0.0; SIDES]);
        self.0.shrink_to_fit();
    }

    /// The earliest outward crossing of a face by a path.
    #[inline(always)]
    pub fn crossing<S: Simd>(&self, simd: S, fan: &Fan, path: &Path) -> Result<Option<Crossing>, Doubtful> {
        let ([u, v, w], corners) = (path.velocity, fan.corners as usize);
        let [x, y, z] = [0, 1, 2].map(|axis| path.end[axis] - fan.apex[axis]);
        let (moment, margin) = ([y * w - z * v, z * u - x * w, x * v - y * u], path.doubt * path.speed * fan.radius);
        let mut earliest = None::<Crossing>;
        for first in (0..corners).step_by(SIDES) {
            let place = fan.first_spoke as usize + first;
            let (from, to) = (self.spokes(simd, place, corners + 1), self.spokes(simd, place + 1, corners + 1));
            let normals = cross(from, to);
            let (before, after, rates) = (dot(from, moment), dot(to, moment), dot(normals, path.velocity));
            let (inside, heights) = (rates - before + after, dot(normals, [x, y, z]));
            let is_met = before.min(-after).min(inside).simd_gt(-margin) & rates.simd_gt(0.0) & heights.simd_gt(0.0);
            let mut met = is_met.to_bitmask() & ((1 << (corners - first).min(SIDES)) - 1);
            while met != 0 {
                let lane = met.trailing_zeros() as usize % SIDES;
                met &= met - 1;
                let normal = [normals[0][lane], normals[1][lane], normals[2][lane]];
                let slack = path.doubt * (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]).sqrt();
                let at_start = heights[lane] - rates[lane] * path.remaining;
                if at_start >= slack {
                    continue;
                } else if at_start > -slack || inside[lane] < margin {
                    return Err(Doubtful);
                }
                let left = heights[lane] / rates[lane];
                earliest = earliest.filter(|&(other, _)| other > left).or(Some((left, normal)));
            }
        }
        Ok(earliest)
    }

    #[inline(always)]
    fn spokes<S: Simd>(&self, simd: S, place: usize, stride: usize) -> [f32x8<S>; 3] {
        let values = &self.0[place..place + 2 * stride + SIDES];
        [
            f32x8::from_slice(simd, &values[..SIDES]),
            f32x8::from_slice(simd, &values[stride..stride + SIDES]),
            f32x8::from_slice(simd, &values[2 * stride..]),
        ]
    }
}

#[inline(always)]
pub fn dot<S: Simd>([x, y, z]: [f32x8<S>; 3], vector: [f32; 3]) -> f32x8<S> {
    x.mul_add(vector[0], y.mul_add(vector[1], z * vector[2]))
}

#[inline(always)]
fn cross<S: Simd>(a: [f32x8<S>; 3], b: [f32x8<S>; 3]) -> [f32x8<S>; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
