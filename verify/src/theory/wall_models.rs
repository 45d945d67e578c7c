//! The loads of a stream without collisions on a still face, for walls that accommodate in part. Normals point into the wall.

use super::free_molecular::load;
use crate::observe::midpoints;
use rarefy_mesh::Vector;
use rarefy_model::{Flux, State};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const POINTS: usize = 400;

/// A stream and the face that it meets.
#[derive(Clone, Copy)]
pub struct Plate {
    pub stream: State,
    pub rotational_dof: f64,
    pub normal: Vector,
    pub temperature: f64,
}

impl Plate {
    /// ∫ f v_n value(v_n) over the molecules that arrive.
    fn over_hits(&self, value: impl Fn(f64) -> f64) -> f64 {
        let State { density, velocity, t_tra, .. } = self.stream;
        let drift = velocity.dot(&self.normal);
        let fastest = drift.max(0.0) + 8.0 * t_tra.sqrt();
        let term = |speed: f64| speed * value(speed) * (-0.5 * (speed - drift).powi(2) / t_tra).exp();
        let sum: f64 = midpoints(POINTS).map(|share| term(share * fastest)).sum();
        sum * fastest / POINTS as f64 * density / (TAU * t_tra).sqrt()
    }

    fn diffuse(&self, temperature: f64) -> Flux {
        load(&self.stream, self.rotational_dof, &self.normal, temperature)
    }

    /// The kernel of Cercignani and Lampis. The wall takes σ_t of the tangential momentum, α_t = σ_t(2 − σ_t) of the excess
    /// in tangential energy, α_n of that in normal energy, and by Rarefy's rule their mean of that in rotation. The normal
    /// speed leaves with Rice's distribution, for the offset √(1 − α_n) v_n and the variance α_n T_w.
    pub fn cll(&self, alpha_n: f64, sigma_t: f64) -> Flux {
        let (velocity, wall, alpha_t) = (self.stream.velocity, self.temperature, sigma_t * (2.0 - sigma_t));
        let (sliding, mass) = (velocity - self.normal * velocity.dot(&self.normal), self.over_hits(|_| 1.0));
        let pressure = self.over_hits(|speed| speed + rice_mean((1.0 - alpha_n).sqrt() * speed, alpha_n * wall));
        let heat = alpha_n * self.over_hits(|speed| 0.5 * speed * speed - wall)
            + alpha_t * mass * (0.5 * sliding.norm_squared() + self.stream.t_tra - wall);
        let rotation = 0.5 * (alpha_n + alpha_t) * self.diffuse(wall).energy_rot;
        Flux::new(0.0, self.normal * pressure + sliding * (sigma_t * mass), heat, rotation)
    }

    /// Sentman's closed form: diffuse at T_r = αT_w + (1 − α)E/2, where E is the mean energy that arrives.
    pub fn sentman(&self, alpha: f64) -> Flux {
        self.sentman_for(alpha, self.diffuse(0.0).energy_tra / self.over_hits(|_| 1.0))
    }

    /// The form of Koppenwallner (2009), whose E = U²/2 leaves out the stream's thermal energy.
    pub fn hyperthermal_sentman(&self, alpha: f64) -> Flux {
        self.sentman_for(alpha, 0.5 * self.stream.velocity.norm_squared())
    }

    fn sentman_for(&self, alpha: f64, energy: f64) -> Flux {
        let mut flux = self.diffuse(alpha * self.temperature + 0.5 * (1.0 - alpha) * energy);
        flux.energy_rot = alpha * self.diffuse(self.temperature).energy_rot;
        flux
    }
}

/// σ√(π/2) e⁻ˣ((1 + 2x) I₀(x) + 2x I₁(x)) with x = ν²/4σ², where πI_k(x) = ∫ exp(x cos θ) cos kθ dθ from 0 to π.
fn rice_mean(offset: f64, variance: f64) -> f64 {
    let x = 0.25 * offset * offset / variance;
    let term = |cos: f64| (x * (cos - 1.0)).exp() * (1.0 + 2.0 * x * (1.0 + cos));
    (FRAC_PI_2 * variance).sqrt() * midpoints(POINTS).map(|share| term((PI * share).cos())).sum::<f64>() / POINTS as f64
}
