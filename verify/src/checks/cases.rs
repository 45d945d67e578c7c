//! Every file in cases/ loads and runs, cut to a few steps.

use super::for_each;
use crate::{Check, Claim, Context, Error, Result};
use rarefy_problem::Case;
use std::path::{Path, PathBuf};

const SHORTENED: [&str; 5] = [
    "particles.per_cell=5",
    "time.transient_steps=2",
    "time.sampling_steps=3",
    "method.min_samples=10",
    "method.max_iterations=2",
];

pub fn run(context: &Context) -> Result<Vec<Check>> {
    for_each(case_files(&context.settings.root.join("cases"))?, |path| {
        let Case { name, problem, .. } = Case::load(&path, &SHORTENED.map(String::from))?;
        let solution = context.solve(&problem, &mut context.stream());
        let broken = solution.cells.iter().filter(|moments| !moments.is_finite()).count()
            + solution.boundary_fluxes.iter().filter(|flux| !flux.is_finite()).count();
        // Five steps and a cycle change the mass little, even in an open domain.
        let kept = solution.particles as f64 / solution.history[0].particles as f64;
        Ok(vec![
            Check::none(format!("{name}: cells and faces that are not finite"), broken),
            Check::new(format!("{name}: particles at the end / at the start"), kept, 1.0, Claim::Within(0.25)),
        ])
    })
}

fn case_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|fault| Error::in_file(folder, fault))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    if paths.is_empty() { Err(Error::in_file(folder, "holds no case file")) } else { Ok(paths) }
}
