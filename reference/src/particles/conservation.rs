//! Giving an isolated region back its momentum and energy, which feedback and cloning keep only on average.

use rarefy_model::{Particle, Regions, Scale, content};

/// Shifts and scales the velocities and rotational energies of each isolated region's particles.
pub fn restore_isolated(regions: &Regions, scales: &[Scale], cells: &mut [Vec<Particle>]) {
    if !regions.has_isolated() {
        return;
    }
    let of_cell = |cell: usize| {
        cells[cell]
            .iter()
            .map(|particle| content(scales[cell].mass, &particle.velocity, particle.rotational_energy))
            .sum()
    };
    let restorations = regions.restorations(&regions.totals(0..cells.len(), of_cell));
    for particle in cells.iter_mut().flatten() {
        let restoration = &restorations[regions.of(particle.cell)];
        particle.velocity = restoration.velocity(&particle.velocity);
        particle.rotational_energy *= restoration.heat_factor;
    }
}
