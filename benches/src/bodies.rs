//! Flows past a round body whose loads are known, in SI units.

use crate::nitrogen;
use anyhow::{Context, Result};
use rarefy_model::mixture::BOLTZMANN;
use std::f64::consts::PI;

const LOFTHOUSE: &str = include_str!("../../goldens/published/cylinder.csv");
const DENSE_SPHERE: &str = include_str!("../../goldens/independent/sphere-kn0.01-surface.csv");
const RAREFIED_SPHERE: &str = include_str!("../../goldens/independent/sphere-kn1-totals.csv");

/// A gas of variable hard spheres.
#[derive(Clone, Copy)]
pub struct Molecule {
    pub name: &'static str,
    pub mass: f64,
    pub diameter: f64,
    pub diameter_temperature: f64,
    pub omega: f64,
    pub rotational_freedom: u8,
}

/// A body at the origin in a stream along x.
pub struct Body {
    pub name: &'static str,
    pub gas: Molecule,
    pub number_density: f64,
    pub temperature: f64,
    pub speed: f64,
    pub wall_temperature: f64,
    pub diameter: f64,
    /// The keys of Rarefy's `[mesh]`, and those of its `[time]`.
    pub mesh: &'static str,
    pub target: &'static str,
    /// The drag is that of the faces within so many degrees of the nose.
    pub drag_degrees: f64,
    /// The heat flux is the mean of the faces within so many. Under 180 it stands for the peak.
    pub heat_degrees: f64,
    /// The drag over ½ρU² and the frontal area, and the heat flux over ½ρU³.
    pub known: [f64; 2],
    /// How far each may be off.
    pub tolerances: [f64; 2],
    pub sparta: Vec<Deck>,
}

/// The cheapest settings that were found to bring SPARTA within the tolerances.
#[derive(Clone, Copy)]
pub struct Deck {
    pub space: Space,
    /// How far the box reaches ahead of the centre, behind it and to the side, in diameters.
    pub reach: [f64; 3],
    pub particles: f64,
    /// In diameters of the stream's path.
    pub step: f64,
    pub transient_steps: u32,
    pub sampling_steps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Space {
    Plane,
    Axisymmetric,
    Full,
}

/// The load on a part of the wall.
#[derive(Clone, Copy)]
pub struct Patch {
    /// That of the angle from the nose.
    pub cosine: f64,
    pub area: f64,
    /// Along the stream, for a unit of area.
    pub force: f64,
    pub heat_flux: f64,
}

/// The two [loads](Body::known) that a run found, and its time with set-up and output.
pub struct Answer {
    pub loads: [f64; 2],
    /// Their standard errors, as shares of them.
    pub noise: [f64; 2],
    pub seconds: f64,
}

impl Body {
    pub fn all() -> Result<[Self; 3]> {
        Ok([Self::cylinder()?, Self::dense_sphere()?, Self::rarefied_sphere()?])
    }

    /// The drag and the heat flux, in the units of `known`.
    pub fn loads(&self, patches: &[Patch]) -> [f64; 2] {
        let sum = |degrees: f64, value: fn(&Patch) -> f64| {
            let within = patches.iter().filter(|patch| patch.cosine >= degrees.to_radians().cos());
            within.map(|patch| patch.area * value(patch)).sum::<f64>()
        };
        let drag = sum(self.drag_degrees, |patch| patch.force) / sum(90.0, |patch| patch.cosine);
        let heat_flux = sum(self.heat_degrees, |patch| patch.heat_flux) / sum(self.heat_degrees, |_| 1.0);
        [drag / self.dynamic_pressure(), heat_flux / (self.dynamic_pressure() * self.speed)]
    }

    pub fn dynamic_pressure(&self) -> f64 {
        0.5 * self.number_density * self.gas.mass * self.speed.powi(2)
    }

    /// Whether each load is within its tolerance, with a standard error of at most half of that.
    pub fn accepts(&self, answer: &Answer) -> bool {
        (0..2).all(|k| (answer.loads[k] / self.known[k] - 1.0).abs().max(2.0 * answer.noise[k]) <= self.tolerances[k])
    }

    fn cylinder() -> Result<Self> {
        let rows = table(LOFTHOUSE)?;
        let row = rows.iter().find(|row| row[..2] == [10.0, 0.01]).context("no cylinder at Mach 10 and Kn = 0.01")?;
        let gas = Molecule {
            name: "argon",
            mass: 6.63e-26,
            diameter: 3.595e-10,
            diameter_temperature: 1000.0,
            omega: 0.734,
            rotational_freedom: 0,
        };
        let (diameter, pressure) = (0.3048, 0.5 * row[2] * gas.mass * row[3].powi(2));
        Ok(Self {
            name: "cylinder at Mach 10 and Kn = 0.01",
            gas,
            number_density: row[2],
            temperature: 200.0,
            speed: row[3],
            wall_temperature: row[4],
            diameter,
            mesh: "file = 'half-ring.su2'",
            target: "target_error = 0.003",
            drag_degrees: 180.0,
            heat_degrees: 6.0,
            known: [row[5] / (pressure * diameter), 1e3 * row[6] / (pressure * row[3])],
            tolerances: [0.015, 0.04],
            sparta: vec![Deck {
                space: Space::Plane,
                reach: [0.9, 1.0, 1.3],
                particles: 1e5,
                step: 0.003,
                transient_steps: 3000,
                sampling_steps: 3000,
            }],
        })
    }

