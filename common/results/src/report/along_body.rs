//! C_p, C_f and C_h against the arc length of a body's outline.

use super::{
    chart::{Chart, Point, label},
    contents::Results,
    curves::charts,
    outline::{Outline, Stretch},
};
use crate::surface::SurfaceRow;
use rarefy_case::vector;
use rarefy_mesh::Vector;
use std::io;

const MOST_POINTS: usize = 120;

/// The stretches of one face.
struct Piece<'a> {
    row: &'a SurfaceRow,
    arc: f64,
    length: f64,
    tangent: Vector,
}

pub(super) fn coefficients(Results { case, surface, .. }: &Results) -> io::Result<String> {
    let Some((mut outline, stream)) = Outline::of(case, surface).zip(case.model.freestream) else {
        return Ok(String::new());
    };
    outline.stretches.sort_by(|a, b| a.arc.total_cmp(&b.arc));
    let piece = |stretches: &[Stretch]| {
        let length: f64 = stretches.iter().map(|stretch| stretch.length).sum();
        let arc = stretches.iter().map(|stretch| stretch.arc * stretch.length).sum::<f64>() / length;
        Piece { row: &surface[stretches[0].row], arc, length, tangent: stretches[0].tangent }
    };
    let pieces: Vec<Piece> =
        outline.stretches.chunk_by(|a, b| a.row == b.row && a.arc * b.arc > 0.0).map(piece).collect();
    if pieces.len() < 2 {
        return Ok(String::new());
    }
    let (speed, unit) = (stream.velocity.norm(), case.units.pressure());
    let (ambient, dynamic) = (stream.density * stream.t_tra * unit, 0.5 * stream.density * speed * speed * unit);
    let chart = |title: &str, scale: f64, load: &dyn Fn(&Piece) -> [f64; 2]| {
        let point = |some: &[Piece]| {
            let length: f64 = some.iter().map(|piece| piece.length).sum();
            let weighted = |value: fn(&Piece, [f64; 2]) -> f64| {
                some.iter().map(move |piece| value(piece, load(piece)) * piece.length / length)
            };
            let (y, error) = (
                weighted(|_, load| load[0]).sum::<f64>() / scale,
                weighted(|_, load| load[1]).fold(0.0, f64::hypot) / scale,
            );
            Point { x: weighted(|piece, _| piece.arc).sum(), y, band: [y - error, y + error] }
        };
        let points = pieces.chunks(pieces.len().div_ceil(MOST_POINTS)).map(point).collect();
        Chart::new(title.to_owned(), label(case, "arc length", "m"), vec![("", points)])
    };
    let shear =
        |Piece { row, tangent, .. }: &Piece| [row.shear.dot(tangent), row.shear_err.component_mul(tangent).norm()];
    let all = [
        chart("Cp = (p − p∞)/½ρU²", dynamic, &|piece| [piece.row.pressure - ambient, piece.row.pressure_err]),
        chart("Cf = τ/½ρU²", dynamic, &shear),
        chart("Ch = q/½ρU³", dynamic * speed * case.units.speed, &|piece| {
            [piece.row.heat_flux(), piece.row.heat_flux_err]
        }),
    ];
    let rounded =
        |direction: &Vector, unit: f64| vector(&direction.map(|part| (1e3 * part / unit).round() / 1e3 * unit));
    let heading = format!(
        "The outline in the plane across {}, from its foremost point at {}{}. The arc length grows towards {}, and τ is \
         positive away from that point. Bands are one standard error each way.",
        rounded(&outline.normal, 1.0),
        rounded(&outline.origin, case.units.length),
        case.unit("m"),
        rounded(&outline.side, 1.0)
    );
    charts(&heading, all)
}
