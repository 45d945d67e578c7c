//! `sweep`: one case at every combination of some values. Each point is a run with a folder of its own.

mod grid;

use crate::{
    console::say,
    failure::{Failure, exit_code},
    job::{Job, Origin, RunArgs, START, default_folder, remove, thread_count},
};
use grid::Grid;
use rarefy_case::{Case, InputError, Loading, MeshShelf};
use rarefy_mesh::Vector;
use rarefy_model::Solution;
use rarefy_results::{SweepRow, prepare_folder, write_atomically, write_sweep};
use std::{collections::HashMap, path::PathBuf, process::ExitCode};

/// The points that differ only in these keys share their mesh around a surface.
const OF_DIRECTION: [&str; 4] =
    ["freestream.angle_of_attack", "freestream.sideslip", "freestream.direction", "freestream.velocity"];
/// In a point's folder: the checksum of all that decides its result, and the flow of the point before.
const STAMP: &str = "point.txt";
const INHERITED: &str = "neighbour.start";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SweepArgs {
    /// The case file
    #[arg(value_name = "CASE")]
    pub case: PathBuf,
    /// A key and its values, as in freestream.angle_of_attack=0,5,10; may be repeated
    #[arg(long, value_name = "KEY=A,B,C", required = true)]
    pub vary: Vec<String>,
    /// The folder for sweep.csv, sweep.html and each point's results [default: out/<case name>-sweep]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Override a key of the case at all points; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The number of threads [default: all cores; the reference solver uses one]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    /// Keep the finished points and go on from any checkpoint; this is the default
    #[arg(long)]
    pub resume: bool,
    /// Run the finished points again
    #[arg(long, conflicts_with = "resume")]
    pub overwrite: bool,
}

/// Runs a sweep with a solver that has no checkpoints. The status is that of [`run`](crate::run).
pub fn sweep(args: &SweepArgs, mut solve: impl FnMut(&Case) -> Solution) -> ExitCode {
    exit_code(Sweep::new(args, Loading::on(1)).and_then(|mut sweep| {
        while let Some((run, origin)) = sweep.next_point()? {
            Job::prepare(&run, &origin)?.with_coarse_start(|_| true).solve_with(&mut solve)?;
        }
        Ok(())
    }))
}

pub struct Sweep {
    args: SweepArgs,
    grid: Grid,
    name: String,
    folder: PathBuf,
    /// The points in the order in which they run, and how many of them have been looked at.
    path: Vec<usize>,
    visited: usize,
    /// By the values of the other keys: the directions of the streams that share a mesh.
    directions: HashMap<Vec<String>, Vec<Vector>>,
    loading: Loading,
    /// The finished points, by their numbers.
    rows: Vec<(usize, SweepRow)>,
}

fn is_of_direction(key: &str) -> bool {
    OF_DIRECTION.iter().any(|start| key.starts_with(start))
}

