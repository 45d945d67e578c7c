//! The meshes that an OpenFOAM case holds besides the one in `constant`: later ones, regions and decomposed ones.

use std::path::{Path, PathBuf};

pub(super) const COLLATED: &str = "this is a decomposed OpenFOAM mesh in the collated format; put it together with \
    `reconstructParMesh -constant` (from OpenFOAM 11 on, `reconstructPar -constant`), and give the case";
const DECOMPOSED: &str = "this OpenFOAM case has only a decomposed mesh; put it together with \
    `reconstructParMesh -constant` (from OpenFOAM 11 on, `reconstructPar -constant`)";

/// A file of a polyMesh, gzipped or not.
pub(super) fn file(folder: &Path, name: &str) -> Option<PathBuf> {
    [name.to_owned(), format!("{name}.gz")].map(|name| folder.join(name)).into_iter().find(|path| path.is_file())
}

/// A polyMesh in `constant` or in the folder of a time.
pub(super) struct Instance {
    case: PathBuf,
    /// `None` for `constant`.
    time: Option<f64>,
}

impl Instance {
    pub fn of(poly_mesh: &Path) -> Option<Self> {
        // A path such as `.` or `polyMesh` does not show the folders above it.
        let shows_case = poly_mesh.ends_with("polyMesh") && poly_mesh.parent()?.file_name().is_some();
        let path = if shows_case { poly_mesh.to_owned() } else { poly_mesh.canonicalize().ok()? };
        let folder = path.parent().filter(|_| path.ends_with("polyMesh"))?;
        let time = if folder.ends_with("constant") { None } else { Some(time_of(folder)?) };
        Some(Self { case: folder.parent()?.components().collect(), time })
    }

    /// The folder with the faces of a mesh that has only moved its points.
    pub fn unmoved(&self) -> Option<PathBuf> {
        let now = self.time?;
        let earlier = timed_meshes(&self.case).into_iter().rev().filter(|(time, _)| *time < now).map(|(_, path)| path);
        earlier.chain([self.case.join("constant/polyMesh")]).find(|path| file(path, "faces").is_some())
    }

    /// Meshers write their result to a new time unless told to overwrite, and leave the background mesh in `constant`.
    pub fn note_on_later_mesh(&self) -> Option<String> {
        if self.time.is_some() {
            return None;
        }
        let latest = timed_meshes(&self.case).pop();
        let is_refined = |case: &Path| file(&case.join("constant/polyMesh"), "cellLevel").is_some();
        let is_ahead = |part: &PathBuf| match (timed_meshes(part).pop(), &latest) {
            (Some((time, _)), Some((reconstructed, _))) => time > *reconstructed,
            (Some(_), None) => true,
            (None, _) => latest.is_none() && is_refined(part) && !is_refined(&self.case),
        };
        let (path, remedy) = match first_part(&self.case).filter(is_ahead) {
            Some(part) => (part, "that one is decomposed, so put it together with `reconstructParMesh` first"),
            None => (latest?.1, "give that path to read it"),
        };
        Some(format!(
            "the mesh in `constant` was read, but the case has a later mesh in {}, as snappyHexMesh leaves without \
             `-overwrite` or in parallel; {remedy}, or move it out of the case if it is stale",
            path.display()
        ))
    }
}

/// What to do with a folder that has no polyMesh in the usual places.
pub(super) fn advice(folder: &Path) -> String {
    let regions = [folder.join("constant"), folder.to_owned()].into_iter().flat_map(|parent| folders(&parent));
    let mut regions = regions.map(|region| region.join("polyMesh")).filter(|path| file(path, "points").is_some());
    if let Some(path) = timed_meshes(folder).pop().map(|(_, path)| path).or_else(|| regions.next()) {
        return format!(
            "this OpenFOAM case has meshes only for times or regions; give one, such as {}",
            path.display()
        );
    }
    match first_part(folder) {
        Some(part) if part.ends_with("processor0") => DECOMPOSED.into(),
        Some(_) => COLLATED.into(),
        None => "this is not a file, and there is no polyMesh in it; give a mesh file, or an OpenFOAM case after \
                 running blockMesh or another mesher in it"
            .into(),
    }
}

/// `processor0`, or a collated folder such as `processors4`.
fn first_part(case: &Path) -> Option<PathBuf> {
    let is_part = |name: &str| name == "processor0" || name.starts_with("processors");
    folders(case).into_iter().find(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_part))
}

/// In order of time.
fn timed_meshes(case: &Path) -> Vec<(f64, PathBuf)> {
    let timed = folders(case).into_iter().filter_map(|folder| Some((time_of(&folder)?, folder.join("polyMesh"))));
    let mut meshes: Vec<_> = timed.filter(|(_, path)| file(path, "points").is_some()).collect();
    meshes.sort_by(|a, b| a.0.total_cmp(&b.0));
    meshes
}

fn time_of(folder: &Path) -> Option<f64> {
    folder.file_name()?.to_str()?.parse().ok().filter(|time: &f64| time.is_finite())
}

/// In order of name. There are none in a folder that cannot be read.
fn folders(parent: &Path) -> Vec<PathBuf> {
    let entries = if parent == Path::new("") { Path::new(".") } else { parent }.read_dir();
    let paths = entries.into_iter().flatten().flatten().map(|entry| parent.join(entry.file_name()));
    let mut folders: Vec<PathBuf> = paths.filter(|path| path.is_dir()).collect();
    folders.sort_unstable();
    folders
}
