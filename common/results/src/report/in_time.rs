//! The curves of an unsteady run.

use super::{
    chart::{Chart, MAX_CURVES, Point, label},
    contents::Results,
    curves::{AXES, MAX_GALLERIES, MAX_POINTS, charts, left_out, states_of_gas},
};
use crate::{properties, series::Series};
use std::io;

pub(super) fn curves(Results { case, series, .. }: &Results) -> io::Result<String> {
    if series.times.len() < 2 {
        return Ok(String::new());
    }
    let model = &case.model;
    let chart = |name: &str, unit, curves| Chart::new(label(case, name, unit), label(case, "time", "s"), curves);
    let pressure = states(series, "mean_pressure");
    let of_gas = [
        Chart { is_of_ratios: true, ..chart("Mean pressure", "Pa", vec![("", pressure)]) },
        chart("Mass", "kg", vec![("", states(series, "mass"))]),
    ];
    let (charted, temperatures) =
        (Vec::from_iter(properties::charted(case)), ["t_tra", "t_rot"].map(|name| states(series, name)));
    let of_state = states_of_gas(case, temperatures, &charted, |column| states(series, &column.name));
    let of_gas = of_gas.into_iter().chain(of_state.into_iter().map(|(name, unit, curves)| chart(name, unit, curves)));
    let mut body = charts("The gas as a whole. Bands are one standard error each way.", of_gas)?;

    let name = |index: usize| model.mesh.boundaries[index].name.as_str();
    let open = (0..model.conditions.len()).filter(|&index| model.conditions[index].exchanges_mass()).map(name);
    let sections = case.sections.iter().map(|section| section.name.as_str());
    let (mut flows, mut count) = (Vec::new(), 0);
    for (title, names) in [("Mass flow out", open.collect::<Vec<_>>()), ("Mass flow through", sections.collect())] {
        count += names.len().div_ceil(MAX_CURVES);
        for names in names.chunks(MAX_CURVES).take(MAX_GALLERIES - flows.len()) {
            let curves = names.iter().map(|&name| (name, fluxes(series, &format!("{name}.mass_flow"))));
            flows.push(chart(title, "kg/s", curves.collect()));
        }
    }
    if count > 0 {
        body +=
            &(charts("Flows and loads are means between two frames.", flows)? + &left_out(count, "charts of flows"));
    }
    for wall in model.walls().take(MAX_GALLERIES).map(name) {
        let forces = AXES.map(|axis| (axis, fluxes(series, &format!("{wall}.force_{axis}"))));
        let heat = vec![("", fluxes(series, &format!("{wall}.heat")))];
        body += &charts(
            &format!("{wall}: the loads on it."),
            [chart("Force", "N", forces.into()), chart("Heat", "W", heat)],
        )?;
    }
    Ok(body + &left_out(model.walls().count(), "walls"))
}

fn point(x: f64, [y, error]: [f64; 2]) -> Point {
    Point { x, y, band: [y - error, y + error] }
}

/// A quantity at the frames' times.
fn states(series: &Series, name: &str) -> Vec<Point> {
    thinned(series.times.iter().zip(series.column(name)).map(|(&time, &value)| point(time, value)).collect())
}

/// A mean since the frame before, in the middle of its interval.
fn fluxes(series: &Series, name: &str) -> Vec<Point> {
    let middles = series.times.windows(2).map(|ends| 0.5 * (ends[0] + ends[1]));
    thinned(middles.zip(series.column(name).iter().skip(1)).map(|(time, &value)| point(time, value)).collect())
}

/// A bounded number of points, with the first and the last.
fn thinned(points: Vec<Point>) -> Vec<Point> {
    let (stride, count) = (points.len().div_ceil(MAX_POINTS), points.len());
    points.into_iter().enumerate().filter(|(k, _)| k % stride == 0 || k + 1 == count).map(|(_, point)| point).collect()
}
