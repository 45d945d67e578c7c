//! C_p, C_f and C_h against the arc length of a body's outline.

use super::{
    chart::{Chart, Point, label},
    contents::Results,
    curves::charts,
    outline::{Outline, Stretch},
};
use rarefy_case::vector;
use rarefy_mesh::Vector;
use std::io;

const MOST_POINTS: usize = 120;

pub(super) fn coefficients(Results { case, surface, .. }: &Results) -> io::Result<String> {
    let Some((outline, stream)) = Outline::of(case, surface).zip(case.model.freestream) else {
        return Ok(String::new());
    };
    let (pieces, row) = (&outline.stretches, |piece: &Stretch| &surface[piece.row]);
    if pieces.len() < 2 {
        return Ok(String::new());
    }
    let (speed, unit) = (stream.velocity.norm(), case.units.pressure());
    let (ambient, dynamic) = (stream.density * stream.t_tra * unit, 0.5 * stream.density * speed * speed * unit);
    let chart = |title: &str, scale: f64, load: &dyn Fn(&Stretch) -> [f64; 2]| {
        let point = |some: &[Stretch]| {
            let length: f64 = some.iter().map(|piece| piece.length).sum();
            let weighted = |value: fn(&Stretch, [f64; 2]) -> f64| {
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
    let shear = |piece: &Stretch| {
        [row(piece).shear.dot(&piece.tangent), row(piece).shear_err.component_mul(&piece.tangent).norm()]
    };
    let all = [
        chart("Cp = (p − p∞)/½ρU²", dynamic, &|piece| [row(piece).pressure - ambient, row(piece).pressure_err]),
        chart("Cf = τ/½ρU²", dynamic, &shear),
        chart("Ch = q/½ρU³", dynamic * speed * case.units.speed, &|piece| {
            [row(piece).heat_flux(), row(piece).heat_flux_err]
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
