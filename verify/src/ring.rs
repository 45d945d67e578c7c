//! The space between two cylinders about the x axis: whole, as a sector with a rotated pair, or as a wedge with swirl.

use crate::Result;
use rarefy_mesh::{Mesh, MeshBuilder, Sector, SphereSpec, Vector};

/// How much of the ring is meshed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Whole,
    /// So many cells around, between the two sides of a rotated pair.
    Sector(usize),
    Wedge,
}

/// A ring of length 1 that is periodic in x. The inner wall is `inner0`, `inner1` and so on around, and the outer one
/// `outer`. An inner radius of zero fills the ring to the axis.
#[derive(Clone, Copy)]
pub struct Ring {
    pub radii: [f64; 2],
    /// Along the axis, along the radius, and around the whole ring.
    pub cells: [usize; 3],
    /// Each node is turned by this × r cos 2πx radians, which warps the faces.
    pub twist: f64,
}

impl Ring {
    pub fn around(&self, part: Part) -> usize {
        match part {
            Part::Whole => self.cells[2],
            Part::Sector(cells) => cells,
            Part::Wedge => 1,
        }
    }

    /// The angle from +y towards +z after so many cells around. The first cell is centred on +y.
    fn angle(&self, cells: f64) -> f64 {
        (cells - 0.5) * std::f64::consts::TAU / self.cells[2] as f64
    }

    pub fn mesh(&self, part: Part) -> Result<Mesh> {
        let ([axial, radial, whole], around) = (self.cells, self.around(part));
        let places = |[nx, nr, na]: [usize; 3]| (0..nx * nr * na).map(move |n| [n % nx, n / nx % nr, n / (nx * nr)]);
        let mut builder =
            MeshBuilder::new(places([axial + 1, radial + 1, around + 1]).map(|at| self.point(at)).collect());
        let node = |[i, j, k]: [usize; 3]| {
            let plane = if j == 0 && self.radii[0] == 0.0 { 0 } else { k % whole };
            (i + (axial + 1) * (j + (radial + 1) * plane)) as u32
        };
        // The face at a place, at right angles to one of the three directions.
        let face = |place: [usize; 3], direction: usize| {
            [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[first, second]| {
                let mut corner = place;
                corner[(direction + 1) % 3] += first;
                corner[(direction + 2) % 3] += second;
                node(corner)
            })
        };
        let sides = if part == Part::Wedge { [Sector::SIDES; 2] } else { ["behind", "ahead"] };
        for place @ [i, j, k] in places([axial, radial, around]) {
            builder.add_element([face(place, 0), face([i + 1, j, k], 0)].as_flattened())?;
            // A name on a face between two cells has no effect.
            for (direction, names) in [["near", "far"], [&format!("inner{k}"), "outer"], sides].iter().enumerate() {
                let mut next = place;
                next[direction] += 1;
                builder.add_boundary_face(names[0], &face(place, direction));
                builder.add_boundary_face(names[1], &face(next, direction));
            }
        }
        let mesh = builder.build()?.joined(&[["near", "far"]])?;
        Ok(match part {
            Part::Whole => mesh,
            Part::Sector(_) => mesh.joined(&[sides])?,
            Part::Wedge => Mesh { sector: sector(360.0 / whole as f64)?, ..mesh }.with_swirl()?,
        })
    }

    fn point(&self, [i, j, k]: [usize; 3]) -> Vector {
        let ([inner, outer], x) = (self.radii, i as f64 / self.cells[0] as f64);
        let radius = inner + (outer - inner) * j as f64 / self.cells[1] as f64;
        let (sin, cos) = (self.angle(k as f64) + self.twist * radius * (std::f64::consts::TAU * x).cos()).sin_cos();
        Vector::new(x, radius * cos, radius * sin)
    }
}

/// Only a generator makes a `Sector`.
fn sector(degrees: f64) -> Result<Option<Sector>> {
    Ok(SphereSpec { cells: [1, 2, 1], wall_spacing: None, outer_radius: 1.0 }.build_sector(degrees)?.sector)
}
