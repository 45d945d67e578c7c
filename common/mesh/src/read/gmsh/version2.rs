//! The nodes and elements of MSH 2.

use super::contents::Contents;
use super::kinds::Kind;
use super::model::{Label, group_of};
use crate::read::Fault;
use crate::read::cursor::{Cursor, Encoding};

/// A section's count is a line of text even in a binary file.
fn read_count(cursor: &mut Cursor, items: &str) -> Result<u64, Fault> {
    let count = cursor.text(&format!("the number of {items}"))?;
    cursor.finish_line();
    cursor.plausible(count, items)
}

pub(super) fn read_nodes(cursor: &mut Cursor, contents: &mut Contents, parametric: bool) -> Result<(), Fault> {
    for _ in 0..read_count(cursor, "nodes")? {
        let tag = cursor.unsigned("a node tag")?;
        contents.read_node(cursor, tag)?;
        if parametric {
            let dimension = cursor.unsigned("a dimension")?;
            cursor.int("an entity tag")?;
            // Only nodes on curves and surfaces have parameters.
            cursor.skip_reals(if dimension < 3 { dimension as usize } else { 0 }, "a node's parameter")?;
        }
    }
    Ok(())
}

pub(super) fn read_elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), Fault> {
    let mut left = read_count(cursor, "elements")?;
    while left > 0 {
        left -= match cursor.encoding {
            Encoding::Text => read_line(cursor, contents).map(|()| 1)?,
            Encoding::Binary { .. } => read_block(cursor, contents, left)?,
        };
    }
    Ok(())
}

fn read_line(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), Fault> {
    let (tag, kind) = (cursor.unsigned("an element tag")?, Kind::read(cursor)?);
    let labels = cursor.unsigned("an element's number of tags")?;
    let label = read_label(cursor, labels)?;
    contents.read_element(cursor, (tag, kind, label), Cursor::unsigned)
}

/// Reads a run of at most `left` elements of one type, and returns its length.
fn read_block(cursor: &mut Cursor, contents: &mut Contents, left: u64) -> Result<u64, Fault> {
    let (kind, count) = (Kind::read(cursor)?, cursor.unsigned("a number of elements")?);
    if count > left {
        return Err(cursor.damage(format!("a block has {count} elements but only {left} remain")));
    }
    let labels = cursor.unsigned("an element's number of tags")?;
    for _ in 0..count {
        let (tag, label) = (cursor.unsigned("an element tag")?, read_label(cursor, labels)?);
        contents.read_element(cursor, (tag, kind, label), Cursor::unsigned)?;
    }
    Ok(count)
}

/// An element's tags are its physical group, its entity, a count of partitions and those, its own first.
fn read_label(cursor: &mut Cursor, count: u64) -> Result<Label, Fault> {
    let mut label = Label::default();
    for place in 0..cursor.plausible(count, "tags")? {
        match (place, cursor.int("a physical or entity tag")?) {
            (0, tag) => label.group = group_of(tag),
            (1, tag) => label.entity = tag,
            (3, tag) => label.partition = Some(tag),
            _ => {}
        }
    }
    Ok(label)
}
