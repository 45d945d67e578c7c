//! One solve, and whether its result can be used.

use super::{equations::Equations, gradients::Local, iteration, residual::System, variables};
use crate::dig::stability::Reconstruction;
use rarefy_model::{Dig, Flux, Goal, State};

/// The outcome of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Solved {
    /// The solution. Cells that are not solved keep their reconstructed state.
    pub states: Vec<State>,
    /// F + D at each boundary face.
    pub boundary_fluxes: Vec<Flux>,
    pub iterations: u64,
    /// The scaled root mean square of R.
    pub residual: f64,
    /// The cells in which a solve that fell short is stuck. Their particles are left alone.
    pub stuck: Vec<usize>,
    /// The solution is good enough to correct particles with, in all but a hundredth of the cells.
    pub accepted: bool,
}

impl Equations {
    /// Iterates from `guess` to the steady state, with the `closure` of each face frozen.
    pub fn solve(&self, dig: &Dig, averages: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        self.solve_to(&Goal::of(dig), averages, closure, guess)
    }

    /// The same, with a goal that suits the flow.
    pub fn solve_to(&self, goal: &Goal, averages: &Reconstruction, closure: &[Flux], guess: &[State]) -> Solved {
        self.solve_with_fluxes(goal, averages, closure, (guess, false)).0
    }

    /// The same, with F + D of every face. It may have to keep the temperatures of the `guess`, as far as its flow stays the same.
    pub fn solve_with_fluxes(
        &self,
        goal: &Goal,
        averages: &Reconstruction,
        closure: &[Flux],
        (guess, keeps_temperatures): (&[State], bool),
    ) -> (Solved, Vec<Flux>) {
        let mut system = System::new(self, averages, closure);
        let start = |(cell, &guess): (usize, &State)| {
            let usable = averages.solved[cell] && guess.is_physical();
            variables::of(if usable { &guess } else { &averages.moments[cell].state })
        };
        let start: Vec<_> = guess.iter().enumerate().map(start).collect();
        if keeps_temperatures {
            system.keep_temperatures(&start);
        }
        let sampled_residual = system.evaluate(system.sampled.clone()).norm;
        let (end, iterations) = iteration::converge(&system, goal, start);
        let good_enough = goal.good_enough(sampled_residual);
        let is_stuck =
            |&cell: &usize| end.norm > good_enough && system.cell_norm(cell, &end.residuals[cell]) > good_enough;
        let stuck: Vec<usize> = system.cells.iter().copied().filter(is_stuck).collect();
        let solved = Solved {
            states: end.field.iter().map(Local::state).collect(),
            boundary_fluxes: end.fluxes[..self.model.mesh.boundary_face_count()].to_vec(),
            iterations,
            residual: end.norm,
            accepted: end.norm.is_finite() && 100 * stuck.len() <= system.cells.len(),
            stuck,
        };
        (solved, end.fluxes)
    }
}
