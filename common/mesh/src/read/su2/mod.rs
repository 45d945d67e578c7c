//! SU2's native format, as text or binary: for each zone its elements, points and markers.

mod binary;
mod kinds;
mod text;

use super::Fault;
use super::cursor::Cursor;
use super::draft::{Cells, Draft, Patch};
use super::findings::Findings;
use crate::{MeshError, Ragged, Vector};
use kinds::Kind;

pub(super) fn recognises(bytes: &[u8]) -> bool {
    binary::encoding(bytes).is_some() || text::recognises(bytes)
}

pub(super) fn parse(bytes: &[u8]) -> Result<Draft, Fault> {
    let (cursor, mut contents) = (&mut Cursor::new(bytes), Contents::default());
    match binary::encoding(bytes) {
        Some(encoding) => {
            cursor.encoding = encoding;
            binary::read(cursor, &mut contents)?;
        }
        None => text::read(cursor, &mut contents)?,
    }
    let Contents { dimension, nodes, cells, patches, zones, mut notes, .. } = contents;
    if cells.is_empty() {
        return Err(cursor.fault("the file ends with no elements; mesh the domain and export it again"));
    }
    notes.dedup();
    notes.extend((zones > 1).then(|| format!("the {zones} zones are not joined; their markers are boundaries")));
    let (format, cell_tags) = (format!("SU2 {}", cursor.encoding.name()), (0..cells.len() as u64).collect());
    let (is_plane, cells) = (dimension == Some(2), Cells::Corners(cells));
    let findings = Findings { notes, has_parts_apart: zones > 1, ..Findings::default() };
    Ok(Draft { format, is_plane, nodes, cells, cell_noun: "element", cell_tags, patches, findings })
}

#[derive(Default)]
struct Contents<'a> {
    dimension: Option<usize>,
    nodes: Vec<Vector>,
    cells: Ragged<u32>,
    patches: Vec<Patch>,
    notes: Vec<String>,
    zones: usize,
    /// The nodes of the zones before this one.
    earlier_nodes: usize,
    /// The highest point that this zone's elements refer to, and where. The points may come later.
    highest: Option<(u64, Cursor<'a>)>,
    /// Kept between elements to save allocations.
    scratch: Vec<u64>,
}

impl<'a> Contents<'a> {
    fn set_dimension(&mut self, cursor: &Cursor, dimension: u64) -> Result<(), Fault> {
        match dimension {
            2 | 3 if *self.dimension.get_or_insert(dimension as usize) == dimension as usize => Ok(()),
            2 | 3 => Err(cursor.fault("the zones differ in dimension; export the zone of the gas alone")),
            _ => Err(cursor.damage(format_args!("the dimension is {dimension}, not 2 or 3"))),
        }
    }

    /// Reads an element's type and nodes, each with `read_number`, and returns its corners.
    fn read_element(
        &mut self,
        cursor: &mut Cursor<'a>,
        dimension: usize,
        read_number: fn(&mut Cursor<'a>, &str) -> Result<u64, Fault>,
    ) -> Result<impl Iterator<Item = u32> + use<>, Fault> {
        let number = read_number(cursor, "an element type")?;
        let kind = Kind::of(number).filter(|kind| kind.dimension == dimension).ok_or_else(|| {
            cursor.fault(format_args!(
                "{number} is no type of {dimension}D element; check NDIME, or export the mesh again"
            ))
        })?;
        self.scratch.clear();
        for _ in 0..kind.nodes {
            let node = read_number(cursor, "an element's point")?;
            if self.highest.as_ref().is_none_or(|(highest, _)| node > *highest) {
                self.highest = Some((node, cursor.clone()));
            }
            self.scratch.push(node);
        }
        // A number that wraps here is refused at the end of the zone.
        let index = |place: usize| (self.scratch[place] as u32).wrapping_add(self.earlier_nodes as u32);
        let mut corners = [0; kinds::MOST_CORNERS];
        corners.iter_mut().zip(kind.corner_places()).for_each(|(corner, &place)| *corner = index(place));
        Ok(corners.into_iter().take(kind.corner_places().len()))
    }

    fn end_zone(&mut self) -> Result<(), Fault> {
        let count = self.nodes.len() - self.earlier_nodes;
        if let Some((node, place)) = self.highest.take().filter(|&(node, _)| node >= count as u64) {
            return Err(place.damage(format_args!("there is no point {node}, as {count} are numbered from 0")));
        }
        u32::try_from(self.nodes.len()).map_err(|_| Fault(MeshError::TooLarge.to_string()))?;
        (self.earlier_nodes, self.zones) = (self.nodes.len(), self.zones + 1);
        Ok(())
    }
}
