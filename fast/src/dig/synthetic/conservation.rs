//! What the steady equations leave open in a closed region: its mass, and if it is isolated its momentum and energy.

use super::{
    residual::Residual,
    system::System,
    variables::{DENSITY, T_ROT, T_TRA, vector_of},
};
use rarefy_model::{Content, Restoration};

/// The content that each region keeps, if it is closed and solved whole.
pub struct Kept(Vec<Option<Content>>);

impl Kept {
    /// The content of the `residual`'s present states.
    pub fn new<const N: usize, E: System<N>>(residual: &Residual<N, E>) -> Self {
        let local_mesh = &residual.equations.local_mesh;
        let held = local_mesh.closed_totals(|cell| Content::x() * f64::from(residual.region.node(cell).is_none()));
        let regions = local_mesh.regions.list.iter().zip(held).zip(contents(residual));
        Self(regions.map(|((region, held), content)| (region.is_closed && held[0] == 0.0).then_some(content)).collect())
    }

    pub fn restore<const N: usize, E: System<N>>(&self, residual: &mut Residual<N, E>) {
        if self.0.iter().all(Option::is_none) {
            return;
        }
        let (regions, cells) = (&residual.equations.local_mesh.regions, residual.region.cells.clone());
        let restoration = |(index, found): (usize, &Content)| {
            self.0[index].map_or(Restoration::NONE, |kept| regions.list[index].restoration(found, &kept))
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

fn contents<const N: usize, E: System<N>>(residual: &Residual<N, E>) -> Vec<Content> {
    let (local_mesh, system) = (&residual.equations.local_mesh, &residual.equations.system);
    local_mesh.closed_totals(|cell| {
        local_mesh.model.gas.content(&system.state(&residual.states[cell]), local_mesh.mesh().cells[cell].volume)
    })
}
