//! Files that appear whole or not at all.

use serde::Serialize;
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// Results that could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    #[error("cannot write {}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("the solution is not on the mesh of the case")]
    WrongMesh,
}

/// Creates the folder and proves that it takes a file.
pub fn prepare_folder(folder: &Path) -> Result<(), OutputError> {
    let trial = temporary_path(folder, "trial");
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(&trial, "trial"));
    let removed = fs::remove_file(&trial);
    written.and(removed).map_err(|source| OutputError::Io { path: folder.to_owned(), source })
}

/// Writes a file that takes the place of any older one only once it is whole and on the disk.
pub fn write_atomically(
    folder: &Path,
    name: &str,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), OutputError> {
    let (temporary, path) = (temporary_path(folder, name), folder.join(name));
    let write = || {
        let mut out = BufWriter::new(File::create(&temporary)?);
        fill(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&temporary, &path)
    };
    write().map_err(|source| {
        // The first error is the one to report.
        let _ = fs::remove_file(&temporary);
        OutputError::Io { path, source }
    })
}

pub(crate) fn write_csv(
    folder: &Path,
    name: &str,
    columns: &[impl AsRef<[u8]>],
    records: impl IntoIterator<Item = impl Serialize>,
) -> Result<(), OutputError> {
    write_atomically(folder, name, |out| {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        writer.write_record(columns)?;
        records.into_iter().try_for_each(|record| writer.serialize(record))?;
        writer.flush()
    })
}

/// A spreadsheet takes a field that starts with one of these signs for a formula, unless an apostrophe comes first.
pub(crate) fn as_text(name: &str) -> String {
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name.to_owned() }
}

fn temporary_path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!(".{name}.{}.tmp", std::process::id()))
}

/// The name of the file that a temporary one of this name was to become.
pub(crate) fn temporary_of(temporary: &str) -> Option<&str> {
    let (name, process) = temporary.strip_prefix('.')?.strip_suffix(".tmp")?.rsplit_once('.')?;
    process.parse::<u32>().is_ok().then_some(name)
}
