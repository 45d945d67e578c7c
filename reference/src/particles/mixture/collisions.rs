//! No-time-counter collisions between any species, with the exchange of Borgnakke and Larsen (1975),
//! doi:10.1016/0021-9991(75)90094-7, for rotation and for discrete vibrational levels.

use super::reactions::{self, Surroundings};
use crate::particles::{
    collisions::{deflect, high_relative_speed},
    population::round_at_random,
    sampling::Sums,
    species,
};
use rand::{RngExt, seq::index::sample};
use rand_distr::Beta;
use rarefy_mesh::Vector;
use rarefy_model::{
    Model, Particle, Scale,
    mixture::{Events, Mixture, Mode, Pair, Spectators, Turn, event},
    random::Stream,
};
use std::sync::Arc;

pub struct MixtureCollisions {
    model: Model,
    mixture: Arc<Mixture>,
    /// (σg)_max of each cell, over all species.
    max_sigma_g: Vec<f64>,
    /// The collisions so far.
    pub count: u64,
    /// The events of each channel so far.
    pub reactions: Vec<Events>,
}

impl MixtureCollisions {
    pub fn new(model: &Model) -> Option<Self> {
        let mixture = model.gas.mixture.clone()?;
        let fast = |pair: &Pair| sigma_g(pair, high_relative_speed(model).powi(2) * (0.5 / pair.reduced_mass).max(1.0));
        let bound = mixture.kinetics().pairs.iter().map(fast).fold(0.0, f64::max);
        let reactions = vec![Events::default(); 2 * mixture.substance.reactions.len()];
        Some(Self {
            model: model.clone(),
            mixture,
            max_sigma_g: vec![bound; model.mesh.cells.len()],
            count: 0,
            reactions,
        })
    }

    /// All species share one list of candidates. A reaction may add a particle or take one away. Returns the
    /// channel of each reaction.
    pub fn collide_cell(
        &mut self,
        cell: usize,
        scale: Scale,
        particles: &mut Vec<Particle>,
        rng: &mut Stream,
    ) -> Vec<usize> {
        let (count, bound, density) =
            (particles.len(), self.max_sigma_g[cell], scale.mass / self.model.mesh.cells[cell].volume);
        if count < 2 {
            return Vec::new();
        }
        let temperature = Sums::of(&self.model.gas, particles, 1.0).spread() / (3.0 * (count - 1) as f64);
        let mass: f64 = particles.iter().map(|particle| species::mass(&self.model.gas, particle.species)).sum();
        let time = self.model.collision_time(scale.step, density * mass, density * count as f64 * temperature);
        let mut channels = Vec::new();
        for _ in 0..round_at_random((count * (count - 1) / 2) as f64 * density * bound * time, rng) {
            let drawn = sample(rng, particles.len(), particles.len().min(3)).into_vec();
            let [first, second] = [particles[drawn[0]], particles[drawn[1]]];
            let pair = self.mixture.kinetics().pair(first.species, second.species);
            let sigma_g = sigma_g(pair, (first.velocity - second.velocity).norm_squared());
            self.max_sigma_g[cell] = self.max_sigma_g[cell].max(sigma_g);
            if rng.random::<f64>() * bound >= sigma_g {
                continue;
            }
            self.count += 1;
            let surroundings = Surroundings { temperature, third_bodies: (particles.len() - 2) as f64 * density };
            match reactions::react(&self.mixture, particles, &drawn, surroundings, rng) {
                Some((channel, total)) => {
                    channels.push(channel);
                    self.reactions[channel].iter_mut().zip(event(total)).for_each(|(sum, count)| *sum += count)
                }
                None => {
                    let audience = self.audience(particles, [drawn[0], drawn[1]], rng);
                    [particles[drawn[0]], particles[drawn[1]]] = self.scattered([first, second], audience, rng);
                }
            }
        }
        channels
    }

