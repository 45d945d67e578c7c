//! `mode = "unsteady"`: the frames, the replicas, and the step, the particles and the speed-up that suit them.

use super::MAX_STEPS;
use crate::{
    input::{Entry, Result, Table},
    text::number,
    units::Units,
};
use rarefy_model::{Method, Model, UNSTEADY_WINDOW_STEPS, Unsteady, Warning, WarningCode, Weighting};
use rarefy_statistics::{Network, Pace, find_chambers};
use std::sync::Arc;

pub(super) const KEYS: [&str; 4] = ["end", "output_interval", "replicas", "speedup"];
const STEADY_KEYS: [&str; 5] = ["transient_steps", "max_transient_steps", "sampling_steps", "target_error", "target"];
const DEFAULT_FRAMES: f64 = 20.0;
const MOST_FRAMES: f64 = 1e5;
const LEAST_FRAME_STEPS: f64 = 5.0;
const DEFAULT_REPLICAS: u64 = 8;
const MOST_REPLICAS: u64 = 1024;
/// By default a run has as many particles as take this many particle-steps, within the next two limits.
const DEFAULT_WORK: f64 = 6e8;
const LEAST_PER_CELL: f64 = 10.0;
const MOST_PARTICLES: f64 = 8e6;
/// A run with a speed-up may take up to this many particle-steps to lower its noise.
const QUIET_WORK: f64 = 1.2e9;
/// A smaller speed-up is not worth its approximation.
const LEAST_SPEEDUP: f64 = 2.0;
/// About an hour of one core.
const WORK_TO_WARN: f64 = 3e11;

/// The settings of an unsteady run, in the solvers' units.
pub(crate) struct Course<'a> {
    table: Table<'a>,
    pub end: f64,
    interval: f64,
    replicas: usize,
    /// `None` stands for "auto".
    speedup: Option<f64>,
}

/// `None` in a steady run.
pub(super) fn read<'a>(table: &Table<'a>, units: &Units) -> Result<Option<Course<'a>>> {
    let is_unsteady = table.or("mode", false, |entry| entry.choice(&[("steady", false), ("unsteady", true)]))?;
    let precedence = table.precedence_of(&["mode"]);
    if !is_unsteady {
        let idle = KEYS.iter().filter_map(|key| table.get(key)).find(|entry| entry.precedence() >= precedence);
        let fault = "belongs to a run in time; set `time.mode = \"unsteady\"`, or remove it for the steady flow";
        return idle.map_or(Ok(None), |entry| Err(entry.error(fault)));
    }
    table.refuse(&STEADY_KEYS, "an unsteady run, which ends at `time.end`", precedence)?;
    let end = table.require("end", "2.0")?.multiple_of(units.time(), 1e20)?;
    let interval = table.or("output_interval", end / DEFAULT_FRAMES, |entry| {
        let too_many = || entry.error(format!("gives over {MOST_FRAMES} frames up to `time.end`; raise it"));
        Some(entry.multiple_of(units.time(), 1e20)?)
            .filter(|interval| end / interval <= MOST_FRAMES)
            .ok_or_else(too_many)
    })?;
    let replicas = table.or("replicas", DEFAULT_REPLICAS, |entry| entry.whole(1..=MOST_REPLICAS))? as usize;
    let factor = |entry: &Entry| entry.real_in(1.0..=1e15).map_err(|_| entry.must_be("\"auto\" or a number from 1 on"));
    let speedup =
        table.or("speedup", None, |entry| if entry.is("auto") { Ok(None) } else { factor(entry).map(Some) })?;
    Ok(Some(Course { table: table.clone(), end, interval: interval.min(end), replicas, speedup }))
}

