//! The fields on a slice, as pictures whose size does not depend on the mesh.

use super::{
    chart::{Axis, FONT, label, tick},
    contents::Results,
    curves::AXES,
    html::{escaped, figure, gallery},
    slice::Slice,
};
use base64::{Engine, engine::general_purpose::STANDARD};
use plotters::{coord::Shift, prelude::*, style::colors::colormaps::ViridisRGB};
use rarefy_case::{Case, number};
use rarefy_model::Space;
use std::io;

/// The colours of the scale. One more, white, is for what is not gas.
pub(super) const LEVELS: u8 = 64;
/// The scale leaves out this fraction of the cells at each end, so that a few noisy ones do not set it.
const OUTLIERS: f64 = 0.005;
// The room around the picture, in pixels.
const LEFT: u32 = 56;
const BELOW: u32 = 40;
pub(super) const ABOVE: u32 = 8;
pub(super) const SCALE: u32 = 84;

/// A field's title, and its value in each cell.
pub(super) struct Map<'a> {
    title: String,
    scale: Scale,
    value: Box<dyn Fn(usize) -> f64 + 'a>,
}

enum Scale {
    Linear,
    /// Logarithmic if the range is wide.
    OfRatios,
    /// From 0 to 1.
    OfShares,
}

impl<'a> Map<'a> {
    pub fn linear(title: String, value: impl Fn(usize) -> f64 + 'a) -> Self {
        Self { title, scale: Scale::Linear, value: Box::new(value) }
    }

    pub fn of_ratios(title: String, value: impl Fn(usize) -> f64 + 'a) -> Self {
        Self { scale: Scale::OfRatios, ..Self::linear(title, value) }
    }

    pub fn of_shares(title: String, value: impl Fn(usize) -> f64 + 'a) -> Self {
        Self { scale: Scale::OfShares, ..Self::linear(title, value) }
    }

    fn axis(&self, values: Vec<f64>) -> Axis {
        let logarithmic =
            || Axis::logarithmic(&without_outliers(values.iter().copied().filter(|&value| value > 0.0).collect()));
        match self.scale {
            Scale::OfShares => Axis::around([0.0, 1.0], 0.0),
            Scale::OfRatios => logarithmic().unwrap_or_else(|| colour_scale(values.clone())),
            Scale::Linear => colour_scale(values),
        }
    }
}

/// The pictures of each group of maps.
pub(super) fn galleries(Results { case, solution, .. }: &Results, groups: [Vec<Map>; 2]) -> io::Result<[String; 2]> {
    if case.model.space == Space::Open {
        return Ok(Default::default());
    }
    let slice = Slice::of(&case.model);
    let mut visible: Vec<u32> = slice.cells.iter().flatten().copied().collect();
    visible.sort_unstable();
    visible.dedup();
    let picture = |map: &Map| {
        let value = |cell: u32| {
            Some((map.value)(cell as usize))
                .filter(|value| solution.cells[cell as usize].state.density > 0.0 && value.is_finite())
        };
        let scale = map.axis(visible.iter().copied().filter_map(value).collect());
        let mut svg = String::new();
        draw_frame(case, &slice, &scale, &mut svg).map_err(io::Error::other)?;
        let svg = svg.replacen('>', &format!(">\n{}", image(&slice, &scale, value)?), 1);
        Ok(figure(&escaped(&scale.titled(&map.title)), &svg))
    };
    let normal = slice.axes[2];
    let size = (slice.high - slice.low).max();
    let level = number((slice.low[normal] / size * 1e3).round() / 1e3 * size * case.units.length);
    let heading = format!("The cells in the plane {} = {level}{}.", AXES[normal], case.unit("m"));
    let [first, second] = groups.map(|maps| maps.iter().map(picture).collect::<io::Result<Vec<_>>>());
    Ok([first?, second?].map(|figures| gallery(&heading, &figures)))
}

fn without_outliers(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    let outliers = (OUTLIERS * values.len() as f64) as usize;
    values[outliers..values.len() - outliers].to_vec()
}

