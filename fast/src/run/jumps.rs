//! Jumps along the slow modes. Rank 0's monitor finds their size from the gas of all cells.

use super::{
    ensemble::{ClosedWindow, Ensemble},
    monitoring::Monitoring,
    subdomain::Subdomain,
};
use crate::particles::{layout::Layout, weighting::scale_gas};
use rarefy_statistics::CellGas;

/// Scales the particles of each chamber, and DIG's averages with them, after a `window` of the ensemble `number`.
pub fn jump<L: Layout>(monitoring: &mut Monitoring, number: usize, ensemble: &mut Ensemble<L>, window: &ClosedWindow) {
    if !monitoring.jumps {
        return;
    }
    let local_mesh = ensemble.subdomain.local_mesh();
    let of_face = |face: usize| window.fluxes[face].mass * local_mesh.mesh().faces[face].area * window.steps as f64;
    let cells = gather(&ensemble.subdomain, |cell| local_mesh.faces_of(cell).map(of_face).sum());
    let factors = monitoring.monitor.as_mut().map(|(monitor, model)| monitor.jump(model, number, window.steps, &cells));
    let factors = local_mesh.spread(factors.unwrap_or_default());
    let Subdomain { dsmc, store, averages } = &mut ensemble.subdomain;
    scale_gas(dsmc, store, &factors, ensemble.history.step);
    averages.scale_moving(&dsmc.local_mesh, &factors);
}

/// Tells the monitor the gas with which the ensemble `number` begins a window.
pub fn begin_window<L: Layout>(monitoring: &mut Monitoring, number: usize, subdomain: &Subdomain<L>) {
    if monitoring.jumps {
        let cells = gather(subdomain, |_| 0.0);
        if let Some((monitor, model)) = &mut monitoring.monitor {
            monitor.begin_window(model, number, &cells);
        }
    }
}

fn gather<L: Layout>(subdomain: &Subdomain<L>, outflow: impl Fn(usize) -> f64) -> Vec<CellGas> {
    let (local_mesh, counts, scales) = (subdomain.local_mesh(), subdomain.store.counts(), subdomain.dsmc.scales());
    let gas = |cell: usize| CellGas::new(counts[cell] as usize, scales[cell], outflow(cell));
    local_mesh.collect_cells((0..local_mesh.owned).map(gas).collect())
}
