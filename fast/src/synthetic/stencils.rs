//! Least-squares gradients, with stencils that are stored tightly and only where they are used.
//!
//! ∇q = M⁺ Σ (q_point − q_cell) d/|d|². Most offsets d follow from the cells' centres, so only M⁺ is kept.

use super::variables::{Gradient, Six, reflected};
use rarefy_mesh::{Fit, FitPoint, Ragged, Vector};
use rarefy_problem::{Condition, Problem};
use std::sync::OnceLock;

/// The cells whose stencils are built together.
const GROUP: usize = 256;
const IMAGE: u32 = 1 << 31;

struct Group {
    /// The entries xx, yy, zz, xy, xz and yz of each cell's M⁺.
    inverses: Vec<[f64; 6]>,
    /// A cell; or `IMAGE` plus a place in `images`.
    points: Ragged<u32>,
    /// Mirror and periodic ones.
    images: Vec<FitPoint>,
}

pub struct Stencils(Vec<OnceLock<Group>>);

impl Stencils {
    pub fn new(cells: usize) -> Self {
        Self((0..cells.div_ceil(GROUP)).map(|_| OnceLock::new()).collect())
    }

    /// The gradient in a cell, whose own state is `state`.
    #[inline(always)]
    pub fn gradient(&self, problem: &Problem, cell: usize, state: &Six, state_of: impl Fn(usize) -> Six) -> Gradient {
        let (mesh, group) = (&problem.mesh, self.0[cell / GROUP].get_or_init(|| Group::new(problem, cell / GROUP)));
        let (centre, mut sums) = (mesh.cells[cell].centre, Gradient::default());
        for &point in &group.points[cell % GROUP] {
            let (other, offset) = match point.checked_sub(IMAGE).map(|place| &group.images[place as usize]) {
                None => (state_of(point as usize), mesh.cells[point as usize].centre - centre),
                Some(FitPoint { mirror: None, cell, offset }) => (state_of(*cell), *offset),
                Some(FitPoint { mirror: Some(face), offset, .. }) => {
                    (reflected(state, &mesh.faces[*face as usize].normal), *offset)
                }
            };
            sums.add(&(other - state), &(offset * offset.norm_squared().max(f64::MIN_POSITIVE).recip()));
        }
        let [xx, yy, zz, xy, xz, yz] = group.inverses[cell % GROUP];
        let along = |x, y, z| sums.along(&Vector::new(x, y, z));
        Gradient([along(xx, xy, xz), along(xy, yy, yz), along(xz, yz, zz)])
    }
}

impl Group {
    #[cold]
    fn new(Problem { mesh, conditions, .. }: &Problem, group: usize) -> Self {
        let cells = group * GROUP..mesh.cells.len().min((group + 1) * GROUP);
        let (mut inverses, mut images) = (Vec::with_capacity(cells.len()), Vec::new());
        let points_of = |cell: usize| -> Vec<u32> {
            let Fit { inverse: m, points } =
                Fit::new(mesh, cell, |boundary| conditions[boundary] == Condition::Specular);
            inverses.push([m.m11, m.m22, m.m33, m.m12, m.m13, m.m23]);
            let number = |point: FitPoint| {
                // A periodic image is a whole period from its cell.
                let direct = mesh.cells[point.cell].centre - mesh.cells[cell].centre;
                if point.mirror.is_none() && (point.offset - direct).norm() < 1e-6 * direct.norm() {
                    return point.cell as u32;
                }
                images.push(point);
                IMAGE + images.len() as u32 - 1
            };
            points.into_iter().map(number).collect()
        };
        let points = cells.map(points_of).collect();
        images.shrink_to_fit();
        Self { inverses, points, images }
    }
}