impl Course<'_> {
    /// The longest default step. Boundaries change, and particles are kicked, only from step to step.
    pub fn longest_step(&self) -> f64 {
        self.interval / LEAST_FRAME_STEPS
    }

    /// Makes the model one of plain DSMC with uniform weights, and warns if the case asks for more.
    pub fn begin(&self, root: &Table, model: &mut Model, warnings: &mut Vec<Warning>) -> Result<()> {
        for (table, key, value, instead) in
            [("method", "name", "dig", "plain DSMC"), ("particles", "weighting", "cell", "one weight and one step")]
        {
            let is_asked = |entry: &Entry| entry.is(value) && entry.precedence() >= self.table.precedence_of(&["mode"]);
            let fault = format!("\"{value}\" is for steady flow, so this run takes {instead}; remove it");
            let ignored = root.open_table(table)?.get(key).filter(is_asked);
            warnings.extend(ignored.map(|entry| WarningCode::Setting.with(entry.error(fault).to_string())));
        }
        (model.method, model.weighting) = (Method::Dsmc, Weighting::Uniform);
        model.unsteady = Some(Unsteady::new(1, self.replicas, 1.0));
        Ok(())
    }

    /// Chooses the speed-up and, unless the case `has_count`, the number of particles. Then it shortens the model's
    /// step, so that a whole number of them makes an output interval.
    pub fn fit(&self, model: &mut Model, has_count: bool, warnings: &mut Vec<Warning>) -> Result<()> {
        let natural = [self.end, self.interval].map(|time| time / model.time.step);
        let fastest = self.pace(model, natural).map_or(1.0, |pace| pace.fastest);
        let usable = |speedup: f64| if speedup < LEAST_SPEEDUP { 1.0 } else { speedup };
        if !has_count {
            let (steps, replicas) = (natural[0] / self.speedup.unwrap_or(usable(fastest)), self.replicas as f64);
            let particles = (DEFAULT_WORK / steps).min(MOST_PARTICLES) / replicas;
            let per_cell = (particles / model.mesh.cells.len() as f64).max(LEAST_PER_CELL).round();
            model.particle_mass *= model.initial_particles() / (per_cell * model.mesh.cells.len() as f64);
        }
        let work = natural[0] * self.replicas as f64 * model.initial_particles();
        let pace = self.pace(model, natural);
        let chosen = pace.map_or(1.0, |pace| usable(pace.quiet.max(work / QUIET_WORK).min(pace.fastest)));
        let speedup = self.speedup.unwrap_or(chosen);
        if speedup > 1.0 && pace.is_none() {
            return Err(self
                .table
                .error_at("speedup", "needs a chamber that fills or empties slowly, of one species without vibration, and there is none; remove it"));
        }
        if speedup > fastest.max(1.0) {
            let fault =
                format!("above {} the gas in the chambers has no time to follow; lower it", number(fastest.max(1.0)));
            warnings.push(WarningCode::NotTimeAccurate.with(self.table.error_at("speedup", fault).to_string()));
        }
        if work / speedup > WORK_TO_WARN {
            let remedy = "shorten it, or use fewer replicas or particles, larger cells or a thinner gas";
            let fault = format!(
                "takes {:.0e} steps and {:.0e} particle-steps, which is hours of one core or more; {remedy}",
                natural[0] / speedup,
                work / speedup
            );
            warnings.push(WarningCode::Setting.with(self.table.error_at("end", fault).to_string()));
        }
        self.set_steps(model, natural[1], speedup)
    }

    fn pace(&self, model: &mut Model, natural: [f64; 2]) -> Option<Pace> {
        model.chambers = None;
        model.chambers = Network::of(model).and_then(|network| find_chambers(model, &network)).map(Arc::new);
        Pace::of(model, natural)
    }

    /// With a speed-up an interval is a whole number of windows, and the speed-up gives way in place of the step.
    fn set_steps(&self, model: &mut Model, natural_frame_steps: f64, mut speedup: f64) -> Result<()> {
        // Round-off must not add a step.
        let rounded_up = |steps: f64, unit: f64| (steps / unit * (1.0 - 1e-9)).ceil().max(1.0) * unit;
        let mut unit = UNSTEADY_WINDOW_STEPS as f64;
        let mut frame_steps = rounded_up(natural_frame_steps / speedup, unit);
        if speedup > 1.0 && frame_steps < natural_frame_steps {
            speedup = natural_frame_steps / frame_steps;
        } else {
            (unit, speedup, frame_steps) = (1.0, 1.0, rounded_up(natural_frame_steps, 1.0));
            model.time.step = self.interval / frame_steps;
        }
        let steps = rounded_up(self.end / self.interval * frame_steps, unit);
        if steps > MAX_STEPS as f64 {
            return Err(self
                .table
                .error_at("end", format!("needs {steps:.0e} steps, and a run has at most {MAX_STEPS}; shorten it")));
        }
        model.unsteady = Some(Unsteady::new(frame_steps as u64, self.replicas, speedup));
        model.time.sampling_steps = steps as u64;
        Ok(())
    }
}
