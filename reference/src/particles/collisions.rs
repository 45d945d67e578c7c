//! Binary collisions: no-time-counter selection, Borgnakke–Larsen exchange and variable-soft-sphere scattering.

use super::{gas::Coefficients, population::round_at_random};
use rand::RngExt;
use rand_distr::{Beta, UnitCircle};
use rarefy_mesh::Vector;
use rarefy_model::{LONGEST_COLLISION_TIME, Model, Particle, Scale, random::Stream};

/// The collision stage, with the state that it keeps between steps.
pub struct Collisions {
    model: Model,
    gas: Coefficients,
    /// Beta(d_r/2, 5/2 − ω), the share of an exchange that ends up in rotation. A gas without rotation has none.
    rotational_share: Option<Beta<f64>>,
    /// (σg)_max of each cell.
    max_sigma_g: Vec<f64>,
    /// The collisions so far.
    pub count: u64,
}

impl Collisions {
    pub fn new(model: &Model) -> Self {
        let gas = Coefficients::new(&model.gas);
        Self {
            model: model.clone(),
            gas,
            rotational_share: Beta::new(gas.rotational_dof / 2.0, 2.5 - model.gas.omega).ok(),
            max_sigma_g: vec![gas.sigma_g(high_relative_speed(model).powi(2)); model.mesh.cells.len()],
            count: 0,
        }
    }

    /// Draws ½N(N−1) N_eff (σg)_max Δt/V pairs, and collides each with the probability σg/(σg)_max. This is the
    /// no-time-counter scheme of Bird (1994), doi:10.1093/oso/9780198561958.001.0001.
    pub fn collide_cell(&mut self, cell: usize, scale: Scale, particles: &mut [Particle], rng: &mut Stream) {
        let volume = self.model.mesh.cells[cell].volume;
        let (count, bound) = (particles.len(), self.max_sigma_g[cell]);
        let pairs = (count * count.saturating_sub(1) / 2) as f64;
        let time = self.collision_time(cell, scale, particles);
        let candidates = round_at_random(pairs * scale.mass * bound * time / volume, rng);
        for _ in 0..candidates {
            let [first, second] = draw_pair(particles, rng);
            let sigma_g = self.gas.sigma_g((first.velocity - second.velocity).norm_squared());
            self.max_sigma_g[cell] = self.max_sigma_g[cell].max(sigma_g);
            if rng.random::<f64>() * bound < sigma_g {
                self.collide_pair(first, second, rng);
                self.count += 1;
            }
        }
    }

    /// Δt, or with DIG at most 2τ, by the density and temperature of the cell's own particles.
    fn collision_time(&self, cell: usize, scale: Scale, particles: &[Particle]) -> f64 {
        if self.model.dig().is_none() || particles.len() < 2 {
            return scale.step;
        }
        let count = particles.len() as f64;
        let mean = particles.iter().map(|particle| particle.velocity).sum::<Vector>() / count;
        let spread: f64 = particles.iter().map(|particle| (particle.velocity - mean).norm_squared()).sum();
        let (density, t_tra) =
            (count * scale.mass / self.model.mesh.cells[cell].volume, spread / (3.0 * (count - 1.0)));
        scale.step.min(LONGEST_COLLISION_TIME * self.gas.viscosity(t_tra) / (density * t_tra))
    }

    /// The centre of mass keeps its velocity. The relative motion holds the energy g²/4.
    fn collide_pair(&self, first: &mut Particle, second: &mut Particle, rng: &mut Stream) {
        let centre_of_mass = 0.5 * (first.velocity + second.velocity);
        let relative = first.velocity - second.velocity;
        let mut energy = relative.norm_squared() / 4.0;
        self.exchange(&mut energy, &mut first.rotational_energy, rng);
        self.exchange(&mut energy, &mut second.rotational_energy, rng);
        let direction = relative.try_normalize(0.0).unwrap_or_else(Vector::x);
        let half_relative = energy.sqrt() * deflect(&direction, self.model.gas.alpha, rng);
        first.velocity = centre_of_mass + half_relative;
        second.velocity = centre_of_mass - half_relative;
    }

    /// With the probability P, redistributes a molecule's rotational and the pair's translational energy, by the model
    /// of Borgnakke and Larsen (1975), doi:10.1016/0021-9991(75)90094-7.
    fn exchange(&self, translational: &mut f64, rotational: &mut f64, rng: &mut Stream) {
        if let Some(share) = self.rotational_share
            && rng.random::<f64>() < self.gas.exchange_probability
        {
            let total = *translational + *rotational;
            *rotational = total * rng.sample(share);
            *translational = total - *rotational;
        }
    }
}

/// A relative speed that hardly any pair exceeds: the fastest drift of the case meeting its own reflection, plus five
/// standard deviations at the highest temperature.
pub fn high_relative_speed(model: &Model) -> f64 {
    let drift = model.sources().map(|source| source.velocity.norm()).fold(0.0, f64::max);
    let hottest = model.sources().map(|source| source.t_tra.max(source.t_rot)).fold(0.0, f64::max);
    2.0 * drift + 5.0 * (2.0 * hottest).sqrt()
}

