//! Surfaces inside the gas, through which the flow is reported.

mod orientation;

use crate::{Across, Beyond, Mesh, Side, Vector};
use std::collections::HashMap;

/// A cell's centre lies behind a plane if it is in front by less than this share of the cell's size.
const ON_PLANE: f64 = 1e-9;

/// A named group of faces between cells, as a file lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InnerSurface {
    pub name: String,
    /// The `source_index` of the two cells at each face.
    pub cells: Vec<[u32; 2]>,
}

/// Open faces of a mesh, each with the direction in which a flow counts as positive. It stays valid when the mesh is
/// scaled or its boundaries are joined.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub name: String,
    /// The cell behind each face, and the face's place among those of that cell.
    sides: Vec<(usize, usize)>,
    /// A point and the unit normal of the plane that the faces stand for.
    plane: Option<[Vector; 2]>,
}

/// One face of a section.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// The cells behind and ahead.
    pub cells: [usize; 2],
    /// The face, seen from the cell behind.
    pub side: Side,
    /// The face's part of the section's area: on a plane, its projection.
    pub area: f64,
    /// How far the face lies along the way from one centre to the other, from 0 to 1.
    pub face_at: f64,
    /// The same for the plane, or else the face.
    pub section_at: f64,
}

impl Section {
    /// The sections of a file's surfaces. `origin` gives the file's cell for a `source_index` of a refined `mesh`.
    pub fn of_surfaces(mesh: &Mesh, surfaces: &[InnerSurface], origin: impl Fn(u32) -> u32) -> Vec<Self> {
        let sorted = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut members = HashMap::<[u32; 2], Vec<usize>>::new();
        for (index, surface) in surfaces.iter().enumerate() {
            for &cells in &surface.cells {
                let of_pair = members.entry(sorted(cells)).or_default();
                of_pair.extend((!of_pair.contains(&index)).then_some(index));
            }
        }
        let mut faces = vec![Vec::new(); surfaces.len()];
        for (index, face) in mesh.faces.iter().enumerate().filter(|_| !members.is_empty()) {
            let Across::Cell(other) = face.across else { continue };
            let cells = [face.owner, other].map(|cell| origin(mesh.cells[cell as usize].source_index));
            members.get(&sorted(cells)).into_iter().flatten().for_each(|&surface| faces[surface].push(index));
        }
        let section = |(surface, faces): (&InnerSurface, Vec<usize>)| {
            Self::of_faces(mesh, surface.name.clone(), orientation::cells_behind(mesh, &faces).into_iter().zip(faces))
        };
        surfaces.iter().zip(faces).filter(|(_, faces)| !faces.is_empty()).map(section).collect()
    }

    /// The section of a periodic pair that is about to be joined. The flow out through the boundary `exit` is positive.
    pub fn of_pair(mesh: &Mesh, name: String, exit: &str) -> Self {
        let faces = mesh.boundaries.iter().filter(|boundary| boundary.name == exit).flat_map(|exit| exit.faces.clone());
        Self::of_faces(mesh, name, faces.map(|face| (mesh.faces[face].owner as usize, face)))
    }

    /// The faces between cells whose centres lie on different sides of a plane, as far as `radius` from its `point`.
    pub fn of_plane(mesh: &Mesh, name: String, point: Vector, normal: Vector, radius: f64) -> Self {
        let height =
            |cell: usize, centre: Vector| normal.dot(&(centre - point)) - ON_PLANE * mesh.cells[cell].volume.cbrt();
        let mut faces = Vec::new();
        for (cell, centre) in mesh.cells.iter().map(|cell| cell.centre).enumerate() {
            for side in mesh.sides(cell) {
                let Beyond::Cell { cell: other, shift } = side.beyond else { continue };
                let is_near = normal.cross(&(side.centre - point)).norm() <= radius;
                let image = mesh.cells[other].centre - shift;
                match (height(cell, centre) > 0.0, height(other, image) > 0.0, mesh.faces[side.face].across) {
                    _ if !is_near || mesh.is_rotated(side.face) => {}
                    (false, true, _) => faces.push((cell, side.face)),
                    // The plane lies between a cell and the periodic image of the one behind it.
                    (true, false, Across::Periodic(partner)) => faces.push((other, partner as usize)),
                    _ => {}
                }
            }
        }
        faces.sort_unstable();
        faces.dedup();
        Self { plane: Some([point, normal]), ..Self::of_faces(mesh, name, faces) }
    }

    fn of_faces(mesh: &Mesh, name: String, faces: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let place = |(cell, face): (usize, usize)| {
            Some((cell, mesh.cell_faces[cell].iter().position(|&own| own as usize == face)?))
        };
        Self { name, sides: faces.into_iter().filter_map(place).collect(), plane: None }
    }

    pub fn face_count(&self) -> usize {
        self.sides.len()
    }

    pub fn crossings<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = Crossing> + 'a {
        self.sides.iter().filter_map(|&(cell, place)| {
            let side = mesh.side(cell, mesh.cell_faces[cell][place] as usize);
            let Beyond::Cell { cell: ahead, shift } = side.beyond else { return None };
            let (centre, span) = (mesh.cells[cell].centre, mesh.span(cell, &side));
            let along = |[point, normal]: [Vector; 2]| {
                let share = normal.dot(&(point - centre)) / normal.dot(&span);
                if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.5 }
            };
            let nearest_image = |[point, normal]: [Vector; 2]| {
                let is_passed = normal.dot(&(centre - point)) > ON_PLANE * mesh.cells[cell].volume.cbrt();
                [if is_passed { point - shift } else { point }, normal]
            };
            let plane = self.plane.map_or([side.centre, side.normal], nearest_image);
            let (area, face_at) = (side.area * side.normal.dot(&plane[1]), along([side.centre, side.normal]));
            Some(Crossing { cells: [cell, ahead], side, area, face_at, section_at: along(plane) })
        })
    }

    /// The area, on a sector of the whole surface of revolution.
    pub fn area(&self, mesh: &Mesh) -> f64 {
        self.crossings(mesh).map(|crossing| crossing.area).sum::<f64>() * mesh.sector.map_or(1.0, |s| s.copies())
    }

    /// The mean direction of a positive flow. It is zero for a closed surface, out of which the flow is positive.
    pub fn direction(&self, mesh: &Mesh) -> Vector {
        let vectors: Vec<Vector> = self.crossings(mesh).map(|face| face.side.normal * face.side.area).collect();
        self.plane.map_or_else(|| orientation::mean_direction(&vectors).unwrap_or_default(), |[_, normal]| normal)
    }

    /// Whether each cell is joined to the section's back, and whether to its front, if no cell is joined to both.
    pub fn halves(&self, mesh: &Mesh) -> Option<[Vec<bool>; 2]> {
        let crossings: Vec<Crossing> = self.crossings(mesh).collect();
        let parts = orientation::parts(mesh, crossings.iter().map(|crossing| crossing.side.face));
        let half = |end: usize| {
            let mut is_touched = vec![false; parts.len()];
            crossings.iter().for_each(|crossing| is_touched[parts[crossing.cells[end]]] = true);
            parts.iter().map(|&part| is_touched[part]).collect::<Vec<bool>>()
        };
        let [behind, ahead] = [0, 1].map(half);
        (!behind.iter().zip(&ahead).any(|(&behind, &ahead)| behind && ahead)).then_some([behind, ahead])
    }
}
