//! A flow's correlation times, estimated from its physics, and the noise spectra that they allow.

use crate::{inflow::mean_speed, sample_cells::sample_cells};
use nalgebra::Matrix3;
use rarefy_model::{Dig, Model, Space, State, Timescales, WINDOW_STEPS};
use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

/// If less than this fraction of the volume is left to the particles, DIG alone sets the correlation time.
const NEGLIGIBLE_SHARE: f64 = 0.1;
/// The fewest windows of a transient. A drift is told from noise in their later half.
const LEAST_TRANSIENT: u64 = 16;
/// The fewest windows of a sampling that a target error ends.
const LEAST_SAMPLING: u64 = 10;
/// A flow may have one of these windows if it is at least this share of its relaxation time.
const SHORT_WINDOWS: [u64; 2] = [20, 50];
const LEAST_WINDOW_SHARE: f64 = 0.5;
const MOST_STEPS: f64 = 1e12;
/// A chamber's relaxation times before the flow is taken for steady, and before an error may end the sampling.
const CHAMBER_TIMES: f64 = 5.0;
/// By default an automatic transient may be this many times as long as the flow's physics demands, or as its chambers do.
const TRANSIENT_ALLOWANCE: u64 = 20;
const CHAMBER_ALLOWANCE: u64 = 4;
/// By default a run does not wait for chambers that need more particle-steps than this, about ten core-minutes.
const LONGEST_WAIT: f64 = 2e10;

/// Slow modes add to the noise of a state. They reduce that of a flux to a wall, as the gas gives back what it took.
#[derive(Clone, Copy)]
pub enum Signal {
    State,
    Flux,
}

/// Noise with the spectrum S(ω) = 1 + Σ amplitude/(1 + ω²τ²).
#[derive(Clone)]
pub(crate) struct Spectrum {
    /// Each τ with its amplitude.
    pub modes: Vec<(f64, f64)>,
    /// The spectrum's prior weight for each kind of [`Signal`].
    pub priors: [f64; 2],
}

/// Estimates the timescales from the size of the domain, its boundaries and the densest gas of the case.
pub fn estimate(model: &Model) -> Timescales {
    // Test particles are independent.
    if model.space == Space::Open {
        return Timescales { particles: Some(1.0), average: None, chambers: None };
    }
    let (state, cells) = (model.densest_source(), sample_cells(model));
    let resolved_share = match model.dig() {
        None => 1.0,
        Some(dig) => {
            volume_mean(model, &cells, |cell| f64::from(model.cell_knudsen(cell, &state) > dig.max_cell_knudsen))
        }
    };
    let is_left_to_particles = resolved_share >= NEGLIGIBLE_SHARE || model.is_supersonic();
    let particles = is_left_to_particles.then(|| slowest_mode(model, &state, &cells, resolved_share));
    let chambers = lumped_mode(model, model.chambers.as_ref().is_some_and(|chambers| chambers.jumps));
    let timescales = Timescales { particles, average: None, chambers };
    if resolved_share < 1.0 { with_dig(timescales, model) } else { timescales }
}

/// The relaxation time of the slowest mode that is left to the particles, or zero.
pub fn relaxation_steps(model: &Model) -> f64 {
    estimate(model).particles.unwrap_or(0.0)
}

/// The shortest window for a flow that is left to the particles alone, and that they soon forget.
pub fn shortest_window(model: &Model) -> u64 {
    match estimate(model) {
        Timescales { particles: Some(time), average: None, chambers: None }
            if !model.dig().is_some_and(Dig::is_awake) =>
        {
            SHORT_WINDOWS.into_iter().find(|&steps| steps as f64 >= LEAST_WINDOW_SHARE * time).unwrap_or(WINDOW_STEPS)
        }
        _ => WINDOW_STEPS,
    }
}

/// The relaxation time of the slowest chamber, or of the flow through the `pressure` boundaries.
pub(crate) fn lumped_mode(model: &Model, jumps: bool) -> Option<f64> {
    let of_chambers = model.chambers.iter().map(|chambers| chambers.slowest(jumps));
    of_chambers.chain(model.settling_of_openings()).reduce(f64::max)
}

/// The timescales once DIG is known to correct some cells.
pub(crate) fn with_dig(timescales: Timescales, model: &Model) -> Timescales {
    let Some(dig) = model.dig() else { return timescales };
    Timescales { average: Some(dig.average_steps.max(dig.interval / 2) as f64), ..timescales }
}

