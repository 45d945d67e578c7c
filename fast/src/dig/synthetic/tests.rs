//! Tests the solver on a system of nine unknowns: the gas with three passive scalars.

use super::{
    Equations, Residual, System, TwoTemperature, Variables, converge,
    link::Link,
    variables::{Gradient, Local, Unknowns},
};
use crate::{dig::stability::reconstruct, parallel::LocalMesh};
use nalgebra::SMatrix;
use rarefy_case::Case;
use rarefy_mesh::Vector;
use rarefy_model::{Dig, FaceCondition, FlowScales, Flux, Goal, Model, Moments, State};

const N: usize = 9;
/// ρD of each scalar.
const DIFFUSIVITY: f64 = 0.02;
/// The production of the first, second and third scalar in a unit of volume is 0, 1 and 2 times this.
const PRODUCTION: f64 = 0.05;

/// Scalars that diffuse, are produced at a constant rate, and have the value 2 + y on the walls of a channel.
struct WithScalars(TwoTemperature);

fn of_gas(values: &Unknowns<N>) -> Variables {
    values.fixed_rows::<6>(0).into()
}

fn gas_in(cell: &Local<N>) -> Local<6> {
    Local {
        state: of_gas(&cell.state),
        gradient: Gradient(cell.gradient.0.map(|along| of_gas(&along))),
        viscosity: cell.viscosity,
    }
}

fn joined(gas: Variables, scalar: impl Fn(usize) -> f64) -> Unknowns<N> {
    Unknowns::from_fn(|k, _| if k < 6 { gas[k] } else { scalar(k) })
}

impl System<N> for WithScalars {
    type Lanes = [f32; 16];

    fn scales(&self) -> &FlowScales {
        self.0.scales()
    }

    fn unknowns(&self, state: &State) -> Unknowns<N> {
        joined(self.0.unknowns(state), |_| 1.0)
    }

    fn state(&self, unknowns: &Unknowns<N>) -> State {
        self.0.state(&of_gas(unknowns))
    }

    fn balances(&self, flux: &Flux) -> Unknowns<N> {
        joined(self.0.balances(flux), |_| 0.0)
    }

    fn as_flux(&self, balances: &Unknowns<N>) -> Flux {
        self.0.as_flux(&of_gas(balances))
    }

    fn viscosity(&self, state: &Unknowns<N>) -> f64 {
        self.0.viscosity(&of_gas(state))
    }

    fn capacity(&self, unknown: usize) -> f64 {
        if unknown < 6 { self.0.capacity(unknown) } else { 1.0 }
    }

    fn conductivity(&self, unknown: usize) -> f64 {
        if unknown < 6 { self.0.conductivity(unknown) } else { DIFFUSIVITY / self.0.gas.unit_viscosity }
    }

    fn flux(&self, link: &Link, left: &Local<N>, right: &Local<N>) -> Unknowns<N> {
        let (gas, mean) = (self.0.flux(link, &gas_in(left), &gas_in(right)), (left.state + right.state) * 0.5);
        joined(gas, |k| gas[0] * mean[k] - DIFFUSIVITY * (right.state[k] - left.state[k]) * link.inverse_distance)
    }

    fn mirror_flux(&self, link: &Link, left: &Local<N>) -> Unknowns<N> {
        joined(self.0.mirror_flux(link, &gas_in(left)), |_| 0.0)
    }

    fn boundary_flux(
        &self,
        condition: &FaceCondition,
        cell: &Local<N>,
        to_face: &Vector,
        normal: &Vector,
    ) -> Unknowns<N> {
        let scalar = |k: usize| DIFFUSIVITY * (cell.state[k] - (2.0 + 0.5 * normal.y)) / to_face.norm();
        joined(self.0.boundary_flux(condition, &gas_in(cell), to_face, normal), scalar)
    }

    fn source(&self, volume: f64, cell: &Local<N>) -> Unknowns<N> {
        joined(self.0.source(volume, &gas_in(cell)), |k| volume * PRODUCTION * (k - 6) as f64)
    }

    fn complete_diagonal(&self, volume: f64, cell: &Local<N>, diagonal: &mut SMatrix<f64, N, N>) {
        let mut of_gas = diagonal.fixed_view::<6, 6>(0, 0).into_owned();
        self.0.complete_diagonal(volume, &gas_in(cell), &mut of_gas);
        diagonal.fixed_view_mut::<6, 6>(0, 0).copy_from(&of_gas);
    }

    fn constrain(&self, _: &mut Unknowns<N>) {}
}

/// The solution with no closure, from the initial state.
fn solution<const M: usize>(model: &Model, system: impl System<M>) -> Vec<Unknowns<M>> {
    let (mut dig, mut average) = (Dig::default(), Moments::at_equilibrium(model.initial));
    (dig.tolerance, average.samples) = (1e-10, f64::INFINITY);
    let equations = Equations::new(LocalMesh::whole(model), system);
    let input = reconstruct(&equations.local_mesh, &dig, vec![average; model.mesh.cells.len()]);
    let mut residual = Residual::new(&equations, &input, &|_, _, _, _| Unknowns::zeros());
    let end = converge(&Goal::of(&dig), &mut residual, |_| None);
    assert!(end.residual <= dig.tolerance, "the residual is {} after {} iterations", end.residual, end.iterations);
    residual.states
}

#[test]
fn nine_unknowns_give_the_same_gas_and_the_exact_scalars() {
    const CELLS: usize = 200;
    let text = format!(
        "reference.knudsen = 0.02
        mesh = {{ generator = 'box', cells = [1, {CELLS}, 1], periodic = ['x', 'z'] }}
        boundary = {{ ymin.type = 'wall', ymax = {{ type = 'wall', velocity = [1, 0, 0] }} }}"
    );
    let model = Case::from_text(&text, ".".as_ref(), &[]).unwrap().model;
    let alone = solution(&model, TwoTemperature::new(&model.gas, model.acceleration, FlowScales::UNIT));
    let with_scalars =
        solution(&model, WithScalars(TwoTemperature::new(&model.gas, model.acceleration, FlowScales::UNIT)));
    for ((cell, found), gas) in model.mesh.cells.iter().zip(with_scalars).zip(alone) {
        // The scheme is exact for a parabola, but for the half cell at each wall, which adds h²/4 to its (¼ − y²).
        let (y, offset) = (cell.centre.y, 0.25 / (CELLS * CELLS) as f64);
        let exact =
            joined(gas, |k| 2.0 + y + 0.5 * PRODUCTION * (k - 6) as f64 / DIFFUSIVITY * (0.25 + offset - y * y));
        // A residual r moves the solution by about r (A/V) L²/8D, which is 2500 r.
        assert!((found - exact).amax() < 1e-6, "at y = {y}: {found} for {exact}");
    }
}
