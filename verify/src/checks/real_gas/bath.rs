//! A uniform real gas in a closed box, followed in time.

use crate::checks::{UNIFORM_GAS, case};
use crate::theory::air::collision_rate;
use crate::{Context, Error, Result};
use rarefy_case::Case;
use rarefy_model::{
    Frame, Solution,
    mixture::{FIRST_FRACTION, NUMBER_DENSITY, Species, Substance, T_ROT, T_TRA, T_VIB},
    random::Stream,
};

/// In m⁻³. The box is a metre wide, so its particles hardly move.
pub const DENSITY: f64 = 1e23;

pub struct Bath {
    pub case: Case,
    pub gas: Substance,
}

/// The gas at one time, in SI units.
pub struct Reading {
    pub time: f64,
    /// T_t, T_r and T_v.
    pub temperatures: [f64; 3],
    pub numbers: Vec<f64>,
    pub density: f64,
}

impl Bath {
    /// `frames` of `steps` each take the time `end`. The tables follow the case's own keys.
    pub fn new(
        tables: &str,
        [density, kelvin]: [f64; 2],
        particles: f64,
        end: f64,
        [frames, steps]: [f64; 2],
    ) -> Result<Self> {
        let (interval, step) = (end / frames, end / (frames * steps));
        let case = case(&format!(
            "units = 'si'
            {UNIFORM_GAS}
            reference = {{ number_density = {density:e}, temperature = {kelvin} }}
            particles.per_cell = {particles}
            time = {{ mode = 'unsteady', end = {end:e}, output_interval = {interval:e}, step = {step:e}, replicas = 1 }}
            {tables}"
        ))?;
        let gas = case
            .model
            .mixture()
            .ok_or_else(|| Error::in_file("a heat bath".as_ref(), "has a simple gas"))?
            .substance
            .clone();
        Ok(Self { case, gas })
    }

    /// The species of a bath with these tables.
    pub fn species(tables: &str) -> Result<Vec<Species>> {
        Ok(Self::new(tables, [DENSITY, 1000.0], 10.0, 1e-9, [1.0; 2])?.gas.species)
    }

    pub fn run(&self, context: &Context, stream: &mut Stream) -> (Vec<Reading>, Solution) {
        let (solution, units) = (context.solve(&self.case.model, stream), &self.case.units);
        let reading = |frame: &Frame| {
            let (all, density) = (&frame.replicas[0].properties, frame.replicas[0].mass * units.density);
            let molecules = all[NUMBER_DENSITY] * units.density / self.gas.mass();
            Reading {
                time: frame.time * units.time(),
                temperatures: [T_TRA, T_ROT, T_VIB].map(|place| all[place] * units.temperature),
                numbers: all[FIRST_FRACTION..].iter().map(|fraction| fraction * molecules).collect(),
                density,
            }
        };
        (solution.frames.iter().map(reading).collect(), solution)
    }
}

/// The time between the collisions of a molecule of this species alone.
pub fn collision_time(species: &Species, [density, kelvin]: [f64; 2]) -> f64 {
    (density * collision_rate(species, species, kelvin)).recip()
}

/// Mole fractions as a case writes them.
pub fn fractions(species: &[Species], numbers: &[f64]) -> String {
    let all: f64 = numbers.iter().sum();
    let parts: Vec<String> =
        species.iter().zip(numbers).map(|(each, number)| format!("{} = {:e}", each.name, number / all)).collect();
    format!("{{ {} }}", parts.join(", "))
}
