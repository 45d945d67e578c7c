//! The limits on how fast the weight may change from cell to cell.

use super::part::Part;
use crate::state::State;
use rarefy_mesh::{Beyond, Side};

/// The largest ratio of mass/step between neighbours.
const MAX_FLOW_RATIO: f64 = 1.4;
const SMOOTHING_PASSES: usize = 4;

/// By how much a cell's ln(mass/step) may exceed that of a neighbour.
struct Limit {
    neighbour: u32,
    /// Whichever way the gas flows, and with a lower limit where the cell lies upstream in a fast flow.
    excesses: [f32; 2],
}

/// A field near `wanted` that keeps to the limits between neighbours: the mean of the nearest such fields below and
/// above it. Half of its fall along a supersonic stream is then taken out, since the stream would carry the noise
/// of heavy particles downstream.
pub(super) fn smoothed(part: &impl Part, mut wanted: Vec<f64>, states: &[State]) -> Vec<f64> {
    let mesh = &part.model().mesh;
    for _ in 0..SMOOTHING_PASSES {
        wanted = part.field(|cell| {
            let add = |(sum, count): (f64, f64), other: usize| (sum + wanted[other], count + 1.0);
            let (sum, count) = mesh.neighbours(cell).fold((wanted[cell], 1.0), add);
            sum / count
        });
    }
    let limits = limits(part, states);
    let above = lower_envelope(part, wanted.iter().map(|value| -value).collect(), &limits, 0);
    let below = lower_envelope(part, wanted, &limits, 0);
    let smooth: Vec<f64> = below.iter().zip(above).map(|(below, above)| 0.5 * (below - above)).collect();
    let quiet = lower_envelope(part, smooth.clone(), &limits, 1);
    smooth.iter().zip(quiet).map(|(smooth, quiet)| 0.5 * (smooth + quiet)).collect()
}

/// Clones become independent only by colliding, so ln(mass/step) changes by at most one in the distance flown in τ.
fn limits(part: &impl Part, states: &[State]) -> Vec<Box<[Limit]>> {
    let (model, mesh) = (part.model(), &part.model().mesh);
    let relaxation_times = part.field(|cell| model.gas.relaxation_time(&states[cell]));
    let limit = |cell: usize, side: Side| {
        let Beyond::Cell { cell: other, .. } = side.beyond else { return None };
        let (span, a, b) = (mesh.span(cell, &side), &states[cell], &states[other]);
        let beyond = mesh.turn(side.face).map_or(b.velocity, |turn| turn.inverse() * b.velocity);
        let (speed, thermal_speed) = (0.5 * (a.velocity + beyond).dot(&span) / span.norm(), (a.t_tra + b.t_tra).sqrt());
        let flight = (speed.abs() + thermal_speed) * relaxation_times[cell].max(relaxation_times[other]);
        let any_way = (span.norm() / flight).min(MAX_FLOW_RATIO.ln());
        let with_the_stream = any_way / (1.0 + 2.0 * (speed / thermal_speed).max(0.0).powi(2));
        Some(Limit { neighbour: other as u32, excesses: [any_way as f32, with_the_stream as f32] })
    };
    part.map(|cell| mesh.sides(cell).filter_map(|side| limit(cell, side)).collect())
}

/// The greatest field under `values` in which no cell exceeds a neighbour by more than this `kind` of limit. There is
/// only one, so the order of the sweeps leaves no trace in it.
fn lower_envelope(part: &impl Part, mut values: Vec<f64>, limits: &[Box<[Limit]>], kind: usize) -> Vec<f64> {
    loop {
        let (mut is_due, mut has_changed) = (vec![true; values.len()], false);
        while is_due[..limits.len()].contains(&true) {
            for cell in (0..limits.len()).chain((0..limits.len()).rev()) {
                if !std::mem::take(&mut is_due[cell]) {
                    continue;
                }
                let allowed = |limit: &Limit| values[limit.neighbour as usize] + f64::from(limit.excesses[kind]);
                let highest = limits[cell].iter().map(allowed).fold(f64::INFINITY, f64::min);
                if highest < values[cell] {
                    (values[cell], has_changed) = (highest, true);
                    limits[cell].iter().for_each(|limit| is_due[limit.neighbour as usize] = true);
                }
            }
        }
        if !part.any(has_changed) {
            return values;
        }
        part.share(&mut values);
    }
}
