//! The warning `noise` of an unsteady run: nothing changes by much more than its noise.

use crate::estimate::Estimate;
use rarefy_model::{BoundaryCondition, Frame, Model, Readings, Solution, State, Warning, WarningCode};

/// Noise alone seldom gives a curve of five standard errors, even as the best of several.
const LOST_IN_NOISE: f64 = 0.2;
/// The advice aims at this relative error.
const USEFUL_ERROR: f64 = 0.05;
/// A smaller difference is a rounding error.
const ROUND_OFF: f64 = 1e-6;

/// One replica gives no errors, and so no warning.
pub(super) fn warning(model: &Model, solution: &Solution) -> Option<Warning> {
    let frames = &solution.frames;
    if frames.len() < 2 || model.replicas() < 2 || !is_driven(model) {
        return None;
    }
    let is_lost = |error: &f64| *error > LOST_IN_NOISE;
    let of_curves = Some(curve_errors(model, frames).into_iter().fold(f64::INFINITY, f64::min)).filter(is_lost)?;
    let error = Some(field_errors(model, frames).into_iter().fold(of_curves, f64::min)).filter(is_lost)?.min(1.0);
    Some(WarningCode::Noise.with(format!(
        "the curves are lost in their noise: the clearest has an error of {:.0}% of its change; multiply `time.replicas` or \
         `particles.per_cell` by {:.0} or more",
        100.0 * error,
        (error / USEFUL_ERROR).powi(2)
    )))
}

/// Whether the gas starts in any other state than the equilibrium that its boundaries keep.
fn is_driven(model: &Model) -> bool {
    let start = model.initial;
    let disturbs = |condition: &BoundaryCondition| match condition.is_wall() || condition.prescribed_flux().is_some() {
        true if condition.exchanges_mass() || condition.follows_the_flow() => true,
        true => condition.sources().any(|wall| wall.with_density(start.density) != start),
        false => condition.exchanges_mass() && condition.extremes().iter().any(|at| at.reservoir() != Some(start)),
    };
    let is_forced = model.acceleration.norm() > 0.0 || model.conditions.iter().any(disturbs);
    is_forced || model.start.is_some() || start.t_rot != start.t_tra
}

/// The noise over the signal of each total, both as root mean squares over the frames. A state and a force count by their
/// change, and so are not made clear by a pressure that merely stands.
fn curve_errors(model: &Model, frames: &[Frame]) -> Vec<f64> {
    let replicas = Vec::from_iter(0..frames[0].replicas.len());
    let since = |origin: usize, value: &dyn Fn(&Readings) -> f64| {
        let (mut squares, first) = (Squares::default(), &frames[origin].replicas);
        for frame in &frames[origin + 1..] {
            let change = Estimate::of_replicas(&replicas, |&k| value(&frame.replicas[k]) - value(&first[k]));
            squares.add(change, value(&frame.replicas[0]), 1.0);
        }
        squares.relative_error()
    };
    let of_gas: [fn(&Readings) -> f64; 4] = [|gas| gas.mass, |gas| gas.mean_pressure, |gas| gas.t_tra, |gas| gas.t_rot];
    let mut errors: Vec<f64> = of_gas.iter().map(|value| since(0, value)).collect();
    // All fluxes are zero in the first frame.
    for (index, condition) in model.conditions.iter().enumerate() {
        errors.extend((0..3).map(|axis| since(1, &|each| each.totals[index].force[axis])));
        if condition.is_wall() {
            errors.extend((0..3).map(|axis| since(0, &|each| each.totals[index].shear[axis])));
            errors.extend(
                (0..3).map(|axis| since(1, &|each| each.transfers[index].moment_about(&model.moment_centre)[axis])),
            );
            errors.push(since(0, &|each| each.totals[index].heat));
        }
        if condition.sticking() > 0.0 {
            errors.push(since(0, &|each| each.totals[index].mass));
        }
    }
    errors
}

/// The same for the change in ρ, u, T_t and T_r of the cells, by mass.
fn field_errors(model: &Model, frames: &[Frame]) -> [f64; 6] {
    let mut squares = [Squares::default(); 6];
    for (cell, geometry) in model.mesh.cells.iter().enumerate() {
        let (first, first_error) = (frames[0].state(cell), frames[0].error(cell).values());
        for (state, error) in frames[1..].iter().map(|frame| (frame.state(cell), frame.error(cell).values())) {
            let weight = geometry.volume * state.density.min(first.density);
            let [old, new] = [first, state].each_ref().map(State::values);
            for (k, squares) in squares.iter_mut().enumerate() {
                squares.add(Estimate { value: new[k] - old[k], error: error[k].hypot(first_error[k]) }, new[k], weight);
            }
        }
    }
    squares.map(Squares::relative_error)
}

#[derive(Clone, Copy, Default)]
struct Squares {
    signal: f64,
    noise: f64,
}

impl Squares {
    /// Adds the `change` of a quantity of this `size`.
    fn add(&mut self, change: Estimate, size: f64, weight: f64) {
        self.signal += weight * change.value.powi(2);
        self.noise += weight * (change.error.powi(2) + (ROUND_OFF * size).powi(2));
    }

    fn relative_error(self) -> f64 {
        if self.signal > 0.0 { (self.noise / self.signal).sqrt() } else { f64::INFINITY }
    }
}
