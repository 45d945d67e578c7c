//! What has been read of a Gmsh file, whatever its version.

use super::kinds::{Kind, MOST_CORNERS};
use super::mistakes::{self, Memberships};
use super::model::{Label, Model};
use super::periodic::{self, Link};
use super::tags::NodeTags;
use crate::read::Fault;
use crate::read::cursor::Cursor;
use crate::read::draft::{Cells, Draft, Patch};
use crate::read::findings::Findings;
use crate::{MeshError, Ragged, Vector};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Contents {
    nodes: Vec<Vector>,
    node_tags: NodeTags,
    /// The elements, by dimension.
    elements: [Elements; 4],
    pub model: Model,
    pub links: Option<Result<Vec<Link>, Fault>>,
}

#[derive(Default)]
pub(super) struct Elements {
    pub corners: Ragged<u32>,
    pub labels: Vec<Label>,
    tags: Vec<u64>,
}

impl Contents {
    /// Reads the coordinates of a node.
    pub fn read_node(&mut self, cursor: &mut Cursor, tag: u64) -> Result<(), Fault> {
        let point = Vector::new(cursor.real("a node's x")?, cursor.real("a node's y")?, cursor.real("a node's z")?);
        if !point.iter().all(|x| x.is_finite()) {
            return Err(
                cursor.fault(format!("node {tag} has a coordinate that is not finite; mesh the geometry again"))
            );
        }
        let index = u32::try_from(self.nodes.len()).map_err(|_| cursor.fault(MeshError::TooLarge))?;
        if !self.node_tags.insert(tag, index) {
            return Err(cursor.damage(format!("node {tag} is defined twice")));
        }
        self.nodes.push(point);
        Ok(())
    }

    /// Reads the nodes of an element, each with `read_tag`, and keeps its corners.
    pub fn read_element<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        (tag, kind, label): (u64, Kind, Label),
        read_tag: impl Fn(&mut Cursor<'a>, &str) -> Result<u64, Fault>,
    ) -> Result<(), Fault> {
        let mut corners = [0; MOST_CORNERS];
        for corner in &mut corners[..kind.corners] {
            let node = read_tag(cursor, "a node tag")?;
            let missing = || cursor.damage(format!("element {tag} refers to node {node}, which is not defined"));
            *corner = self.node_tags.index(node).ok_or_else(missing)?;
        }
        (kind.corners..kind.nodes).try_for_each(|_| read_tag(cursor, "a node tag").map(drop))?;
        let elements = &mut self.elements[kind.dimension];
        elements.corners.push(corners[..kind.corners].iter().copied());
        elements.tags.push(tag);
        elements.labels.push(label);
        Ok(())
    }

    /// The elements of the highest dimension are the cells. `None` if that is below two.
    pub fn into_draft(mut self, format: String, cells_may_repeat: bool) -> Option<Draft> {
        let dimension = [3, 2].into_iter().find(|&dimension| !self.elements[dimension].tags.is_empty())?;
        let patches = self.patches(dimension - 1);
        let (cells, mut findings) = (std::mem::take(&mut self.elements[dimension]), Findings::default());
        let faces = Memberships::of(&self.elements[dimension - 1], dimension - 1, &self.model);
        mistakes::find(&self.model, &cells, &faces, &mut findings);
        match &self.links {
            Some(Ok(links)) => periodic::declare(links, &self.model, &faces, &mut findings),
            Some(Err(Fault(fault))) => findings.notes.push(format!("$Periodic is passed over: {fault}")),
            None => {}
        }
        let (cells, cell_tags) = if cells_may_repeat { cells.distinct() } else { (cells.corners, cells.tags) };
        let (is_plane, cells) = (dimension == 2, Cells::Corners(cells));
        Some(Draft { format, is_plane, nodes: self.nodes, cells, cell_noun: "element", cell_tags, patches, findings })
    }

    /// The physical groups of a dimension, in order of their numbers.
    fn patches(&self, dimension: usize) -> Vec<Patch> {
        let mut groups = BTreeMap::<u32, Ragged<u32>>::new();
        let elements = &self.elements[dimension];
        for (corners, label) in elements.corners.iter().zip(&elements.labels) {
            if let Some(group) = label.group {
                groups.entry(group).or_default().push(corners.iter().copied());
            }
        }
        groups.into_iter().map(|(group, faces)| Patch::untyped(self.model.name(dimension, group), faces)).collect()
    }
}

impl Elements {
    /// The corners and tags without repeats: version 2 lists an element once for each group that it is in.
    fn distinct(&self) -> (Ragged<u32>, Vec<u64>) {
        let mut seen = FxHashSet::with_capacity_and_hasher(self.tags.len(), Default::default());
        let firsts = self.corners.iter().zip(&self.tags).filter(|&(corners, _)| seen.insert(corners));
        let (corners, tags): (Vec<&[u32]>, _) = firsts.map(|(corners, &tag)| (corners, tag)).unzip();
        (corners.into_iter().map(|corners| corners.iter().copied()).collect(), tags)
    }
}
