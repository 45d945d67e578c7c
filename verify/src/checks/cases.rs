//! Every file in cases/ loads and runs, and the examples that users start from draw no warning.

use super::{for_each, no_warnings};
use crate::{Check, Claim, Context, Error, Result};
use rarefy_case::Case;
use rarefy_results::summarise;
use std::path::{Path, PathBuf};

const SHORTENED: [&str; 5] = [
    "particles.per_cell=5",
    "time.transient_steps=2",
    "time.sampling_steps=3",
    "method.min_samples=10",
    "method.max_iterations=1",
];

/// The cases that no job of [`validation`](super::validation) runs as they are.
const EXAMPLES: [&str; 5] = ["couette", "cavity", "sphere", "apollo-kn0.1", "station-kn1"];

/// These cases and the templates of `rarefy new`, at their full length.
pub fn examples(context: &Context) -> Result<Vec<Check>> {
    let root = &context.settings.root;
    let cases = EXAMPLES.map(|name| root.join(format!("cases/{name}.toml")));
    for_each(case_files(&root.join("common/command/src/templates"))?.into_iter().chain(cases), |path| {
        let case = Case::load(&path, &[])?;
        let summary = summarise(&case, &context.solve(&case.model, &mut context.stream()));
        Ok(vec![no_warnings(&path.strip_prefix(root).unwrap_or(&path).display().to_string(), &summary)])
    })
}

/// Each case, cut to a few steps.
pub fn run(context: &Context) -> Result<Vec<Check>> {
    let folder = context.settings.root.join("cases");
    for_each([case_files(&folder)?, case_files(&folder.join("paper"))?].concat(), |path| {
        let name = path.strip_prefix(&folder).unwrap_or(&path).display().to_string();
        // The paper's sizes get a coarser mesh.
        let coarsened = name.starts_with("paper").then_some("mesh.cells=[20,16,12]");
        let overrides: Vec<String> = SHORTENED.into_iter().chain(coarsened).map(String::from).collect();
        let model = Case::load(&path, &overrides)?.model;
        let solution = context.solve(&model, &mut context.stream());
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
