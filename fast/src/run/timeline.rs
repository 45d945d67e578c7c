//! What an unsteady run does at the end of a window. Rank 0 has its timeline.

use super::{
    ensemble::{ClosedWindow, Ensemble},
    monitoring::Monitoring,
    subdomain::Subdomain,
};
use crate::particles::{layout::Layout, population::repeat_or_drop};
use rarefy_model::{
    Flux, Scale,
    random::{Purpose, Streams},
};
use rarefy_statistics::{Snapshot, Timeline};

/// Adds each replica's window to the timeline, and returns their boundary fluxes on rank 0.
pub fn add_fluxes<L: Layout>(
    monitoring: &mut Monitoring,
    replicas: &[Ensemble<L>],
    windows: &[ClosedWindow],
) -> Vec<Vec<Flux>> {
    let add = |(number, (replica, window)): (usize, (&Ensemble<L>, &ClosedWindow))| {
        let fluxes = replica.subdomain.local_mesh().collect_faces(|face| window.fluxes[face]);
        if let Some((timeline, model)) = monitoring.timeline() {
            timeline.add_fluxes(model, number, [window.steps, replica.history.step], &fluxes);
        }
        fluxes
    };
    replicas.iter().zip(windows).enumerate().map(add).collect()
}

/// Adds the `windows`, gives each replica the particles that the timeline asks for, and adds a frame if one is due.
pub fn end_window<L: Layout>(monitoring: &mut Monitoring, replicas: &mut [Ensemble<L>], windows: &[ClosedWindow]) {
    let (fluxes, step) = (add_fluxes(monitoring, replicas, windows), replicas[0].history.step);
    for (number, (replica, fluxes)) in replicas.iter_mut().zip(&fluxes).enumerate() {
        let Subdomain { dsmc, store, .. } = &mut replica.subdomain;
        let counts = dsmc.local_mesh.collect_cells(store.counts());
        // Rank 0 may own no cell.
        let scale = dsmc.local_mesh.ranks().gather(dsmc.scales()[..dsmc.local_mesh.owned].first().copied());
        let scale = scale.into_iter().flatten().next();
        let resampling = monitoring.timeline().zip(scale).map(|((timeline, model), scale)| {
            timeline.end_window(model, number, [windows[number].steps, step], fluxes, (scale, &counts))
        });
        let new = resampling.as_ref().map(|resampling| resampling.as_ref().map(|resampling| resampling.scale));
        let Some(scale): Option<Scale> = dsmc.local_mesh.ranks().broadcast(new) else { continue };
        let counts = dsmc.local_mesh.spread(resampling.flatten().map_or_else(Vec::new, |resampling| resampling.counts));
        dsmc.set_scales(vec![scale; counts.len()]);
        let (local_mesh, seed) = (&dsmc.local_mesh, dsmc.local_mesh.model.seed);
        let streams = Streams::new(seed, Purpose::Resample, step);
        store.edit(|cell, records| {
            repeat_or_drop(records, counts[cell] as usize, &mut streams.of_cell(local_mesh.number(cell)));
        });
    }
    if Timeline::is_due(&replicas[0].subdomain.local_mesh().model, step) {
        let snapshots = snapshots(replicas);
        if let Some((timeline, model)) = monitoring.timeline() {
            timeline.add_frame(model, step, snapshots);
        }
    }
}

/// On rank 0, the moments of each replica's cells as they are now. A steady run has none.
pub fn snapshots<L: Layout>(replicas: &[Ensemble<L>]) -> Vec<Snapshot> {
    let of_replica = |replica: &Ensemble<L>| {
        let Subdomain { dsmc, store, .. } = &replica.subdomain;
        let model = &dsmc.local_mesh.model;
        let (cells, contents) = model.unsteady.map(|_| dsmc.instant(store))?;
        let cells = dsmc.local_mesh.collect_cells(cells).iter().map(|cell| cell.moments(&model.gas)).collect();
        Some(Snapshot {
            cells,
            contents: model.mixture().map_or_else(Vec::new, |_| dsmc.local_mesh.collect_cells(contents)),
        })
    };
    replicas.iter().filter_map(of_replica).collect()
}
