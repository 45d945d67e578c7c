//! The raw sums of a cell, Φ in the paper.

use crate::particles::species;
use nalgebra::Matrix3;
use rarefy_mesh::Vector;
use rarefy_model::{Gas, HistoryRow, Model, Moments, Particle, State};

/// Sums by mass over the particles of a cell, or their average over time. Unlike moments, they can be averaged without
/// bias.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    /// N.
    pub count: f64,
    /// Σ 1.
    mass: f64,
    /// Σ v.
    v: Vector,
    /// Σ v vᵀ.
    vv: Matrix3<f64>,
    /// Σ v |v|².
    vvv: Vector,
    /// Σ I_r.
    i: f64,
    /// Σ I_r v.
    iv: Vector,
}

impl Sums {
    pub fn of(gas: &Gas, particles: &[Particle], particle_mass: f64) -> Self {
        let mut sums = Self::default();
        for &Particle { velocity: v, rotational_energy: i, species, .. } in particles {
            let mass = species::mass(gas, species);
            let momentum = mass * v;
            sums.mass += mass;
            sums.v += momentum;
            sums.vv += Matrix3::from_columns(&[momentum * v.x, momentum * v.y, momentum * v.z]);
            sums.vvv += momentum * v.norm_squared();
            sums.i += mass * i;
            sums.iv += momentum * i;
        }
        Self { count: particles.len() as f64, ..Self::default().blend(&sums, particle_mass) }
    }

    /// Σ|v − ⟨v⟩|².
    pub fn spread(&self) -> f64 {
        self.vv.trace() - self.v.norm_squared() / self.mass
    }

    /// The sums of a cell at equilibrium in this state, with `count` as it is.
    pub fn at_equilibrium(&self, model: &Model, cell: usize, state: &State) -> Self {
        let (mass, u) = (state.density * model.mesh.cells[cell].volume, state.velocity);
        let i = mass * 0.5 * model.gas.rotational_dof * state.t_rot;
        let vv = mass * (u * u.transpose() + state.t_tra * Matrix3::identity());
        Self {
            count: self.count,
            mass,
            v: mass * u,
            vv,
            vvv: mass * (u.norm_squared() + 5.0 * state.t_tra) * u,
            i,
            iv: i * u,
        }
    }

    /// (1 − w) Φ + w Φ_new.
    pub fn blend(&self, new: &Self, weight: f64) -> Self {
        Self {
            count: self.count + (new.count - self.count) * weight,
            mass: self.mass + (new.mass - self.mass) * weight,
            v: self.v + (new.v - self.v) * weight,
            vv: self.vv + (new.vv - self.vv) * weight,
            vvv: self.vvv + (new.vvv - self.vvv) * weight,
            i: self.i + (new.i - self.i) * weight,
            iv: self.iv + (new.iv - self.iv) * weight,
        }
    }

    /// The moments about the mean velocity, c = v − u, of an average over `span` steps:
    /// T_t = ⟨c²⟩/3, T_r = 2⟨I_r⟩/d_r, σ = ρ(⟨c cᵀ⟩ − T_t), q_t = ρ⟨c c²⟩/2 and q_r = ρ⟨c I_r⟩.
    pub fn moments(&self, model: &Model, cell: usize, span: f64) -> Moments {
        if self.count == 0.0 {
            return Moments::default();
        }
        let density = self.mass / model.mesh.cells[cell].volume;
        let u = self.v / self.mass;
        let cc = self.vv / self.mass - u * u.transpose();
        let ccc = self.vvv / self.mass - 2.0 * cc * u - (cc.trace() + u.norm_squared()) * u;
        let t_tra = (cc.trace() / 3.0).max(0.0);
        let t_rot = rotational_temperature(model, self.i / self.mass, t_tra);
        let mut moments = Moments::at_equilibrium(State::new(density, u, t_tra, t_rot));
        moments.stress = density * (cc - t_tra * Matrix3::identity());
        moments.heat_flux_tra = 0.5 * density * ccc;
        moments.heat_flux_rot = density * (self.iv - self.i * u) / self.mass;
        (moments.particles, moments.samples) = (self.count, span * self.count);
        moments
    }
}

/// The domain's temperatures, with no force yet. Each occupied cell spends one particle's degrees of freedom on its
/// mean velocity.
pub fn history_row(model: &Model, step: u64, cells: &[Vec<Particle>]) -> HistoryRow {
    let (mut count, mut spread, mut degrees_of_freedom, mut rotational_energy) = (0.0, 0.0, 0.0, 0.0);
    for sums in
        cells.iter().filter(|particles| !particles.is_empty()).map(|particles| Sums::of(&model.gas, particles, 1.0))
    {
        count += sums.count;
        spread += sums.spread();
        degrees_of_freedom += 3.0 * (sums.count - 1.0);
        rotational_energy += sums.i;
    }
    let t_tra = if degrees_of_freedom > 0.0 { spread / degrees_of_freedom } else { 0.0 };
    let rotors: f64 =
        cells.iter().flatten().map(|particle| species::rotational_dof(&model.gas, particle.species)).sum();
    let t_rot = if rotors > 0.0 { 2.0 * rotational_energy / rotors } else { t_tra };
    HistoryRow::new(step, count as u64, t_tra, t_rot, Vector::zeros())
}

/// T_r = 2⟨I_r⟩/d_r, or T_t for a gas without rotation.
fn rotational_temperature(model: &Model, mean_energy: f64, t_tra: f64) -> f64 {
    if model.gas.rotational_dof > 0.0 { 2.0 * mean_energy / model.gas.rotational_dof } else { t_tra }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::particles::population;
    use crate::testing::{DRIFTING, closed_box, stream};

    #[test]
    fn raw_sums_give_the_central_moments() {
        let model = closed_box([1, 1, 1]);
        let particles = population::maxwellian(&model.mesh, &model.gas, 0, &DRIFTING, 7, &mut stream());
        let moments = Sums::of(&model.gas, &particles, model.particle_mass).moments(&model, 0, 1.0);
        let (mut pressure, mut heat_flux_tra, mut heat_flux_rot) = (Matrix3::zeros(), Vector::zeros(), Vector::zeros());
        for particle in &particles {
            let c = particle.velocity - moments.state.velocity;
            pressure += model.particle_mass * c * c.transpose();
            heat_flux_tra += model.particle_mass * c * c.norm_squared() / 2.0;
            heat_flux_rot += model.particle_mass * c * particle.rotational_energy;
        }
        let isotropic = Matrix3::identity() * moments.state.density * moments.state.t_tra;
        assert!((moments.stress + isotropic - pressure).norm() < 1e-14);
        assert!(moments.stress.trace().abs() < 1e-14);
        assert!((moments.heat_flux_tra - heat_flux_tra).norm() < 1e-14);
        assert!((moments.heat_flux_rot - heat_flux_rot).norm() < 1e-14);
    }
}