/// Two different particles, every pair being equally likely.
fn draw_pair<'p>(particles: &'p mut [Particle], rng: &mut Stream) -> [&'p mut Particle; 2] {
    let count = particles.len();
    let first = rng.random_range(0..count);
    let second = (first + rng.random_range(1..count)) % count;
    particles.get_disjoint_mut([first, second]).expect("the two indices differ")
}

/// Turns a unit vector by the angle χ, cos χ = 2R^(1/α) − 1, towards a uniformly random side. This is the
/// variable-soft-sphere deflection of Koura and Matsumoto (1991), doi:10.1063/1.858184.
pub fn deflect(direction: &Vector, alpha: f64, rng: &mut Stream) -> Vector {
    let cos_chi = 2.0 * rng.random::<f64>().powf(alpha.recip()) - 1.0;
    let sin_chi = (1.0 - cos_chi * cos_chi).sqrt();
    let [cos_phi, sin_phi]: [f64; 2] = rng.sample(UnitCircle);
    let least_aligned_axis = Vector::ith(direction.iamin(), 1.0);
    let side = direction.cross(&least_aligned_axis).normalize();
    cos_chi * direction + sin_chi * (cos_phi * side + sin_phi * direction.cross(&side))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::particles::boundaries::carried_by;
    use crate::particles::population;
    use crate::testing::{AT_REST, assert_mean, assert_same_flux, closed_box, stream};
    use rarefy_model::{Flux, State};

    #[test]
    fn collisions_conserve_momentum_and_energy() {
        for rotational_dof in [0.0, 2.0, 3.0] {
            let mut model = closed_box([1, 1, 1]);
            model.gas.rotational_dof = rotational_dof;
            let (mut collisions, mut rng) = (Collisions::new(&model), stream());
            let mut particles = population::maxwellian(
                &model.mesh,
                &model.gas,
                0,
                &State::new(1.0, Vector::zeros(), 1.0, 3.0),
                100,
                &mut rng,
            );
            let total = |particles: &[Particle]| {
                let sum = particles
                    .iter()
                    .map(|particle| carried_by(&model.gas, particle))
                    .fold(Flux::default(), |sum, flux| sum + flux);
                Flux::new(sum.mass, sum.momentum, sum.energy_tra + sum.energy_rot, 0.0)
            };
            let before = total(&particles);
            (0..200).for_each(|_| collisions.collide_cell(0, model.uniform_scale(), &mut particles, &mut rng));
            assert!(collisions.count > 100);
            assert_same_flux(total(&particles), before, 1e-11);
        }
    }

    #[test]
    fn a_gas_at_equilibrium_collides_at_the_frequency_one_over_s_tau() {
        let (model, mut rng) = (closed_box([1, 1, 1]), stream());
        let mut collisions = Collisions::new(&model);
        let s = collisions.gas.exchange_probability * model.gas.rotational_collision_number;
        let frequency = 1.0 / (s * collisions.gas.viscosity(1.0));
        let counts = (0..20_000).map(|_| {
            collisions.count = 0;
            collisions.collide_cell(
                0,
                model.uniform_scale(),
                &mut population::maxwellian(&model.mesh, &model.gas, 0, &AT_REST, 100, &mut rng),
                &mut rng,
            );
            collisions.count as f64
        });
        assert_mean(counts, 0.5 * 100.0 * 99.0 * model.particle_mass * frequency * model.time.step);
    }

    /// Rotation heats the molecules within a step, and (σg)_max must allow for that from the first.
    #[test]
    fn hot_rotation_stays_within_the_bound() {
        let (mut model, mut rng) = (closed_box([1, 1, 1]), stream());
        (model.initial, model.time.step) = (State::new(1.0, Vector::zeros(), 0.01, 100.0), 0.1);
        let mut collisions = Collisions::new(&model);
        let mut particles = population::maxwellian(&model.mesh, &model.gas, 0, &model.initial, 400, &mut rng);
        let bound = collisions.max_sigma_g[0];
        (0..5).for_each(|_| collisions.collide_cell(0, model.uniform_scale(), &mut particles, &mut rng));
        let t_tra = particles.iter().map(|particle| particle.velocity.norm_squared()).sum::<f64>() / 1200.0;
        assert!(t_tra > 30.0, "{t_tra}");
        assert_eq!(collisions.max_sigma_g[0], bound);
    }

    #[test]
    fn soft_spheres_scatter_forwards() {
        let (direction, alpha, mut rng) = (Vector::new(0.48, -0.6, 0.64), 1.4, stream());
        let draws: Vec<_> = (0..100_000).map(|_| deflect(&direction, alpha, &mut rng)).collect();
        for axis in 0..3 {
            assert_mean(draws.iter().map(|draw| draw[axis]), direction[axis] * (alpha - 1.0) / (alpha + 1.0));
        }
    }
}
