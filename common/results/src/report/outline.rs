//! The outline of a body in a plane that holds the stream, from its foremost point round to either side.

use crate::surface::SurfaceRow;
use rarefy_case::{Case, bounds};
use rarefy_mesh::Vector;
use std::collections::HashMap;

/// The plane is shifted by this share of the body's depth, to keep it off the edges of a regular mesh.
const NUDGE: f64 = 1.234e-4;
/// Two ends meet if they are within about this share of the body's size.
const GAP: f64 = 1e-7;

/// The part of the outline that lies on one face.
pub(super) struct Stretch {
    /// An index into the surface's rows.
    pub row: usize,
    /// The arc length to its middle, which is negative on the way to one side.
    pub arc: f64,
    pub length: f64,
    /// The unit vector along it, away from the foremost point.
    pub tangent: Vector,
}

pub(super) struct Outline {
    pub normal: Vector,
    /// The foremost point, and the direction in which the arc length grows there.
    pub origin: Vector,
    pub side: Vector,
    pub stretches: Vec<Stretch>,
}

/// A face's cut. All run the same way round the body.
struct Cut {
    row: usize,
    ends: [Vector; 2],
}

impl Outline {
    /// In the case's units. `None` without a stream, or if the plane through the walls' middle misses them.
    pub fn of(case: &Case, rows: &[SurfaceRow]) -> Option<Self> {
        let stream = case.model.drag_direction()?;
        let axis = (0..3).rev().min_by(|&a, &b| stream[a].abs().total_cmp(&stream[b].abs()))?;
        let normal = (Vector::ith(axis, 1.0) - stream * stream[axis]).normalize();
        let of_row = |(place, row): (usize, &SurfaceRow)| {
            let own = row.corners(case).map_or_else(|| case.model.mesh.triangles(row.face).collect(), |own| vec![own]);
            own.into_iter().map(move |corners| (place, corners.map(|corner| corner * case.units.length)))
        };
        let triangles: Vec<(usize, [Vector; 3])> = rows.iter().enumerate().flat_map(of_row).collect();
        let (low, high) = bounds(triangles.iter().flat_map(|(_, corners)| corners));
        let level = (0.5 * (low + high)).dot(&normal) + NUDGE * (high - low).dot(&normal.abs());
        let cut = |&(row, corners): &(usize, [Vector; 3])| {
            let [a, b] = crossings(&corners, |point| point.dot(&normal) - level)?;
            let is_forward = (b - a).dot(&normal.cross(&rows[row].normal)) > 0.0;
            Some(Cut { row, ends: if is_forward { [a, b] } else { [b, a] } }).filter(|_| a != b)
        };
        let cuts: Vec<Cut> = triangles.iter().filter_map(cut).collect();
        let (size, side) = ((high - low).norm(), normal.cross(&stream));
        // Of a flat front, the middle counts.
        let middle = (0.5 * (low + high)).dot(&side);
        let lead = |point: &Vector| point.dot(&stream) + 1e-3 * (point.dot(&side) - middle).abs();
        let origin = cuts.iter().flat_map(|cut| cut.ends).min_by(|a, b| lead(a).total_cmp(&lead(b)))?;
        Some(Self { normal, origin, side, stretches: by_face(walk(&cuts, (origin, side), GAP * size)) })
    }
}

/// Puts the stretches of the triangles in order, and joins those of one face.
fn by_face(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    stretches.sort_by(|a, b| a.arc.total_cmp(&b.arc));
    let joined = |parts: &[Stretch]| {
        let length: f64 = parts.iter().map(|part| part.length).sum();
        Stretch { arc: parts.iter().map(|part| part.arc * part.length).sum::<f64>() / length, length, ..parts[0] }
    };
    stretches.chunk_by(|a, b| a.row == b.row && a.arc * b.arc > 0.0).map(joined).collect()
}

/// Where a triangle's edges pass the zero of `height`.
pub(super) fn crossings(triangle: &[Vector; 3], height: impl Fn(&Vector) -> f64) -> Option<[Vector; 2]> {
    let mut ends = (0..3).filter_map(|corner| {
        let (a, b) = (triangle[corner], triangle[(corner + 1) % 3]);
        // Both triangles of an edge must round alike.
        let (below, above) = if height(&a) < height(&b) { (a, b) } else { (b, a) };
        (height(&below) < 0.0 && height(&above) >= 0.0)
            .then(|| below + (above - below) * (height(&below) / (height(&below) - height(&above))))
    });
    Some([ends.next()?, ends.next()?])
}

