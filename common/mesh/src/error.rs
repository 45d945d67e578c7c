//! Why a mesh cannot be made.

use std::path::PathBuf;
use thiserror::Error;

/// Why a mesh cannot be made. Every variant is a fault of the input.
#[derive(Debug, Error)]
pub enum MeshError {
    #[error("mesh.{key}: {reason}")]
    Setting { key: &'static str, reason: String },
    /// `cell` is the cell's [`source_index`](crate::Cell::source_index).
    #[error("mesh cell {cell} {fault}")]
    Cell { cell: usize, fault: CellFault },
    #[error("the mesh has no cells; add at least one")]
    Empty,
    #[error("the mesh has more nodes or faces than 32-bit numbers can count; use fewer cells")]
    TooLarge,
    #[error("periodic pair {pair} is not two outer faces that belong to no other pair; correct its nodes")]
    PeriodicPair { pair: usize },
    #[error("cannot read the mesh {}: {cause}; check the path and its permissions", path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    /// `reason` starts with the line, byte or element, where there is one.
    #[error("{}: {reason}", path.display())]
    File { path: PathBuf, reason: String },
}

impl MeshError {
    /// The text without the key of the case that it blames.
    #[doc(hidden)]
    pub fn reason(self) -> String {
        match self {
            Self::Setting { reason, .. } => reason,
            other => other.to_string(),
        }
    }
}

/// What is wrong with a cell.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum CellFault {
    #[error("has {0} corners; give 4, 5, 6 or 8, or list its faces")]
    CornerCount(usize),
    #[error("refers to node {0}, which does not exist; correct its nodes")]
    MissingNode(u32),
    #[error("has a coordinate that is not finite or is too large; correct its nodes")]
    NotFinite,
    #[error("is not enclosed by its faces, two to each edge; correct its nodes or mesh that region again")]
    NotClosed,
    #[error("is flat, inside out or has a face of no area; mesh that region again")]
    Degenerate,
    #[error("has a face that three or more cells share; remove duplicate or overlapping volumes")]
    NonManifold,
    #[error("overlaps a neighbour; remove duplicate volumes or untangle that region")]
    Overlap,
    #[error("has a periodic face that is not a shifted copy of its partner; move the nodes of both alike")]
    NotPeriodic,
}

impl CellFault {
    pub(crate) fn at(self, cell: usize) -> MeshError {
        MeshError::Cell { cell, fault: self }
    }
}
