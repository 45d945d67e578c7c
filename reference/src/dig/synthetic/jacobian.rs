//! The first-order Jacobian of an implicit step, and symmetric block Gauss–Seidel sweeps over it: the LU-SGS method of
//! Yoon and Jameson (1988).

use super::{
    convection::{conserved, sound_speed},
    gradients::Local,
    residual::{System, source},
    similar::Similarity,
    variables::{self, Balance, T_ROT, UNKNOWNS, Variables},
};
use nalgebra::SMatrix;
use rarefy_mesh::{Beyond, Side};

/// The step of a finite difference, relative to the variable's scale.
const PERTURBATION: f64 = 1e-6;
/// The symmetric sweeps of one implicit step. They cost about as much as forming the blocks.
const SWEEPS: usize = 30;

type Block = SMatrix<f64, UNKNOWNS, UNKNOWNS>;

/// (V/Δτ) ∂U/∂W + ∂R/∂W, with R taken as if no cell had a gradient, so that only face neighbours are coupled. It
/// acts on the changes of the similar flow.
pub struct Jacobian {
    rows: Vec<Row>,
}

/// The blocks of one solved cell.
struct Row {
    cell: usize,
    inverse_diagonal: Block,
    neighbours: Vec<(usize, Block)>,
}

impl Jacobian {
    /// Takes a CFL number for each cell. None if a diagonal block is singular.
    pub fn new(system: &System, w: &[Variables], cfl: &[f64]) -> Option<Self> {
        let field: Vec<Local> = (0..w.len()).map(|cell| system.equations.uniform(w[cell], cell)).collect();
        let rows = system.cells.iter().map(|&cell| Row::new(system, &field, cell, cfl[cell]));
        Some(Self { rows: rows.collect::<Option<_>>()? })
    }

    /// Approaches the solution of J x = b from x = 0, by passes forwards and backwards.
    pub fn relax(&self, b: &[Balance]) -> Vec<Variables> {
        let mut x = vec![Variables::zeros(); b.len()];
        for _ in 0..SWEEPS {
            for row in self.rows.iter().chain(self.rows.iter().rev()) {
                let coupling: Balance = row.neighbours.iter().map(|(cell, block)| block * x[*cell]).sum();
                x[row.cell] = row.inverse_diagonal * (b[row.cell] - coupling);
            }
        }
        x
    }
}

impl Row {
    fn new(system: &System, field: &[Local], cell: usize, cfl: f64) -> Option<Self> {
        let (gas, mesh, w) = (&system.equations.gas, &system.equations.model.mesh, &field[cell].w);
        let mut diagonal = pseudo_time_term(system, cell, w, cfl)
            - mesh.cells[cell].volume * derivative(system.equations.similarity(), w, |w| source(system.equations, w));
        let mut neighbours = Vec::new();
        for side in mesh.sides(cell) {
            diagonal += outflow_derivative(system, field, cell, &side, cell);
            if let Beyond::Cell { cell: other, .. } = side.beyond
                && other != cell
                && system.is_solved(other)
            {
                neighbours.push((other, outflow_derivative(system, field, cell, &side, other)));
            }
        }
        if !gas.rotates() {
            // T_r then enters no equation, and its own equation is empty.
            diagonal[(T_ROT, T_ROT)] = 1.0;
        }
        Some(Self { cell, inverse_diagonal: diagonal.try_inverse()?, neighbours })
    }
}

/// (V/Δτ) ∂U/∂W of the similar flow, with the local pseudo-time step Δτ = CFL V/(A_c (|u| + c)).
fn pseudo_time_term(system: &System, cell: usize, w: &Variables, cfl: f64) -> Block {
    let (equations, similarity) = (system.equations, system.equations.similarity());
    let state = similarity.state(&variables::state(w));
    let rate = equations.open_area(cell) * (state.velocity.norm() + sound_speed(&state)) / cfl;
    let conserved = |w: &Variables| variables::balance(&conserved(&equations.gas, &variables::state(w)));
    rate * Block::from_diagonal(&similarity.flux_ratios())
        * derivative(Similarity { share: 1.0 }, &variables::of(&state), conserved)
}

/// The derivative of what leaves `cell` through a side, by the variables of the `varied` cell.
fn outflow_derivative(system: &System, field: &[Local], cell: usize, side: &Side, varied: usize) -> Block {
    let equations = system.equations;
    let flux = |w: &Variables| {
        let local = |k: usize| if k == varied { equations.uniform(*w, k) } else { field[k] };
        variables::balance(&equations.flux(&equations.links[side.face], local))
    };
    Block::from_diagonal(&equations.outward_areas(cell, side.face))
        * derivative(equations.similarity(), &field[varied].w, flux)
}

/// The derivative of f by the similar flow's variables, by forward differences. The steps keep the change in pressure
/// clear of round-off.
fn derivative(similarity: Similarity, w: &Variables, f: impl Fn(&Variables) -> Balance) -> Block {
    let (value, steps) = (f(w), PERTURBATION / similarity.share * variables::scales(w));
    let column = |k: usize| (f(&similarity.moved(w, &Variables::ith(k, steps[k]))) - value) / steps[k];
    Block::from_columns(&std::array::from_fn::<_, UNKNOWNS, _>(column))
}
