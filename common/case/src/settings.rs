//! A case in words, with its defaults filled in: for `check` and the report.

use crate::{
    case::Case,
    tables::{
        adapt::Adaptation,
        boundaries::condition_in_words,
        gas::{composition_in_words, gas_in_words},
        particles::memory_needed,
        time::target,
    },
    text::{number, vector},
    units::UnitSystem,
};
use rarefy_model::{Amplification, LEAST_PER_CELL, Space, State, Weighting};
use rarefy_statistics::shortest_transient;

/// More boundaries than this are only counted.
pub const MAX_LISTED: usize = 100;

#[doc(hidden)]
impl Case {
    /// A space and the `unit` in an SI case, and otherwise nothing.
    pub fn unit(&self, unit: &str) -> String {
        if self.units.system == UnitSystem::Si { format!(" {unit}") } else { String::new() }
    }

    pub fn settings(&self) -> Vec<(String, String)> {
        let (model, gas) = (&self.model, &self.model.gas);
        let of_cells = || {
            [
                ("Cells", model.mesh.cells.len().to_string()),
                ("Particles", self.particles_in_words()),
                ("Time step", self.step_in_words()),
                ("Cell Knudsen number", self.range(|cell| model.cell_knudsen(cell, &model.initial)) + " at the start"),
                ("Memory", format!("{} MB", number((memory_needed(model) / 1e6).ceil()))),
            ]
        };
        let mut rows = vec![
            ("Method", self.method_in_words()),
            ("Units", if self.units.system == UnitSystem::Si { "SI" } else { "dimensionless" }.to_owned()),
            ("Knudsen number", number(gas.knudsen)),
        ];
        rows.extend(self.body.as_ref().map(|body| {
            let [low, high] = body.surface.bounds().map(|corner| corner * self.units.length);
            (
                "Surface",
                format!(
                    "{} triangles in a box of {}{}",
                    body.surface.triangles.len(),
                    vector(&(high - low)),
                    self.unit("m")
                ),
            )
        }));
        match model.space {
            Space::Open => rows.push(("Particles", format!("{:.0} in each step", model.initial_particles()))),
            _ => rows.extend(of_cells()),
        }
        rows.extend(self.adaptation.map(|Adaptation { target_error, max_cells, .. }| {
            ("Adaptation", format!("until the loads change by under {target_error}, on at most {max_cells} cells"))
        }));
        rows.extend(self.length_in_words());
        rows.extend([("Seed", model.seed.to_string()), ("Initial state", self.start_in_words())]);
        if model.acceleration.norm() > 0.0 {
            let acceleration = model.acceleration * self.units.speed / self.units.time();
            rows.push(("Body force", format!("acceleration {}{}", vector(&acceleration), self.unit("m/s²"))));
        }
        if let Some(gain) = Amplification::of(model).gain() {
            rows.push((
                "Slow flow",
                format!("two ensembles of these particles see its drive amplified {} times", number(gain)),
            ));
        }
        if let Some(chambers) = &model.chambers {
            let natural = format!("a chamber relaxes in about {:.0e} steps", chambers.slowest(false));
            let shortened = format!("{natural}, which jumps shorten to {:.0e}", chambers.slowest(true));
            let sped_up = format!("each step counts {} times for the chambers' pressure", number(model.speedup()));
            rows.push((
                "Slow mode",
                if chambers.jumps {
                    shortened
                } else if model.speedup() > 1.0 {
                    sped_up
                } else {
                    natural
                },
            ));
        }
        if let Some(stream) = &model.freestream {
            let mach = stream.velocity.norm() / gas.sound_speed(stream.t_tra);
            rows.push(("Free stream", format!("Mach {}, {}", number(mach), self.state_in_words(stream, 1.0))));
            rows.push(("Reference area", number(self.reference_area) + &self.unit("m²")));
        }
        let mut rows = rows.into_iter().map(|(label, value)| (label.to_owned(), value));
        let first: Vec<_> = rows.by_ref().take(2).collect();
        first
            .into_iter()
            .chain(gas_in_words(gas))
            .chain(self.sources.iter().cloned())
            .chain(rows)
            .chain(self.conditions_in_words())
            .chain(self.sections_in_words())
            .collect()
    }

