//! The result folder: every file of a run.

mod file_set;

pub use file_set::remove_temporaries;

use crate::{
    fields,
    file::{OutputError, prepare_folder, write_atomically, write_csv},
    frames, history,
    probe::{self, Interpolator, Reading},
    report::{self, Results},
    series::Series,
    summary::{Assessment, Summary, summarise_unsampled},
    surface::{self, surface_loads},
    vtu::Volumes,
};
use file_set::{COLLECTION, FIELDS, FRAMES, FileSet, NOTICE, SERIES, SUMMARY, probe_file};
use rarefy_case::Case;
use rarefy_model::{Frame, Solution, Space, WarningCode};
use serde::Serialize;
use std::{fs, path::Path};

const NOTICE_TITLE: &str = "This Rarefy run is unfinished. No file in this folder is its result.";

/// `summary.json`. The probes' names tell a later run which files are Rarefy's own.
#[derive(Serialize)]
struct SummaryFile<'a> {
    #[serde(flatten)]
    summary: &'a Summary,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    probes: Vec<&'a str>,
}

/// Writes every result file into `folder`, creating it if need be. `summary.json` comes last.
///
/// The files that earlier runs wrote there, and that this one does not replace, are removed. Checkpoints stay.
pub fn write(case: &Case, solution: &Solution, folder: impl AsRef<Path>) -> Result<(), OutputError> {
    check_mesh(case, solution)?;
    write_assessed(case, solution, &Assessment::new(case, solution), folder.as_ref())
}

/// The same, for a caller that needs the summary too.
pub fn write_assessed(
    case: &Case,
    solution: &Solution,
    assessment: &Assessment,
    folder: &Path,
) -> Result<(), OutputError> {
    begin(case, solution, folder)?;
    let probes: Vec<String> = case.probes.iter().map(|probe| probe_file(&probe.name)).collect();
    FileSet::FINISHED.remove_extras(folder, &probes)?;
    let results = write_averages(case, solution, assessment, folder, FileSet::FINISHED)?;
    write_history_and_report(&results, folder)?;
    write_summary(&results, folder, FileSet::FINISHED)?;
    [FileSet::UNFINISHED, FileSet::SUPERSEDED].into_iter().try_for_each(|set| set.remove(folder))?;
    let is_notice = fs::read_to_string(folder.join(NOTICE)).is_ok_and(|text| text.starts_with(NOTICE_TITLE));
    if is_notice { file_set::remove(&folder.join(NOTICE)) } else { Ok(()) }
}

/// Writes what a run that was stopped for a `reason` has so far. It leaves no `summary.json` in the folder, and loses no
/// result of an earlier run.
pub fn write_unfinished(case: &Case, solution: &Solution, folder: &Path, reason: &str) -> Result<(), OutputError> {
    begin(case, solution, folder)?;
    FileSet::FINISHED.rename(folder, FileSet::SUPERSEDED)?;
    FileSet::UNFINISHED.remove(folder)?;
    write_atomically(folder, NOTICE, |out| writeln!(out, "{NOTICE_TITLE}\n{reason}"))?;
    let mut case = case.clone();
    case.name += " (unfinished)";
    case.warnings.insert(0, WarningCode::NotSteady.with(format!("this run is unfinished and no result: {reason}")));
    if solution.sampling.sampling_steps() > 0 {
        let results = write_averages(&case, solution, &Assessment::new(&case, solution), folder, FileSet::UNFINISHED)?;
        write_summary(&results, folder, FileSet::UNFINISHED)?;
        return write_history_and_report(&results, folder);
    }
    let summary = summarise_unsampled(&case, solution);
    let results =
        Results { case: &case, solution, summary, surface: Vec::new(), probes: Vec::new(), series: Series::default() };
    write_history_and_report(&results, folder)
}

