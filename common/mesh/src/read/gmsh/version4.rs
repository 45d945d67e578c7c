//! The entities, nodes and elements of MSH 4.1.

use super::contents::Contents;
use super::kinds::Kind;
use super::model::{Entity, Model, group_of};
use crate::read::Fault;
use crate::read::cursor::Cursor;

pub(super) fn read_entities(cursor: &mut Cursor, model: &mut Model, partitioned: bool) -> Result<(), Fault> {
    if partitioned {
        model.partitions = Some(cursor.size("the number of partitions")?);
        for _ in 0..2 * read_count(cursor, "ghost entities")? {
            cursor.int("a ghost entity's tag or partition")?;
        }
    }
    let counts = (0..4).map(|_| read_count(cursor, "entities")).collect::<Result<Vec<_>, _>>()?;
    for (dimension, count) in counts.into_iter().enumerate() {
        for _ in 0..count {
            let tag = cursor.int("an entity tag")?;
            model.entities.insert((dimension, tag), read_entity(cursor, dimension, partitioned)?);
        }
    }
    Ok(())
}

fn read_entity(cursor: &mut Cursor, dimension: usize, partitioned: bool) -> Result<Entity, Fault> {
    // A cut between partitions lies inside its parent, and the groups that it inherits are not of its dimension.
    let (mut is_cut, mut parent, mut partition) = (false, None, None);
    if partitioned {
        is_cut = cursor.unsigned("a parent's dimension")? != dimension as u64;
        parent = Some(cursor.int("a parent's tag")?).filter(|_| !is_cut);
        partition = read_tags(cursor, "partitions")?.first().copied();
    }
    cursor.skip_reals(if dimension == 0 { 3 } else { 6 }, "an entity's bounds")?;
    let groups = read_tags(cursor, "physical tags")?.into_iter().filter_map(group_of).filter(|_| !is_cut).collect();
    if dimension > 0 {
        read_tags(cursor, "bounding entities")?;
    }
    Ok(Entity { groups, parent, partition })
}

pub(super) fn read_nodes(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), Fault> {
    read_blocks(cursor, "nodes", |cursor, (dimension, _)| {
        let parameters = if cursor.int("0, or 1 for parametric nodes")? == 0 { 0 } else { dimension };
        let count = read_count(cursor, "nodes")?;
        let tags = (0..count).map(|_| cursor.size("a node tag")).collect::<Result<Vec<_>, _>>()?;
        for tag in tags {
            contents.read_node(cursor, tag)?;
            cursor.skip_reals(parameters, "a node's parameter")?;
        }
        Ok(count)
    })
}

pub(super) fn read_elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), Fault> {
    read_blocks(cursor, "elements", |cursor, entity| {
        let (kind, label) = (Kind::read(cursor)?, contents.model.label(entity));
        let count = read_count(cursor, "elements")?;
        for _ in 0..count {
            let tag = cursor.size("an element tag")?;
            contents.read_element(cursor, (tag, kind, label), Cursor::size)?;
        }
        Ok(count)
    })
}

/// Reads a section of one block an entity. `read_block` gets its dimension and tag, and returns its number of items.
fn read_blocks(
    cursor: &mut Cursor,
    items: &str,
    mut read_block: impl FnMut(&mut Cursor, (usize, i32)) -> Result<u64, Fault>,
) -> Result<(), Fault> {
    let (blocks, announced) = (read_count(cursor, "blocks")?, read_count(cursor, items)?);
    cursor.size("the lowest tag")?;
    cursor.size("the highest tag")?;
    let mut found = 0;
    for _ in 0..blocks {
        let entity = (cursor.unsigned("an entity's dimension")? as usize, cursor.int("an entity tag")?);
        found += read_block(cursor, entity)?;
    }
    if found != announced {
        return Err(cursor.damage(format!("the section announces {announced} {items} but holds {found}")));
    }
    Ok(())
}

fn read_count(cursor: &mut Cursor, items: &str) -> Result<u64, Fault> {
    let count = cursor.size("a count")?;
    cursor.plausible(count, items)
}

fn read_tags(cursor: &mut Cursor, items: &str) -> Result<Vec<i32>, Fault> {
    (0..read_count(cursor, items)?).map(|_| cursor.int("a tag")).collect()
}
