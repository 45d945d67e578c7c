//! Where a path leaves a cell of any shape, such as a polyhedron with warped faces or a cut cell.
//!
//! Each face lies in a slab between two parallel planes. The path is tested against eight slabs at a time, and where it
//! meets one, against that face's [fan](super::fan). Whatever round-off may decide is left to [`Mesh::ray_exit`].

use super::{
    fan::{Fan, Path, Spokes, dot},
    sides::{Link, SIDES},
};
use crate::simd::precision::{to_double, to_single};
use fearless_simd::{f32x8, prelude::*};
use rarefy_mesh::{Mesh, Side, Vector};
use std::ops::Range;

/// A point within this share of a cell's size of a plane may be on either side of it.
const DOUBT: f32 = 4e-6;
/// A face whose nodes are within this share of the cell's size of its plane is flat.
const FLATNESS: f64 = 1e-8;

/// The cells that are not regular, unless a face is so bent that its fan folds over. All places are relative to a cell's
/// centre.
#[derive(Default)]
pub struct FacetedCells {
    /// The place of each cell among the `cells`. It is empty if there is none.
    places: Vec<u32>,
    cells: Vec<FacetedCell>,
    slabs: Vec<Slabs>,
    facets: Vec<(Link, Fan)>,
    spokes: Spokes,
}

struct FacetedCell {
    slabs: Range<u32>,
    first_facet: u32,
    /// The lowest and the highest corner of its box, which the `doubt` widens.
    bounds: [[f32; 3]; 2],
    doubt: f32,
}

/// The slabs of eight faces. Unused lanes hold slabs that no path meets.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Slabs {
    normals: [[f32; SIDES]; 3],
    /// The least and the greatest height of each face along its normal.
    inner: [f32; SIDES],
    outer: [f32; SIDES],
    /// The greatest sine between a face's normal and those of its triangles, which is zero if it is flat.
    tilts: [f32; SIDES],
}

/// What a path does in a faceted cell.
pub enum Passage {
    Stays,
    /// It leaves with this time to go.
    Leaves {
        link: Link,
        normal: Vector,
        remaining: f32,
    },
}

impl FacetedCells {
    /// `counts` has the number of sides of each regular cell, and zero for the others.
    pub fn new(mesh: &Mesh, counts: &[u8]) -> Self {
        let mut faceted = Self::default();
        for cell in (0..mesh.cells.len()).filter(|&cell| counts[cell] == 0 && !mesh.cell_faces[cell].is_empty()) {
            faceted.add(mesh, counts, cell);
        }
        faceted.slabs.shrink_to_fit();
        faceted.facets.shrink_to_fit();
        faceted.spokes.close();
        faceted
    }

    fn add(&mut self, mesh: &Mesh, counts: &[u8], cell: usize) {
        let Some(tilts) = mesh.sides(cell).map(|side| tilt(mesh, side.face)).collect::<Option<Vec<f64>>>() else {
            return;
        };
        let outlines: Vec<Vec<Vector>> = mesh.sides(cell).map(|side| outline(mesh, cell, &side)).collect();
        let widen = |[low, high]: [Vector; 2], corner: &Vector| [low.inf(corner), high.sup(corner)];
        let [low, high] = outlines.iter().flatten().fold([Vector::zeros(); 2], widen);
        let (size, first_slabs, first_facet) = ((high - low).max(), self.slabs.len(), self.facets.len() as u32);
        self.slabs.resize(first_slabs + outlines.len().div_ceil(SIDES), Slabs::default());
        for (number, (side, corners)) in mesh.sides(cell).zip(&outlines).enumerate() {
            let heights = || corners.iter().map(|corner| side.normal.dot(corner));
            let (inner, outer) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
            let (slabs, lane) = (&mut self.slabs[first_slabs + number / SIDES], number % SIDES);
            (0..3).for_each(|axis| slabs.normals[axis][lane] = side.normal[axis] as f32);
            (slabs.inner[lane], slabs.outer[lane]) = (inner as f32, outer as f32);
            slabs.tilts[lane] = if outer - inner > FLATNESS * size { tilts[number] as f32 } else { 0.0 };
            self.facets.push((Link::new(mesh, counts, cell, &side), self.spokes.add(corners)));
        }
        let doubt = DOUBT * size as f32;
        let bounds = [low.add_scalar(-f64::from(doubt)), high.add_scalar(doubt.into())].map(|end| to_single(&end));
        self.places.resize(mesh.cells.len(), u32::MAX);
        self.places[cell] = self.cells.len() as u32;
        self.cells.push(FacetedCell { slabs: first_slabs as u32..self.slabs.len() as u32, first_facet, bounds, doubt });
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
        let FacetedCell { slabs, first_facet, bounds: [low, high], doubt } =
            self.cells.get(*self.places.get(cell)? as usize)?;
        let speed = (velocity[0] * velocity[0] + velocity[1] * velocity[1] + velocity[2] * velocity[2]).sqrt();
        // The end of a long path has larger errors than a point of the cell.
        let path = Path { end, velocity, speed, remaining, doubt: doubt + DOUBT * speed * remaining };
        let (all, mut earliest, mut longest) = (&self.slabs[slabs.start as usize..slabs.end as usize], None, 0.0);
        for (group, slabs) in all.iter().enumerate() {
            let mut met = slabs.met_by(simd, &path);
            while met != 0 {
                let lane = met.trailing_zeros() as usize % SIDES;
                met &= met - 1;
                let (link, fan) = &self.facets[*first_facet as usize + group * SIDES + lane];
                if let Some((left, normal)) = self.spokes.crossing(simd, fan, &path).ok()?
                    && left > longest
                {
                    let is_flat = slabs.tilts[lane] == 0.0;
                    let normal = if is_flat { [0, 1, 2].map(|axis| slabs.normals[axis][lane]) } else { normal };
                    (earliest, longest) = (Some((*link, normal)), left);
                }
            }
        }
        match earliest {
            Some((link, normal)) => {
                Some(Passage::Leaves { link, normal: to_double(normal).normalize(), remaining: longest })
            }
            None => (0..3).all(|axis| (low[axis]..=high[axis]).contains(&end[axis])).then_some(Passage::Stays),
        }
    }
}

