//! The flux into a wall or through an opening: what the molecules exchange there, in series with the half cell.

use crate::{
    point::{Fluxes, MASS, PRESSURE, Point, TEMPERATURES},
    transport::Transport,
};
use rarefy_mesh::{Side, Vector};
use rarefy_model::{
    Emission, FaceCondition, Flux, Model, Removal, Scattering,
    mixture::{BoundarySpecies, FIRST_FRACTION, Mixture, T_ROT, T_TRA, T_VIB},
    radiative_balance,
};
use std::f64::consts::{SQRT_2, TAU};

/// What the Knudsen layer adds to Maxwell's temperature jump at full accommodation, by Loyalka (1971).
const JUMP_LAYER: f64 = 0.1621;
/// The passes that find the temperature of a radiating wall, and that of the gas on any wall.
const PASSES: usize = 3;

/// A boundary face of a solved cell.
pub struct Edge<'a> {
    pub cell: usize,
    pub face: usize,
    /// The face's place among the cell's sides.
    pub place: usize,
    pub area: f64,
    pub distance: f64,
    normal: Vector,
    condition: FaceCondition,
    species: &'a BoundarySpecies,
    omega: f64,
    /// The flow's flux through the face, and the velocity of its cell.
    pub flow: Flux,
    pub velocity: Vector,
    /// The closure of each energy. For a species: a flux into the gas, or one out of it per unit of its mole fraction.
    pub closure: Vec<f64>,
}

/// The gas in the cell, and the gas that the boundary sends in.
struct Contact<'a> {
    mixture: &'a Mixture,
    transport: &'a Transport,
    inner: &'a Point,
    outer: Point,
    /// For each species: its molecules that arrive per unit of its mole fraction, and those that are sent in.
    streams: Vec<[f64; 2]>,
    /// The half cell's mean transport coefficients over the cell's, over its thickness.
    nearness: f64,
}

impl<'a> Edge<'a> {
    pub fn new(model: &'a Model, cell: usize, (place, side): (usize, &Side), boundary: usize, unknowns: usize) -> Self {
        Self {
            cell,
            face: side.face,
            place,
            area: side.area,
            distance: (side.centre - model.mesh.cells[cell].centre).dot(&side.normal).abs(),
            normal: side.normal,
            condition: model.condition_at(boundary, side.face),
            species: model.conditions[boundary].species(),
            omega: model.gas.omega,
            flow: Flux::default(),
            velocity: Vector::zeros(),
            closure: vec![0.0; unknowns],
        }
    }

    /// Almost no gas leaves against a stream above 2√T, so the model's flux is exact.
    pub fn admits_a_fast_stream(&self) -> bool {
        self.condition.reservoir().is_some_and(|gas| -gas.velocity.dot(&self.normal) > 2.0 * gas.t_tra.sqrt())
    }

    /// The share of a species' hits that does not come back as that species, and the share that recombines.
    pub fn losses(&self, mixture: &Mixture, species: usize) -> [f64; 2] {
        let stuck = self.species.sticking.get(species).copied().unwrap_or(self.condition.sticking());
        let recombined = mixture.molecules[species].dimer.map_or(0.0, |_| (1.0 - stuck) * self.species.catalysis);
        [stuck + recombined, recombined]
    }

    /// The condition as the equations of one gas must see it, whose temperatures are over this `mass`, or at an
    /// inlet over that of its gas.
    pub fn condition_for_flow(&self, mixture: &Mixture, gas: &Point, mass: f64) -> FaceCondition {
        let FaceCondition { temperature, radiation, mut removal, .. } = self.condition;
        if !self.species.sticking.is_empty() {
            let shares = mixture.molecules.iter().zip(gas.fractions()).zip(&self.species.sticking);
            removal = Removal::Share(shares.map(|((own, x), share)| share * x * (own.mass / gas.mass).sqrt()).sum());
        }
        let is_inlet = self.condition.scattering == Scattering::Drifting && self.condition.source_flux() > 0.0;
        let mass = if is_inlet { mixture.mass_of(&self.species.fractions) } else { mass };
        FaceCondition {
            temperature: temperature / mass,
            radiation: radiation * mass.powi(4),
            removal,
            ..self.condition
        }
    }

    pub fn flux(&self, mixture: &Mixture, transport: &Transport, inner: &Point) -> Fluxes {
        let at = |temperature: f64| self.exchange(&self.contact(mixture, transport, inner, temperature));
        let mut temperature = self.condition.temperature;
        for _ in (0..PASSES).take_while(|_| self.condition.radiation > 0.0) {
            let [heat, warmer] = [1.0, 1.01].map(|factor| self.heat(mixture, &at(factor * temperature)));
            let fall = (heat - warmer) / (0.01 * temperature);
            temperature = radiative_balance(self.condition.radiation, heat + fall * temperature, fall);
        }
        let mut flux = at(temperature);
        TEMPERATURES.into_iter().for_each(|k| flux[k] += self.closure[k]);
        flux
    }