    fn method_in_words(&self) -> String {
        match self.model.dig() {
            None if self.model.space == Space::Open => "Test particles, without collisions or cells".to_owned(),
            None if self.model.gas.knudsen.is_infinite() => "DSMC without collisions".to_owned(),
            None => "DSMC".to_owned(),
            Some(dig) if !dig.is_awake() => {
                "DIG, left idle, since all the gas near so small a body is kinetic".to_owned()
            }
            Some(dig) => format!(
                "DIG every {} steps, with a memory of {}, up to a cell Knudsen number of {}",
                dig.interval, dig.average_steps, dig.max_cell_knudsen
            ),
        }
    }

    fn particles_in_words(&self) -> String {
        let (model, particles) = (&self.model, self.model.initial_particles());
        let Some(allocation) = model.allocation else {
            let weighting = if model.weighting == Weighting::Uniform { "uniform" } else { "cell" };
            return format!("{particles:.0} at the start, with {weighting} weighting");
        };
        let early = LEAST_PER_CELL * model.mesh.cells.len() as f64;
        let of_start =
            (allocation.starts_cheaply && early < particles).then(|| format!(", and {early:.0} until steady"));
        format!("{particles:.0}{}, with cell weighting by the solver's choice", of_start.unwrap_or_default())
    }

    fn step_in_words(&self) -> String {
        self.range(|cell| self.model.step_in(cell, &self.model.initial) * self.units.time()) + &self.unit("s")
    }

    fn length_in_words(&self) -> [(&'static str, String); 2] {
        let (model, steps) = (&self.model, self.model.time.total_steps());
        let Some(unsteady) = model.unsteady else {
            return [("Transient", self.transient_in_words()), ("Sampling", self.sampling_in_words())];
        };
        let time = |steps: u64| number(model.time_after(steps) * self.units.time()) + &self.unit("s");
        let course = format!("to {} in {steps} steps, with a frame every {}", time(steps), time(unsteady.frame_steps));
        [("Time", course), ("Replicas", unsteady.replicas.to_string())]
    }

    fn start_in_words(&self) -> String {
        let (model, first) = (&self.model, self.model.initial_state(0));
        let fractions = model.start_species.as_ref().map_or(&[][..], |start| &start.fractions);
        let in_words =
            |state| self.state_in_words(state, model.initial_mass()) + &composition_in_words(&model.gas, fractions);
        match &model.start {
            Some(start) if start.expressions().next().is_some() => in_words(&model.initial) + ", as means",
            Some(_) if first.density == 0.0 => "a vacuum".to_owned(),
            _ => in_words(&first),
        }
    }

    fn transient_in_words(&self) -> String {
        let time = &self.model.time;
        if !time.automatic_transient {
            return format!("{} steps", time.transient_steps);
        }
        let least = shortest_transient(&self.model).min(time.transient_steps);
        format!("until steady: {least} to {} steps", time.transient_steps)
    }

    fn sampling_in_words(&self) -> String {
        let steps = self.model.time.sampling_steps;
        let of = self
            .model
            .time
            .target
            .map(|named| format!(" of {}", target::name(named, &self.model.mesh)))
            .unwrap_or_default();
        let until = |error: f64| format!("until the relative error{of} is {error}: at most {steps} steps");
        self.model.time.target_error.map_or(format!("{steps} steps"), until)
    }

    fn state_in_words(&self, state: &State, mean_mass: f64) -> String {
        let State { density, velocity, t_tra, .. } = self.units.state(&state.values());
        let [density, temperature] =
            [number(density) + &self.unit("kg/m³"), number(t_tra * mean_mass) + &self.unit("K")];
        format!("density {density}, velocity {}{}, temperature {temperature}", vector(&velocity), self.unit("m/s"))
    }

    fn conditions_in_words(&self) -> Vec<(String, String)> {
        let boundaries = self.model.mesh.boundaries.iter().enumerate();
        let rows = boundaries
            .map(|(index, boundary)| (format!("Boundary {}", boundary.name), condition_in_words(self, index)));
        let rest = self.model.conditions.len().saturating_sub(MAX_LISTED);
        rows.take(MAX_LISTED).chain((rest > 0).then(|| ("Other boundaries".to_owned(), rest.to_string()))).collect()
    }

    /// The range of a value over the cells, as text.
    fn range(&self, value: impl Fn(usize) -> f64) -> String {
        let values = (0..self.model.mesh.cells.len()).map(value);
        let [low, high] =
            values.fold([f64::INFINITY, 0.0], |[low, high], value| [low.min(value), value.max(high)]).map(number);
        if low == high { low } else { format!("{low} to {high}") }
    }
}
