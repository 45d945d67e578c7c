//! Areas, volumes and centroids, exact for the triangles of [`Mesh::triangles`].
//!
//! A polyhedron's volume and centroid are sums over its surface (Wang, 1999, doi:10.2514/2.604), here taken as signed
//! tetrahedra from one apex.

use crate::bounds::Bounds;
use crate::{Across, Cell, CellFault, Face, Mesh, MeshError, Side, Vector};

/// Lengths below this share of the coordinates are round-off.
const ROUND_OFF: f64 = 16.0 * f64::EPSILON;
/// A node this share of the cell's thickness away from a face's plane still lies in it.
const FLATNESS: f64 = 1e-5;
/// Faces within 1e-3 radians of each other count as coplanar: single precision cannot tell which one a ray crosses.
const COPLANAR_COSINE: f64 = 1.0 - 5e-7;
/// Periodic faces may differ by this share of their size.
const PERIODIC_MISMATCH: f64 = 1e-8;

#[inline]
pub(crate) fn area_vector([a, b, c]: &[Vector; 3]) -> Vector {
    0.5 * (b - a).cross(&(c - a))
}

/// The volume of the tetrahedron on a triangle: positive if the triangle faces away from the apex.
pub(crate) fn cone_volume(apex: &Vector, triangle: &[Vector; 3]) -> f64 {
    area_vector(triangle).dot(&(triangle[0] - apex)) / 3.0
}

impl Mesh {
    /// The extent of a cell along the normal of one of its sides.
    pub fn thickness(&self, cell: usize, side: &Side) -> f64 {
        let (low, high) = height_range(self.cell_points(cell), side);
        high - low
    }

    /// Each side of a cell with that [`thickness`](Self::thickness), which is quicker for all at once.
    #[doc(hidden)]
    pub fn thicknesses(&self, cell: usize) -> impl Iterator<Item = (Side, f64)> {
        let corners = self.corners_of(cell);
        self.sides(cell).map(move |side| {
            let (low, high) = height_range(corners.iter().copied(), &side);
            (side, high - low)
        })
    }

    /// The mesh with every length multiplied by `factor`.
    ///
    /// # Panics
    /// If `factor` is not positive.
    pub fn scaled(mut self, factor: f64) -> Mesh {
        assert!(factor > 0.0, "a mesh can only be scaled by a positive factor");
        self.nodes.iter_mut().for_each(|node| *node *= factor);
        for face in &mut self.faces {
            face.centre *= factor;
            face.area *= factor.powi(2);
        }
        for cell in &mut self.cells {
            cell.centre *= factor;
            cell.volume *= factor.powi(3);
        }
        self
    }

    /// The same cells, with the same numbers, on nodes moved to the places that `place` returns.
    pub fn with_nodes_moved(&self, mut place: impl FnMut(&Vector) -> Vector) -> Result<Mesh, MeshError> {
        let mut mesh = self.clone();
        mesh.nodes.iter_mut().for_each(|node| *node = place(node));
        mesh.measure()?;
        Ok(mesh)
    }

    /// Computes the geometry of every face and cell from the nodes.
    pub(crate) fn measure(&mut self) -> Result<(), MeshError> {
        self.measure_faces()?;
        for cell in 0..self.cells.len() {
            self.cells[cell] = self.measured_cell(cell).map_err(|fault| self.blame(cell, fault))?;
        }
        Ok(())
    }

    pub(crate) fn measure_faces(&mut self) -> Result<(), MeshError> {
        for face in 0..self.faces.len() {
            let owner = self.faces[face].owner as usize;
            self.faces[face] = self.measured_face(face).map_err(|fault| self.blame(owner, fault))?;
        }
        Ok(())
    }

    fn blame(&self, cell: usize, fault: CellFault) -> MeshError {
        fault.at(self.cells[cell].source_index as usize)
    }