/// Follows the cuts both ways from the `origin`, always on the shorter way, until they meet or break off.
fn walk(cuts: &[Cut], (origin, side): (Vector, Vector), gap: f64) -> Vec<Stretch> {
    let place = |point: &Vector| -> [i64; 3] { point.map(|part| (part / gap).round() as i64).into() };
    let mut starting: HashMap<(usize, [i64; 3]), Vec<usize>> = HashMap::new();
    for (index, cut) in cuts.iter().enumerate() {
        (0..2).for_each(|way| starting.entry((way, place(&cut.ends[way]))).or_default().push(index));
    }
    let (mut is_taken, mut stretches) = (vec![false; cuts.len()], Vec::new());
    // Each way's last point, heading and length.
    let mut ways = [1.0, -1.0].map(|sign| Some((origin, side * sign, 0.0_f64)));
    while let Some((way, (point, heading, arc))) =
        (0..2).filter_map(|way| Some((way, ways[way]?))).min_by(|a, b| a.1.2.total_cmp(&b.1.2))
    {
        let step = |index: usize| cuts[index].ends[1 - way] - cuts[index].ends[way];
        let [x, y, z] = place(&point);
        let near = (0..27).filter_map(|k| starting.get(&(way, [x + k % 3 - 1, y + k / 3 % 3 - 1, z + k / 9 - 1])));
        // A sheet's other side begins at the same point, so the straightest cut is the next.
        let straightness = |&index: &usize| step(index).normalize().dot(&heading);
        let free = near.flatten().copied().filter(|&index| !is_taken[index]);
        ways[way] = free.max_by(|a, b| straightness(a).total_cmp(&straightness(b))).map(|index| {
            let (length, tangent) = (step(index).norm(), step(index).normalize());
            is_taken[index] = true;
            stretches.push(Stretch {
                row: cuts[index].row,
                arc: [1.0, -1.0][way] * (arc + 0.5 * length),
                length,
                tangent,
            });
            (cuts[index].ends[1 - way], tangent, arc + length)
        });
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface_loads;
    use rarefy_model::{Flux, Solution};

    #[test]
    fn the_arc_length_on_a_sphere_is_its_angle_from_the_nose() {
        let meshes = [
            ("cells = [2, 40, 36]", "[1, 1, 0]", 2.0),
            ("cells = [2, 40, 36]", "[1, 0, -1]", 2.0),
            ("cells = [2, 40, 1], axisymmetric = true", "[1, 0, 0]", 1.0),
        ];
        for (cells, direction, sides) in meshes {
            let text = format!(
                "reference.knudsen = 1
                mesh = {{ generator = 'sphere', {cells} }}
                freestream = {{ mach = 2, direction = {direction} }}
                boundary = {{ body.type = 'wall', farfield.type = 'freestream' }}"
            );
            let (case, mut solution) = (Case::from_text(&text, ".".as_ref(), &[]).unwrap(), Solution::default());
            solution.boundary_fluxes = vec![Flux::default(); case.model.mesh.boundary_face_count()];
            let rows = surface_loads(&case, &solution);
            let (outline, stream) = (Outline::of(&case, &rows).unwrap(), case.model.drag_direction().unwrap());
            let length: f64 = outline.stretches.iter().map(|stretch| stretch.length).sum();
            assert!((length / (sides * std::f64::consts::FRAC_PI_2) - 1.0).abs() < 0.01, "{cells}: {length}");
            for Stretch { row, arc, tangent, .. } in &outline.stretches {
                let centre = rows[*row].centre.normalize();
                let angle = centre.dot(&outline.side).atan2(-centre.dot(&stream));
                assert!(angle.abs() > 3.0 || (2.0 * arc - angle).abs() < 0.1, "{direction}: {arc} at {angle}");
                assert!(tangent.dot(&stream) > -0.1);
            }
        }
    }
}
