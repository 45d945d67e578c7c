//! The first triangle on a ray, from a hierarchy of boxes with four in each.
//!
//! The boxes are in single precision and a little too large. The triangles are in double precision, so no ray slips between two.

use rarefy_mesh::{Mesh, Vector};
use std::ops::Range;

const WIDTH: usize = 4;
const LEAF_TRIANGLES: usize = 2;
const BINS: usize = 16;
/// Boxes are widened by this share of the whole, for their round-off.
const PADDING: f64 = 1e-5;
/// From this depth on, triangles are halved by their number. That bounds the depth, and so the boxes that wait on a ray.
const DEEPEST_BY_AREA: usize = 16;
const MOST_WAITING: usize = 3 * (DEEPEST_BY_AREA + 16) + 1;

type Bounds = [Vector; 2];

/// A corner, relative to the space's centre, and the two edges from it.
#[derive(Clone, Copy)]
struct Triangle {
    corner: Vector,
    edges: [Vector; 2],
    /// The face that a ray meets if it runs along the normal of these edges, and if it runs against it.
    faces: [u32; 2],
}

#[derive(Clone, Copy)]
struct Node {
    /// The lower and the upper ends of its boxes, along each axis.
    ends: [[[f32; WIDTH]; 2]; 3],
    /// What each box holds: a node and 0, or a first triangle and their number.
    contents: [[u32; 2]; WIDTH],
}

pub struct Hierarchy {
    nodes: Vec<Node>,
    triangles: Vec<Triangle>,
    padding: f64,
}

impl Triangle {
    fn bounds(&self) -> Bounds {
        let [a, b] = self.edges.map(|edge| self.corner + edge);
        [self.corner.inf(&a).inf(&b), self.corner.sup(&a).sup(&b)]
    }

    /// The time and the face of a hit, by Cramer's rule for the barycentric coordinates.
    #[inline(always)]
    fn hit(&self, start: &Vector, velocity: &Vector) -> Option<(f64, u32)> {
        let (offset, across) = (start - self.corner, velocity.cross(&self.edges[1]));
        let (inverse, beside) = (self.edges[0].dot(&across).recip(), offset.cross(&self.edges[0]));
        let [u, v, time] =
            [offset.dot(&across), velocity.dot(&beside), self.edges[1].dot(&beside)].map(|part| part * inverse);
        ((u >= 0.0) & (v >= 0.0) & (u + v <= 1.0) & (time > 0.0))
            .then(|| (time, self.faces[usize::from(inverse > 0.0)]))
    }
}

const EMPTY: Bounds = [Vector::new(f64::MAX, f64::MAX, f64::MAX), Vector::new(f64::MIN, f64::MIN, f64::MIN)];

fn union([low, high]: Bounds, [other_low, other_high]: Bounds) -> Bounds {
    [low.inf(&other_low), high.sup(&other_high)]
}

fn half_area([low, high]: Bounds) -> f64 {
    let size = (high - low).sup(&Vector::zeros());
    size.x * size.y + size.y * size.z + size.z * size.x
}

