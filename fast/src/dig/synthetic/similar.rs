//! The faster flow that is similar to a slow one, in whose variables the iteration works.
//!
//! With the signal share θ, velocities and viscosity are divided by θ and pressure differences by θ². That keeps the
//! Reynolds number, and makes the numerical dissipation that of a flow at the full speed of sound. So the
//! preconditioner's few bits serve a flow at any Mach number.

use super::variables::{DENSITY, Local, T_TRA, Unknowns, filled, vector_of};
use nalgebra::SMatrix;
use rarefy_mesh::Vector;

#[derive(Clone, Copy)]
pub struct Similarity {
    /// θ
    pub share: f64,
}

impl Similarity {
    #[inline(always)]
    pub fn state<const N: usize>(self, state: &Unknowns<N>) -> Unknowns<N> {
        state.component_div(&filled(1.0, &Vector::repeat(self.share), 1.0))
    }

    pub fn cell<const N: usize>(self, cell: &Local<N>) -> Local<N> {
        Local { state: self.state(&cell.state), viscosity: cell.viscosity / self.share, ..*cell }
    }

    /// Each true flux over its counterpart in the similar flow.
    #[inline(always)]
    pub fn flux_ratios<const N: usize>(self) -> Unknowns<N> {
        filled(self.share, &Vector::repeat(self.share * self.share), self.share)
    }

    /// The true state after the similar one has changed by `change`. In a slow flow the pressure follows it linearly,
    /// since the product of the changes in density and temperature would swamp the fluxes.
    #[inline(always)]
    pub fn moved<const N: usize>(self, state: &Unknowns<N>, change: &Unknowns<N>) -> Unknowns<N> {
        let mut moved = state + change;
        if self.share < 1.0 {
            let pressure = state[DENSITY] * state[T_TRA];
            let rise = self.share * self.share * (change[DENSITY] * state[T_TRA] + state[DENSITY] * change[T_TRA]);
            moved[DENSITY] = (pressure + rise) / moved[T_TRA];
            let velocity = vector_of(state) + vector_of(change) * self.share;
            (moved[1], moved[2], moved[3]) = (velocity.x, velocity.y, velocity.z);
        }
        moved
    }

    /// The similar flow's counterpart of a true derivative ∂R/∂W at this `state`.
    pub fn derivative<const N: usize>(self, state: &Unknowns<N>, mut block: SMatrix<f64, N, N>) -> SMatrix<f64, N, N> {
        let (square, by_density) = (self.share * self.share, block.column(DENSITY).into_owned());
        block.set_column(DENSITY, &(by_density * square));
        block.columns_mut(1, 3).scale_mut(self.share);
        block.column_mut(T_TRA).axpy((square - 1.0) * state[DENSITY] / state[T_TRA], &by_density, 1.0);
        let ratios = self.flux_ratios::<N>();
        block.map_with_location(|row, _, entry| entry / ratios[row])
    }
}
