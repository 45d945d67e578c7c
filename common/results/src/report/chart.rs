//! Curves with bands, as SVG.

use super::html::{escaped, figure};
use crate::finite::finite;
use plotters::prelude::*;
use rarefy_case::{Case, UnitSystem, number};
use std::{io, ops::Range};

const SIZE: (u32, u32) = (380, 250);
pub(super) const FONT: (&str, u32) = ("sans-serif", 15);
pub(super) const MAX_CURVES: usize = 3;
/// These colours can be told apart with any common kind of colour blindness.
const COLOURS: [RGBColor; MAX_CURVES] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

/// Values that differ by more than this factor get a logarithmic scale, which ends at the second factor.
const WIDE_RANGE: f64 = 20.0;
const WIDEST_RANGE: f64 = 1e10;
/// A curve may pass the end of a logarithmic axis by this share of a decade.
const OVERHANG: f64 = 0.01;

/// A point of a curve, with the band around it.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
    pub band: [f64; 2],
}

pub(super) struct Chart<'a> {
    pub title: String,
    pub x_label: String,
    /// Up to [`MAX_CURVES`], each with its name or none.
    pub curves: Vec<(&'a str, Vec<Point>)>,
    /// The part to the left of this is grey.
    pub shaded_to: Option<f64>,
    /// The y axis is logarithmic if the range is wide. It then leaves out the points that are not positive.
    pub is_of_ratios: bool,
}

/// The name of a quantity, with its unit in an SI case.
pub(super) fn label(case: &Case, name: &str, unit: &str) -> String {
    if case.units.system == UnitSystem::Si && !unit.is_empty() { format!("{name} ({unit})") } else { name.to_owned() }
}

/// A range of values, in a power of ten that keeps its labels short.
pub(super) struct Axis {
    pub range: Range<f64>,
    exponent: i32,
    /// The range is that of the values' decimal logarithms.
    is_logarithmic: bool,
}

impl Axis {
    /// `padding` is the fraction of the range that is added at each end.
    pub fn around(values: impl IntoIterator<Item = f64>, padding: f64) -> Self {
        let ends =
            values.into_iter().map(|value| [finite(value); 2]).reduce(|[low, high], [a, b]| [low.min(a), high.max(b)]);
        let [low, high] = ends.unwrap_or_default();
        let size = Some(low.abs().max(high.abs())).filter(|&size| size > 1e-290).unwrap_or(1.0);
        let exponent = if (1e-2..1e5).contains(&size) { 0 } else { 3 * (size.log10() / 3.0).floor() as i32 };
        let [low, high, size] = [low, high, size].map(|value| value * 10f64.powi(-exponent));
        let margin = if high - low > 1e-4 * size { padding * (high - low) } else { 0.01 * size };
        Self { range: low - margin..high + margin, exponent, is_logarithmic: false }
    }

    /// `None` unless the positive `values` have a wide range.
    pub fn logarithmic(values: &[f64]) -> Option<Self> {
        let [low, high] = wide_range(values.iter().copied())?.map(f64::log10);
        Some(Self { range: low..high, exponent: 0, is_logarithmic: true })
    }

    pub fn tick(&self, place: f64) -> String {
        if self.is_logarithmic {
            number(format!("{:.1e}", 10f64.powf(place)).parse().unwrap_or(0.0))
        } else {
            tick(&place)
        }
    }

    pub fn scaled(&self, value: f64) -> f64 {
        if self.is_logarithmic {
            value.max(f64::MIN_POSITIVE).log10()
        } else {
            finite(value) * 10f64.powi(-self.exponent)
        }
    }

    pub fn titled(&self, name: &str) -> String {
        match self.exponent {
            _ if self.is_logarithmic => format!("{name}, logarithmic"),
            0 => name.to_owned(),
            exponent => format!("{name}, in 1e{exponent}"),
        }
    }
}

/// The ends of a logarithmic scale for the positive `values`, if they need one.
fn wide_range(values: impl Iterator<Item = f64> + Clone) -> Option<[f64; 2]> {
    let high = values.clone().map(finite).fold(0.0, f64::max);
    let low = values.filter(|&value| value > 0.0).fold(high, f64::min);
    (high > WIDE_RANGE * low).then(|| [low.max(high / WIDEST_RANGE), high])
}

