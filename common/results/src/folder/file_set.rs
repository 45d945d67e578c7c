//! Which files of a folder are Rarefy's own. No other file is ever moved or removed.

use crate::file::{OutputError, temporary_of};
use serde::Deserialize;
use std::{
    fs,
    io::{self, ErrorKind},
    path::Path,
};

pub(super) const SUMMARY: &str = "summary.json";
/// The file that says that a run was stopped, and why.
pub(super) const NOTICE: &str = "UNFINISHED.txt";
const FIXED_NAMES: [&str; 6] = [SUMMARY, "fields.vtu", "surface.vtu", "surface.csv", "history.csv", "report.html"];

/// The result files of one run, which share the start of their names.
#[derive(Clone, Copy)]
pub(super) struct FileSet(&'static str);

/// What tells Rarefy's summary from another file of that name, and the probes that were written with it.
#[derive(Deserialize)]
struct Record {
    #[serde(rename = "particle_steps")]
    _particle_steps: u64,
    #[serde(default)]
    probes: Vec<String>,
}

impl FileSet {
    pub const FINISHED: Self = Self("");
    /// The averages so far of a stopped run.
    pub const UNFINISHED: Self = Self("unfinished-");
    /// The results of an earlier run, which a stopped one has not replaced yet.
    pub const SUPERSEDED: Self = Self("superseded-");

    pub fn name(self, plain: &str) -> String {
        format!("{}{plain}", self.0)
    }

    /// The plain names of the probes' files, if the set's summary is in the folder.
    pub fn probe_files(self, folder: &Path) -> Option<Vec<String>> {
        let record: Record = serde_json::from_slice(&fs::read(folder.join(self.name(SUMMARY))).ok()?).ok()?;
        Some(record.probes.iter().filter(|name| !name.contains(['/', '\\'])).map(|name| probe_file(name)).collect())
    }

    fn files(self, folder: &Path) -> Vec<String> {
        self.probe_files(folder)
            .map_or_else(Vec::new, |probes| [FIXED_NAMES.map(String::from).to_vec(), probes].concat())
    }

    /// The summary goes last, since it is the record of the others.
    pub fn remove(self, folder: &Path) -> Result<(), OutputError> {
        self.files(folder).iter().rev().try_for_each(|name| remove(&folder.join(self.name(name))))
    }

    /// Makes this set's files, if there are any, those of the `other`.
    pub fn rename(self, folder: &Path, other: Self) -> Result<(), OutputError> {
        let files = self.files(folder);
        if !files.is_empty() {
            other.remove(folder)?;
        }
        files.iter().try_for_each(|name| {
            let new = folder.join(other.name(name));
            unless_absent(fs::rename(folder.join(self.name(name)), &new), &new)
        })
    }
}

pub(super) fn probe_file(probe: &str) -> String {
    format!("probe-{probe}.csv")
}

pub(super) fn remove(path: &Path) -> Result<(), OutputError> {
    unless_absent(fs::remove_file(path), path)
}

fn unless_absent(outcome: io::Result<()>, path: &Path) -> Result<(), OutputError> {
    match outcome {
        Err(source) if source.kind() != ErrorKind::NotFound => Err(OutputError::Io { path: path.to_owned(), source }),
        _ => Ok(()),
    }
}

/// Removes the result files that a killed process left half written.
pub fn remove_temporaries(folder: &Path) {
    let is_own = |name: &str| {
        let name = name.strip_prefix(FileSet::UNFINISHED.0).unwrap_or(name);
        FIXED_NAMES.contains(&name) || name == NOTICE || name.starts_with("probe-") && name.ends_with(".csv")
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().and_then(temporary_of).is_some_and(|name| name == "trial" || is_own(name)) {
            // A file that cannot be removed only wastes space.
            let _ = fs::remove_file(entry.path());
        }
    }
}
