//! A mesh of the gas around any set of triangles: the cubes of an octree, cut exactly where the triangles meet them.
//!
//! The gas is what can be reached from the far field. So parts may overlap, sheets may have no thickness, and the way in which
//! a triangle is wound does not matter. The walls of the mesh are the triangles themselves, with their corners rounded to about
//! 10⁻⁷ of the body.

mod cells;
mod exact;
mod faces;
mod fences;
mod hull;
mod octree;
mod portals;

use crate::{
    body::{Body, Facing, Naming},
    surface::Surface,
};
use octree::Octree;
use portals::Pieces;
use rarefy_mesh::{Mesh, MeshError, Vector};
use std::sync::Arc;

/// How large the cells are to be.
#[derive(Clone, Debug, PartialEq)]
pub struct Sizing {
    /// The lowest and the highest corner of a box that the mesh must hold.
    pub domain: [Vector; 2],
    pub coarsest: f64,
    /// The largest cell on each triangle. The least of these is met exactly, and all cubes are that times a power of 2.
    pub walls: Vec<f64>,
    /// For each triangle, or for none: the largest cell in a layer above it, and the thickness of that layer.
    pub layers: Vec<[f64; 2]>,
    /// Further points, each with the largest cell there.
    pub spots: Vec<(Vector, f64)>,
    pub most_cells: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum CutError {
    #[error("the mesh would have too many cells")]
    TooManyCells,
    /// Thousands of triangles cross each other near this point.
    #[error("too many triangles cross each other")]
    Tangled(Vector),
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

pub fn cut_cells(surface: &Arc<Surface>, naming: &Naming, sizing: &Sizing) -> Result<(Mesh, Body), CutError> {
    let tree = Octree::new(surface, sizing)?;
    let pieces = Pieces::of(&tree)?;
    let cells = cells::cells_of(&tree, &pieces);
    let boundary =
        |facing: Option<Facing>| facing.map_or(naming.farfield(), |facing| naming.boundary(surface, facing.triangle));
    let (list, facings) = faces::faces(&tree, pieces, &cells, boundary);
    drop((tree, cells));
    let (mesh, sources) = list.into_mesh(naming.all())?;
    let facings = sources.iter().map_while(|&source| facings[source as usize]).collect();
    Ok((mesh, Body { surface: Arc::clone(surface), facings }))
}
