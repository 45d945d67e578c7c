//! The loads on a surface's own triangles, as pictures of the body from ahead and from behind.

use super::{
    chart::label,
    contents::Results,
    html::{escaped, figure, gallery},
    picture::{ABOVE, LEVELS, SCALE, colour, colour_scale, draw_bar, embedded, level},
};
use crate::surface::SurfaceRow;
use plotters::prelude::*;
use rarefy_case::vector;
use rarefy_mesh::Vector;
use rarefy_surface::Triangle;
use std::io;

const PIXELS: usize = 340;
/// The brightness of a triangle that is seen edge on, at an angle and face on. It shows the shape where a load is even.
const SHADES: [f64; 3] = [0.72, 0.86, 1.0];

type Load = (&'static str, &'static str, fn(&SurfaceRow) -> f64);

const LOADS: [Load; 3] = [
    ("Pressure", "Pa", |row| row.pressure),
    ("Shear stress", "Pa", |row| row.shear.norm()),
    ("Heat flux", "W/m²", SurfaceRow::heat_flux),
];

pub(super) fn pictures(Results { case, surface, .. }: &Results) -> io::Result<String> {
    let triangles: Option<Vec<Triangle>> = surface.iter().map(|row| row.corners(case)).collect();
    let Some(triangles) = triangles.filter(|all| !all.is_empty()) else { return Ok(String::new()) };
    let stream = case.model.drag_direction().unwrap_or_else(Vector::x);
    let beside = Vector::z().cross(&stream).try_normalize(1e-6).unwrap_or_else(Vector::y);
    let above = stream.cross(&beside);
    let sights = [("ahead", 1.0), ("behind", -1.0)]
        .map(|(side, sign)| (side, ((stream + 0.6 * beside - 0.45 * above) * sign).normalize()));
    let views = sights.map(|(_, sight)| seen(&triangles, surface, &sight, &above));
    let scales = LOADS
        .map(|(.., load)| colour_scale(views.iter().flatten().flatten().map(|&row| load(&surface[row])).collect()));
    let of_view = |((side, sight), view): (&(&str, Vector), &Vec<Option<usize>>)| {
        let figures = LOADS.iter().zip(&scales).map(|(&(name, unit, load), scale)| {
            let shade =
                |row: &SurfaceRow| ((row.normal.dot(sight) * SHADES.len() as f64) as u8).min(SHADES.len() as u8 - 1);
            let pixel = |row: usize| level(scale, load(&surface[row])) + LEVELS * shade(&surface[row]);
            let pixels: Vec<u8> = view.iter().map(|row| row.map_or(LEVELS * SHADES.len() as u8, pixel)).collect();
            let shaded = |factor: f64| {
                (0..LEVELS)
                    .map(colour)
                    .map(move |RGBColor(r, g, b)| [r, g, b].map(|part| (f64::from(part) * factor) as u8))
            };
            let palette = SHADES.into_iter().flat_map(shaded).map(|[r, g, b]| RGBColor(r, g, b)).chain([WHITE]);
            let (image, mut svg) = (embedded([0, PIXELS as u32, PIXELS as u32], &pixels, palette)?, String::new());
            let area = SVGBackend::with_string(&mut svg, (PIXELS as u32 + SCALE, PIXELS as u32 + 2 * ABOVE))
                .into_drawing_area();
            draw_bar(&area.split_horizontally(PIXELS as u32).1, scale, PIXELS)
                .and_then(|()| area.present())
                .map_err(io::Error::other)?;
            drop(area);
            Ok(figure(&escaped(&scale.titled(&label(case, name, unit))), &svg.replacen('>', &format!(">\n{image}"), 1)))
        });
        let heading =
            format!("The body from {side}, seen along {}.", vector(&sight.map(|part| (100.0 * part).round() / 100.0)));
        Ok(gallery(&heading, &figures.collect::<io::Result<Vec<_>>>()?))
    };
    sights.iter().zip(&views).map(of_view).collect()
}

/// The row that each pixel shows, by lines from the top: that of the nearest triangle which faces the eye.
fn seen(triangles: &[Triangle], rows: &[SurfaceRow], sight: &Vector, above: &Vector) -> Vec<Option<usize>> {
    let right = sight.cross(above).normalize();
    let turned = |point: &Vector| Vector::new(point.dot(&right), point.dot(&sight.cross(&right)), point.dot(sight));
    let (low, high) = rarefy_case::bounds(&triangles.iter().flatten().map(turned).collect::<Vec<_>>());
    let scale = (PIXELS - 2) as f64 / (high - low).xy().max();
    let mut nearest = vec![(f64::INFINITY, None); PIXELS * PIXELS];
    for (row, triangle) in triangles.iter().enumerate().filter(|&(row, _)| rows[row].normal.dot(sight) > 0.0) {
        let corners =
            triangle.map(|corner| ((turned(&corner) - 0.5 * (low + high)) * scale).add_scalar(0.5 * PIXELS as f64));
        let (first, last) = rarefy_case::bounds(&corners);
        let span = |axis: usize| first[axis].ceil() as usize..=(last[axis] as usize).min(PIXELS - 1);
        for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
            let offsets = corners.map(|corner| corner - Vector::new(x as f64, y as f64, 0.0));
            let weights = Vector::from_fn(|k, _| offsets[(k + 1) % 3].cross(&offsets[(k + 2) % 3]).z);
            let depth = weights.dot(&Vector::from(corners.map(|corner| corner.z))) / weights.sum();
            if weights.iter().all(|weight| weight * weights.sum() >= 0.0) && depth < nearest[y * PIXELS + x].0 {
                nearest[y * PIXELS + x] = (depth, Some(row));
            }
        }
    }
    nearest.into_iter().map(|(_, row)| row).collect()
}
