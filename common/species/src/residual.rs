//! The balances of the solved cells, and their first-order Jacobian.
//!
//! A cell's unknowns are its properties from T_t on. Its equations are those of all energy, of rotation, of vibration and
//! of each species. The first has no source, so that fast reactions and relaxation make only their own equations stiff.

use crate::{
    linear::BlockMatrix,
    point::{Fluxes, PRESSURE, Point},
    solve::Solve,
    sources::{Reactor, relaxation_rates},
};
use nalgebra::{DMatrix, DVector};
use rarefy_model::mixture::{FIRST_FRACTION, T_ROT, T_TRA, T_VIB};

/// The step of a finite difference: in a mole fraction, and in a temperature relative to it.
const PERTURBATION: f64 = 1e-7;
/// An internal temperature that no molecule has is tied to T_t by this share of the cell's conductance.
pub const TIE: f64 = 1e-9;
/// The least pseudo-time term, as a share of that conductance.
const LEAST_INERTIA: f64 = 1e-10;
/// A net mass flow below this share of that conductance is what any solve of the flow leaves.
const NEGLIGIBLE_FLOW: f64 = 1e-4;

impl Solve<'_> {
    /// The residual R of each solved cell, and its Jacobian if that is `wanted`.
    pub(crate) fn evaluate(&self, wanted: bool) -> (DMatrix<f64>, Option<BlockMatrix>) {
        let (mixture, size) = (self.mixture, self.mixture.property_count() - T_TRA);
        let mut gradients = vec![Vec::new(); self.points.len()];
        for cell in self.links.iter().flat_map(|link| link.cells) {
            if gradients[cell].is_empty() {
                gradients[cell] = self.equations.gradient(&self.points, cell);
            }
        }
        let perturbed = |&cell: &usize| self.perturbed(&self.points[cell]);
        let perturbed: Vec<_> = self.cells.iter().filter(|_| wanted).map(perturbed).collect();
        let mut residuals = DMatrix::zeros(size, self.cells.len());
        let mut jacobian = wanted.then(|| BlockMatrix::zeros(size, self.cells.len()));
        // The derivative of a balance that has this `value`, by the unknowns of a node.
        let derivative = |node: usize, value: &DVector<f64>, balance: &dyn Fn(&Point) -> DVector<f64>| {
            let column = |(point, step): &(Point, f64)| (balance(point) - value) / *step;
            DMatrix::from_columns(&Vec::from_iter(perturbed[node].iter().map(column)))
        };
        // For each node: its net mass flow, and a rate at which it exchanges molecules.
        let mut flows = vec![[0.0; 2]; self.cells.len()];
        let mut count = |cell: usize, outflow: f64, openness: f64| {
            let exchange = (outflow.abs() + openness * self.transports[cell].viscosity) / self.points[cell].mass;
            self.nodes[cell]
                .into_iter()
                .for_each(|node| flows[node] = [flows[node][0] + outflow, flows[node][1] + exchange]);
        };

        for link in &self.links {
            let (frozen, [left, right]) =
                (link.frozen(&self.points, &gradients, &self.transports), link.cells.map(|cell| &self.points[cell]));
            let flow = |sides: [&Point; 2]| self.balance(link.flux(mixture, &frozen, sides)) * link.area;
            let (value, nodes) = (flow([left, right]), link.cells.map(|cell| self.nodes[cell]));
            for ((cell, node), sign) in link.cells.into_iter().zip(nodes).zip([1.0, -1.0]) {
                count(cell, sign * link.mass_flow(), link.area / link.distance);
                node.into_iter().for_each(|node| residuals.column_mut(node).axpy(sign, &value, 1.0));
            }
            if let (Some(jacobian), [Some(near), far]) = (&mut jacobian, nodes) {
                let by_near = derivative(near, &value, &|point| flow([point, right]));
                jacobian.diagonal[near] += &by_near;
                if let Some(far) = far {
                    let by_far = derivative(far, &value, &|point| flow([left, point]));
                    jacobian.diagonal[far] -= &by_far;
                    jacobian.couple([near, far], by_far, -by_near);
                }
            }
        }
        let mut add = |node: usize, balance: &dyn Fn(&Point) -> DVector<f64>| {
            let value = balance(&self.points[self.cells[node]]);
            jacobian.iter_mut().for_each(|jacobian| jacobian.diagonal[node] += derivative(node, &value, balance));
            residuals.column_mut(node).axpy(1.0, &value, 1.0);
        };
        for (edge, node) in self.edges.iter().filter_map(|edge| Some((edge, self.nodes[edge.cell]?))) {
            count(edge.cell, edge.flow.mass * edge.area, edge.area / edge.distance);
            add(node, &|point| self.balance(edge.flux(mixture, &self.transports[edge.cell], point)) * edge.area);
        }
        for (node, &cell) in self.cells.iter().enumerate() {
            let rates = relaxation_rates(mixture, &self.points[cell]);
            add(node, &|point| self.in_cell(node, point, &rates, flows[node]));
        }
        // The species' steps in pseudo-time. The balances take the mole fractions as shares of their sum, which the last
        // terms hold at 1.
        for (node, block) in jacobian.iter_mut().flat_map(|jacobian| jacobian.diagonal.iter_mut().enumerate()) {
            let first = FIRST_FRACTION - T_TRA;
            let fastest = (first..size).map(|k| block[(k, k)].abs()).fold(0.0, f64::max);
            let inertia = (self.dampings[node] * fastest).max(LEAST_INERTIA * flows[node][1]);
            (first..size).for_each(|k| block[(k, k)] += inertia);
            for (row, fraction) in self.points[self.cells[node]].fractions().iter().enumerate() {
                block.view_mut((first + row, first), (1, size - first)).add_scalar_mut(fraction * flows[node][1]);
            }
        }
        for node in (0..self.cells.len()).filter(|&node| self.is_drained[node]) {
            residuals[(T_VIB - T_TRA, node)] = 0.0;
            jacobian.iter_mut().for_each(|jacobian| jacobian.hold(node, T_VIB - T_TRA, flows[node][1]));
        }
        (residuals, jacobian)
    }

    /// A flux in the order of the equations.
    fn balance(&self, mut flux: Fluxes) -> DVector<f64> {
        let formation = self.mixture.molecules.iter().zip(&flux[FIRST_FRACTION..]).map(|(own, j)| own.formation * j);
        flux[T_TRA] += flux[T_ROT] + flux[T_VIB] + formation.sum::<f64>();
        flux.remove(PRESSURE);
        DVector::from_vec(flux)
    }

    /// Less the sources of a node. Any `net` mass flow that its flow has left unbalanced counts as one of its own gas.
    fn in_cell(&self, node: usize, gas: &Point, rates: &[[f64; 2]], [net, exchange]: [f64; 2]) -> DVector<f64> {
        let (model, cell) = (&self.equations.model, self.cells[node]);
        let (volume, velocity) = (model.mesh.cells[cell].volume, self.velocities[cell]);
        let mut unbalanced = vec![0.0; self.mixture.property_count()];
        // The round-off of a converged flow must not spoil the Jacobian's conservation.
        let carried = if net.abs() > NEGLIGIBLE_FLOW * exchange { gas } else { &self.points[cell] };
        carried.convect(self.mixture, -net, &mut unbalanced);
        unbalanced[T_TRA] -= 0.5 * net * velocity.norm_squared()
            + volume * gas.number_density() * gas.mass * model.acceleration.dot(&velocity);
        let mut balance = self.balance(unbalanced);
        let gain = Reactor::new(self.mixture, gas).sources(rates, &self.equations.steps, &self.factors[node]);
        (T_ROT..gain.len()).for_each(|k| balance[k - T_TRA] -= volume * gain[k]);
        for k in [T_ROT, T_VIB] {
            balance[k - T_TRA] += TIE * exchange * (gas.values[k] - gas.values[T_TRA]);
        }
        balance
    }

    /// The gas after a small step in each unknown, with that step.
    fn perturbed(&self, gas: &Point) -> Vec<(Point, f64)> {
        let moved = |k: usize| {
            let (mut values, step) =
                (gas.values.clone(), PERTURBATION * if k < FIRST_FRACTION { gas.values[k] } else { 1.0 });
            values[k] += step;
            (Point::new(self.mixture, &values), step)
        };
        (T_TRA..self.mixture.property_count()).map(moved).collect()
    }
}