fn check_mesh(case: &Case, solution: &Solution) -> Result<(), OutputError> {
    let mesh = &case.model.mesh;
    let fits = |frame: &Frame| frame.cells.len() == mesh.cells.len();
    if !solution.frames.iter().all(fits)
        || solution.cells.len() != mesh.cells.len()
        || solution.boundary_fluxes.len() != mesh.boundary_face_count()
    {
        return Err(OutputError::WrongMesh);
    }
    Ok(())
}

fn begin(case: &Case, solution: &Solution, folder: &Path) -> Result<(), OutputError> {
    check_mesh(case, solution)?;
    remove_temporaries(folder);
    prepare_folder(folder)
}

/// Writes the fields, the surfaces, the probes and the frames.
fn write_averages<'a>(
    case: &'a Case,
    solution: &'a Solution,
    Assessment { summary, mesh_error }: &Assessment,
    folder: &Path,
    set: FileSet,
) -> Result<Results<'a>, OutputError> {
    match case.model.space {
        Space::Open => set.remove_fields(folder)?,
        _ => write_atomically(folder, &set.name(FIELDS), |out| fields::write(case, solution, mesh_error, out))?,
    }
    let (summary, surface, probes) = (summary.clone(), surface_loads(case, solution), probe_rows(case, solution));
    write_atomically(folder, &set.name("surface.vtu"), |out| surface::write_vtu(case, &surface, out))?;
    write_csv(folder, &set.name("surface.csv"), &surface::columns(case), surface.iter().map(|row| row.record(case)))?;
    for (probe, rows) in case.probes.iter().zip(&probes) {
        write_csv(
            folder,
            &set.name(&probe_file(&probe.name)),
            &probe::columns(case),
            rows.iter().map(Reading::record),
        )?;
    }
    let series = Series::of(case, solution);
    if !solution.frames.is_empty() {
        write_csv(folder, &set.name(SERIES), &series.header(), series.records())?;
        write_frames(case, solution, folder, set)?;
    }
    Ok(Results { case, solution, summary, surface, probes, series })
}

fn write_frames(case: &Case, solution: &Solution, folder: &Path, set: FileSet) -> Result<(), OutputError> {
    // A run that was killed while it wrote has left frames that no summary knows of.
    set.remove_frames(folder)?;
    let (name, volumes) = (set.name(FRAMES), Volumes::of(&case.model.mesh));
    let inner = folder.join(&name);
    prepare_folder(&inner)?;
    for (number, frame) in solution.frames.iter().enumerate() {
        write_atomically(&inner, &frames::file_name(number), |out| frames::write(case, &volumes, frame, out))?;
    }
    if !case.probes.is_empty() {
        let (interpolator, columns) =
            (Interpolator::new(case, solution), [vec!["time".to_owned()], probe::columns(case)].concat());
        for probe in &case.probes {
            let records = interpolator.in_time(probe).map(|(time, row)| (time, row.record()));
            write_csv(&inner, &probe_file(&probe.name), &columns, records)?;
        }
    }
    write_atomically(folder, &set.name(COLLECTION), |out| frames::write_collection(case, &solution.frames, &name, out))
}

fn write_history_and_report(results: &Results, folder: &Path) -> Result<(), OutputError> {
    write_csv(folder, "history.csv", &history::COLUMNS, history::records(results.case, results.solution))?;
    write_atomically(folder, "report.html", |out| report::write(results, out))
}

fn write_summary(Results { case, summary, .. }: &Results, folder: &Path, set: FileSet) -> Result<(), OutputError> {
    let file = SummaryFile { summary, probes: case.probes.iter().map(|probe| probe.name.as_str()).collect() };
    write_atomically(folder, &set.name(SUMMARY), |out| {
        serde_json::to_writer_pretty(&mut *out, &file)?;
        writeln!(out)
    })
}

fn probe_rows(case: &Case, solution: &Solution) -> Vec<Vec<Reading>> {
    if case.probes.is_empty() {
        return Vec::new();
    }
    let interpolator = Interpolator::new(case, solution);
    case.probes.iter().map(|probe| interpolator.readings(probe)).collect()
}
