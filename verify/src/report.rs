//! Checks as lines of text and of CSV.

use crate::{Check, Error, Result};
use std::fs::File;
use std::path::{Path, PathBuf};

const NAME_WIDTH: usize = 72;

pub fn heading() -> String {
    format!("{:NAME_WIDTH$} {:>12} {:>12} {:>9}  verdict", "check", "value", "expected", "tolerance")
}

pub fn line(check: &Check) -> String {
    let Check { name, value, expected, tolerance, .. } = check;
    let [value, expected] = [value, expected].map(|&number| readable(number));
    format!("{name:NAME_WIDTH$} {value:>12} {expected:>12} {tolerance:>9.2e}  {}", check.verdict().name())
}

fn readable(number: f64) -> String {
    if number == 0.0 || (1e-3..1e5).contains(&number.abs()) { format!("{number:.6}") } else { format!("{number:.3e}") }
}

/// A CSV file that grows as the jobs end.
pub struct CsvReport {
    path: PathBuf,
    writer: csv::Writer<File>,
}

impl CsvReport {
    pub fn create(path: &Path) -> Result<Self> {
        let writer = csv::Writer::from_path(path).map_err(|fault| Error::in_file(path, fault))?;
        let mut report = Self { path: path.to_owned(), writer };
        report.write(["check", "value", "expected", "tolerance", "noise", "resolution", "verdict"])?;
        Ok(report)
    }

    pub fn add(&mut self, check: &Check) -> Result<()> {
        let numbers = [check.value, check.expected, check.tolerance, check.noise, check.resolution];
        let [value, expected, tolerance, noise, resolution] = numbers.map(|number| format!("{number:?}"));
        self.write([&check.name, &value, &expected, &tolerance, &noise, &resolution, check.verdict().name()])
    }

    fn write(&mut self, record: [&str; 7]) -> Result<()> {
        let written = self.writer.write_record(record).and_then(|()| Ok(self.writer.flush()?));
        written.map_err(|fault| Error::in_file(&self.path, fault))
    }
}
