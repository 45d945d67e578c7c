//! The tie between a surface and the mesh that was made around it.

use crate::surface::{Surface, Triangle};
use std::sync::Arc;

/// The name of the outer boundary.
pub const FARFIELD: &str = "farfield";

/// One side of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Facing {
    pub triangle: u32,
    pub is_back: bool,
}

/// The boundaries that the groups of a surface make. The far field follows them.
#[derive(Clone, Debug, PartialEq)]
pub struct Naming {
    pub names: Vec<String>,
    /// An index into `names` for each group.
    pub of_group: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Body {
    pub surface: Arc<Surface>,
    /// What each boundary face of the mesh lies on, up to the first of the far field.
    pub facings: Vec<Facing>,
}

impl Naming {
    /// One boundary for the whole surface.
    pub fn whole(surface: &Surface, name: &str) -> Self {
        Self { names: vec![name.to_owned()], of_group: vec![0; surface.groups.len()] }
    }

    pub(crate) fn boundary(&self, surface: &Surface, triangle: u32) -> u32 {
        self.of_group[surface.group_of[triangle as usize] as usize]
    }

    pub(crate) fn farfield(&self) -> u32 {
        self.names.len() as u32
    }

    pub(crate) fn all(&self) -> Vec<String> {
        self.names.iter().cloned().chain([FARFIELD.to_owned()]).collect()
    }
}

impl Facing {
    /// The corners, anticlockwise about the normal that points out of the gas.
    pub fn corners(self, surface: &Surface) -> Triangle {
        let [a, b, c] = surface.triangles[self.triangle as usize];
        if self.is_back { [a, b, c] } else { [a, c, b] }
    }
}
