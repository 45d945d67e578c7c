//! What the targets share: any input must give a sound mesh or an error with a remedy.

use libfuzzer_sys::Corpus;
use rarefy_mesh::{Mesh, read_file};
use std::path::Path;

/// Reads an input as one file, unless `is_of_format` turns down its first byte. That keeps a target on its parser.
pub fn check_file(bytes: &[u8], is_of_format: impl Fn(u8) -> bool) -> Corpus {
    if !bytes.first().is_some_and(|&first| is_of_format(first)) {
        return Corpus::Reject;
    }
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, bytes).expect("room for a temporary file");
    check_path(file.path());
    Corpus::Keep
}

pub fn check_path(path: &Path) {
    match read_file(path, 1.0) {
        Ok(file) => {
            assert_eq!(file.roles.len(), file.mesh.boundaries.len());
            assert_sound(&file.mesh);
        }
        Err(error) => assert!(error.to_string().contains("; "), "no remedy in: {error}"),
    }
}

fn assert_sound(mesh: &Mesh) {
    for (index, cell) in mesh.cells.iter().enumerate() {
        assert!(cell.volume > 0.0 && cell.volume.is_finite() && cell.centre.iter().all(|x| x.is_finite()));
        assert!(mesh.neighbours(index).all(|other| other != index && mesh.neighbours(other).any(|back| back == index)));
    }
}
