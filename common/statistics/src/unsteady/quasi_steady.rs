//! Chambers that change far more slowly than their gas relaxes. With the speed-up G, each window counts G times for them.

use rarefy_model::{Chambers, Flux, Model, UNSTEADY_WINDOW_STEPS};

/// A window takes at most this share of a chamber's gas.
const LARGEST_LOSS: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SlowChamber {
    /// The mass at the end of the last window.
    pub mass: f64,
    /// The mass of the particles with which the next window begins. They run half a window ahead, which makes the
    /// integration of second order and the windows' fluxes those of their middles.
    pub held: f64,
}

/// The chambers that are sped up, if any are.
pub(super) fn chambers(model: &Model) -> Option<&Chambers> {
    model.chambers.as_deref().filter(|_| model.speedup() > 1.0)
}

/// The sum over each chamber of the cells' values.
pub(super) fn totals(chambers: &Chambers, values: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let mut totals = vec![0.0; chambers.list.len()];
    for (cell, value) in values {
        chambers.of_cells[cell].into_iter().for_each(|chamber| totals[usize::from(chamber)] += value);
    }
    totals
}

/// Advances the `states` over the window of `steps` that ends with `step`, after which the chambers hold the `found`
/// masses. Returns the factor on the gas of each.
pub(super) fn advance(
    model: &Model,
    chambers: &Chambers,
    states: &mut [SlowChamber],
    found: &[f64],
    ([steps, step], fluxes): ([u64; 2], &[Flux]),
) -> Vec<f64> {
    let faces = model.mesh.faces.iter().zip(fluxes);
    let inflows = totals(chambers, faces.map(|(face, flux)| (face.owner as usize, -flux.mass * face.area)));
    // The boundaries' tallies have less noise than the mass, but know nothing of a neck.
    let gain = |k: usize| match chambers.list[k].has_neck {
        true => found[k] - states[k].held,
        false => inflows[k] * steps as f64 * model.time.step,
    };
    let gains: Vec<f64> = (0..states.len()).map(gain).collect();
    let amplitude = |shape: &[f64]| shape.iter().zip(&gains).map(|(part, gain)| part * gain).sum::<f64>();
    let speedup = |from: u64, steps: u64| {
        (model.time_after(from + steps) - model.time_after(from)) / (steps as f64 * model.time.step)
    };
    let [last, next] = [speedup(step - steps, steps), speedup(step, UNSTEADY_WINDOW_STEPS)];
    let advance_one = |(k, state): (usize, &mut SlowChamber)| {
        let slow_part: f64 = chambers.modes.iter().map(|mode| mode.shape[k] * amplitude(&mode.shape)).sum();
        let extra = |speedup: f64| (speedup - 1.0) * chambers.list[k].capacity * slow_part;
        state.mass = (state.mass + gains[k] + extra(last)).max((1.0 - LARGEST_LOSS) * state.mass);
        let ahead = (state.mass + 0.5 * extra(next)).max((1.0 - LARGEST_LOSS) * state.mass);
        if found[k] > 0.0 { ahead / found[k] } else { 1.0 }
    };
    states.iter_mut().enumerate().map(advance_one).collect()
}
