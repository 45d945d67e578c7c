//! Jumps along the slow modes: after each window, a chamber gains many times what has just flowed into it.
//!
//! That is as if its volume were smaller. It leaves the steady state alone, since nothing flows into a steady chamber.

use rarefy_model::{Chambers, Model, Scale, SlowMode};
use serde::{Deserialize, Serialize};

/// Early in a run a mode is shortened further, to this fraction of the steps so far, so that the start is forgotten as
/// their fourth power.
const EARLY_SHARE: f64 = 0.25;
/// The most by which one jump multiplies or divides the gas.
const LARGEST_FACTOR: f64 = 2.0;
/// A chamber has settled if its mass is within this many standard deviations of its recent mean, plus this fraction.
const SETTLED_DEVIATIONS: f64 = 2.0;
const SETTLED_SHARE: f64 = 0.003;

/// The particles of a cell at the end of a window.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct CellGas {
    mass: f64,
    /// Σ mass/step, which is what particles carry from cell to cell.
    content: f64,
    /// The net mass flow out through the cell's open faces, times the window's steps.
    outflow: f64,
}

impl CellGas {
    pub fn new(particles: usize, scale: Scale, outflow: f64) -> Self {
        Self { mass: particles as f64 * scale.mass, content: particles as f64 * scale.flow(), outflow }
    }
}

/// What is kept of a chamber from one window to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChamberState {
    /// The content at the start of the window.
    pub content: f64,
    pub mass: f64,
    /// The mean of the mass over about a relaxation time.
    pub recent_mass: f64,
}

fn totals(chambers: &Chambers, cells: &[CellGas]) -> Vec<CellGas> {
    let mut totals = vec![CellGas::default(); chambers.list.len()];
    for (cell, chamber) in cells.iter().zip(&chambers.of_cells) {
        if let Some(total) = chamber.map(|chamber| &mut totals[usize::from(chamber)]) {
            total.mass += cell.mass;
            total.content += cell.content;
            total.outflow += cell.outflow;
        }
    }
    totals
}

/// Notes the chambers' contents at the start of a window.
pub(crate) fn mark_contents(chambers: &Chambers, states: &mut Vec<ChamberState>, cells: &[CellGas]) {
    let totals = totals(chambers, cells);
    if states.is_empty() {
        states.extend(totals.iter().map(|gas| ChamberState { content: 0.0, mass: gas.mass, recent_mass: gas.mass }));
    }
    states.iter_mut().zip(totals).for_each(|(state, gas)| state.content = gas.content);
}

/// The factor on the gas of each cell after the window of `steps` that ends with `step`.
pub(crate) fn jump_factors(
    model: &Model,
    chambers: &Chambers,
    states: &mut [ChamberState],
    cells: &[CellGas],
    [steps, step]: [u64; 2],
) -> Vec<f64> {
    let (found, list) = (totals(chambers, cells), &chambers.list);
    let gain = |k: usize| if list[k].has_neck { found[k].content - states[k].content } else { -found[k].outflow };
    let gains: Vec<f64> = (0..states.len()).map(gain).collect();
    let extra = |mode: &SlowMode| {
        let shortened = (EARLY_SHARE * step as f64).max(mode.least_steps).min(mode.shortened_steps);
        (mode.natural_steps / shortened - 1.0)
            * mode.shape.iter().zip(&gains).map(|(part, gain)| part * gain).sum::<f64>()
    };
    let amplitudes: Vec<f64> = chambers.modes.iter().map(extra).collect();
    let mut factors = vec![1.0; list.len()];
    for (k, state) in states.iter().enumerate().filter(|&(k, _)| found[k].content > 0.0) {
        let density: f64 =
            chambers.modes.iter().zip(&amplitudes).map(|(mode, amplitude)| mode.shape[k] * amplitude).sum();
        let wanted = state.content + gains[k] + list[k].capacity * density;
        factors[k] = (wanted / found[k].content).clamp(LARGEST_FACTOR.recip(), LARGEST_FACTOR);
    }
    for group in (0..list.len()).filter(|&k| list[k].closed_group == Some(k)) {
        let members = || (0..list.len()).filter(|&k| list[k].closed_group == Some(group));
        let mass: f64 = members().map(|k| factors[k] * found[k].mass).sum();
        let initial: f64 = members().map(|k| model.initial.density * list[k].volume).sum();
        members().filter(|_| mass > 0.0).for_each(|k| factors[k] *= initial / mass);
    }
    let weight = (steps as f64 / chambers.slowest(true).min(EARLY_SHARE * step as f64)).min(1.0);
    for (k, state) in states.iter_mut().enumerate() {
        state.mass = factors[k] * found[k].mass;
        state.recent_mass += weight * (state.mass - state.recent_mass);
    }
    chambers.of_cells.iter().map(|chamber| chamber.map_or(1.0, |k| factors[usize::from(k)])).collect()
}

/// Whether the chambers have stopped filling and emptying, as far as their noise tells.
pub(crate) fn are_settled(chambers: &Chambers, states: &[ChamberState]) -> bool {
    let fluctuation = chambers.modes.first().map_or(0.0, |slowest| slowest.fluctuation(true));
    let limit = SETTLED_DEVIATIONS * fluctuation + SETTLED_SHARE;
    // A small chamber between large ones is as noisy as its few particles, and follows them at once.
    let takes_part =
        |k: usize| chambers.modes.iter().any(|mode| chambers.list[k].capacity * mode.shape[k].powi(2) > 0.1);
    let mut slow = states.iter().enumerate().filter(|&(k, _)| takes_part(k));
    slow.all(|(_, state)| (state.mass - state.recent_mass).abs() <= limit * state.recent_mass)
}
