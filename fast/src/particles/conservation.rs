//! Giving an isolated region back its momentum and energy, which feedback and cloning keep only on average.

use super::{layout::Layout, step::ParticleStep, storage::Store};
use crate::simd::precision::{to_double, to_single};
use rarefy_model::{Content, content};

/// Shifts and scales the velocities and rotational energies of each isolated region's particles.
pub fn restore_isolated<L: Layout>(dsmc: &ParticleStep, store: &mut Store<L>) {
    let (local_mesh, regions) = (&dsmc.local_mesh, &dsmc.local_mesh.regions);
    if !regions.has_isolated() {
        return;
    }
    let mut contents = vec![Content::zeros(); local_mesh.owned];
    store.inspect(|buckets, _| {
        for bucket in &buckets.cells {
            let mass = dsmc.scales()[bucket.cell].mass;
            let each = buckets
                .records(bucket)
                .map(|record| content(mass, &to_double(record.velocity), record.rotation.into()));
            contents[bucket.cell] = each.sum();
        }
    });
    let restorations = regions.restorations(&local_mesh.closed_totals(|cell| contents[cell]));
    store.edit(|cell, records| {
        let restoration = &restorations[regions.of(cell)];
        for record in records {
            record.velocity = to_single(&restoration.velocity(&to_double(record.velocity)));
            record.rotation = (f64::from(record.rotation) * restoration.heat_factor) as f32;
        }
    });
}
