//! `report.html`: one page with the results and their plots, which needs no other file.

mod chart;
mod contents;
mod curves;
mod html;
mod loads;
mod picture;
mod slice;

pub(crate) use contents::Results;

use crate::summary::Summary;
use html::{escaped, section, table};
use rarefy_case::MAX_LISTED;
use std::io::{self, Write};

pub(crate) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Results { case, summary, .. } = results;
    let settings = case.settings().into_iter().map(|(label, value)| vec![label, value]);
    // A run that was stopped in its transient has no averages.
    let has_averages = summary.steps == 0 || summary.steps > summary.transient_steps;
    let of_averages = |title: &str, body: String| if has_averages { section(title, &body) } else { String::new() };
    let sections = [
        section("Warnings", &warnings(summary)),
        of_averages("Forces", loads::tables(results)),
        of_averages("Fields", picture::fields(results)?),
        section("Convergence", &curves::history(results)?),
        of_averages("Probes", curves::probes(results)?),
        of_averages("Surfaces", curves::surfaces(results)?),
        section("Settings", &table("words", &[], settings)),
    ];
    let lead = format!(
        "{} on {} cells with {} particles: {} steps of transient, then {} of sampling. Errors are one standard error.",
        summary.method.to_uppercase(),
        summary.cells,
        summary.particles,
        summary.transient_steps,
        summary.steps - summary.transient_steps,
    );
    out.write_all(html::page(&summary.case, &lead, &sections.concat()).as_bytes())
}

fn warnings(summary: &Summary) -> String {
    let items = summary.warnings.iter().take(MAX_LISTED);
    let list: String = items.map(|warning| format!("<p class=\"warning\">{}</p>\n", escaped(warning))).collect();
    if list.is_empty() { "<p>None.</p>".to_owned() } else { list }
}
