//! `[time]`: the time step and the length of the run.

pub(crate) mod target;
mod unsteady;

use crate::{
    input::{Entry, Result, Table},
    units::Units,
};
use rarefy_mesh::{Mesh, Side};
use rarefy_model::{Amplification, BoundaryCondition, Model, Space, Time, Weighting, flow_thicknesses};
use rarefy_statistics::{Network, find_chambers, longest_transient, sampling_for_slow_modes, shortest_transient};
use std::{f64::consts::SQRT_2, sync::Arc};
use unsteady::Course;

pub(crate) const MAX_STEPS: u64 = 1_000_000_000_000;
const KEYS: [&str; 9] = [
    "cfl",
    "step",
    "transient_steps",
    "max_transient_steps",
    "sampling_steps",
    "target_error",
    "target",
    "history_interval",
    "mode",
];
/// The target error of a case that names only the `target`.
const DEFAULT_TARGET_ERROR: f64 = 0.01;
const SAMPLING_STEPS: u64 = 10_000;
const SAMPLING_STEPS_WITH_TARGET: u64 = 200_000;
/// The default target error of a slow flow, and the particle-steps of an ensemble that may be spent on it.
const SLOW_FLOW_TARGET: f64 = 0.007;
const SLOW_FLOW_WORK: f64 = 2e9;
/// The same for a flow between two pressures, whose net rate is a small difference of two one-way flows.
const PRESSURE_FLOW: (f64, f64) = (0.01, 6e9);
/// A step in which a molecule collides or crosses the domain this often looks like a hang.
const MAX_EVENTS_PER_STEP: f64 = 2000.0;
const DEFAULT_CFL: f64 = 0.2;
const CUT_CELL_CFL: f64 = 0.5;
/// Where molecules cross this many cells between collisions the step biases nothing, so chambers get a longer one.
const FREE_CELLS: f64 = 10.0;
const FREE_CFL: f64 = 1.0;
/// With one step for all cells, this share of them may be thinner than that step needs.
const THIN_SHARE: f64 = 0.1;
/// The default step of an unsteady run is at most this share of τ.
const UNSTEADY_STEP: f64 = 0.25;

/// The `[time]` table, before the mesh is known.
pub(crate) struct Schedule<'a> {
    table: Table<'a>,
    rule: StepRule,
    /// `None` stands for "auto".
    transient_steps: Option<u64>,
    max_transient_steps: Option<u64>,
    sampling_steps: Option<u64>,
    target_error: Option<f64>,
    history_interval: Option<u64>,
    /// `None` for a steady flow.
    pub course: Option<Course<'a>>,
}

#[derive(Clone, Copy)]
enum StepRule {
    Cfl(f64),
    Fixed(f64),
}

pub(crate) fn read<'a>(root: &Table<'a>, units: &Units) -> Result<Schedule<'a>> {
    let table = root.table("time", &[&KEYS[..], &unsteady::KEYS].concat())?;
    let course = unsteady::read(&table, units)?;
    let rule = match table.one_of(&["cfl", "step"])? {
        Some(("cfl", entry)) => StepRule::Cfl(entry.multiple_of(1.0, 1e12)?),
        Some((_, entry)) => StepRule::Fixed(entry.multiple_of(units.time(), 1e20)?),
        None => StepRule::Cfl(DEFAULT_CFL),
    };
    let transient_steps = table.or("transient_steps", None, |entry| match entry.is("auto") {
        true => Ok(None),
        false => entry
            .whole(0..=MAX_STEPS)
            .map(Some)
            .map_err(|_| entry.must_be(format!("\"auto\" or a whole number from 0 to {MAX_STEPS}"))),
    })?;
    if transient_steps.is_some() {
        table.refuse(
            &["max_transient_steps"],
            "a transient of a given length",
            table.precedence_of(&["transient_steps"]),
        )?;
    }
    let count = |entry: &Entry| entry.whole(1..=MAX_STEPS);
    let of_target = table.optional("target", Entry::text)?.map(|_| DEFAULT_TARGET_ERROR);
    let target_error = table.optional("target_error", relative_error)?.or(of_target);

    Ok(Schedule {
        rule,
        transient_steps,
        max_transient_steps: table.optional("max_transient_steps", count)?,
        sampling_steps: table.optional("sampling_steps", count)?,
        target_error,
        history_interval: table.optional("history_interval", count)?,
        course,
        table,
    })
}

