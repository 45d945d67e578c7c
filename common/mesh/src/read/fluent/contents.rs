//! What has been read of a Fluent file. Its sections may come in any order, so numbers are kept as written.

use super::declared::Settings;
use super::hanging::Tree;
use super::numbering::{Numbering, run};
use super::syntax::{Section, decimal, header, index, skip_list, whole};
use super::zones::Names;
use crate::Vector;
use crate::read::Fault;
use crate::read::cursor::Cursor;
use crate::read::faces::{FaceList, check_face_size};
use std::ops::Range;

/// The zone of a header that only declares a total.
const TOTAL: u64 = 0;
const MIXED_FACES: u64 = 0;
const POLYGONAL_FACES: u64 = 5;
/// This is added to the type of the faces that Fluent makes at a non-conformal interface.
pub(super) const INTERFACE_FACES: u64 = 1000;

#[derive(Default)]
pub(super) struct Contents {
    pub dimension: Option<u64>,
    pub nodes: Vec<Vector>,
    pub node_numbers: Numbering,
    /// A cell of 0 means none.
    pub faces: FaceList,
    pub face_numbers: Numbering,
    pub face_zones: Vec<Zone>,
    pub cell_zones: Vec<Zone>,
    pub names: Names,
    pub settings: Settings,
    pub cell_tree: Tree,
    pub face_tree: Tree,
    /// The faces that Fluent cut from the two sides of a non-conformal interface.
    pub interface_pieces: Vec<u32>,
    cell_numbers: Numbering,
    declared_faces: usize,
}

pub(super) struct Zone {
    pub id: u64,
    /// The type in the zone's header.
    pub code: u64,
    pub numbers: Range<u32>,
}

impl Contents {
    pub fn read_dimension(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        let dimension = decimal(cursor, "the dimension")?;
        self.dimension = Some(check_dimension(cursor, dimension)?);
        skip_list(cursor)
    }

    pub fn read_nodes(&mut self, cursor: &mut Cursor, section: Section) -> Result<(), Fault> {
        let [zone, first, last, _, given] = header(cursor)?;
        let numbers = run(cursor, first, last, "nodes")?;
        if given != 0 {
            self.dimension.get_or_insert(check_dimension(cursor, given)?);
        }
        if zone == TOTAL {
            return section.skip(cursor);
        }
        let coordinates = if given == 0 { self.dimension.unwrap_or(3) } else { given };
        self.node_numbers.add(cursor, &numbers, "nodes")?;
        section.read_items(cursor, numbers.len() as u64, |cursor| {
            self.nodes.push(cursor.node(coordinates as usize, |cursor, what| section.real(cursor, what))?);
            Ok(())
        })
    }

    /// The body, which lists the cells' shapes, says nothing that their faces do not.
    pub fn read_cells(&mut self, cursor: &mut Cursor, section: Section) -> Result<(), Fault> {
        let [id, first, last, code, _] = header(cursor)?;
        let numbers = run(cursor, first, last, "cells")?;
        if id != TOTAL {
            self.cell_numbers.add(cursor, &numbers, "cells")?;
            self.cell_zones.push(Zone { id, code, numbers });
        }
        section.skip(cursor)
    }

    pub fn read_faces(&mut self, cursor: &mut Cursor, section: Section) -> Result<(), Fault> {
        let [id, first, last, code, shape] = header(cursor)?;
        let numbers = run(cursor, first, last, "faces")?;
        if id == TOTAL {
            self.declared_faces = numbers.len();
            return section.skip(cursor);
        }
        if shape > POLYGONAL_FACES {
            return Err(cursor.damage(format_args!("there is no face type {shape}")));
        }
        self.face_numbers.add(cursor, &numbers, "faces")?;
        // The faces that Fluent makes at an interface may be written without nodes.
        let least_nodes = if code >= INTERFACE_FACES { 0 } else { 2 };
        let (count, mut nodes) = (numbers.len() as u64, Vec::new());
        self.face_zones.push(Zone { id, code, numbers });
        section.read_items(cursor, count, |cursor| self.read_face(cursor, shape, least_nodes, &mut nodes))
    }

    fn read_face(
        &mut self,
        cursor: &mut Cursor,
        shape: u64,
        least_nodes: u64,
        nodes: &mut Vec<u32>,
    ) -> Result<(), Fault> {
        let count = match shape {
            MIXED_FACES | POLYGONAL_FACES => whole(cursor, "a face's number of nodes")?,
            corners => corners,
        };
        nodes.clear();
        for _ in 0..check_face_size(cursor, count, least_nodes)? {
            nodes.push(index(cursor, "a face's node")?);
        }
        let cells = [index(cursor, "a face's cell")?, index(cursor, "a face's cell")?];
        if cells[0] == cells[1] && cells[0] != 0 && least_nodes > 0 {
            return Err(cursor.damage(format_args!("a face has cell {} on both sides", cells[0])));
        }
        self.faces.nodes.push(nodes.iter().copied());
        self.faces.cells.push(cells);
        Ok(())
    }

    pub fn read_interface(&mut self, cursor: &mut Cursor, section: Section) -> Result<(), Fault> {
        let [first, last, ..] = header(cursor)?;
        let pieces = run(cursor, first, last, "faces")?;
        section.read_items(cursor, 2 * pieces.len() as u64, |cursor| whole(cursor, "a parent face").map(drop))?;
        self.interface_pieces.extend(pieces);
        Ok(())
    }

    /// Refuses a file that holds less than it declares. The cursor must be at the end of the file.
    pub fn check_complete(&self, cursor: &Cursor) -> Result<(), Fault> {
        let (found, declared) = (self.faces.cells.len(), self.declared_faces);
        // A file that goes on to name its zones was not cut short, and may have gaps in its numbers.
        if found < declared && self.names.is_empty() {
            return Err(cursor.damage(format_args!("the file announces {declared} faces but holds {found}")));
        }
        if found == 0 || self.nodes.is_empty() {
            return Err(cursor.fault("the file ends with no nodes or no faces; give a whole Fluent .msh or .cas file"));
        }
        if self.faces.cells.iter().all(|&cells| cells == [0, 0]) {
            return Err(
                cursor.fault("the file ends with only a surface mesh; fill the volume with cells and write it again")
            );
        }
        Ok(())
    }
}

fn check_dimension(cursor: &Cursor, dimension: u64) -> Result<u64, Fault> {
    match dimension {
        2 | 3 => Ok(dimension),
        _ => Err(cursor.damage(format_args!("the dimension is {dimension}, not 2 or 3"))),
    }
}
