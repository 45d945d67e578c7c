//! The keys of `[mesh]` that files and generators share.

use crate::input::{Entry, Result, Table};

/// How far a length may be from the reference length.
pub(super) const LENGTH_SPREAD: f64 = 1e12;

/// More splittings than this would give more cells than 32-bit numbers count, even along one line.
const MOST_SPLITTINGS: u64 = 30;

pub(crate) fn splittings(table: &Table) -> Result<i32> {
    Ok(table.or("refine", 0, |entry| entry.whole(0..=MOST_SPLITTINGS))? as i32)
}

pub(super) fn is_axisymmetric(table: &Table) -> Result<bool> {
    table.or("axisymmetric", false, Entry::boolean)
}
