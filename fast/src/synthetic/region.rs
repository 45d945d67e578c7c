//! The solved cells in a numbering of their own, so that held cells cost nothing.

use rarefy_mesh::{Mesh, Ragged};

pub struct Region {
    /// The solved cells, then the held cells that touch one.
    cells: Vec<usize>,
    solved: usize,
    /// Each cell's place in `cells`, or one past any.
    places: Vec<u32>,
    /// The faces of the solved cells.
    pub faces: Vec<usize>,
    /// For each solved cell, its faces' places in `faces`, with the sign that makes their normals point out.
    pub outlets: Ragged<(u32, f32)>,
}

const ABSENT: u32 = u32::MAX;

impl Region {
    pub fn new(mesh: &Mesh, is_solved: &[bool]) -> Self {
        let solved: Vec<usize> = (0..is_solved.len()).filter(|&cell| is_solved[cell]).collect();
        let (mut cells, mut places) = (Vec::new(), vec![ABSENT; mesh.cells.len()]);
        for cell in solved.iter().copied().chain(solved.iter().flat_map(|&cell| mesh.neighbours(cell))) {
            enlist(cell, &mut cells, &mut places);
        }
        let (mut faces, mut face_places) = (Vec::new(), vec![ABSENT; mesh.faces.len()]);
        let mut outlets = Ragged::default();
        for &cell in &solved {
            outlets.push(mesh.cell_faces[cell].iter().map(|&face| {
                let sign = if mesh.faces[face as usize].owner as usize == cell { 1.0 } else { -1.0 };
                (enlist(face as usize, &mut faces, &mut face_places), sign)
            }));
        }
        Self { cells, solved: solved.len(), places, faces, outlets }
    }

    pub fn solved(&self) -> &[usize] {
        &self.cells[..self.solved]
    }

    /// The solved cells, then the held cells that touch one.
    pub fn with_rim(&self) -> &[usize] {
        &self.cells
    }

    /// A cell's place in [`Self::with_rim`]; past its end for any other cell.
    #[inline(always)]
    pub fn place(&self, cell: usize) -> usize {
        self.places[cell] as usize
    }

    /// A solved cell's place.
    #[inline(always)]
    pub fn unknown(&self, cell: usize) -> Option<usize> {
        Some(self.place(cell)).filter(|&place| place < self.solved)
    }
}

/// An item's place in a list, to which it is added if it is new.
fn enlist(item: usize, list: &mut Vec<usize>, places: &mut [u32]) -> u32 {
    if places[item] == ABSENT {
        places[item] = list.len() as u32;
        list.push(item);
    }
    places[item]
}