fn relative_error(entry: &Entry) -> Result<f64> {
    let fraction = entry.real().ok().filter(|&error| error > 0.0 && error < 1.0);
    fraction.ok_or_else(|| entry.must_be("a fraction between 0 and 1, as in 0.01 for 1%"))
}

impl Schedule<'_> {
    /// The gas needs more steps to pass a graded octree than another mesh, so they are longer.
    pub fn in_space(mut self, space: Space) -> Self {
        if space == Space::CutCells && self.has_default_step() {
            self.rule = StepRule::Cfl(CUT_CELL_CFL);
        }
        self
    }

    pub fn on(&self, mesh: &Mesh, conditions: &[BoundaryCondition], space: Space) -> Time {
        let step = match self.rule {
            StepRule::Cfl(cfl) if space != Space::Cells => cfl * small_cut_cell(mesh) / SQRT_2,
            StepRule::Cfl(cfl) => cfl_step(cfl, mesh, conditions),
            StepRule::Fixed(step) => step,
        };
        let usual = if self.target_error.is_some() { SAMPLING_STEPS_WITH_TARGET } else { SAMPLING_STEPS };
        let mut time = Time::new(step, 0, self.sampling_steps.unwrap_or(usual));
        time.may_end_at_start = self.transient_steps.is_none() && self.sampling_steps.is_none();
        (time.target_error, time.history_interval) = (self.target_error, self.history_interval);
        time.target = self.table.get("target").and_then(|entry| target::read(&entry, mesh).ok());
        time.automatic_transient = self.transient_steps.is_none();
        if self.course.is_some() {
            (time.may_end_at_start, time.automatic_transient, time.target, time.target_error) =
                (false, false, None, None);
        }
        time
    }

    /// That of an unsteady run.
    pub fn end(&self) -> Option<f64> {
        self.course.as_ref().map(|course| course.end)
    }

    fn has_default_step(&self) -> bool {
        self.table.get("cfl").or(self.table.get("step")).is_none()
    }

    /// Lengthens the default step of a vacuum system in which it biases nothing, and keeps that of an unsteady run short
    /// beside τ and the output interval.
    pub fn adapt_default_step(&self, model: &mut Model) {
        if !self.has_default_step() {
            return;
        }
        let is_vacuum_system = model.freestream.is_none() && model.conditions.iter().any(BoundaryCondition::is_port);
        if is_vacuum_system && is_free(model) && model.acceleration.norm() == 0.0 {
            let mut thicknesses: Vec<f64> = (0..model.mesh.cells.len()).map(|cell| model.thickness(cell)).collect();
            let place = (THIN_SHARE * thicknesses.len() as f64) as usize;
            let (_, thin, _) = thicknesses.select_nth_unstable_by(place, f64::total_cmp);
            model.time.step = model.time.step.max(FREE_CFL * *thin / fastest_speed(model));
            if model.weighting != Weighting::Uniform {
                model.weighting = Weighting::by_cell(FREE_CFL, f64::INFINITY);
            }
        }
        if let Some(course) = &self.course {
            let relaxation =
                model.given_gases().map(|gas| model.gas.relaxation_time(&gas)).fold(f64::INFINITY, f64::min);
            model.time.step = model.time.step.min(UNSTEADY_STEP * relaxation).min(course.longest_step());
        }
    }

    /// The length of the transient, or its limit, whose default depends on the rest of the model.
    pub fn transient_steps(&self, model: &Model) -> u64 {
        let allowed = || longest_transient(model).min(MAX_STEPS);
        self.transient_steps.or(self.max_transient_steps).unwrap_or_else(allowed)
    }

    /// Fills in the defaults that depend on the rest of the model.
    pub fn add_defaults(&self, model: &mut Model) {
        // No cell takes a step so far beyond its own, and the solvers' sums are scaled by the model's step.
        if self.is_upper_limit(model) && self.check_events(model, &Units::DIMENSIONLESS).is_err() {
            model.time.step = model.time.step.min(cfl_step(DEFAULT_CFL, &model.mesh, &model.conditions));
        }
        self.add_default_target(model);
    }

    /// Finds the slow modes of a `network`, and lengthens the default step and the default sampling for them.
    pub fn add_chambers(&self, model: &mut Model, network: Option<&Network>) {
        let find_chambers = |model: &Model| find_chambers(model, network?);
        let Some(mut chambers) = find_chambers(model) else { return };
        let has_usual_cfl =
            self.has_default_step() && model.weighting == Weighting::by_cell(DEFAULT_CFL, f64::INFINITY);
        if chambers.jumps && is_free(model) && has_usual_cfl {
            let mut hastened = model.clone();
            hastened.weighting = Weighting::by_cell(FREE_CFL, f64::INFINITY);
            hastened.time.step *= FREE_CFL / DEFAULT_CFL;
            if let Some(found) = find_chambers(&hastened) {
                (*model, chambers) = (hastened, found);
            }
        }
        model.chambers = Some(Arc::new(chambers));
        let can_settle = model.time.automatic_transient && shortest_transient(model) <= self.transient_steps(model);
        if can_settle && self.sampling_steps.is_none() {
            model.time.sampling_steps = model.time.sampling_steps.max(sampling_for_slow_modes(model)).min(MAX_STEPS);
        }
    }

    /// Gives a target error to a slow flow and to one between two pressures, unless the case sets the length of the sampling.
    fn add_default_target(&self, model: &mut Model) {
        if self.sampling_steps.is_some() || self.target_error.is_some() || model.walls().next().is_none() {
            return;
        }
        let conditions = || model.conditions.iter();
        let is_free = conditions().all(|condition| condition.prescribed_flux().is_none());
        let (target, work) =
            if is_free && conditions().any(BoundaryCondition::holds_pressure) && model.is_pressure_driven() {
                PRESSURE_FLOW
            } else if Amplification::of(model).gain().is_some() {
                (SLOW_FLOW_TARGET, SLOW_FLOW_WORK)
            } else {
                return;
            };
        let steps = (work / model.initial_particles()) as u64;
        model.time.sampling_steps = steps.clamp(SAMPLING_STEPS, SAMPLING_STEPS_WITH_TARGET).next_multiple_of(1000);
        model.time.target_error = Some(target);
    }

    pub fn check_target(&self, model: &Model) -> Result<()> {
        if let Some(entry) = self.table.get("target") {
            return target::check(&entry, model);
        }
        if self.target_error.is_none() || model.walls().next().is_some() {
            return Ok(());
        }
        Err(self.table.error_at(
            "target_error",
            "applies to the loads on walls, and there is none; name a `target`, or use `sampling_steps`",
        ))
    }

    /// With a time step for each cell, a given `step` is the upper limit of those steps.
    pub fn cell_weighting(&self) -> Weighting {
        match self.rule {
            StepRule::Cfl(cfl) => Weighting::by_cell(cfl, f64::INFINITY),
            StepRule::Fixed(max_step) => Weighting::by_cell(DEFAULT_CFL, max_step),
        }
    }

    /// Gives each cell its own step, at this `cfl` unless the case has one.
    pub fn weight_by_cell(&self, model: &mut Model, cfl: f64) {
        model.weighting = self.cell_weighting();
        if self.has_default_step() {
            model.weighting = Weighting::by_cell(cfl, f64::INFINITY);
            model.time.step = cfl_step(cfl, &model.mesh, &model.conditions);
            self.adapt_default_step(model);
        }
    }

    /// Whether the case gives a `step` that only bounds the cells' own.
    fn is_upper_limit(&self, model: &Model) -> bool {
        let has_own_steps = || cfl_step(DEFAULT_CFL, &model.mesh, &model.conditions).is_normal();
        matches!(self.rule, StepRule::Fixed(_)) && model.weighting != Weighting::Uniform && has_own_steps()
    }

    /// Refuses a step that is far too long to compute.
    pub fn check_step(&self, model: &Model, units: &Units) -> Result<()> {
        if model.space == Space::Open || self.is_upper_limit(model) { Ok(()) } else { self.check_events(model, units) }
    }

    fn check_events(&self, model: &Model, units: &Units) -> Result<()> {
        let key = if matches!(self.rule, StepRule::Cfl(_)) { "cfl" } else { "step" };
        let step = model.time.step;
        if !step.is_normal() || step < 0.0 {
            return Err(self.table.error_at(key, "the mesh has a cell with no thickness; repair it or set `step`"));
        }
        let collision_rate = model.given_gases().map(|state| model.gas.collision_frequency(&state)).fold(0.0, f64::max);
        // DIG bounds the collisions of a step, so with it only a step that the case gives can be too long for them.
        let collision_rate = if model.dig().is_some() && key == "cfl" { 0.0 } else { collision_rate };
        let crossing_rate = fastest_speed(model) / smallest_extent(&model.mesh);
        let rates = [("collide", collision_rate), ("cross the domain", crossing_rate)];
        rates.into_iter().find(|(_, rate)| rate * step > MAX_EVENTS_PER_STEP).map_or(Ok(()), |(event, rate)| {
            let (count, step, sensible) = (rate * step, step * units.time(), units.time() / rate);
            let fault = format!("a molecule would {event} {count:.1e} times in a time step of {step:.2e}");
            Err(self.table.error_at(key, format!("{fault}; lower it until the step is under {sensible:.1e}")))
        })
    }
}

