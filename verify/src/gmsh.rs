//! Meshes that are too large to keep with the cases, and are made by Gmsh when a check needs them.

use crate::{Error, Result};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::{Mutex, PoisonError},
};

/// Several jobs may want the same mesh at once.
static MESHING: Mutex<()> = Mutex::new(());

/// The mesh of `cases/NAME.geo` at this `size`. It is kept in `out`, and made again when the geometry is newer.
pub fn mesh(root: &Path, name: &str, size: f64) -> Result<PathBuf> {
    let _turn = MESHING.lock().unwrap_or_else(PoisonError::into_inner);
    let (geometry, folder) = (root.join(format!("cases/{name}.geo")), root.join("out"));
    let [mesh, unfinished] = ["", "-unfinished"].map(|state| folder.join(format!("{name}-{size}{state}.msh")));
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if modified(&mesh) <= modified(&geometry) {
        fs::create_dir_all(&folder).map_err(|error| Error::in_file(&folder, error))?;
        let mut gmsh = Command::new("gmsh");
        gmsh.arg(&geometry).args(["-save", "-setnumber", "size", &size.to_string(), "-o"]).arg(&unfinished);
        let absent =
            |error| format!("cannot run gmsh to mesh it: {error}; install Gmsh 4.15, as with `pip install gmsh`");
        let output = gmsh.output().map_err(|error| Error::in_file(&geometry, absent(error)))?;
        if !output.status.success() {
            return Err(Error::in_file(&geometry, format!("gmsh failed: {}", String::from_utf8_lossy(&output.stderr))));
        }
        fs::rename(&unfinished, &mesh).map_err(|error| Error::in_file(&mesh, error))?;
    }
    std::path::absolute(&mesh).map_err(|error| Error::in_file(&mesh, error))
}
