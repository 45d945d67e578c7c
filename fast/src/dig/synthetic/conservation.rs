//! What the steady equations leave open in a closed region: its mass, and if it is isolated its momentum and energy. They
//! hardly determine the pressure of a pumped region either, so that is set by the balance of its flows.

use super::{
    residual::Residual,
    system::System,
    variables::{DENSITY, T_ROT, T_TRA, vector_of},
};
use rarefy_model::{Content, Region, Restoration};
use std::f64::consts::TAU;

/// The content that each region keeps, if it is closed or pumped, and solved whole.
pub struct Kept(Vec<Option<Content>>);

impl Kept {
    /// The content of the `residual`'s present states.
    pub fn new<const N: usize, E: System<N>>(residual: &Residual<N, E>) -> Self {
        let local_mesh = &residual.equations.local_mesh;
        let is_kept = |region: &Region| region.is_closed || region.is_pumped;
        let is_held = |cell: usize| Content::x() * f64::from(residual.region.node(cell).is_none());
        let held = local_mesh.region_totals(|region| is_kept(region).into(), is_held);
        let regions = local_mesh.regions.list.iter().zip(held).zip(contents(residual));
        Self(regions.map(|((region, held), content)| (is_kept(region) && held[0] == 0.0).then_some(content)).collect())
    }

    pub fn restore<const N: usize, E: System<N>>(&self, residual: &mut Residual<N, E>) {
        if self.0.iter().all(Option::is_none) {
            return;
        }
        let (regions, cells) = (&residual.equations.local_mesh.regions, residual.region.cells.clone());
        let flows = if regions.has_pumped() { pumped_flows(residual) } else { Vec::new() };
        let restoration = |(index, found): (usize, &Content)| match self.0[index] {
            None => Restoration::NONE,
            Some(_) if regions.list[index].is_pumped => Restoration::balancing(flows[index][0], flows[index][1]),
            Some(kept) => regions.list[index].restoration(found, &kept),
        };
        let restorations: Vec<Restoration> = contents(residual).iter().enumerate().map(restoration).collect();
        residual.change_states(|node, state| {
            let (restoration, mut state) = (&restorations[regions.of(cells[node] as usize)], *state);
            let velocity = restoration.velocity(&vector_of(&state));
            state.fixed_rows_mut::<3>(1).copy_from(&velocity);
            state[DENSITY] *= restoration.density_factor;
            [T_TRA, T_ROT].into_iter().for_each(|unknown| state[unknown] *= restoration.heat_factor);
            state
        });
    }
}

/// For each pumped region: the net mass flow out of it, and that which its pumps remove.
fn pumped_flows<const N: usize, E: System<N>>(residual: &Residual<N, E>) -> Vec<Content> {
    let local_mesh = &residual.equations.local_mesh;
    let of_face = |cell: usize, face: usize| {
        let (state, net) = (&residual.states[cell], residual.boundary_flux(face).map_or(0.0, |flux| flux.mass));
        let pumped = residual.equations.conditions.of(face).sticking() * state[DENSITY] * (state[T_TRA] / TAU).sqrt();
        (Content::x() * net + Content::y() * pumped) * local_mesh.mesh().faces[face].area
    };
    let of_cell = |cell: usize| local_mesh.faces_of(cell).map(|face| of_face(cell, face)).sum();
    local_mesh.region_totals(|region| 2 * usize::from(region.is_pumped), of_cell)
}

fn contents<const N: usize, E: System<N>>(residual: &Residual<N, E>) -> Vec<Content> {
    let (local_mesh, system) = (&residual.equations.local_mesh, &residual.equations.system);
    local_mesh.closed_totals(|cell| {
        local_mesh.model.gas.content(&system.state(&residual.states[cell]), local_mesh.mesh().cells[cell].volume)
    })
}