    fn measured_face(&self, face: usize) -> Result<Face, CellFault> {
        let total: Vector = self.triangles(face).map(|triangle| area_vector(&triangle)).sum();
        let (area, bounds) = (total.norm(), Bounds::of(self.face_points(face)));
        if !area.is_finite() {
            return Err(CellFault::NotFinite);
        }
        if area <= ROUND_OFF * bounds.magnitude() * bounds.extent().max() {
            return Err(CellFault::Degenerate);
        }
        let normal = total / area;
        let moment = |[a, b, c]: [Vector; 3]| area_vector(&[a, b, c]).dot(&normal) * ((a + b + c) / 3.0 - bounds.low);
        let centre = bounds.low + self.triangles(face).map(moment).sum::<Vector>() / area;
        let measured = Face { centre, normal, area, ..self.faces[face] };
        match measured.across {
            Across::Periodic(partner) if (partner as usize) < face => self.matched(face, measured, partner as usize),
            _ => Ok(measured),
        }
    }

    /// Gives a periodic face exactly the area and the opposite normal of its partner, which is already measured.
    fn matched(&self, face: usize, measured: Face, partner: usize) -> Result<Face, CellFault> {
        let Face { centre, normal, area, .. } = self.faces[partner];
        let shift = centre - measured.centre;
        let tolerance = PERIODIC_MISMATCH * area.sqrt() + ROUND_OFF * (centre.amax() + shift.amax());
        let has_image =
            |point: Vector| self.face_points(partner).any(|image| (point + shift - image).amax() <= tolerance);
        if normal.dot(&measured.normal) > 0.0 || !self.face_points(face).all(has_image) {
            return Err(CellFault::NotPeriodic);
        }
        Ok(Face { normal: -normal, area, ..measured })
    }

    fn measured_cell(&self, cell: usize) -> Result<Cell, CellFault> {
        let corners = self.corners_of(cell);
        let bounds = Bounds::of(corners.iter().copied());
        let apex = 0.5 * (bounds.low + bounds.high);
        let (volume, moment) = self.surface(cell).fold((0.0, Vector::zeros()), |(volume, moment), triangle| {
            let part = cone_volume(&apex, &triangle);
            (volume + part, moment + part / 4.0 * triangle.iter().map(|corner| corner - apex).sum::<Vector>())
        });
        let round_off = ROUND_OFF * bounds.magnitude();
        if volume <= round_off * self.sides(cell).map(|side| side.area).sum::<f64>() {
            return Err(CellFault::Degenerate);
        }
        let plane_bounded = self
            .sides(cell)
            .all(|side| self.is_supporting_plane(&corners, &side, round_off) && !self.has_twin(cell, &side));
        Ok(Cell { centre: apex + moment / volume, volume, plane_bounded, ..self.cells[cell] })
    }

    /// Whether a cell is convex with flat faces. Unlike one that is `plane_bounded`, it may have several in one plane.
    #[doc(hidden)]
    pub fn is_convex(&self, cell: usize) -> bool {
        let corners = self.corners_of(cell);
        let round_off = ROUND_OFF * Bounds::of(corners.iter().copied()).magnitude();
        self.sides(cell).all(|side| self.is_supporting_plane(&corners, &side, round_off))
    }

    /// Whether the side is flat and all `corners` of its cell lie behind it.
    fn is_supporting_plane(&self, corners: &[Vector], side: &Side, round_off: f64) -> bool {
        let (cell_low, cell_high) = height_range(corners.iter().copied(), side);
        let (face_low, _) = height_range(self.face_points(side.face), side);
        cell_high.max(-face_low) <= FLATNESS * (cell_high - cell_low) + round_off
    }

    /// Whether another side faces the same way, which in a convex cell puts it in the same plane.
    fn has_twin(&self, cell: usize, side: &Side) -> bool {
        self.sides(cell).any(|other| other.face != side.face && other.normal.dot(&side.normal) > COPLANAR_COSINE)
    }
}

/// The least and the greatest height of the points above a side's plane.
fn height_range(points: impl Iterator<Item = Vector>, side: &Side) -> (f64, f64) {
    points
        .map(|point| side.normal.dot(&(point - side.centre)))
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| (low.min(height), high.max(height)))
}
