//! Convex polygons that are cut by planes with no rounding at all.
//!
//! A polygon is its plane and those of its edges, all with integer coefficients, so a corner is where three planes meet
//! and its side of a fourth is the sign of a determinant. Doubles decide nearly all signs, and 256-bit integers the rest.

use ethnum::I256;
use rarefy_mesh::Vector;

/// A point of the grid. Those of a surface lie within ±2²⁵, which keeps each determinant under 2²⁴⁰.
pub(super) type GridPoint = [i64; 3];

/// A height that is a larger share of its terms than this has the right sign.
const CERTAIN: f64 = 1e-14;

/// normal·x = offset. Its front is where the normal points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    normal: [i64; 3],
    offset: i128,
    /// The same four numbers, rounded.
    rough: [f64; 4],
}

#[derive(Clone, Copy, Debug)]
struct Corner {
    /// The plane of the edge that starts here.
    edge: Plane,
    point: Vector,
}

/// Its corners run anticlockwise about the normal of its `support`.
#[derive(Clone, Debug)]
pub(super) struct Polygon {
    pub support: Plane,
    corners: Vec<Corner>,
}

fn cross(a: GridPoint, b: GridPoint) -> GridPoint {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn difference(a: GridPoint, b: GridPoint) -> GridPoint {
    [0, 1, 2].map(|k| a[k] - b[k])
}

pub(super) fn to_vector(point: GridPoint) -> Vector {
    point.map(|part| part as f64).into()
}

impl Plane {
    fn through(point: GridPoint, normal: [i64; 3]) -> Self {
        let offset = (0..3).map(|k| i128::from(normal[k]) * i128::from(point[k])).sum();
        Self { normal, offset, rough: [normal[0] as f64, normal[1] as f64, normal[2] as f64, offset as f64] }
    }

    /// The plane at a `level` of an axis, with its front towards the higher ones.
    pub fn across(axis: usize, level: i64) -> Self {
        Self::through([level; 3], [0, 1, 2].map(|k| i64::from(k == axis)))
    }

    pub fn reversed(self) -> Self {
        Self { normal: self.normal.map(|part| -part), offset: -self.offset, rough: self.rough.map(|part| -part) }
    }

    pub fn normal(&self) -> Vector {
        to_vector(self.normal)
    }

    fn steepest_axis(&self) -> usize {
        (0..3).max_by_key(|&axis| self.normal[axis].abs()).unwrap_or(0)
    }
}

/// The point where three planes meet, as three numerators and their denominator, by Cramer's rule.
fn meeting(planes: [&Plane; 3]) -> [I256; 4] {
    let mut point = [I256::ZERO; 4];
    for (k, plane) in planes.iter().enumerate() {
        let [a, b] = [1, 2].map(|later| planes[(k + later) % 3].normal.map(i128::from));
        for axis in 0..3 {
            let minor = I256::new(a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);
            point[axis] += minor.wrapping_mul(I256::new(plane.offset));
            if k == 0 {
                point[3] += minor.wrapping_mul(I256::from(plane.normal[axis]));
            }
        }
    }
    point
}

fn rounded([x, y, z, denominator]: [I256; 4]) -> Vector {
    // The two halves of a negative number would cancel.
    let float = |value: I256| value.unsigned_abs().as_f64() * if value.is_negative() { -1.0 } else { 1.0 };
    Vector::new(float(x), float(y), float(z)) / float(denominator)
}

impl Polygon {
    /// `None` if the corners lie on a line. The polygon is behind each of its [`edges`](Self::edges).
    pub fn triangle(points: [GridPoint; 3]) -> Option<Self> {
        let normal = cross(difference(points[1], points[0]), difference(points[2], points[0]));
        let support = Plane::through(points[0], normal);
        let upwards = [0, 1, 2].map(|k| if k == support.steepest_axis() { normal[k].signum() } else { 0 });
        let corner = |k: usize| Corner {
            edge: Plane::through(points[k], cross(difference(points[(k + 1) % 3], points[k]), upwards)),
            point: to_vector(points[k]),
        };
        (normal != [0; 3]).then(|| Self { support, corners: (0..3).map(corner).collect() })
    }

    /// The part of a plane within a box's four sides around the axis that the plane faces most.
    pub fn within(support: Plane, [low, high]: [GridPoint; 2]) -> Self {
        let axis = support.steepest_axis();
        let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        let mut edges = [(v, low), (u, high), (v, high), (u, low)].map(|(along, end)| Plane::across(along, end[along]));
        if support.normal[axis] < 0 {
            edges.reverse();
        }
        let corner =
            |k: usize| Corner { edge: edges[k], point: rounded(meeting([&support, &edges[(k + 3) % 4], &edges[k]])) };
        Self { support, corners: (0..4).map(corner).collect() }
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> + '_ {
        self.corners.iter().map(|corner| corner.point)
    }

    pub fn edges(&self) -> impl Iterator<Item = &Plane> {
        self.corners.iter().map(|corner| &corner.edge)
    }

    pub fn area(&self) -> f64 {
        let first = self.corners[0].point;
        let doubled = self.corners[1..].windows(2).map(|edge| (edge[0].point - first).cross(&(edge[1].point - first)));
        0.5 * doubled.sum::<Vector>().norm()
    }

    /// 1 if a corner is in front of a plane, −1 if behind it, and 0 if on it.
    fn side(&self, corner: usize, plane: &Plane) -> i8 {
        let (Corner { edge, point }, [x, y, z, offset]) = (&self.corners[corner], plane.rough);
        let terms = [x * point.x, y * point.y, z * point.z, -offset];
        let height: f64 = terms.iter().sum();
        if height.abs() > CERTAIN * terms.iter().map(|term| term.abs()).sum::<f64>() {
            return height.signum() as i8;
        }
        let before = &self.corners[corner.checked_sub(1).unwrap_or(self.corners.len() - 1)].edge;
        let exact = meeting([&self.support, before, edge]);
        let along: I256 = (0..3).map(|axis| exact[axis].wrapping_mul(I256::from(plane.normal[axis]))).sum();
        ((along - exact[3].wrapping_mul(I256::new(plane.offset))).signum() * exact[3].signum()).as_i8()
    }

    /// The parts behind a plane and in front of it, unless the polygon lies in it.
    pub fn split(self, plane: &Plane) -> Option<[Option<Self>; 2]> {
        let sides: Vec<i8> = (0..self.corners.len()).map(|corner| self.side(corner, plane)).collect();
        match (sides.contains(&-1), sides.contains(&1)) {
            (false, false) => return None,
            (true, false) => return Some([Some(self), None]),
            (false, true) => return Some([None, Some(self)]),
            (true, true) => {}
        }
        let mut parts = [-1, 1].map(|kept| (kept, Vec::with_capacity(sides.len() + 1)));
        for (k, corner) in self.corners.iter().enumerate() {
            let (own, next) = (sides[k], sides[(k + 1) % sides.len()]);
            let crossing = (own * next < 0).then(|| rounded(meeting([&self.support, &corner.edge, plane])));
            for (kept, corners) in &mut parts {
                if own != -*kept {
                    corners.push(if own == 0 && next == -*kept { Corner { edge: *plane, ..*corner } } else { *corner });
                }
                corners.extend(
                    crossing.map(|point| Corner { edge: if own == *kept { *plane } else { corner.edge }, point }),
                );
            }
        }
        Some(parts.map(|(_, corners)| Some(Self { support: self.support, corners })))
    }

    /// What is left behind all of some planes.
    pub fn behind<'a>(self, planes: impl IntoIterator<Item = &'a Plane>) -> Option<Self> {
        planes.into_iter().try_fold(self, |rest, plane| rest.split(plane).and_then(|[behind, _]| behind))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_made_by_a_cut_lies_exactly_on_its_plane() {
        const FAR: i64 = (1 << 25) - 1;
        let triangle = Polygon::triangle([[-FAR, 7, -FAR + 3], [FAR, -FAR, 11], [13, FAR, FAR - 5]]).unwrap();
        let cutter = |lift: i64| {
            Polygon::triangle([[FAR, FAR - 2, -FAR], [-FAR + 9, -FAR, 5 + lift], [3, -17, FAR]]).unwrap().support
        };
        let Some([Some(behind), Some(front)]) = triangle.clone().split(&cutter(0)) else { panic!() };
        assert!(((behind.area() + front.area()) / triangle.area() - 1.0).abs() < 1e-14);
        for (part, side) in [(behind, -1), (front, 1)] {
            let sides: Vec<i8> = (0..part.corners.len()).map(|corner| part.side(corner, &cutter(0))).collect();
            assert!(sides.iter().filter(|&&own| own == 0).count() == 2 && !sides.contains(&-side));
            assert!((0..part.corners.len()).all(|corner| part.side(corner, &cutter(1)) != 0));
            assert!(part.split(&triangle.support.reversed()).is_none());
        }
    }
}
