//! What a sweep, an adaptation or another program adds to a case file when it is read.

use crate::input::{Result, read_text};
use rarefy_mesh::{Mesh, Vector};
use rarefy_surface::{Body, Naming, Sizing, Surface};
use std::{cell::RefCell, path::Path, rc::Rc, sync::Arc};

#[derive(Clone, Default)]
pub struct Loading {
    /// The text of a case that has no file. Its path then gives only its name and its folder.
    pub text: Option<Arc<str>>,
    /// The run has the memory of this many machines like this one. Zero stands for one.
    pub machines: usize,
    /// The directions of all streams that are to share a mesh around a surface.
    pub directions: Vec<Vector>,
    /// Points in that mesh or in a file's, each with the largest cell there, in units of the reference length.
    pub spots: Vec<(Vector, f64)>,
    /// The times that all cells are split, beyond `mesh.refine`.
    pub splittings: u32,
    /// Keeps the last mesh around a surface, for the clones of this value.
    pub shelf: Option<MeshShelf>,
}

#[derive(Clone, Default)]
pub struct MeshShelf(Rc<RefCell<Option<(MeshedBody, Mesh, Body)>>>);

/// All that decides a mesh around a surface.
pub(crate) struct MeshedBody {
    pub surface: Arc<Surface>,
    pub naming: Naming,
    pub sizing: Sizing,
}

impl MeshedBody {
    fn is_like(&self, other: &Self) -> bool {
        // The limit on the cells follows the free memory.
        let sizing = Sizing { most_cells: other.sizing.most_cells, ..self.sizing.clone() };
        (&self.surface.triangles, &self.surface.group_of, &self.naming, &sizing)
            == (&other.surface.triangles, &other.surface.group_of, &other.naming, &other.sizing)
    }
}

impl Loading {
    /// That of a run with the memory of this many `machines`.
    pub fn on(machines: usize) -> Self {
        Self { machines, ..Self::default() }
    }

    pub(crate) fn text_of(&self, path: &Path) -> Result<String> {
        self.text.as_deref().map_or_else(|| read_text(path), |text| Ok(text.to_owned()))
    }

    /// The kept mesh if it is the one `wanted`, and otherwise what `make` gives.
    pub(crate) fn shared_mesh(
        &self,
        wanted: MeshedBody,
        make: impl FnOnce() -> Result<(Mesh, Body)>,
    ) -> Result<(Mesh, Body)> {
        let Some(MeshShelf(shelf)) = &self.shelf else { return make() };
        let kept = shelf.take().filter(|(kept, ..)| kept.is_like(&wanted));
        let (mesh, body) = kept.map_or_else(make, |(_, mesh, body)| Ok((mesh, body)))?;
        shelf.replace(Some((wanted, mesh.clone(), body.clone())));
        Ok((mesh, body))
    }
}