pub(super) fn colour_scale(values: Vec<f64>) -> Axis {
    Axis::around(without_outliers(values), 0.0)
}

pub(super) fn colour(level: u8) -> RGBColor {
    ViridisRGB::get_color(f32::from(level) / f32::from(LEVELS - 1))
}

pub(super) fn level(scale: &Axis, value: f64) -> u8 {
    let share = (scale.scaled(value) - scale.range.start) / (scale.range.end - scale.range.start);
    ((share * f64::from(LEVELS)) as u8).min(LEVELS - 1)
}

/// An SVG element that holds the picture as a PNG.
fn image(slice: &Slice, scale: &Axis, value: impl Fn(u32) -> Option<f64>) -> io::Result<String> {
    let pixels: Vec<u8> =
        slice.cells.iter().map(|cell| cell.and_then(&value).map_or(LEVELS, |value| level(scale, value))).collect();
    embedded([LEFT, slice.width as u32, slice.height as u32], &pixels, (0..LEVELS).map(colour).chain([WHITE]))
}

/// The same for `pixels` of a `palette`, this far from the left.
pub(super) fn embedded(
    [left, width, height]: [u32; 3],
    pixels: &[u8],
    palette: impl Iterator<Item = RGBColor>,
) -> io::Result<String> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.flat_map(|RGBColor(r, g, b)| [r, g, b]).collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    let data = STANDARD.encode(bytes);
    Ok(format!(
        r#"<image x="{left}" y="{ABOVE}" width="{width}" height="{height}" href="data:image/png;base64,{data}"/>"#
    ))
}

/// The axes and the colour bar.
fn draw_frame(
    case: &Case,
    slice: &Slice,
    scale: &Axis,
    svg: &mut String,
) -> Result<(), DrawingAreaErrorKind<io::Error>> {
    let (width, height) = (LEFT + slice.width as u32, ABOVE + slice.height as u32 + BELOW);
    let area = SVGBackend::with_string(svg, (width + SCALE, height)).into_drawing_area();
    let (left, right) = area.split_horizontally(width);
    let [(x, x_label), (y, y_label)] = [slice.axes[0], slice.axes[1]].map(|index| {
        let axis = Axis::around([slice.low[index], slice.high[index]].map(|end| end * case.units.length), 0.0);
        (axis.range.clone(), axis.titled(&label(case, AXES[index], "m")))
    });
    let mut frame = ChartBuilder::on(&left)
        .margin_top(ABOVE)
        .x_label_area_size(BELOW)
        .y_label_area_size(LEFT)
        .build_cartesian_2d(x, y)?;
    let mut axes = frame.configure_mesh();
    axes.disable_mesh().x_labels(2 + slice.width / 80).y_labels(2 + slice.height / 60).label_style(FONT);
    axes.x_label_formatter(&tick).y_label_formatter(&tick).x_desc(x_label).y_desc(y_label).draw()?;
    draw_bar(&right, scale, slice.height)?;
    area.present()
}

/// The colour bar beside a picture of this `height`.
pub(super) fn draw_bar(
    area: &DrawingArea<SVGBackend, Shift>,
    scale: &Axis,
    height: usize,
) -> Result<(), DrawingAreaErrorKind<io::Error>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin_top(ABOVE).margin_bottom(BELOW).margin_left(12).right_y_label_area_size(LEFT);
    let mut bar = builder.build_cartesian_2d(0.0..1.0, scale.range.clone())?;
    let edge =
        |level: u8| scale.range.start + (scale.range.end - scale.range.start) * f64::from(level) / f64::from(LEVELS);
    bar.draw_series(
        (0..LEVELS).map(|level| Rectangle::new([(0.0, edge(level)), (1.0, edge(level + 1))], colour(level).filled())),
    )?;
    let mut axes = bar.configure_mesh();
    axes.disable_mesh()
        .y_labels(3 + height / 60)
        .label_style(FONT)
        .y_label_formatter(&|value| scale.tick(*value))
        .draw()
}
