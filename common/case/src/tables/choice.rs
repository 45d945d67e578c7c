//! The weights, steps and particle counts of a steady flow whose case leaves them open. docs/method.md gives the reasons.

use super::{geometry::bounds, particles::Population, time::Schedule};
use crate::input::{Result, Table};
use rarefy_model::{Allocation, Amplification, FixedDefaults, Method, Model, Space, WINDOW_STEPS};
use rarefy_statistics::{sample_cells, shortest_window};

/// A run has about this many particles, which outweigh the fixed cost of its cells and cycles on a small mesh.
const PARTICLES: f64 = 150_000.0;
/// The bounds of the mean number in a cell: in a stream, and in other flows, whose results are smaller beside their noise.
pub(crate) const PER_CELL_IN_A_STREAM: [f64; 2] = [16.0, 100.0];
const PER_CELL_ELSEWHERE: [f64; 2] = [40.0, 100.0];
/// Collisions between species, and reactions, need more.
const PER_CELL_OF_A_REAL_GAS: f64 = 30.0;
/// The `cfl` of those two kinds of flow.
const CFL_IN_A_STREAM: f64 = 0.8;
const CFL_ELSEWHERE: f64 = 0.4;
/// Behind a shock the averages' noise moves the residual by over a hundred times this in each cycle.
const SUPERSONIC_TOLERANCE: f64 = 2e-5;
/// From this Knudsen number of a body on, all the gas near it is kinetic, and the synthetic equations have nothing to add.
const KINETIC_KNUDSEN: f64 = 0.5;
/// A mesh is graded if a fifth of its cells have under this share of the mean volume.
const SMALL_VOLUME: f64 = 0.05;
/// Or if its thinnest cell has under this share of the median thickness.
const SMALL_THICKNESS: f64 = 0.1;

/// All but this share of the cells are to have so many particles at the start.
const SPARSE_SHARE: f64 = 0.15;
const ENOUGH_PARTICLES: f64 = 5.5;
/// A cell that is narrower than this many mean free paths needs none.
const COLLISIONLESS: f64 = 0.02;

/// Gives each cell its own weight and step where that is better. The `model` has the fixed defaults, and all that follows
/// from them. Returns whether it changed.
pub(crate) fn apply(root: &Table, model: &mut Model, population: &Population, schedule: &Schedule) -> Result<bool> {
    let is_slow = Amplification::of(model).gain().is_some();
    let has_stream = model.drag_direction().is_some() && !is_slow || model.is_supersonic();
    // A run with hardly a transient may be meant as one in time. Chambers have defaults of their own.
    let is_steady = model.time.automatic_transient || model.time.transient_steps > WINDOW_STEPS;
    let allows_weights = model.mixture().is_none() || !model.regions().has_closed();
    let is_possible = is_steady && allows_weights && model.space == Space::Cells && model.chambers.is_none();
    if !(population.is_open && is_possible && (has_stream || is_graded(model))) {
        return Ok(false);
    }
    let fixed_defaults = FixedDefaults {
        step: model.time.step,
        particle_mass: model.particle_mass,
        transient_steps: model.time.transient_steps,
        method: model.method,
    };
    // The default target of a weakly driven flow is reached only with all its particles.
    let is_weak = !has_stream && (is_slow || model.is_pressure_driven());
    let favours_walls = has_stream && model.walls().next().is_some();
    let allocation =
        Allocation { starts_cheaply: has_stream, favours_walls, window_steps: WINDOW_STEPS, fixed_defaults };
    model.allocation = Some(allocation);
    schedule.weight_by_cell(model, if has_stream { CFL_IN_A_STREAM } else { CFL_ELSEWHERE });
    if model.is_supersonic() {
        fit_method(&root.open_table("method")?, model);
    }
    if has_stream {
        let window_steps = shortest_window(model);
        model.allocation = Some(Allocation { window_steps, ..allocation });
        // The loads are recorded once a cycle.
        if let Method::Dig(dig) = &mut model.method
            && !dig.is_awake()
        {
            dig.interval = window_steps;
        }
    }
    if !population.is_given() && !is_weak {
        let [least, most] = if has_stream { PER_CELL_IN_A_STREAM } else { PER_CELL_ELSEWHERE };
        let least = if model.mixture().is_some() { least.max(PER_CELL_OF_A_REAL_GAS) } else { least };
        let cells = model.mesh.cells.len() as f64;
        let per_cell = (PARTICLES / cells).clamp(least, most).round();
        model.particle_mass *= model.initial_particles() / (per_cell * cells);
        fill_sparse_cells(model, most / per_cell);
    }
    Ok(true)
}

/// Sets what the `table` leaves open of DIG in a supersonic stream. Unless it is asked for, DIG sleeps around a small body.
fn fit_method(table: &Table, model: &mut Model) {
    let corners = model.wall_faces().flat_map(|(_, face)| &model.mesh.face_nodes[face]);
    let (low, high) = bounds(corners.map(|&node| &model.mesh.nodes[node as usize]));
    let body = (high - low).max();
    let is_kinetic = body > 0.0 && model.gas.mean_free_path(&model.densest_source()) >= KINETIC_KNUDSEN * body;
    let Method::Dig(dig) = &mut model.method else { return };
    if table.get("tolerance").is_none() {
        dig.tolerance = SUPERSONIC_TOLERANCE;
    }
    if is_kinetic && table.entries().next().is_none() {
        dig.max_cell_knudsen = 0.0;
    }
}

/// Whether one weight would starve the small cells, or one step hold up the large ones.
fn is_graded(model: &Model) -> bool {
    let sorted = |size: &dyn Fn(usize) -> f64| {
        let mut sizes: Vec<f64> = sample_cells(model).into_iter().map(size).collect();
        sizes.sort_by(f64::total_cmp);
        sizes
    };
    let (volumes, thicknesses) = (sorted(&|cell| model.mesh.cells[cell].volume), sorted(&|cell| model.thickness(cell)));
    volumes[volumes.len() / 5] < SMALL_VOLUME * model.mesh.volume() / model.mesh.cells.len() as f64
        || thicknesses[0] < SMALL_THICKNESS * thicknesses[thicknesses.len() / 2]
}

/// Raises the number of particles, by up to the `largest_rise`, until few of the cells in which molecules collide have too few.
/// Weights can change only over the distance between collisions, so in a thin gas the small cells get a small share.
pub(crate) fn fill_sparse_cells(model: &mut Model, largest_rise: f64) {
    let (cells, state) = (&model.mesh.cells, model.initial);
    let (scales, free_path) = (model.scales(&vec![state; cells.len()]), model.gas.mean_free_path(&state));
    let count = |cell: usize| match model.cell_size(cell) > COLLISIONLESS * free_path {
        true => state.density * cells[cell].volume / (scales[cell].mass * model.initial_mass()),
        false => f64::INFINITY,
    };
    let mut counts: Vec<f64> = (0..cells.len()).map(count).collect();
    let few = *counts.select_nth_unstable_by((SPARSE_SHARE * cells.len() as f64) as usize, f64::total_cmp).1;
    model.particle_mass /= (ENOUGH_PARTICLES / few).clamp(1.0, largest_rise);
}
