//! Stored results. goldens/README.md gives their origin.

mod flow;
mod table;

pub use flow::{Flow, Limit};
pub use table::{Row, Table};

use crate::{Result, Settings};

/// A file of goldens/independent, by its stem.
pub fn independent(settings: &Settings, stem: &str) -> Result<Table> {
    Table::read(&settings.root.join(format!("goldens/independent/{stem}.csv")))
}

/// A file of goldens/published, by its stem.
pub fn published(settings: &Settings, stem: &str) -> Result<Table> {
    Table::read(&settings.root.join(format!("goldens/published/{stem}.csv")))
}
