//! A new cell, before it goes to the builder.

use crate::mesh::edges;
use crate::{MeshBuilder, MeshError};

pub(super) enum Piece {
    /// The corners of a standard element.
    Element(Vec<u32>),
    /// Faces that are wound alike.
    Polyhedron(Vec<Vec<u32>>),
}

impl Piece {
    /// The prism between two polygons, which may share nodes.
    pub fn prism(base: Vec<u32>, top: Vec<u32>) -> Self {
        if base.len() <= 4 {
            return Self::Element([base, top].concat());
        }
        let walls = edges(&base).zip(edges(&top)).map(|((a, b), (c, d))| vec![a, b, d, c]);
        Self::Polyhedron(walls.chain([base.iter().rev().copied().collect(), top.clone()]).collect())
    }

    pub fn has(&self, node: u32) -> bool {
        match self {
            Self::Element(corners) => corners.contains(&node),
            Self::Polyhedron(faces) => faces.iter().any(|face| face.contains(&node)),
        }
    }

    pub fn add_to(&mut self, builder: &mut MeshBuilder) -> Result<(), MeshError> {
        match self {
            Self::Element(corners) => builder.add_element(corners),
            Self::Polyhedron(faces) => builder.add_wound_polyhedron(faces),
        }
    }
}
