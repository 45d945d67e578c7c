//! One whole solve from given averages and a given closure, for checks of the equations.

use super::{
    equations::Equations,
    iteration::{Convergence, converge},
    residual::Residual,
    system::System,
};
use crate::dig::stability::Reconstruction;
use rarefy_model::{Dig, Flux, Goal, State};

/// The outcome of a solve.
#[derive(Clone, Debug)]
pub struct Solved {
    pub states: Vec<State>,
    /// F + D of each boundary face.
    pub boundary_fluxes: Vec<Flux>,
    /// Krylov iterations.
    pub iterations: u64,
    pub residual: f64,
    /// The cells in which a solve that fell short is stuck. Their particles are left alone.
    pub stuck: Vec<usize>,
    /// The solution is good enough, everywhere or in all but a hundredth of the cells.
    pub accepted: bool,
}

impl<const N: usize, E: System<N>> Equations<N, E> {
    /// Solves for the cells of `input.solved`, starting from `guess`, with the frozen flux `closure` at each face.
    pub fn solve(&self, dig: &Dig, input: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        let mut residual = Residual::new(self, input, &|face, _, _, _| self.system.balances(&closure[face]));
        let Convergence { iterations, residual: norm, stuck, accepted } =
            converge(&Goal::of(dig), &mut residual, |cell| Some(self.system.unknowns(&guess[cell])));
        let held = |face: usize| {
            self.system.as_flux(&self.at_face(face, input, |kind, l, r| self.flux(face, kind, l, r))) + closure[face]
        };
        let flux = |face: usize| residual.boundary_flux(face).unwrap_or_else(|| held(face));
        let boundary_fluxes = (0..self.local_mesh.face_numbers.len()).map(flux).collect();
        let states = residual.states.iter().map(|state| self.system.state(state)).collect();
        Solved { states, boundary_fluxes, iterations, residual: norm, stuck, accepted }
    }
}
