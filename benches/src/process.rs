//! Child processes and the folders that they work in.

use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;
use wait4::Wait4;

/// The lines of a failed child's log that its error shows.
const TAIL_LINES: usize = 12;

/// The absolute path of a program. A bare name is looked up in `PATH`.
pub fn find(program: &Path) -> Result<PathBuf> {
    which::which(program).ok().with_context(|| format!("there is no executable {}", program.display()))
}

pub struct Finished {
    /// Standard output and standard error.
    pub log: String,
    /// The peak resident memory of the child, or of the largest process that it waited for.
    ///
    /// Linux starts a child's peak at its parent's, so this program has to stay smaller than what it measures.
    pub peak_bytes: f64,
}

/// Runs a command to its end in `folder`, and leaves its output there as `log.<program>`.
pub fn run(command: &mut Command, folder: &Path) -> Result<Finished> {
    let program = PathBuf::from(command.get_program());
    let log_path = folder.join("log").with_extension(program.file_name().unwrap_or_default());
    let output = File::create(&log_path).with_context(|| format!("cannot write {}", log_path.display()))?;
    // OpenFOAM takes its folder from PWD.
    command.current_dir(folder).env("PWD", folder).stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
    let usage = command.spawn().with_context(|| format!("cannot start {}", program.display()))?.wait4()?;
    let log = String::from_utf8_lossy(&fs::read(log_path)?).into_owned();
    ensure!(usage.status.success(), "{} ended with {}{}", program.display(), usage.status, tail(&log));
    Ok(Finished { log, peak_bytes: usage.rusage.maxrss as f64 })
}

/// The last lines of a log, each indented on a line of its own.
pub fn tail(log: &str) -> String {
    let lines: Vec<&str> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    lines[lines.len().saturating_sub(TAIL_LINES)..].iter().flat_map(|line| ["\n    ", line]).collect()
}

/// Writes a file, and the folders above it.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let folders = path.parent().map_or(Ok(()), fs::create_dir_all);
    folders.and_then(|()| fs::write(path, text)).with_context(|| format!("cannot write {}", path.display()))
}

/// Hands out an empty folder for each run.
pub struct Scratch {
    kept_in: Option<PathBuf>,
}

impl Scratch {
    pub fn new(keep: Option<&Path>) -> Result<Self> {
        let create = |folder: &Path| {
            let created = fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
            created.with_context(|| format!("give --keep another folder: cannot create {}", folder.display()))
        };
        Ok(Self { kept_in: keep.map(create).transpose()? })
    }

    /// Unless it is to be kept, the folder goes when it is dropped.
    pub fn folder(&self, code: &str) -> Result<TempDir> {
        let parent = std::path::absolute(self.kept_in.clone().unwrap_or_else(std::env::temp_dir))?;
        let prefix = format!("{code}-");
        let folder =
            tempfile::Builder::new().prefix(&prefix).disable_cleanup(self.kept_in.is_some()).tempdir_in(parent);
        folder.context("cannot create a folder to work in; choose one with --keep")
    }
}