    /// Its loads are known on the front half only.
    fn dense_sphere() -> Result<Self> {
        let band = |row: &Vec<f64>| {
            let ((sine, cosine), unit) = (row[0].to_radians().sin_cos(), nitrogen_pressure(0.01));
            let heat_flux = (row[5] + row[7]) * unit * nitrogen::reference_speed();
            Patch { cosine, area: sine, force: (row[1] * cosine + row[3] * sine) * unit, heat_flux }
        };
        let deck = Deck {
            space: Space::Axisymmetric,
            reach: [0.7, 0.9, 1.1],
            particles: 4e5,
            step: 0.002,
            transient_steps: 3000,
            sampling_steps: 3000,
        };
        let body = Self {
            name: "sphere at Mach 5 and Kn = 0.01",
            mesh: "generator = 'sphere', cells = [60, 36, 1], axisymmetric = true, wall_spacing = 0.001, outer_radius = 1.3",
            // Few particles meet the wall near an axis, so the peak is far noisier than the drag.
            target: "target = 'body.peak_heat_flux', target_error = 0.01",
            drag_degrees: 90.0,
            heat_degrees: 10.0,
            tolerances: [0.015, 0.04],
            sparta: vec![deck],
            ..Self::sphere(0.01)
        };
        Ok(Self { known: body.loads(&Vec::from_iter(table(DENSE_SPHERE)?.iter().map(band))), ..body })
    }

    fn rarefied_sphere() -> Result<Self> {
        let totals = &table(RAREFIED_SPHERE)?[0];
        let deck = |space, particles| Deck {
            space,
            reach: [3.0, 2.0, 2.5],
            particles,
            step: 0.2,
            transient_steps: 100,
            sampling_steps: 1000,
        };
        Ok(Self {
            // The coefficient of heat is on the frontal area, a quarter of the surface.
            known: [totals[0], 0.25 * totals[2]],
            sparta: vec![deck(Space::Full, 1e5), deck(Space::Axisymmetric, 2.5e4)],
            ..Self::sphere(1.0)
        })
    }

    fn sphere(knudsen: f64) -> Self {
        let gas = Molecule {
            name: "nitrogen",
            mass: nitrogen::MASS,
            diameter: nitrogen::DIAMETER,
            diameter_temperature: nitrogen::TEMPERATURE,
            omega: nitrogen::OMEGA,
            rotational_freedom: 2,
        };
        Self {
            name: "sphere at Mach 5 and Kn = 1, in 3D",
            gas,
            number_density: nitrogen::number_density(knudsen),
            temperature: nitrogen::TEMPERATURE,
            speed: 5.0 * 1.4_f64.sqrt() * nitrogen::reference_speed(),
            wall_temperature: nitrogen::TEMPERATURE,
            diameter: 1.0,
            mesh: "generator = 'sphere', cells = [10, 18, 16], wall_spacing = 0.08, outer_radius = 3",
            target: "target_error = 0.003",
            drag_degrees: 180.0,
            heat_degrees: 180.0,
            known: [f64::NAN; 2],
            tolerances: [0.015; 2],
            sparta: Vec::new(),
        }
    }
}

impl Space {
    /// The volume of a box of this length and reach to the side, over the particles' weights. Those of an axisymmetric
    /// box are their radii.
    pub fn weighted_volume(self, length: f64, side: f64) -> f64 {
        match self {
            Self::Plane => length * side,
            Self::Axisymmetric => 2.0 * PI * length * side,
            Self::Full => length * 4.0 * side * side,
        }
    }
}

fn nitrogen_pressure(knudsen: f64) -> f64 {
    nitrogen::number_density(knudsen) * BOLTZMANN * nitrogen::TEMPERATURE
}

fn table(text: &str) -> Result<Vec<Vec<f64>>> {
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    /// Newton's pressure 2 cos²θ gives a sphere the drag coefficient 1.
    #[test]
    fn the_loads_of_a_newtonian_sphere_are_found() {
        let body = Body::rarefied_sphere().unwrap();
        let band = |degree: u8| {
            let (sine, cosine) = (f64::from(degree) + 0.5).to_radians().sin_cos();
            let pressure = 2.0 * body.dynamic_pressure() * cosine.max(0.0).powi(2);
            let heat_flux = body.dynamic_pressure() * body.speed * cosine.max(0.0);
            Patch { cosine, area: sine, force: pressure * cosine, heat_flux }
        };
        let [drag, heat] = body.loads(&Vec::from_iter((0..180).map(band)));
        assert_relative_eq!(drag, 1.0, max_relative = 1e-3);
        assert_relative_eq!(heat, 0.25, max_relative = 1e-3);
    }

    #[test]
    fn an_answer_has_to_be_both_near_and_certain() {
        let body = Body::cylinder().unwrap();
        let answer = |ratio: f64, noise| Answer {
            loads: [body.known[0], ratio * body.known[1]],
            noise: [0.0, noise],
            seconds: 1.0,
        };
        assert!(body.accepts(&answer(0.97, 0.01)));
        assert!(!body.accepts(&answer(0.95, 0.01)) && !body.accepts(&answer(1.0, 0.03)));
    }
}
