//! What the solver needs to know of a system of conservation laws.

use super::{
    lanes::Lanes,
    link::Link,
    variables::{DENSITY, Local, T_TRA, Unknowns, filled, vector_of},
};
use nalgebra::SMatrix;
use rarefy_mesh::Vector;
use rarefy_model::{FaceCondition, FlowScales, Flux, State};

/// Steady conservation laws Σ_faces A F(W) − V S(W) = 0 for `N` [`Unknowns`] a cell.
///
/// The residual is the system's own. Gradients, Newton's method, GMRES and the multigrid preconditioner serve any
/// system.
pub trait System<const N: usize>: Sync {
    /// `[f32; 8]` or `[f32; 16]`, whichever is the smaller that holds `N` values.
    type Lanes: Lanes;

    /// They set the flux's numerical dissipation.
    fn scales(&self) -> &FlowScales;

    fn unknowns(&self, state: &State) -> Unknowns<N>;

    fn state(&self, unknowns: &Unknowns<N>) -> State;

    /// A flux as one number for each equation.
    fn balances(&self, flux: &Flux) -> Unknowns<N>;

    fn as_flux(&self, balances: &Unknowns<N>) -> Flux;

    fn viscosity(&self, state: &Unknowns<N>) -> f64;

    /// The conserved quantity per unit mass and per unit of the `unknown`, which is T_t or a later one: a specific
    /// heat, for a temperature.
    fn capacity(&self, unknown: usize) -> f64;

    /// The `unknown`'s diffusion coefficient over the viscosity. Only the preconditioner uses it.
    fn conductivity(&self, unknown: usize) -> f64;

    /// F between two cells.
    fn flux(&self, link: &Link, left: &Local<N>, right: &Local<N>) -> Unknowns<N>;

    /// F at a plane of symmetry.
    fn mirror_flux(&self, link: &Link, left: &Local<N>) -> Unknowns<N>;

    /// F out of a cell through any other boundary face, which is at `to_face` from the cell's centre.
    fn boundary_flux(
        &self,
        condition: &FaceCondition,
        cell: &Local<N>,
        to_face: &Vector,
        normal: &Vector,
    ) -> Unknowns<N>;

    /// V S of a cell of this volume.
    fn source(&self, volume: f64, cell: &Local<N>) -> Unknowns<N>;

    /// Adds an approximation of −V ∂S/∂W to a cell's `diagonal` block, and makes it regular where an unknown has no
    /// equation.
    fn complete_diagonal(&self, volume: f64, cell: &Local<N>, diagonal: &mut SMatrix<f64, N, N>);

    /// Sets the unknowns that have no equation.
    fn constrain(&self, state: &mut Unknowns<N>);

    /// U/ρ, the conserved variables per unit mass.
    #[inline(always)]
    fn specific(&self, state: &Unknowns<N>) -> Unknowns<N> {
        let velocity = vector_of(state);
        let mut specific = filled(1.0, &velocity, 0.0);
        for k in T_TRA..N {
            specific[k] = self.capacity(k) * state[k];
        }
        specific[T_TRA] += 0.5 * velocity.norm_squared();
        specific
    }

    /// ∂U/∂W times a change of W.
    #[inline(always)]
    fn conserved_change(&self, state: &Unknowns<N>, change: &Unknowns<N>) -> Unknowns<N> {
        let velocity = vector_of(change);
        let mut specific_change = filled(0.0, &velocity, 0.0);
        for k in T_TRA..N {
            specific_change[k] = self.capacity(k) * change[k];
        }
        specific_change[T_TRA] += vector_of(state).dot(&velocity);
        self.specific(state) * change[DENSITY] + specific_change * state[DENSITY]
    }
}
