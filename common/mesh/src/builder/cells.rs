//! Cells as lists of outward-wound faces, before neighbours are known.

use super::winding::{edges_cancel, has_repeats, has_twins, wind_alike, without_collapsed_edges};
use crate::geometry::cone_volume;
use crate::mesh::fan;
use crate::{CellFault, Ragged, Vector};
use std::ops::Range;

const TETRAHEDRON: &[&[usize]] = &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]];
const PYRAMID: &[&[usize]] = &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];
const PRISM: &[&[usize]] = &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]];
const HEXAHEDRON: &[&[usize]] =
    &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[2, 3, 7, 6], &[0, 3, 2, 1], &[4, 5, 6, 7]];

/// Beyond this, the fourth powers of lengths in centroids and areas overflow.
const LARGEST_COORDINATE: f64 = 1e60;

/// A half face is a face as one cell lists it, anticlockwise seen from outside.
#[derive(Debug, Default)]
pub(super) struct Cells {
    pub half_faces: Ragged<u32>,
    /// One past each cell's last half face.
    ends: Vec<usize>,
    /// The cells that were given inside out.
    pub turned: usize,
    /// Kept between elements to save allocations.
    scratch: Vec<Vec<u32>>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn half_faces_of(&self, cell: usize) -> Range<usize> {
        cell.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[cell]
    }

    pub fn cell_of(&self, half_face: usize) -> usize {
        self.ends.partition_point(|&end| end <= half_face)
    }

    pub fn add_element(&mut self, points: &[Vector], corners: &[u32]) -> Result<(), CellFault> {
        let table = match corners.len() {
            4 => TETRAHEDRON,
            5 => PYRAMID,
            6 => PRISM,
            8 => HEXAHEDRON,
            count => return Err(CellFault::CornerCount(count)),
        };
        check_nodes(points, corners)?;
        let mut faces = std::mem::take(&mut self.scratch);
        faces.resize(table.len(), Vec::new());
        for (face, places) in faces.iter_mut().zip(table) {
            face.clear();
            face.extend(places.iter().map(|&place| corners[place]));
        }
        if has_repeats(corners) {
            return self.add_polyhedron(points, faces);
        }
        self.push_outwards(points, &mut faces);
        self.scratch = faces;
        Ok(())
    }

    pub fn add_polyhedron(&mut self, points: &[Vector], faces: Vec<Vec<u32>>) -> Result<(), CellFault> {
        faces.iter().try_for_each(|face| check_nodes(points, face))?;
        let mut faces: Vec<Vec<u32>> =
            faces.iter().map(|face| without_collapsed_edges(face.iter().copied()).collect()).collect();
        faces.retain(|face| face.len() >= 3);
        if faces.len() < 4 || faces.iter().any(|face| has_repeats(face)) {
            return Err(CellFault::Degenerate);
        }
        wind_alike(&mut faces)?;
        self.push_outwards(points, &mut faces);
        Ok(())
    }

    /// Faces that are wound alike may meet four to an edge, as they do in some cut cells.
    pub fn add_wound_polyhedron(&mut self, points: &[Vector], faces: &mut [Vec<u32>]) -> Result<(), CellFault> {
        let are_simple = faces.len() >= 4 && faces.iter().all(|face| face.len() >= 3 && !has_repeats(face));
        if !(are_simple && edges_cancel(faces)) {
            return self.add_polyhedron(points, faces.to_vec());
        }
        faces.iter().try_for_each(|face| check_nodes(points, face))?;
        if has_twins(faces) {
            return Err(CellFault::Degenerate);
        }
        self.push_outwards(points, faces);
        Ok(())
    }

    /// Stores faces that are wound alike, reversed if they enclose a negative volume.
    fn push_outwards(&mut self, points: &[Vector], faces: &mut [Vec<u32>]) {
        let apex = points[faces[0][0] as usize];
        let volume: f64 = faces.iter().flat_map(|face| fan(points, face)).map(|base| cone_volume(&apex, &base)).sum();
        self.turned += usize::from(volume < 0.0);
        for face in faces {
            if volume < 0.0 {
                face.reverse();
            }
            self.half_faces.push(face.iter().copied());
        }
        self.ends.push(self.half_faces.len());
    }
}

fn check_nodes(points: &[Vector], nodes: &[u32]) -> Result<(), CellFault> {
    nodes.iter().try_for_each(|&node| match points.get(node as usize) {
        None => Err(CellFault::MissingNode(node)),
        Some(point) if point.iter().all(|x| x.abs() < LARGEST_COORDINATE) => Ok(()),
        Some(_) => Err(CellFault::NotFinite),
    })
}
