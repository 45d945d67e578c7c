//! Joining convex polygons of one plane wherever their union is convex.

use rarefy_mesh::Vector;

/// Areas that differ by less than this share are equal.
const ROUND_OFF: f64 = 1e-9;
/// More polygons than this are joined only if all of them make one.
const MOST_FOR_PAIRS: usize = 200;

pub(super) fn area_vector(corners: &[Vector]) -> Vector {
    corners.windows(2).skip(1).map(|edge| crate::area_vector(&[corners[0], edge[0], edge[1]])).sum()
}

/// The `polygons` must not overlap, and all run the same way round.
pub(super) fn joined(mut polygons: Vec<Vec<Vector>>) -> Vec<Vec<Vector>> {
    let total: Vector = polygons.iter().map(|polygon| area_vector(polygon)).sum();
    let Some(normal) = total.try_normalize(0.0).filter(|_| polygons.len() > 1) else { return polygons };
    if let Some(whole) = union(polygons.concat(), total.norm(), &normal) {
        return vec![whole];
    }
    let mut apart: Vec<Vec<Vector>> = Vec::new();
    while polygons.len() <= MOST_FOR_PAIRS
        && let Some(polygon) = polygons.pop()
    {
        let with = |(place, other): (usize, &Vec<Vector>)| {
            let area = (area_vector(&polygon) + area_vector(other)).norm();
            Some((place, union([&polygon[..], other].concat(), area, &normal)?))
        };
        match apart.iter().enumerate().find_map(with) {
            Some((place, both)) => {
                apart.swap_remove(place);
                polygons.push(both);
            }
            None => apart.push(polygon),
        }
    }
    [apart, polygons].concat()
}

/// The convex hull of some `corners`, by the monotone chain, if it has no more than this `area`.
fn union(mut corners: Vec<Vector>, area: f64, normal: &Vector) -> Option<Vec<Vector>> {
    // Along this direction no edge of a cube or of a usual body is a tie, which round-off would break either way.
    let along = normal.cross(&Vector::new(0.5377, 0.7193, 0.4399));
    corners.sort_by(|a, b| along.dot(a).total_cmp(&along.dot(b)));
    let reach = corners.iter().map(|corner| (corner - corners[0]).norm()).fold(0.0, f64::max);
    let mut hull: Vec<Vector> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for corner in &corners {
            while let [.., a, b] = hull[start..]
                && (b - a).cross(&(corner - a)).dot(normal) <= ROUND_OFF * reach * (corner - a).norm()
            {
                hull.pop();
            }
            hull.push(*corner);
        }
        hull.pop();
        corners.reverse();
    }
    (hull.len() >= 3 && (area_vector(&hull).norm() - area).abs() <= 10.0 * ROUND_OFF * reach * reach).then_some(hull)
}
