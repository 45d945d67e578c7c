//! Strips across the free edges of a surface. They close nothing, but the pieces are cut along them too.
//!
//! Without them a crack between two triangles that are nearly in one plane would lie within one flat piece, which is wide open
//! on both sides. With them it is a narrow portal, and can be told from a hole.

use super::exact::{GridPoint, to_vector};
use crate::surface::area_vector;

/// Two triangles at each edge that an odd number of `triangles` share, each with one of those. They reach a `height` to each side.
pub(super) fn fences(triangles: &[[GridPoint; 3]], members: &[u32], height: i64) -> Vec<([GridPoint; 3], u32)> {
    let edge = |triangle: u32, side: usize| {
        let [from, to] = [side, (side + 1) % 3].map(|corner| triangles[triangle as usize][corner]);
        ([from.min(to), from.max(to)], triangle)
    };
    // A triangle that is repeated has the same free edges as one.
    let mut distinct = members.to_vec();
    let corners = |&triangle: &u32| {
        let mut sorted = triangles[triangle as usize];
        sorted.sort_unstable();
        sorted
    };
    distinct.sort_by_cached_key(corners);
    distinct.dedup_by_key(|triangle| corners(triangle));
    let mut edges: Vec<_> = distinct.iter().flat_map(|&triangle| [0, 1, 2].map(|side| edge(triangle, side))).collect();
    edges.sort_unstable();
    let fence = |([from, to], triangle): ([GridPoint; 2], u32)| {
        let axis = area_vector(&triangles[triangle as usize].map(to_vector)).iamax();
        let [[a, b], [d, c]] =
            [-height, height].map(|lift| [from, to].map(|end| [0, 1, 2].map(|k| end[k] + lift * i64::from(k == axis))));
        [([a, b, c], triangle), ([a, c, d], triangle)]
    };
    edges.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() % 2 == 1).flat_map(|uses| fence(uses[0])).collect()
}