pub(super) fn tick(value: &f64) -> String {
    ((value * 1e8).round() / 1e8 + 0.0).to_string()
}

impl<'a> Chart<'a> {
    pub fn new(title: String, x_label: String, curves: Vec<(&'a str, Vec<Point>)>) -> Self {
        Self { title, x_label, curves, shaded_to: None, is_of_ratios: false }
    }

    pub fn figure(mut self) -> io::Result<String> {
        let heights = self.curves.iter().flat_map(|(_, points)| points).map(|point| point.y);
        let least = wide_range(heights).filter(|_| self.is_of_ratios).map(|[low, _]| low);
        let is_logarithmic = least.is_some();
        for (_, points) in self.curves.iter_mut().filter(|_| is_logarithmic) {
            points.retain(|point| Some(point.y) >= least);
            for point in points {
                // A band that reaches zero ends a decade below its value.
                (point.y, point.band) = (point.y.log10(), point.band.map(|edge| edge.max(0.1 * point.y).log10()));
            }
        }
        let points = || self.curves.iter().flat_map(|(_, points)| points);
        let x = Axis::around(points().map(|point| point.x), 0.0);
        let mut y = Axis::around(points().flat_map(|point| point.band), if is_logarithmic { 0.0 } else { 0.05 });
        if is_logarithmic {
            y.range = (y.range.start + OVERHANG).floor()..(y.range.end - OVERHANG).ceil();
        }
        let mut svg = String::new();
        self.draw([&x, &y], is_logarithmic, &mut svg).map_err(io::Error::other)?;
        let key = |((name, _), RGBColor(r, g, b)): (&(&str, _), RGBColor)| {
            format!("<span style=\"color:rgb({r},{g},{b})\">{}</span>", escaped(name))
        };
        let legend: String =
            self.curves.iter().zip(COLOURS).filter(|((name, _), _)| !name.is_empty()).map(key).collect();
        Ok(figure(&(escaped(&y.titled(&self.title)) + &legend), &svg))
    }

    fn draw(
        &self,
        [x, y]: [&Axis; 2],
        is_logarithmic: bool,
        svg: &mut String,
    ) -> Result<(), DrawingAreaErrorKind<io::Error>> {
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        let mut builder = ChartBuilder::on(&area);
        builder.margin_top(8).margin_right(20).x_label_area_size(40).y_label_area_size(56);
        let mut chart = builder.build_cartesian_2d(x.range.clone(), y.range.clone())?;
        let shade = |end: f64| {
            Rectangle::new([(x.range.start, y.range.start), (x.scaled(end), y.range.end)], BLACK.mix(0.07).filled())
        };
        chart.draw_series(self.shaded_to.map(shade))?;
        let decades = ((y.range.end - y.range.start) as usize + 1).min(7);
        let y_tick = |value: &f64| if is_logarithmic { format!("1e{}", tick(value)) } else { tick(value) };
        let mut axes = chart.configure_mesh();
        axes.x_labels(6)
            .y_labels(if is_logarithmic { decades } else { 7 })
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(FONT);
        axes.x_label_formatter(&tick).y_label_formatter(&y_tick).x_desc(x.titled(&self.x_label)).draw()?;
        for ((_, points), colour) in self.curves.iter().zip(COLOURS) {
            let edge = |side: usize| points.iter().map(move |point| (x.scaled(point.x), y.scaled(point.band[side])));
            let line = || points.iter().map(|point| (x.scaled(point.x), y.scaled(point.y)));
            chart.draw_series([Polygon::new(edge(0).chain(edge(1).rev()).collect::<Vec<_>>(), colour.mix(0.25))])?;
            chart.draw_series(LineSeries::new(line(), colour.stroke_width(1)))?;
            chart.draw_series(
                line().filter(|_| points.len() == 1).map(|point| Circle::new(point, 3, colour.filled())),
            )?;
        }
        area.present()
    }
}