impl Slabs {
    /// A bit for each face that the path may cross outwards.
    #[inline(always)]
    fn met_by<S: Simd>(&self, simd: S, path: &Path) -> u64 {
        let [x, y, z] = &self.normals;
        let normals = [f32x8::load_array_ref(simd, x), f32x8::load_array_ref(simd, y), f32x8::load_array_ref(simd, z)];
        let (at_end, rates) = (dot(normals, path.end), dot(normals, path.velocity));
        let at_start = rates.mul_add(-path.remaining, at_end);
        let reaches = at_end.max(at_start).simd_gt(f32x8::load_array_ref(simd, &self.inner))
            & at_end.min(at_start).simd_lt(f32x8::load_array_ref(simd, &self.outer) + path.doubt);
        (reaches & rates.simd_gt(f32x8::load_array_ref(simd, &self.tilts) * -path.speed)).to_bitmask()
    }
}

/// A face's corners, anticlockwise as seen from outside the cell.
fn outline(mesh: &Mesh, cell: usize, side: &Side) -> Vec<Vector> {
    let nodes = mesh.face_nodes[side.face].iter();
    let mut corners: Vec<Vector> = nodes.map(|&node| mesh.nodes[node as usize] - mesh.cells[cell].centre).collect();
    if mesh.faces[side.face].owner as usize != cell {
        corners.reverse();
    }
    corners
}

/// The greatest sine between a face's normal and those of its triangles. `None` if one of them faces backwards.
fn tilt(mesh: &Mesh, face: usize) -> Option<f64> {
    let normal = mesh.faces[face].normal;
    mesh.triangles(face).try_fold(0.0_f64, |most, [a, b, c]| {
        let own = (b - a).cross(&(c - a));
        (own.dot(&normal) > 0.0).then(|| most.max(own.normalize().cross(&normal).norm()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};
    use rand::{RngExt, SeedableRng};
    use rarefy_mesh::{BoxSpec, CellSampler};
    use rarefy_model::random::Stream;

    #[test]
    fn paths_leave_warped_cells_where_the_watertight_test_says() {
        let mut stream = Stream::seed_from_u64(1);
        let mut jitter = |size: f64| Vector::from_fn(|_, _| stream.random_range(-size..size));
        let mesh = BoxSpec { cells: [5; 3], wall_spacing: None, periodic: [false; 3] }.build().unwrap();
        let mesh = mesh.with_nodes_moved(|node| node + jitter(0.05)).unwrap();
        let (faceted, mut counts) = (FacetedCells::new(&mesh, &[0; 125]), [0; 3]);
        for cell in (0..mesh.cells.len()).flat_map(|cell| [cell; 400]) {
            let start = CellSampler::new(&mesh, cell).sample(|| jitter(0.5).x + 0.5);
            let velocity = jitter(0.15);
            let exact = mesh.ray_exit(cell, &start, &velocity).unwrap();
            let path = [start - mesh.cells[cell].centre + velocity, velocity].map(|vector| to_single(&vector));
            match dispatch!(Level::new(), simd => faceted.passage(simd, cell, path, 1.0)) {
                None => counts[0] += 1,
                Some(Passage::Stays) => {
                    counts[1] += 1;
                    assert!(exact.time > 1.0 - 1e-4);
                }
                Some(Passage::Leaves { link, remaining, .. }) => {
                    counts[2] += 1;
                    assert_eq!(link.target, Link::new(&mesh, &[0; 125], cell, &mesh.side(cell, exact.face)).target);
                    assert!((1.0 - f64::from(remaining) - exact.time).abs() < 1e-3);
                }
            }
        }
        let [doubtful, stayed, left] = counts;
        assert!(doubtful < 100 && stayed > 10_000 && left > 10_000, "{counts:?}");
    }
}
