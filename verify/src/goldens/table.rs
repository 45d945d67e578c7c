//! A CSV file of stored values. Lines that start with `#` are comments.

use crate::{Error, Estimate, Result};
use csv::StringRecord;
use std::path::{Path, PathBuf};

/// The errors of the independent data come from ten batches.
const INDEPENDENT_BATCHES: f64 = 10.0;

pub struct Table {
    path: PathBuf,
    header: StringRecord,
    records: Vec<StringRecord>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    record: &'a StringRecord,
}

impl Table {
    /// Refuses a file with no rows, which would make no checks.
    pub fn read(path: &Path) -> Result<Self> {
        let blame = |fault: csv::Error| Error::in_file(path, fault);
        let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_path(path).map_err(blame)?;
        let header = reader.headers().map_err(blame)?.clone();
        let records = reader.records().collect::<csv::Result<Vec<_>>>().map_err(blame)?;
        let table = Self { path: path.to_owned(), header, records };
        if table.records.is_empty() { Err(table.error("has no rows")) } else { Ok(table) }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.records.iter().map(|record| Row { table: self, record })
    }

    pub fn first(&self) -> Row<'_> {
        Row { table: self, record: &self.records[0] }
    }

    /// The first row that has `text` in a column.
    pub fn find(&self, column: &str, text: &str) -> Result<Row<'_>> {
        let row = self.rows().find(|row| row.text(column) == Some(text));
        row.ok_or_else(|| self.error(&format!("no row has the {column} {text:?}")))
    }

    pub fn error(&self, fault: &str) -> Error {
        Error::in_file(&self.path, fault)
    }
}

impl<'a> Row<'a> {
    pub fn text(&self, column: &str) -> Option<&'a str> {
        self.record.get(self.table.header.iter().position(|name| name == column)?)
    }

    pub fn number(&self, column: &str) -> Result<f64> {
        let number = self.text(column).and_then(|text| text.parse().ok()).filter(|number: &f64| number.is_finite());
        let line = self.record.position().map_or(0, csv::Position::line);
        number.ok_or_else(|| self.table.error(&format!("line {line} has no number in the column `{column}`")))
    }

    pub fn error(&self, fault: &str) -> Error {
        self.table.error(fault)
    }

    /// A column with its `_err`. The column `replicas`, if there is one, counts the samples behind the error.
    pub fn estimate(&self, column: &str) -> Result<Estimate> {
        let samples = if self.text("replicas").is_some() { self.number("replicas")? } else { INDEPENDENT_BATCHES };
        Ok(Estimate { value: self.number(column)?, error: self.number(&format!("{column}_err"))?, dof: samples - 1.0 })
    }
}
