//! What an unsteady run does at the end of a window.

use super::ensemble::Ensemble;
use crate::particles::{population::repeat_or_drop, sampling::Sums, species::contents};
use rarefy_model::{
    Flux, Model,
    random::{Purpose, Streams},
};
use rarefy_statistics::{Resampling, Snapshot, Timeline};

/// Gives each replica the particles that the timeline asks for, and adds a frame if one is due.
pub fn end_window(
    timeline: &mut Timeline,
    model: &Model,
    [steps, step]: [u64; 2],
    replicas: &mut [Ensemble],
    fluxes: &[Vec<Flux>],
) {
    for (number, (Ensemble { model: own, cells, transport, .. }, fluxes)) in replicas.iter_mut().zip(fluxes).enumerate()
    {
        let counts: Vec<u32> = cells.iter().map(|particles| particles.len() as u32).collect();
        let resampling = timeline.end_window(model, number, [steps, step], fluxes, (transport.scales[0], &counts));
        let Some(Resampling { scale, counts }) = resampling else { continue };
        transport.scales.fill(scale);
        let streams = Streams::new(own.seed, Purpose::Resample, step);
        for (cell, (particles, count)) in cells.iter_mut().zip(counts).enumerate() {
            repeat_or_drop(particles, count as usize, &mut streams.of_cell(cell));
        }
    }
    if Timeline::is_due(model, step) {
        timeline.add_frame(model, step, snapshots(replicas));
    }
}

/// The moments of each replica's cells, as they are now.
pub fn snapshots(replicas: &[Ensemble]) -> Vec<Snapshot> {
    let of_replica = |Ensemble { model, cells, transport, .. }: &Ensemble| {
        let (mut snapshot, mass) = (Snapshot::default(), transport.scales[0].mass);
        for (cell, particles) in cells.iter().enumerate() {
            snapshot.cells.push(Sums::of(&model.gas, particles, mass).moments(model, cell, 1.0));
            snapshot.contents.extend(model.mixture().map(|mixture| {
                contents(mixture, particles, mass / model.mesh.cells[cell].volume, mixture.cell_width())
            }));
        }
        snapshot
    };
    replicas.iter().map(of_replica).collect()
}
