//! The area of the walls' shadow along the free stream.

use rarefy_mesh::Vector;
use rarefy_model::Model;

const SCAN_LINES: usize = 1000;

/// The area that the walls cover as seen along a unit vector; on a sector, that of the whole body.
pub(crate) fn projected_area(model: &Model, along: &Vector) -> f64 {
    let copies = model.walls().find_map(|wall| model.copies(wall)).unwrap_or(1.0);
    copies * shadow_area(|| model.wall_faces().flat_map(|(_, face)| model.mesh.triangles(face)), along)
}

/// The area that `all` triangles cover as seen along a unit vector.
///
/// Their own projected areas are summed exactly, and scan lines find by how much they overlap. So the result is
/// exact for a convex body, and otherwise good to about 0.1%.
pub fn shadow_area<I: Iterator<Item = [Vector; 3]>>(all: impl Fn() -> I, along: &Vector) -> f64 {
    // The lines run askew, since a body has many long and thin faces along its axes.
    let level = Vector::ith(along.iamin(), 1.0).cross(along).normalize();
    let first = 0.96 * level + 0.28 * along.cross(&level);
    let second = along.cross(&first);
    let triangles = || all().map(|corners| corners.map(|corner| [corner.dot(&first), corner.dot(&second)]));
    let area = |[a, b, c]: [[f64; 2]; 3]| 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])).abs();
    let (low, high) = range(triangles().flatten().map(|[_, height]| height));
    let spacing = (high - low) / SCAN_LINES as f64;
    let mut lines = vec![Vec::new(); SCAN_LINES];
    for corners in triangles() {
        let (bottom, top) = range(corners.iter().map(|[_, height]| (height - low) / spacing - 0.5));
        for (number, line) in lines.iter_mut().enumerate().take(top.ceil() as usize).skip(bottom.ceil() as usize) {
            line.extend(chord(corners, low + (number as f64 + 0.5) * spacing));
        }
    }
    let summed: f64 = lines.iter().flatten().map(|(left, right)| right - left).sum();
    let covered: f64 = lines.into_iter().map(union_length).sum();
    if summed > 0.0 { triangles().map(area).sum::<f64>() * covered / summed } else { 0.0 }
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// The interval in which a triangle meets the line at this height.
fn chord(corners: [[f64; 2]; 3], height: f64) -> Option<(f64, f64)> {
    let crossing = |k: usize| {
        let (a, b) = (corners[k], corners[(k + 1) % 3]);
        ((a[1] <= height) != (b[1] <= height)).then(|| a[0] + (b[0] - a[0]) * (height - a[1]) / (b[1] - a[1]))
    };
    Some(range((0..3).filter_map(crossing))).filter(|(left, right)| left < right)
}

fn union_length(mut intervals: Vec<(f64, f64)>) -> f64 {
    intervals.sort_by(|a, b| a.0.total_cmp(&b.0));
    let extend = |(length, reached): (f64, f64), (left, right): (f64, f64)| {
        (length + (right - left.max(reached)).max(0.0), reached.max(right))
    };
    intervals.into_iter().fold((0.0, f64::NEG_INFINITY), extend).0
}
