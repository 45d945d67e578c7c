//! Profiles against their data, as SVG.

use crate::{Check, Error, Result};
use plotters::{coord::Shift, prelude::*};
use std::path::Path;

const PANEL: (u32, u32) = (300, 220);
const COLUMNS: usize = 4;

/// One panel for each profile among the checks: the data with bars of the tolerance, and a line through the values.
/// Writes nothing if there is no profile.
pub fn write(path: &Path, checks: &[Check]) -> Result<()> {
    let points: Vec<_> = checks.iter().filter_map(|check| Some((check.point.as_ref()?, check))).collect();
    let profiles: Vec<_> = points.chunk_by(|(a, _), (b, _)| a.0 == b.0).collect();
    if profiles.is_empty() {
        return Ok(());
    }
    let (rows, columns) = (profiles.len().div_ceil(COLUMNS), profiles.len().min(COLUMNS));
    let page = SVGBackend::new(path, (PANEL.0 * columns as u32, PANEL.1 * rows as u32)).into_drawing_area();
    let draw = || {
        page.fill(&WHITE)?;
        page.split_evenly((rows, columns))
            .iter()
            .zip(profiles)
            .try_for_each(|(panel, points)| draw_profile(panel, points))?;
        page.present()
    };
    draw().map_err(|fault| Error::in_file(path, fault))
}

type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn draw_profile(panel: &DrawingArea<SVGBackend, Shift>, points: &[(&(String, f64), &Check)]) -> Drawn {
    let positions = padded_range(points.iter().map(|((_, position), _)| *position));
    let extremes = |check: &Check| [check.value, check.expected - check.tolerance, check.expected + check.tolerance];
    let values = padded_range(points.iter().flat_map(|(_, check)| extremes(check)));
    let mut chart = ChartBuilder::on(panel)
        .caption(&points[0].0.0, ("sans-serif", 15))
        .margin(8)
        .x_label_area_size(20)
        .y_label_area_size(38)
        .build_cartesian_2d(positions, values)?;
    chart.configure_mesh().disable_mesh().x_labels(5).y_labels(5).draw()?;
    chart.draw_series(points.iter().map(|((_, position), check)| {
        let [_, low, high] = extremes(check);
        ErrorBar::new_vertical(*position, low, check.expected, high, BLACK.mix(0.6), 4)
    }))?;
    chart.draw_series(LineSeries::new(
        points.iter().map(|((_, position), check)| (*position, check.value)),
        RED.stroke_width(2),
    ))?;
    Ok(())
}

fn padded_range(values: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let (low, high) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
    let padding = 0.04 * (high - low).max(1e-9);
    low - padding..high + padding
}