/// The timescales up to this step, at which DIG's average may not have its full memory yet.
pub(crate) fn until(timescales: Timescales, step: u64) -> Timescales {
    let young = (step as f64 / 3.0).max(WINDOW_STEPS as f64);
    Timescales { average: timescales.average.map(|memory| memory.min(young)), ..timescales }
}

/// The earliest step at which a flow is taken for steady, however quiet it looks. DIG's average is still short then,
/// and so faster.
pub(crate) fn earliest_steady_step(model: &Model, timescales: Timescales) -> u64 {
    longest(timescales, 3.0, 2.0).max(LEAST_TRANSIENT * model.window_steps()).max(for_chambers(timescales))
}

/// The length of the transient if the flow is steady by then.
pub fn shortest_transient(model: &Model) -> u64 {
    shortest(model, estimate(model))
}

fn shortest(model: &Model, timescales: Timescales) -> u64 {
    model.settled_step(earliest_steady_step(model, timescales).next_multiple_of(model.window_steps()))
}

/// The default limit of an automatic transient. It is below the shortest one if the chambers are too slow to wait for.
pub fn longest_transient(model: &Model) -> u64 {
    let timescales = estimate(model);
    // Short windows let a transient end sooner, and are no reason to give it up sooner.
    let allowance = TRANSIENT_ALLOWANCE * WINDOW_STEPS / model.window_steps();
    let (usual, needed) =
        (allowance * shortest(model, Timescales { chambers: None, ..timescales }), shortest(model, timescales));
    let empties = model.chambers.as_ref().is_some_and(|chambers| chambers.empties);
    let is_affordable = needed <= usual || needed as f64 * model.initial_particles() <= LONGEST_WAIT;
    if is_affordable && !empties { usual.max(CHAMBER_ALLOWANCE * needed) } else { usual }
}

pub(crate) fn for_chambers(timescales: Timescales) -> u64 {
    (CHAMBER_TIMES * timescales.chambers.unwrap_or(0.0)).min(MOST_STEPS) as u64
}

/// The fewest sampling steps after which an error estimate is trusted to end a run.
pub(crate) fn least_sampling(model: &Model, timescales: Timescales) -> u64 {
    longest(timescales, 2.0, 2.0).max(LEAST_SAMPLING * model.window_steps())
}

fn longest(timescales: Timescales, particle_times: f64, average_times: f64) -> u64 {
    let steps = f64::max(
        particle_times * timescales.particles.unwrap_or(0.0),
        average_times * timescales.average.unwrap_or(0.0),
    );
    steps.min(MOST_STEPS) as u64
}

pub(crate) fn spectra(timescales: Timescales) -> Vec<Spectrum> {
    let averaged =
        timescales.average.into_iter().flat_map(|memory| averaged_spectra(memory, timescales.particles.is_none()));
    let of_chambers = timescales.chambers.into_iter().flat_map(chamber_spectra);
    averaged.chain(timescales.particles.into_iter().flat_map(diffusive_spectra)).chain(of_chambers).collect()
}

/// White noise plus one slow mode, whose time is known only roughly, with S(0)/S(∞) = 2^k.
fn chamber_spectra(relaxation: f64) -> impl Iterator<Item = Spectrum> {
    [0.35, 0.7, 1.4, 2.8].into_iter().flat_map(move |factor| {
        [-6, -4, -2, -1, 1].into_iter().chain((2..=20).step_by(2)).map(move |k: i32| Spectrum {
            modes: vec![(factor * relaxation, 2f64.powi(k) - 1.0)],
            priors: [4f64.powi(k.min(0)), 1.0],
        })
    })
}

/// White noise plus the noise of a moving average, with S(0)/S(∞) = 2^k. A synthetic flux has almost no white part.
fn averaged_spectra(memory: f64, is_all_synthetic: bool) -> impl Iterator<Item = Spectrum> {
    const POWERS: [f64; 13] = [0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0];
    [FRAC_1_SQRT_2, 1.0, SQRT_2].into_iter().flat_map(move |factor| {
        POWERS.map(|k| {
            let falling = 1.0 / (1.0 + k);
            let priors = [falling, if is_all_synthetic { 1.0 } else { falling }];
            Spectrum { modes: vec![(factor * memory, k.exp2() - 1.0)], priors }
        })
    })
}