    /// The solvers' form of a `flux`.
    pub fn as_flux(&self, mixture: &Mixture, flux: &[f64]) -> Flux {
        let formation: f64 =
            mixture.molecules.iter().zip(&flux[FIRST_FRACTION..]).map(|(own, j)| own.formation * j).sum();
        Flux::new(self.flow.mass, self.flow.momentum, flux[T_TRA], flux[T_ROT] + flux[T_VIB] + formation)
    }

    /// In the wall's frame.
    fn heat(&self, mixture: &Mixture, flux: &[f64]) -> f64 {
        let flux = self.as_flux(mixture, flux).in_frame_of(&self.condition.wall_state(&self.normal).velocity);
        flux.energy_tra + flux.energy_rot
    }

    fn contact<'b>(&self, mixture: &'b Mixture, transport: &'b Transport, inner: &'b Point, wall: f64) -> Contact<'b> {
        let (pressure, own) = (inner.values[PRESSURE], inner.values[T_TRA]);
        let sends = self.condition.reservoir().is_some() || self.condition.source_flux() > 0.0;
        let fractions = if sends { &self.species.fractions[..] } else { inner.fractions() };
        let mass = mixture.mass_of(fractions);
        let outer = |temperatures: [f64; 3]| Point::new(mixture, &[&[pressure], &temperatures[..], fractions].concat());
        let masses = mixture.molecules.iter().map(|molecule| molecule.mass).zip(fractions);
        if self.condition.removal == Removal::Everything {
            let (beyond, speed) = (self.condition.reservoir(), self.flow.mass / (inner.number_density() * inner.mass));
            let streams = masses.map(|(own_mass, fraction)| {
                let entering = beyond.map_or(0.0, |gas| {
                    let follows = matches!(self.condition.emission, Emission::Pressure { .. });
                    let speed = if follows { self.flow.mass / gas.density } else { gas.velocity.dot(&self.normal) };
                    gas.density / mass * fraction * one_way(-speed, gas.t_tra * mass / own_mass)
                });
                [inner.number_density() * one_way(speed, own / own_mass), entering]
            });
            let outer =
                beyond.map_or_else(|| inner.clone(), |gas| outer([gas.t_tra, gas.t_rot, gas.t_rot].map(|t| t * mass)));
            return Contact {
                mixture,
                transport,
                inner,
                outer,
                streams: streams.collect(),
                nearness: self.distance.recip(),
            };
        }
        // The gas on the wall lies between the two temperatures, and κ ∝ T^ω is averaged across the half cell.
        let hits: f64 = inner.fractions().iter().zip(&mixture.molecules).map(|(x, own)| x / own.mass.sqrt()).sum();
        let (mut on_wall, mut nearness) = (0.5 * (wall + own), self.distance.recip());
        for _ in 0..PASSES {
            let ratio = on_wall / own;
            let mean = (ratio.powf(self.omega) + 4.0 * (0.5 + 0.5 * ratio).powf(self.omega) + 1.0) / 6.0;
            nearness = mean / self.distance;
            let kinetic = 2.0 * self.accommodation() * hits * pressure / (TAU * on_wall).sqrt();
            on_wall = wall + (own - wall) / (1.0 + kinetic / (transport.conductivity[0] * nearness));
        }
        let source = self.condition.source_flux().max(0.0) / mass;
        let streams =
            masses.map(|(own_mass, fraction)| [pressure / (TAU * own_mass * on_wall).sqrt(), source * fraction]);
        Contact { mixture, transport, inner, outer: outer([wall; 3]), streams: streams.collect(), nearness }
    }

    /// The energy that a hit leaves on a wall, over its excess in the gas at the edge of the Knudsen layer.
    fn accommodation(&self) -> f64 {
        let share = self.condition.scattering.accommodations()[1];
        share / ((1.0 - 0.5 * share) * (1.0 + JUMP_LAYER * share))
    }

    /// The net flux of each species. They add up to the flow's mass flux.
    fn molecules(&self, Contact { mixture, transport, inner, streams, nearness, .. }: &Contact) -> Vec<f64> {
        let (is_open, speed) = (self.condition.removal == Removal::Everything, self.flow.mass / inner.mass);
        let (mut net, mut traffic) = (vec![0.0; streams.len()], vec![0.0; streams.len()]);
        for (k, (&[arriving, entering], &fraction)) in streams.iter().zip(inner.fractions()).enumerate() {
            let [lost, recombined] = self.losses(mixture, k);
            // The correction of Motz and Wise (1960).
            let taken = arriving * if is_open { 1.0 } else { lost / (1.0 - 0.5 * lost) };
            let diffusive = against_flow(transport.species[k].ordinary * nearness, speed);
            let at_face = ((speed + diffusive) * fraction + entering) / (taken + diffusive).max(f64::MIN_POSITIVE);
            let closure = self.closure[FIRST_FRACTION + k];
            let leaving = if taken > 0.0 { taken * at_face } else { 0.0 };
            let closed = leaving + closure * if closure > 0.0 { fraction } else { 1.0 };
            (net[k], traffic[k]) = (net[k] + closed - entering, leaving + entering);
            if let Some(dimer) = mixture.molecules[k].dimer.filter(|_| recombined > 0.0) {
                net[usize::from(dimer)] -= 0.5 * closed * recombined / lost;
            }
        }
        if self.condition.exchanges_mass() {
            let shares = if mixture.mass_of(&traffic) > 0.0 { &traffic[..] } else { inner.fractions() };
            let rest = (self.flow.mass - mixture.mass_of(&net)) / mixture.mass_of(shares);
            net.iter_mut().zip(shares).for_each(|(net, share)| *net += rest * share);
        }
        net
    }

    fn exchange(&self, contact: &Contact) -> Fluxes {
        let Contact { mixture, transport, inner, outer, streams, nearness } = contact;
        let (mass, mut flux) = (self.flow.mass, vec![0.0; mixture.property_count()]);
        if mass > 0.0 { *inner } else { outer }.convect(mixture, mass, &mut flux);
        let between = inner.interpolated(outer, 0.5);
        for (k, net) in self.molecules(contact).into_iter().enumerate() {
            between.carry(mixture, k, net - flux[FIRST_FRACTION + k], &mut flux);
        }
        flux[MASS] = mass;

        // An opening conducts heat only by the weaker of its two streams.
        let is_open = self.condition.removal == Removal::Everything;
        let contacts = |k: usize| match streams[k] {
            [arriving, entering] if is_open => 2.0 * (arriving * inner.fractions()[k]).min(entering),
            [arriving, _] => self.accommodation() * arriving * inner.fractions()[k],
        };
        let conductance = |conductivity: f64, capacity: &dyn Fn(usize) -> f64| {
            let sum = |amount: &dyn Fn(usize) -> f64| (0..streams.len()).map(|k| amount(k) * capacity(k)).sum::<f64>();
            let carried = mass.abs() / inner.mass * sum(&|k| inner.fractions()[k]);
            (against_flow(conductivity * nearness, carried), sum(&contacts))
        };
        let in_series = |(a, b): (f64, f64)| a * b / (a + b).max(f64::MIN_POSITIVE);
        let (diffusive, kinetic) = conductance(transport.conductivity[0], &|_| 2.0);
        flux[T_TRA] += in_series((diffusive, kinetic)) * (inner.values[T_TRA] - outer.values[T_TRA]);
        flux[T_ROT] +=
            in_series(conductance(transport.conductivity[1], &|k| 0.5 * mixture.molecules[k].rotational_dof))
                * (inner.values[T_ROT] - outer.values[T_ROT]);
        for (k, own) in transport.species.iter().enumerate() {
            let diffusive = against_flow(own.internal * nearness, mass.abs() / inner.mass * inner.fractions()[k]);
            flux[T_VIB] += in_series((diffusive, contacts(k))) * (inner.vibration()[k] - outer.vibration()[k]);
        }
        flux[T_TRA] += self.mechanical(kinetic / (kinetic + diffusive).max(f64::MIN_POSITIVE));
        flux
    }

    /// The kinetic energy that crosses, and the work of the friction. Half of the heat that friction makes in the half cell
    /// goes into the wall, and in a thin gas as much of it as is accommodated. `contact` is 1 in a dense gas.
    fn mechanical(&self, contact: f64) -> f64 {
        let (Flux { mass, momentum, .. }, normal) = (self.flow, &self.normal);
        if self.condition.removal == Removal::Everything {
            let velocity = match self.condition.emission {
                Emission::Reservoir(gas) if mass < 0.0 => gas.velocity,
                _ => self.velocity,
            };
            return 0.5 * mass * velocity.norm_squared();
        }
        let wall = self.condition.wall_state(normal).velocity;
        let carried = if mass > 0.0 { self.velocity } else { wall + normal * self.velocity.dot(normal) };
        let force = momentum - carried * mass;
        let [of_momentum, of_energy] = self.condition.scattering.accommodations();
        let share = contact + (1.0 - contact) * (of_energy / of_momentum).min(1.0);
        let moving = wall + (self.velocity - wall) * (0.5 * share);
        0.5 * mass * carried.norm_squared() + moving.dot(&(force - normal * force.dot(normal)))
    }
}

/// g₁, the flux per unit density of a Maxwellian that drifts at `speed` across a plane.
fn one_way(speed: f64, variance: f64) -> f64 {
    let drift = speed / variance.sqrt();
    (0.5 * speed * libm::erfc(-drift / SQRT_2) + (variance / TAU).sqrt() * (-0.5 * drift * drift).exp()).max(0.0)
}

/// What is left of a half cell's `conductance` against a `flow`, by the exact solution of Scharfetter and Gummel (1969).
fn against_flow(conductance: f64, flow: f64) -> f64 {
    if flow.abs() <= 1e-9 * conductance { conductance } else { flow / (flow / conductance).exp_m1() }
}