impl Hierarchy {
    /// Of the triangles among the faces of an open space. The two sides of a sheet follow each other.
    pub fn new(mesh: &Mesh) -> Self {
        let faces: Vec<u32> =
            (0..mesh.faces.len() as u32).filter(|&face| mesh.face_nodes[face as usize].len() == 3).collect();
        let sides = faces.chunk_by(|&a, &b| mesh.face_nodes[a as usize][0] == mesh.face_nodes[b as usize][0]);
        let triangle = |sides: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|k| mesh.nodes[mesh.face_nodes[sides[0] as usize][k] as usize]);
            Triangle {
                corner: a - mesh.cells[0].centre,
                edges: [b - a, c - a],
                faces: [sides[0], sides[sides.len() - 1]],
            }
        };
        let mut hierarchy = Self { nodes: Vec::new(), triangles: sides.map(triangle).collect(), padding: 0.0 };
        let all = 0..hierarchy.triangles.len();
        let [low, high] = hierarchy.bounds(all.clone());
        hierarchy.padding = PADDING * (high - low).max();
        hierarchy.add_node(all, 0);
        hierarchy
    }

    fn bounds(&self, part: Range<usize>) -> Bounds {
        self.triangles[part].iter().map(Triangle::bounds).fold(EMPTY, union)
    }

    fn add_node(&mut self, all: Range<usize>, depth: usize) -> u32 {
        let (number, mut parts) = (self.nodes.len(), vec![(self.bounds(all.clone()), all)]);
        self.nodes
            .push(Node { ends: [[[f32::INFINITY; WIDTH], [f32::NEG_INFINITY; WIDTH]]; 3], contents: [[0; 2]; WIDTH] });
        let is_by_area = depth < DEEPEST_BY_AREA;
        while parts.len() < WIDTH {
            let size = |place: usize| if is_by_area { half_area(parts[place].0) } else { parts[place].1.len() as f64 };
            let divisible = (0..parts.len()).filter(|&place| parts[place].1.len() > LEAF_TRIANGLES);
            let Some(place) = divisible.max_by(|&a, &b| size(a).total_cmp(&size(b))) else { break };
            let (_, part) = parts.swap_remove(place);
            let cut = is_by_area.then(|| divide(&mut self.triangles[part.clone()])).flatten();
            let middle = part.start + cut.unwrap_or(part.len() / 2);
            parts.extend([part.start..middle, middle..part.end].map(|half| (self.bounds(half.clone()), half)));
        }
        for (lane, ([low, high], part)) in parts.into_iter().enumerate() {
            self.nodes[number].contents[lane] = if part.len() > LEAF_TRIANGLES {
                [self.add_node(part, depth + 1), 0]
            } else {
                [part.start as u32, part.len() as u32]
            };
            for (axis, [lower, upper]) in self.nodes[number].ends.iter_mut().enumerate() {
                (lower[lane], upper[lane]) = ((low[axis] - self.padding) as f32, (high[axis] + self.padding) as f32);
            }
        }
        number as u32
    }

    /// The time to the first face on a ray, and that face.
    #[inline(always)]
    pub fn first_hit(&self, start: &Vector, velocity: &Vector) -> Option<(f64, u32)> {
        let (origin, slowness) =
            (start.map(|part| part as f32), velocity.map(|part| (part as f32).recip().clamp(-1e30, 1e30)));
        let (mut waiting, mut count) = ([(0.0_f32, [0_u32; 2]); MOST_WAITING], 1);
        let (mut first, mut limit) = (None::<(f64, u32)>, f32::MAX);
        while count > 0 {
            count -= 1;
            let (entry, [place, triangles]) = waiting[count];
            if entry > limit {
                continue;
            }
            if triangles > 0 {
                for hit in self.triangles[place as usize..][..triangles as usize]
                    .iter()
                    .filter_map(|own| own.hit(start, velocity))
                {
                    if first.is_none_or(|(time, _)| hit.0 < time) {
                        (first, limit) = (Some(hit), hit.0 as f32);
                    }
                }
                continue;
            }
            let (node, mut entries, mut exits) = (&self.nodes[place as usize], [0.0_f32; WIDTH], [limit; WIDTH]);
            for axis in 0..3 {
                let near = usize::from(slowness[axis] < 0.0);
                let [to_near, to_far] = [near, 1 - near]
                    .map(|end| node.ends[axis][end].map(|level| (level - origin[axis]) * slowness[axis]));
                for lane in 0..WIDTH {
                    entries[lane] = if to_near[lane] > entries[lane] { to_near[lane] } else { entries[lane] };
                    exits[lane] = if to_far[lane] < exits[lane] { to_far[lane] } else { exits[lane] };
                }
            }
            for lane in 0..WIDTH {
                waiting[count] = (entries[lane], node.contents[lane]);
                count += usize::from(entries[lane] <= exits[lane]);
            }
        }
        first
    }
}

/// Sorts triangles into two sets, so that the sum of each one's number times the area of its box is least. Returns the size of
/// the first, unless they all have one centre.
fn divide(triangles: &mut [Triangle]) -> Option<usize> {
    let centre = |triangle: &Triangle| triangle.corner + (triangle.edges[0] + triangle.edges[1]) / 3.0;
    let [low, high] = triangles.iter().map(|triangle| [centre(triangle); 2]).fold(EMPTY, union);
    let bin = |triangle: &Triangle, axis: usize| {
        (((centre(triangle)[axis] - low[axis]) / (high[axis] - low[axis]) * BINS as f64) as usize).min(BINS - 1)
    };
    let add = |(bounds, count): (Bounds, usize), &(other, more): &(Bounds, usize)| (union(bounds, other), count + more);
    let mut best = None::<(f64, usize, usize, usize)>;
    for axis in 0..3 {
        let mut bins = [(EMPTY, 0); BINS];
        for triangle in &*triangles {
            bins[bin(triangle, axis)] = add(bins[bin(triangle, axis)], &(triangle.bounds(), 1));
        }
        for cut in (1..BINS).filter(|&cut| bins[cut].1 > 0) {
            let [below, above] = [&bins[..cut], &bins[cut..]].map(|part| part.iter().fold((EMPTY, 0), add));
            let cost = half_area(below.0) * below.1 as f64 + half_area(above.0) * above.1 as f64;
            if below.1 > 0 && best.is_none_or(|(least, ..)| cost < least) {
                best = Some((cost, axis, cut, below.1));
            }
        }
    }
    let (_, axis, cut, count) = best?;
    triangles.sort_by_key(|triangle| bin(triangle, axis) >= cut);
    Some(count)
}