    /// Whose turn it is among the modes of a `pair` whose Z_v varies, and some other particles as its spectators.
    fn audience(&self, particles: &[Particle], pair: [usize; 2], rng: &mut Stream) -> (Turn, Option<Spectators>) {
        let (species, count) = (pair.map(|place| particles[place].species), Spectators::count_among(particles.len()));
        if self.mixture.kinetics().share_of_turns(species, count) == 0.0 {
            return (Turn::Nobody, None);
        }
        let motion = |place: usize| {
            (self.mixture.molecules[usize::from(particles[place].species)].mass, particles[place].velocity)
        };
        let [(first_mass, first), (second_mass, second)] = pair.map(motion);
        let mass = first_mass + second_mass;
        let others =
            sample(rng, particles.len(), count + 2).into_iter().filter(|place| !pair.contains(place)).take(count);
        let spectators =
            Spectators::new((mass, (first * first_mass + second * second_mass) / mass), others.map(motion));
        (self.mixture.kinetics().turn(species, count, rng.random()), spectators)
    }

    fn scattered(
        &self,
        [mut first, mut second]: [Particle; 2],
        audience: (Turn, Option<Spectators>),
        rng: &mut Stream,
    ) -> [Particle; 2] {
        let (pair, relative) =
            (self.mixture.kinetics().pair(first.species, second.species), first.velocity - second.velocity);
        let [near, far] =
            [first, second].map(|each| pair.reduced_mass / self.mixture.molecules[usize::from(each.species)].mass);
        let centre_of_mass = first.velocity - near * relative;
        let mut energy = 0.5 * pair.reduced_mass * relative.norm_squared();
        self.exchange(&mut energy, (0, &mut first), second.species, audience, rng);
        self.exchange(&mut energy, (1, &mut second), first.species, audience, rng);
        let direction = relative.try_normalize(0.0).unwrap_or_else(Vector::x);
        let relative = (2.0 * energy / pair.reduced_mass).sqrt() * deflect(&direction, pair.alpha, rng);
        (first.velocity, second.velocity) = (centre_of_mass + near * relative, centre_of_mass - far * relative);
        [first, second]
    }

    /// Each vibrational mode of a molecule in turn, and then its rotation, may pool its energy with the `translational`.
    fn exchange(
        &self,
        translational: &mut f64,
        (place, particle): (usize, &mut Particle),
        partner: u8,
        (turn, spectators): (Turn, Option<Spectators>),
        rng: &mut Stream,
    ) {
        let (molecule, pair) = (
            &self.mixture.molecules[usize::from(particle.species)],
            self.mixture.kinetics().pair(particle.species, partner),
        );
        let shape = 2.5 - pair.omega;
        for (index, mode) in molecule.modes.iter().enumerate() {
            let pooled = *translational + mode.energy * f64::from(mode.level(particle.levels));
            if rng.random::<f64>() < pair.vibration(index, [pooled, mode.energy], (spectators, turn.gain(place, index)))
            {
                let level = draw_level(mode, pooled, shape, rng);
                particle.levels = mode.with_level(particle.levels, level);
                *translational = (pooled - mode.energy * f64::from(level)).max(0.0);
            }
        }
        let pooled = *translational + molecule.mass * particle.rotational_energy;
        if rng.random::<f64>() < pair.rotation.at(pooled) {
            let share =
                rng.sample(Beta::new(0.5 * molecule.rotational_dof, shape).expect("a molecule that exchanges rotates"));
            (particle.rotational_energy, *translational) = (pooled * share / molecule.mass, pooled * (1.0 - share));
        }
    }
}

fn sigma_g(pair: &Pair, relative_speed_squared: f64) -> f64 {
    pair.cross_section * relative_speed_squared.powf(1.0 - pair.omega)
}

/// Draws a level i with the weight g_i (E − iθ)^(shape − 1), by inversion.
fn draw_level(mode: &Mode, pooled: f64, shape: f64, rng: &mut Stream) -> u32 {
    let weight = |level: u32| mode.states(level) * (pooled - mode.energy * f64::from(level)).max(0.0).powf(shape - 1.0);
    let highest = mode.highest.min((pooled / mode.energy) as u32);
    let mut rest = rng.random::<f64>() * (0..=highest).map(weight).sum::<f64>();
    let is_reached = |&level: &u32| {
        rest -= weight(level);
        rest < 0.0
    };
    (0..=highest).find(is_reached).unwrap_or(highest)
}
