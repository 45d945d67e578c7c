//! The domain and the sizes of the cells around a body, from its size and the free stream. The rules are Rarefy's own, and
//! docs/surfaces.md states them.

use super::Flight;
use crate::{
    input::{Result, Table},
    loading::Loading,
    tables::mesh_keys::{LENGTH_SPREAD, splittings},
    units::Units,
};
use rarefy_mesh::Vector;
use rarefy_model::State;
use rarefy_surface::{Sizing, Surface, Survey, Triangle, area_vector};
use std::f64::consts::FRAC_PI_4;

/// A cell on the body is this many of its own mean free paths wide, within these shares of the body.
const FREE_PATHS: f64 = 2.5;
const FINEST: f64 = 1.0 / 140.0;
const COARSEST_ON_BODY: f64 = 1.0 / 12.0;
/// The least size grows by this many times its own as the cosine to the stream falls by 1. On a sphere, a dozen cells then
/// span the shock layer, which leaves the shock's margin clear of the boundary layer.
const FINEST_GROWTH: f64 = 5.5;
/// The gas at a cold wall has about this share of the stagnation temperature.
const WALL_GAS: f64 = 0.3;
/// The pressure is Newton's for a surface that is turned into the stream by this much more, as a cosine.
const SHOULDER: f64 = 0.3;
/// In a supersonic stream a body is as wide as a disc of its frontal area, and at least this share of its size.
const NARROWEST: f64 = 0.25;
/// A shock stands this share of the body's width ahead of it, and its foot this many mean free paths of the stream further.
const STAND_OFF: f64 = 0.09;
const SHOCK_FOOT: f64 = 1.5;
/// The cells up to there are this many of those mean free paths wide.
const IN_SHOCK: f64 = 0.4;
/// The far field's distance from a body in a subsonic stream, over its width.
const SUBSONIC_MARGIN: f64 = 10.0;
/// The largest cells fit this many times between the body and the far field.
const OUTER_CELLS: f64 = 2.5;

pub(super) fn read(
    table: &Table,
    (surface, survey): (&Surface, &Survey),
    (units, flight): (&Units, &Flight),
    loading: &Loading,
    most_cells: usize,
) -> Result<Sizing> {
    let ([low, high], extent, stream) =
        (surface.bounds(), surface.extent(), flight.freestream.unwrap_or(State::AT_REST));
    let length = |key: &str| table.optional(key, |entry| entry.multiple_of(units.length, LENGTH_SPREAD));
    let (centre, free_path) = (0.5 * (low + high), flight.gas.mean_free_path(&stream));
    let own = [stream.velocity.try_normalize(0.0).unwrap_or_default()];
    let directions = if loading.directions.is_empty() { &own[..] } else { &loading.directions };
    let area = directions.iter().map(|along| frontal_area(surface, survey, along)).fold(0.0, f64::max);
    let width =
        if stream.is_supersonic() { (area / FRAC_PI_4).sqrt().clamp(NARROWEST * extent, extent) } else { extent };
    let reach = match length("outer_radius")? {
        Some(radius) if radius <= 0.5 * extent => {
            return Err(table.error_at(
                "outer_radius",
                format!("must be over half the body's size, {:.4e}", 0.5 * extent * units.length),
            ));
        }
        Some(radius) => Vector::repeat(radius),
        None => (0.5 * (high - low)).add_scalar(width * margin(free_path / width, stream.is_supersonic())),
    };
    let sizes = |(triangle, sides): (&Triangle, &[bool; 2])| {
        let cosine = directions.iter().map(|along| incidence(triangle, sides, along)).fold(-1.0, f64::max);
        // Away from the nose a shock layer is thicker, and its gas thinner.
        let widening = if stream.is_supersonic() { (3.5 - 2.5 * cosine).min(3.9) } else { 1.0 };
        let growth = if stream.is_supersonic() { (1.0 + FINEST_GROWTH * (1.0 - cosine)).min(7.9) } else { 1.0 };
        let least = growth * FINEST * extent;
        let wall = FREE_PATHS * flight.gas.mean_free_path(&gas_at_wall(flight, &stream, cosine));
        let wall = wall.clamp(least, COARSEST_ON_BODY * extent);
        let in_shock = (widening * IN_SHOCK * free_path).max(least);
        let has_layer = stream.is_supersonic() && cosine > 0.0 && in_shock < 2.0 * COARSEST_ON_BODY * extent;
        (wall, if has_layer { [in_shock, widening * STAND_OFF * width + SHOCK_FOOT * free_path] } else { [wall, 0.0] })
    };
    let (walls, layers): (Vec<f64>, Vec<[f64; 2]>) = surface.triangles.iter().zip(&survey.exposed).map(sizes).unzip();
    let (finest, halving) = (walls.iter().copied().fold(f64::INFINITY, f64::min), 0.5_f64.powi(splittings(table)?));
    let factor = halving * length("wall_spacing")?.map_or(1.0, |given| given / finest);
    // Single precision keeps the last bits of a stream's speed, which differ with its direction, out of the mesh.
    let rounded = |value: f64| f64::from(value as f32);
    let walls = walls.into_iter().map(|size| rounded(size * factor)).collect();
    let layers = layers.into_iter().map(|[size, thickness]| [size * factor, thickness].map(rounded)).collect();
    let coarsest = rounded(halving * (reach - 0.5 * (high - low)).max().max(extent / 2.0) / OUTER_CELLS);
    let domain = [centre - reach.map(rounded), centre + reach.map(rounded)];
    Ok(Sizing { domain, coarsest, walls, layers, spots: loading.spots.clone(), most_cells })
}

/// The far field's distance over the body's width. Molecules from the body disturb a supersonic stream over some mean free
/// paths, and ever less as those outgrow the body.
fn margin(knudsen: f64, is_supersonic: bool) -> f64 {
    let near = if is_supersonic { (1.0 + 4.0 * knudsen).min(5.0) } else { SUBSONIC_MARGIN };
    near.min((50.0 / knudsen).max(1.0))
}

/// The cosine between the stream and the normal into a triangle, on the side that faces it most.
fn incidence(triangle: &Triangle, &[front, back]: &[bool; 2], along: &Vector) -> f64 {
    let cosine = -area_vector(triangle).try_normalize(0.0).unwrap_or_default().dot(along);
    f64::max(if front { cosine } else { -1.0 }, if back { -cosine } else { -1.0 })
}

/// An upper bound on the area of the body's shadow.
fn frontal_area(surface: &Surface, survey: &Survey, along: &Vector) -> f64 {
    let lit = |(triangle, sides): (&Triangle, &[bool; 2])| {
        area_vector(triangle).norm() * incidence(triangle, sides, along).max(0.0)
    };
    surface.triangles.iter().zip(&survey.exposed).map(lit).sum()
}

/// Roughly the gas on a wall that meets the `stream` with this `cosine`.
fn gas_at_wall(flight: &Flight, stream: &State, cosine: f64) -> State {
    let (speed_squared, share) = (stream.velocity.norm_squared(), ((cosine + SHOULDER) / (1.0 + SHOULDER)).max(0.0));
    let stagnation = stream.t_tra + speed_squared / (5.0 + flight.gas.rotational_dof);
    let (pressure, temperature) =
        (stream.density * (stream.t_tra + speed_squared * share * share), stream.t_tra.max(WALL_GAS * stagnation));
    State::new(pressure / temperature, Vector::zeros(), temperature, temperature)
}
