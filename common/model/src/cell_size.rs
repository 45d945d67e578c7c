//! The size of a cell and the time in which the gas crosses it, without the directions in which the flow cannot vary.

use crate::{boundary::BoundaryCondition, model::Model, space::Space, state::State};
use rarefy_mesh::{Across, Cell, Mesh, Side, Vector};
use std::sync::Arc;

/// Two sides oppose each other if the cosine between their normals is below this.
const OPPOSING_COSINE: f64 = -0.5;
/// A solver's plane layer is at least this many mean cells thick, so that few particles meet its planes in a step.
const LAYER_CELLS: f64 = 4.0;
/// A cell in a gap counts as at least this share of its width thick, since the gas has to flow along the gap.
const FLATTEST_BOX: f64 = 0.3;

#[doc(hidden)]
impl Model {
    /// The side of a cube as large as the cell. In a plane layer or a sector it is that of a square as large as the
    /// cell's section, since the thickness and the angle are arbitrary.
    pub fn cell_size(&self, cell: usize) -> f64 {
        let Cell { centre, volume, .. } = self.mesh.cells[cell];
        self.side_of(volume, self.mesh.sector.map(|sector| centre.yz().norm() * sector.angle()))
    }

    /// The side of a cube as large as the domain, or in a plane layer that of a square.
    pub fn domain_size(&self) -> f64 {
        self.side_of(self.mesh.volume(), None)
    }

    fn side_of(&self, volume: f64, arc: Option<f64>) -> f64 {
        let dummies = self.layers.iter().map(|across| across.norm()).chain(arc);
        match dummies.fold((volume, 3), |(measure, dimensions), length| (measure / length, dimensions - 1)) {
            (length, 1) => length,
            (area, 2) => area.sqrt(),
            _ => volume.cbrt(),
        }
    }

    /// The model that a solver steps. Its thin [`layers`](Self::layers) are [thickened](Mesh::thicken), or a particle
    /// would bounce between their planes many times in a step. Its solution is that of this model.
    pub fn thickened(&self) -> Self {
        let (mut model, cells) = (self.clone(), self.mesh.cells.len());
        if !self.layers.is_empty() {
            let least = LAYER_CELLS * (0..cells).map(|cell| self.thickness(cell)).sum::<f64>() / cells as f64;
            for across in self.layers.iter().filter(|across| across.norm() < least) {
                Arc::make_mut(&mut model.mesh).thicken(across, least);
            }
        }
        model
    }

    /// Whether each boundary is a plane of symmetry.
    pub fn mirrors(&self) -> Vec<bool> {
        self.conditions.iter().map(BoundaryCondition::is_symmetry).collect()
    }

    /// A cell's smallest thickness, or zero if it has only mirrors and periodic faces.
    pub fn thickness(&self, cell: usize) -> f64 {
        if self.space != Space::Cells {
            return self.box_of(cell).min();
        }
        flow_thicknesses(&self.mesh, &self.conditions, cell)
            .map(|(_, thickness)| thickness)
            .reduce(f64::min)
            .unwrap_or(0.0)
    }

    /// The sides of the box around a cut cell, which has too many faces to measure it along each.
    fn box_of(&self, cell: usize) -> Vector {
        let mesh = &self.mesh;
        let nodes = mesh.cell_faces[cell].iter().flat_map(|&face| &mesh.face_nodes[face as usize]);
        let widen = |[low, high]: [Vector; 2], &node: &u32| {
            [low.inf(&mesh.nodes[node as usize]), high.sup(&mesh.nodes[node as usize])]
        };
        let [low, high] = nodes.fold([mesh.cells[cell].centre; 2], widen);
        (high - low).sup(&Vector::repeat(FLATTEST_BOX * (high - low).max()))
    }

    /// The least of thickness/(|u·n| + √(2T)) over the sides.
    pub fn crossing_time(&self, cell: usize, state: &State) -> f64 {
        if self.space != Space::Cells {
            return self.box_of(cell).component_div(&state.velocity.abs().add_scalar((2.0 * state.t_tra).sqrt())).min();
        }
        let speed = |side: &Side| state.velocity.dot(&side.normal).abs() + (2.0 * state.t_tra).sqrt();
        let crossing = |(side, thickness): (Side, f64)| thickness / speed(&side);
        let shortest = flow_thicknesses(&self.mesh, &self.conditions, cell).map(crossing).reduce(f64::min);
        shortest.or_else(|| self.mesh.thicknesses(cell).map(crossing).reduce(f64::min)).unwrap_or(f64::INFINITY)
    }
}

/// The sides of a cell that bound no layer, each with the cell's thickness across it.
pub fn flow_thicknesses(
    mesh: &Mesh,
    conditions: &[BoundaryCondition],
    cell: usize,
) -> impl Iterator<Item = (Side, f64)> {
    mesh.thicknesses(cell).filter(move |(side, _)| !bounds_a_layer(mesh, conditions, cell, side))
}

/// Whether the side is one of two opposing specular or periodic ones, whose distance is no length scale of the flow.
fn bounds_a_layer(mesh: &Mesh, conditions: &[BoundaryCondition], cell: usize, side: &Side) -> bool {
    let is_symmetry = |side: &Side| match mesh.faces[side.face].across {
        Across::Boundary(boundary) => conditions[boundary as usize].is_symmetry(),
        Across::Periodic(_) => true,
        Across::Cell(_) => false,
    };
    is_symmetry(side)
        && mesh.sides(cell).any(|other| is_symmetry(&other) && other.normal.dot(&side.normal) < OPPOSING_COSINE)
}
