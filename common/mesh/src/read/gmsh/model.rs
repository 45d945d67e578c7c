//! What a Gmsh file says of the geometry behind its elements: entities, physical groups and partitions.

use std::collections::HashMap;

/// The dimension and tag of a point, curve, surface or volume.
pub(super) type EntityId = (usize, i32);

#[derive(Default)]
pub(super) struct Model {
    /// The names of the physical groups, by dimension and group.
    pub names: HashMap<(usize, u32), String>,
    /// Only version 4 lists its entities.
    pub entities: HashMap<EntityId, Entity>,
    /// The number of partitions of the whole mesh, which only version 4 gives.
    pub partitions: Option<u64>,
}

pub(super) struct Entity {
    pub groups: Vec<u32>,
    /// The tag of the entity that this is a partition's share of.
    pub parent: Option<i32>,
    pub partition: Option<i32>,
}

/// Where an element belongs.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    /// In version 4, the lowest of its entity's groups.
    pub group: Option<u32>,
    pub entity: i32,
    pub partition: Option<i32>,
}

/// The physical group of a tag. Its sign gives an orientation, and zero means none.
pub(super) fn group_of(physical_tag: i32) -> Option<u32> {
    Some(physical_tag.unsigned_abs()).filter(|&group| group != 0)
}

/// What Gmsh calls an entity of a dimension.
pub(super) fn noun(dimension: usize) -> &'static str {
    if dimension == 1 { "Curve" } else { "Surface" }
}

impl Model {
    pub fn name_group(&mut self, dimension: usize, physical_tag: i32, name: &str) {
        if !name.is_empty() {
            self.names.insert((dimension, physical_tag.unsigned_abs()), name.to_owned());
        }
    }

    /// A group without a name is called by its number.
    pub fn name(&self, dimension: usize, group: u32) -> String {
        self.names.get(&(dimension, group)).cloned().unwrap_or_else(|| group.to_string())
    }

    pub fn label(&self, id: EntityId) -> Label {
        let entity = self.entities.get(&id);
        let group = entity.and_then(|entity| entity.groups.iter().copied().min());
        Label { group, entity: id.1, partition: entity.and_then(|entity| entity.partition) }
    }

    /// The tag of an entity before the mesh was partitioned.
    pub fn whole(&self, id: EntityId) -> i32 {
        self.entities.get(&id).and_then(|entity| entity.parent).unwrap_or(id.1)
    }
}
