//! `report.html`: one page with the results and their plots, which needs no other file.

mod along_body;
mod answer;
mod batches;
mod body;
mod chart;
mod contents;
mod curves;
mod flows;
mod html;
mod in_time;
mod loads;
mod maps;
mod outline;
mod picture;
mod slice;
pub(crate) mod sweep;

pub(crate) use contents::Results;

use crate::summary::Summary;
use html::{section, table};
use rarefy_case::number;
use std::io::{self, Write};

pub(crate) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Results { case, summary, .. } = results;
    let settings = case.settings().into_iter().map(|(label, value)| vec![label, value]);
    // A run that was stopped in its transient has no averages.
    let has_averages = summary.steps == 0 || summary.steps > summary.transient_steps;
    let of_averages = |title: &str, body: String| if has_averages { section(title, &body) } else { String::new() };
    let [of_flow, of_resolution] = picture::galleries(results, [maps::of_flow(results), maps::of_resolution(results)])?;
    let histories = curves::history(results)? + &batches::histories(results)?;
    let sections = [
        section(
            "Answer",
            &(if has_averages { answer::figures(results) } else { String::new() } + &answer::verdict(results)),
        ),
        section("In time", &in_time::curves(results)?),
        of_averages("Flows", flows::tables(results)),
        of_averages("Forces", loads::tables(results)),
        section("Adaptation", &loads::adaptation(results)),
        of_averages("Loads on the body", body::pictures(results)?),
        of_averages("Along the body", along_body::coefficients(results)?),
        of_averages("Fields", of_flow),
        of_averages("Resolution", of_resolution),
        section(if summary.unsteady.is_some() { "Steps" } else { "Convergence" }, &histories),
        of_averages("Probes", curves::probes(results)?),
        of_averages("Surfaces", curves::surfaces(results)?),
        section("Settings", &table("words", &[], settings)),
    ];
    out.write_all(html::page(&summary.case, &lead(results), &sections.concat()).as_bytes())
}

fn lead(Results { case, summary, .. }: &Results) -> String {
    let Summary { cells, particles, steps, transient_steps, .. } = *summary;
    if case.model.space == rarefy_model::Space::Open {
        return format!("{particles} test particles, without collisions.");
    }
    let course = summary.unsteady.map_or_else(
        || format!("{transient_steps} steps of transient, then {} of sampling.", steps - transient_steps),
        |unsteady| {
            let [from, to] = [unsteady.averaged_from, unsteady.time].map(|time| number(time) + &case.unit("s"));
            let errors = match unsteady.replicas {
                1 => "One replica gives no errors.".to_owned(),
                count => format!("Errors are one standard error, from {count} replicas."),
            };
            format!("{steps} steps up to the time {to}. Tables and fields show the last frame, with loads and flows as means since {from}. {errors}")
        },
    );
    format!("{} on {cells} cells with {particles} particles: {course}", summary.method.to_uppercase())
}