/// Diffusion gives a power law up to its slowest mode. Three modes a factor 4 apart follow it to S(0)/S(∞) = 2^k.
fn diffusive_spectra(slowest: f64) -> impl Iterator<Item = Spectrum> {
    [0.25, 0.5, 1.0].into_iter().flat_map(move |factor| {
        (-4..=5).map(move |k: i32| {
            let level = |mode: i32| f64::exp2(f64::from(k * mode) / 3.0);
            let modes = (1..=3).map(|mode| (factor * slowest * 4f64.powi(mode - 3), level(mode) - level(mode - 1)));
            Spectrum { modes: modes.collect(), priors: [4f64.powi(k.min(0)), 4f64.powi(-k.max(0))] }
        })
    })
}

/// The slowest relaxation time in steps: 1/τ = 1/(τ_diffusion + τ_flight) + 1/τ_flush. Diffusion crosses the
/// `resolved_share` of the domain.
fn slowest_mode(model: &Model, state: &State, cells: &[usize], resolved_share: f64) -> f64 {
    // Most cells of an octree are small, but the gas passes few of those on its way, and each as often as its area says.
    let weight = |cell: usize| if model.space == Space::CutCells { model.cell_size(cell).powi(2) } else { 1.0 };
    let logarithms = cells.iter().map(|&cell| weight(cell) * model.step_in(cell, state).ln());
    let step = (logarithms.sum::<f64>() / cells.iter().map(|&cell| weight(cell)).sum::<f64>()).exp();
    let (volume, mean_speed) = (model.mesh.volume(), mean_speed(state));
    let Enclosure { depth, dimensions, exchange_area, outflow } = Enclosure::of(model, mean_speed);
    // Collisions across a cell of thickness h add the viscosity h²/24 for each collision in unit time. See
    // Alexander et al. (1998), doi:10.1063/1.869674.
    let spread = volume_mean(model, cells, |cell| model.thickness(cell).powi(2)) / 24.0;
    let viscosity = model.gas.relaxation_time(state) * state.t_tra
        + spread * model.gas.collision_frequency(state).min(step.recip());
    // Exact for a channel, a square and a cube of side L: L²/(dπ²ν).
    let diffusion = dimensions * (2.0 * resolved_share * depth / PI).powi(2) / viscosity;
    let flight = 4.0 * volume / (exchange_area * mean_speed);
    (((diffusion + flight).recip() + outflow / volume).recip() / step).clamp(1.0, MOST_STEPS)
}

/// The boundaries that the gas relaxes to: all but mirrors.
struct Enclosure {
    /// The volume over their area.
    depth: f64,
    /// The number of directions that they face.
    dimensions: f64,
    /// Their area, times the accommodation of a wall.
    exchange_area: f64,
    /// The volume that streams through in unit time.
    outflow: f64,
}

impl Enclosure {
    fn of(model: &Model, mean_speed: f64) -> Self {
        let mesh = &model.mesh;
        let (mut facing, mut exchange_area, mut outflow) = (Matrix3::zeros(), 0.0, 0.0);
        let conditions = mesh.boundaries.iter().zip(&model.conditions);
        for (boundary, condition) in conditions.filter(|(_, condition)| condition.exchanges_energy()) {
            for face in &mesh.faces[boundary.faces.clone()] {
                let speed = match condition.inflow() {
                    Some(stream) => stream.velocity.dot(&-face.normal).max(0.0),
                    None if condition.exchanges_mass() => 0.25 * mean_speed * condition.accommodation(),
                    None => 0.0,
                };
                facing += face.area * face.normal * face.normal.transpose();
                exchange_area += face.area * condition.accommodation();
                outflow += face.area * speed;
            }
        }
        if exchange_area == 0.0 {
            let depth = 0.5 * model.domain_size();
            return Self { depth, dimensions: 1.0, exchange_area: mesh.volume() / depth, outflow };
        }
        let area = facing.trace();
        Self { depth: mesh.volume() / area, dimensions: area * area / facing.norm_squared(), exchange_area, outflow }
    }
}

fn volume_mean(model: &Model, cells: &[usize], value: impl Fn(usize) -> f64) -> f64 {
    let volume = |cell: usize| model.mesh.cells[cell].volume;
    cells.iter().map(|&cell| volume(cell) * value(cell)).sum::<f64>()
        / cells.iter().map(|&cell| volume(cell)).sum::<f64>()
}