impl Sweep {
    /// Checks what it can of every point without a mesh.
    pub fn new(args: &SweepArgs, loading: Loading) -> Result<Self, Failure> {
        let (grid, name) =
            (Grid::new(&args.vary)?, args.case.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        let folder = args.out.clone().unwrap_or_else(|| default_folder(&format!("{name}-sweep")));
        let loading = Loading { shelf: Some(MeshShelf::default()), ..loading };
        let (args, path) = (args.clone(), grid.path(is_of_direction));
        let mut sweep =
            Self { args, grid, name, folder, path, visited: 0, directions: HashMap::new(), loading, rows: Vec::new() };
        for point in 0..sweep.grid.len() {
            let direction = Case::stream_direction(&sweep.args.case, &sweep.overrides(point), &sweep.loading)
                .map_err(|error| sweep.blame(error))?;
            sweep.directions.entry(sweep.family(point)).or_default().extend(direction);
        }
        prepare_folder(&sweep.folder)?;
        Ok(sweep)
    }

    /// Records the point that has just run, and gives the next that has not. `None` once the sweep is done.
    pub fn next_point(&mut self) -> Result<Option<(RunArgs, Origin)>, Failure> {
        self.rows.extend(self.visited.checked_sub(1).and_then(|last| self.row(self.path[last])));
        while let Some(&point) = self.path.get(self.visited) {
            self.visited += 1;
            let (set, folder) = (self.overrides(point), self.folder.join(self.grid.folder(point)));
            let loading = Loading { directions: self.directions[&self.family(point)].clone(), ..self.loading.clone() };
            let heading =
                format!("Point {} of {}: {}", self.visited, self.path.len(), self.grid.overrides(point).join(", "));
            self.stamp(&folder, &set, &loading)?;
            if let Some(row) = self.row(point) {
                say(format_args!("{heading} is finished already"));
                remove(&folder.join(INHERITED))?;
                self.rows.push(row);
                continue;
            }
            self.write()?;
            say(heading);
            let next = self.path.get(self.visited).map(|&next| self.folder.join(self.grid.folder(next)));
            next.iter().try_for_each(|next| prepare_folder(next))?;
            let origin = Origin {
                loading,
                inherited: Some(folder.join(INHERITED)),
                bequeathed: next.map(|next| next.join(INHERITED)),
            };
            return Ok(Some((
                RunArgs { case: self.args.case.clone(), out: Some(folder), set, threads: self.args.threads },
                origin,
            )));
        }
        self.write()?;
        let warned = self.rows.iter().filter(|(_, row)| !row.warning_codes.is_empty()).count();
        if warned > 0 {
            say(format_args!(
                "warning: {warned} of the {} points have warnings; `warning_codes` in sweep.csv shows which",
                self.rows.len()
            ));
        }
        say(format_args!(
            "The sweep is in {}, and its curves in sweep.html beside it",
            self.folder.join("sweep.csv").display()
        ));
        Ok(None)
    }

    /// Makes a point's `folder` that of the present case. Whatever another case has left there no longer counts.
    fn stamp(&self, folder: &std::path::Path, overrides: &[String], loading: &Loading) -> Result<(), Failure> {
        let (case, mut sum) = (
            Case::load_with(&self.args.case, overrides, loading).map_err(|error| self.blame(error))?,
            crc32fast::Hasher::new(),
        );
        sum.update(
            &loading.text.as_deref().map_or_else(|| std::fs::read(&self.args.case).unwrap_or_default(), Vec::from),
        );
        case.model.mesh.nodes.iter().flatten().for_each(|part| sum.update(&part.to_le_bytes()));
        sum.update(format!("{:?}", case.model.mesh.boundaries).as_bytes());
        let stamp = format!("{}\nchecksum of the case and its mesh: {:08x}\n", overrides.join("\n"), sum.finalize());
        if self.args.overwrite || std::fs::read_to_string(folder.join(STAMP)).ok().as_ref() != Some(&stamp) {
            prepare_folder(folder)?;
            let checkpoint = folder.join("checkpoint.bin");
            [folder.join("summary.json"), checkpoint.with_extension(START), checkpoint]
                .iter()
                .try_for_each(|path| remove(path))?;
            write_atomically(folder, STAMP, |out| out.write_all(stamp.as_bytes()))?;
        }
        Ok(())
    }

    fn write(&mut self) -> Result<(), Failure> {
        self.rows.sort_by_key(|&(point, _)| point);
        let rows: Vec<&SweepRow> = self.rows.iter().map(|(_, row)| row).collect();
        Ok(write_sweep(&self.folder, (&self.name, &self.grid.keys), &rows)?)
    }

    fn row(&self, point: usize) -> Option<(usize, SweepRow)> {
        Some((point, SweepRow::read(&self.folder, &self.grid.folder(point), &self.grid.point(point))?))
    }

    fn overrides(&self, point: usize) -> Vec<String> {
        [self.args.set.clone(), self.grid.overrides(point)].concat()
    }

    fn family(&self, point: usize) -> Vec<String> {
        self.grid.overrides(point).into_iter().filter(|argument| !is_of_direction(argument)).collect()
    }

    /// An error in a varied value names the flag that the user typed.
    fn blame(&self, mut error: InputError) -> InputError {
        for key in &self.grid.keys {
            error.place = error.place.replace(&format!("--set {key}="), &format!("--vary {key}="));
        }
        error
    }
}
