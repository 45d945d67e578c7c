//! The tables on standard output.

use crate::{cavity::Cavity, measurement::Series};
use std::{fmt::Display, io::Write};

/// Unlike `println!`, this does not panic when the reader has gone.
pub fn line(text: impl Display) {
    writeln!(std::io::stdout(), "{text}").ok();
}

pub fn title(section: &str, cavity: &Cavity) {
    let shape = if cavity.tetrahedral { "tetrahedra" } else { "hexahedra" };
    let (knudsen, cells, steps) = (cavity.knudsen, cavity.cells(), cavity.steps);
    line(format_args!("\n{section}: Kn = {knudsen:.3}, {cells} {shape}, {steps} steps"));
}

/// A row for each labelled series.
pub fn table(labels: &[&str], series: &[Series]) {
    row("", ["particles", "collisions/step", "M particle-steps/s", "spread", "peak MB", "bytes/particle"]);
    for (label, Series { median, spread }) in labels.iter().zip(series) {
        let figures = [
            format!("{:.0}", median.particles()),
            format!("{:.0}", median.collisions_per_step()),
            format!("{:.2}", median.rate() / 1e6),
            percent(*spread),
            format!("{:.1}", median.peak_bytes / 1e6),
            format!("{:.1}", median.peak_bytes / median.particles()),
        ];
        row(label, figures);
    }
}

fn row(label: &str, [particles, collisions, rate, spread, peak, bytes]: [impl Display; 6]) {
    line(format_args!("  {label:<14}{particles:>10}{collisions:>17}{rate:>20}{spread:>8}{peak:>9}{bytes:>16}"));
}

pub fn finding(text: impl Display) {
    line(format_args!("  {text}"));
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// How far a value is above or below another, as in `+1.5%`.
pub fn change(value: f64, from: f64) -> String {
    format!("{:+.1}%", 100.0 * (value / from - 1.0))
}
