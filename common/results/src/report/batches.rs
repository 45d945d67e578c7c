//! The histories of the walls' heat and of the openings' mass flows.

use super::{
    chart::{Chart, MAX_CURVES, Point, label},
    contents::Results,
    curves::{MAX_GALLERIES, charts},
};
use rarefy_model::{Batch, Totals};
use rarefy_statistics::LoadNoise;
use std::io;

/// From the batches behind the errors, which cover the sampling and at most the later half of the transient.
pub(super) fn histories(Results { case, solution, summary, .. }: &Results) -> io::Result<String> {
    let (model, units, series) = (&case.model, &case.units, LoadNoise::series(&solution.sampling.record));
    let batches: Vec<&Batch<Totals>> = series.transient.iter().chain(&series.sampled).collect();
    if batches.len() < 2 || model.unsteady.is_some() {
        return Ok(String::new());
    }
    let curve = |value: &dyn Fn(&[Totals]) -> f64| {
        let point = |batch: &&Batch<Totals>| {
            let y = value(&batch.means) * units.area();
            Point { x: 0.5 * (batch.start + batch.end) as f64, y, band: [y; 2] }
        };
        Vec::from_iter(batches.iter().map(point))
    };
    let first = 0.5 * (batches[0].start + batches[0].end) as f64;
    let shaded_to = Some(summary.transient_steps as f64).filter(|&steps| steps > first);
    let mut all = Vec::new();
    let mut add = |(name, unit), boundaries: Vec<usize>, value: &dyn Fn(&Totals) -> f64| {
        for some in boundaries.chunks(MAX_CURVES).take(MAX_GALLERIES / 2) {
            let of_boundary =
                |&index: &usize| (model.mesh.boundaries[index].name.as_str(), curve(&|all| value(&all[index])));
            let chart = Chart::new(label(case, name, unit), "step".into(), some.iter().map(of_boundary).collect());
            all.push(Chart { shaded_to, ..chart });
        }
    };
    add(("Heat", "W"), model.walls().collect(), &|totals| totals.heat * units.heat_flux());
    let open: Vec<usize> =
        (0..model.conditions.len()).filter(|&index| model.conditions[index].exchanges_mass()).collect();
    // The net flow through a lone far field is nothing but noise.
    if open.len() > 1 {
        add(("Mass flow out", "kg/s"), open, &|totals| totals.mass * units.mass_flux());
    }
    if all.is_empty() {
        Ok(String::new())
    } else {
        charts("Means over batches of steps, from late in the transient on.", all)
    }
}