/// Whether molecules cross many cells between collisions.
fn is_free(model: &Model) -> bool {
    let free_path = model.gas.mean_free_path(&model.densest_source());
    (0..model.mesh.cells.len()).all(|cell| FREE_CELLS * model.thickness(cell) < free_path)
}

fn cfl_step(cfl: f64, mesh: &Mesh, conditions: &[BoundaryCondition]) -> f64 {
    cfl * smallest_thickness(mesh, conditions) / SQRT_2
}

/// The size of all but the smallest cells, which fill gaps between a body's parts.
fn small_cut_cell(mesh: &Mesh) -> f64 {
    let mut volumes: Vec<f64> = mesh.cells.iter().map(|cell| cell.volume).collect();
    volumes.select_nth_unstable_by((THIN_SHARE * mesh.cells.len() as f64) as usize, f64::total_cmp).1.cbrt()
}

/// The smallest thickness of any cell, leaving out that between two specular or periodic faces if any other is left.
fn smallest_thickness(mesh: &Mesh, conditions: &[BoundaryCondition]) -> f64 {
    let (cells, thickness) = (0..mesh.cells.len(), |(_, thickness): (Side, f64)| thickness);
    let of_flow =
        cells.clone().flat_map(|cell| flow_thicknesses(mesh, conditions, cell)).map(thickness).reduce(f64::min);
    of_flow.or_else(|| cells.flat_map(|cell| mesh.thicknesses(cell)).map(thickness).reduce(f64::min)).unwrap_or(0.0)
}

/// The largest |u| + √(2T) of the initial state and the boundaries.
fn fastest_speed(model: &Model) -> f64 {
    model.sources().map(|source| source.velocity.norm() + (2.0 * source.t_tra).sqrt()).fold(0.0, f64::max)
}

fn smallest_extent(mesh: &Mesh) -> f64 {
    let (low, high) = super::geometry::bounds(&mesh.nodes);
    (high - low).min()
}
