//! Which files of a folder are Rarefy's own. No other file is ever moved or removed.

use crate::{
    file::{OutputError, temporary_of, write_atomically},
    frames,
};
use serde::{Deserialize, de::IgnoredAny};
use std::{
    fs,
    io::{self, ErrorKind},
    path::Path,
};

pub(super) const SUMMARY: &str = "summary.json";
pub(super) const FIELDS: &str = "fields.vtu";
/// The file that says that a run was stopped, and why.
pub(super) const NOTICE: &str = "UNFINISHED.txt";
pub(super) const SERIES: &str = "series.csv";
pub(super) const COLLECTION: &str = "fields.pvd";
/// The folder of the files that `COLLECTION` lists, and of the probes in time.
pub(super) const FRAMES: &str = "frames";
const FIXED_NAMES: [&str; 6] = [SUMMARY, FIELDS, "surface.vtu", "surface.csv", "history.csv", "report.html"];

/// The result files of one run, which share the start of their names.
#[derive(Clone, Copy)]
pub(super) struct FileSet(&'static str);

/// What tells Rarefy's summary from another file of that name, and what was written with it.
#[derive(Deserialize)]
struct Record {
    #[serde(rename = "particle_steps")]
    _particle_steps: u64,
    #[serde(default)]
    probes: Vec<String>,
    unsteady: Option<IgnoredAny>,
}

impl Record {
    fn probe_files(&self) -> impl Iterator<Item = String> {
        self.probes.iter().filter(|name| !name.contains(['/', '\\'])).map(|name| probe_file(name))
    }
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

    fn record(self, folder: &Path) -> Option<Record> {
        serde_json::from_slice(&fs::read(folder.join(self.name(SUMMARY))).ok()?).ok()
    }

    /// The plain names of the set's files, with the summary first. There are none without it.
    fn files(self, folder: &Path) -> Vec<String> {
        let Some(record) = self.record(folder) else { return Vec::new() };
        let mut files: Vec<String> = FIXED_NAMES.map(String::from).into_iter().chain(record.probe_files()).collect();
        if record.unsteady.is_some() {
            files.extend([SERIES, COLLECTION].map(String::from).into_iter().chain(self.frame_files(folder)));
            files.extend(record.probe_files().map(|name| format!("{FRAMES}/{name}")));
        }
        files
    }

    fn frame_files(self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder.join(self.name(FRAMES))).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        names.filter(|name| frames::is_file_name(name)).map(|name| format!("{FRAMES}/{name}")).collect()
    }

    /// The summary goes last, since it is the record of the others.
    pub fn remove(self, folder: &Path) -> Result<(), OutputError> {
        self.remove_files(folder, self.files(folder))
    }

    /// Removes the files that not every run writes, but for those of the `probes`.
    pub fn remove_extras(self, folder: &Path, probes: &[String]) -> Result<(), OutputError> {
        let is_extra = |name: &String| !FIXED_NAMES.contains(&name.as_str()) && !probes.contains(name);
        self.remove_files(folder, self.files(folder).into_iter().filter(is_extra).collect())
    }

    pub fn remove_fields(self, folder: &Path) -> Result<(), OutputError> {
        self.remove_files(folder, self.files(folder).into_iter().filter(|name| name == FIELDS).collect())
    }

    pub fn remove_frames(self, folder: &Path) -> Result<(), OutputError> {
        self.remove_files(folder, self.frame_files(folder))
    }

    fn remove_files(self, folder: &Path, files: Vec<String>) -> Result<(), OutputError> {
        files.iter().rev().try_for_each(|name| remove(&folder.join(self.name(name))))?;
        if files.iter().any(|name| name == COLLECTION) {
            // The folder stays if it holds other files too.
            let _ = fs::remove_dir(folder.join(self.name(FRAMES)));
        }
        Ok(())
    }

    /// Makes this set's files, if there are any, those of the `other`.
    pub fn rename(self, folder: &Path, other: Self) -> Result<(), OutputError> {
        let files = self.files(folder);
        if !files.is_empty() {
            other.remove(folder)?;
        }
        let has_frames = files.iter().any(|name| name == COLLECTION);
        if has_frames {
            let path = folder.join(other.name(FRAMES));
            fs::create_dir_all(&path).map_err(|source| OutputError::Io { path, source })?;
        }
        files.iter().try_for_each(|name| {
            let new = folder.join(other.name(name));
            unless_absent(fs::rename(folder.join(self.name(name)), &new), &new)
        })?;
        if has_frames && let Ok(list) = fs::read_to_string(folder.join(other.name(COLLECTION))) {
            let [old, new] = [self, other].map(|set| format!("\"{}/", set.name(FRAMES)));
            write_atomically(folder, &other.name(COLLECTION), |out| {
                out.write_all(list.replace(&old, &new).as_bytes())
            })?;
            self.remove_files(folder, vec![COLLECTION.to_owned()])?;
        }
        Ok(())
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
        let is_probe = name.starts_with("probe-") && name.ends_with(".csv");
        FIXED_NAMES.contains(&name)
            || [NOTICE, SERIES, COLLECTION].contains(&name)
            || is_probe
            || frames::is_file_name(name)
    };
    let inner = [FileSet::FINISHED, FileSet::UNFINISHED].map(|set| folder.join(set.name(FRAMES)));
    for entry in [folder, &inner[0], &inner[1]].into_iter().flat_map(fs::read_dir).flatten().flatten() {
        if entry.file_name().to_str().and_then(temporary_of).is_some_and(|name| name == "trial" || is_own(name)) {
            // A file that cannot be removed only wastes space.
            let _ = fs::remove_file(entry.path());
        }
    }
}
