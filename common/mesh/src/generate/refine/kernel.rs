//! A point from which the whole boundary of a polygon or a polyhedron can be seen.

use crate::Vector;

/// The search aims at this share of the shape's extent behind each plane, and a tenth of that is enough.
const MARGIN: f64 = 0.05;
const ITERATIONS: usize = 1000;

/// The mean of the corners if it lies behind every plane, and else a point that does, if one is found. Each plane is a
/// point and an outward normal of any length.
///
/// The search averages the projections onto the half spaces, so its result does not depend on their order, and two
/// periodic faces are split alike.
pub(super) fn kernel_point(corners: &[Vector], planes: impl Iterator<Item = (Vector, Vector)>) -> Option<Vector> {
    let with_margin = |(point, normal): (Vector, Vector)| {
        let normal = normal.try_normalize(0.0)?;
        let extent = corners.iter().map(|corner| normal.dot(&(point - corner))).fold(0.0, f64::max);
        Some((point, normal, MARGIN * extent))
    };
    let planes: Vec<(Vector, Vector, f64)> = planes.filter_map(with_margin).collect();
    let mut centre = corners.iter().sum::<Vector>() / corners.len() as f64;
    for _ in 0..ITERATIONS {
        if planes.iter().all(|(point, normal, margin)| normal.dot(&(point - centre)) > 0.1 * margin) {
            return Some(centre);
        }
        let excess =
            planes.iter().map(|(point, normal, margin)| normal * (margin - normal.dot(&(point - centre))).max(0.0));
        centre -= excess.sum::<Vector>() / planes.len() as f64;
    }
    None
}
