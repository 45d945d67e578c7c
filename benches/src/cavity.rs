//! The benchmark's flow, and its variants.

use anyhow::Result;
use rarefy_mesh::{BoxSpec, Mesh, Split};
use serde::de::DeserializeOwned;

/// Rarefy's case file. The peers' inputs are derived from it.
pub const CASE: &str = include_str!("../cavity.toml");
/// The boundary that moves, along x.
pub const LID: &str = "ymax";

const TETRAHEDRA_IN_A_CUBE: usize = 6;

/// A lid-driven unit cube, in Rarefy's dimensionless units.
#[derive(Clone, Copy, Debug)]
pub struct Cavity {
    /// The cubes along a side.
    pub side: usize,
    /// Whether each cube is cut into tetrahedra.
    pub tetrahedral: bool,
    pub particles: f64,
    pub knudsen: f64,
    pub lid_speed: f64,
    pub time_step: f64,
    pub steps: u32,
    /// DIG instead of plain DSMC, which only Rarefy can run.
    pub dig: bool,
    /// Reacting air instead of nitrogen, which dsmcFoam is not set up for.
    pub air: bool,
}

impl Cavity {
    /// The cavity of [`CASE`].
    pub fn standard() -> Result<Self> {
        let case = toml::Value::Table(CASE.parse()?);
        let side: usize = value(&case["mesh"]["cells"][0])?;
        Ok(Self {
            side,
            tetrahedral: false,
            particles: value::<f64>(&case["particles"]["per_cell"])? * side.pow(3) as f64,
            knudsen: value(&case["reference"]["knudsen"])?,
            lid_speed: value(&case["boundary"][LID]["velocity"][0])?,
            time_step: value(&case["time"]["step"])?,
            steps: value(&case["time"]["sampling_steps"])?,
            dig: false,
            air: false,
        })
    }

    /// Another mesh with the same particles a cell, and the same crossings and collisions a particle-step.
    pub fn resized(self, side: usize) -> Self {
        let stretch = self.side as f64 / side as f64;
        let particles = self.particles / stretch.powi(3);
        Self { side, particles, knudsen: self.knudsen * stretch, time_step: self.time_step * stretch, ..self }
    }

    /// The cubes along a side that give about `factor` times the cells.
    pub fn side_for(&self, factor: f64) -> usize {
        (self.side as f64 * factor.cbrt()).round() as usize
    }

    /// The same flow on about as many tetrahedra as there were cubes.
    pub fn on_tetrahedra(self) -> Self {
        Self { side: self.side_for(1.0 / TETRAHEDRA_IN_A_CUBE as f64), tetrahedral: true, ..self }
    }

    pub fn with_knudsen_times(self, factor: f64) -> Self {
        Self { knudsen: factor * self.knudsen, ..self }
    }

    /// The benchmark's two regimes: Kn = 0.02 and 0.2 for the standard cavity.
    pub fn regimes(self) -> [Self; 2] {
        [self, self.with_knudsen_times(10.0)]
    }

    pub fn cells(&self) -> usize {
        self.side.pow(3) * if self.tetrahedral { TETRAHEDRA_IN_A_CUBE } else { 1 }
    }

    pub fn mesh(&self) -> Result<Mesh> {
        let spec = BoxSpec { cells: [self.side; 3], wall_spacing: None, periodic: [false; 3] };
        Ok(if self.tetrahedral { spec.build_split(Split::Tetrahedra) } else { spec.build() }?)
    }
}

fn value<T: DeserializeOwned>(entry: &toml::Value) -> Result<T> {
    Ok(entry.clone().try_into()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn resizing_keeps_the_work_of_a_particle_step() {
        let standard = Cavity::standard().unwrap();
        let large = standard.resized(standard.side_for(10.0));
        assert_eq!((standard.cells(), large.side), (27_000, 65));
        assert_relative_eq!(large.particles / large.cells() as f64, 100.0, max_relative = 1e-12);
        assert_relative_eq!(large.time_step * 65.0, 0.0028 * 30.0, max_relative = 1e-12);
        assert_relative_eq!(large.time_step / large.knudsen, 0.0028 / 0.02, max_relative = 1e-12);
    }

    #[test]
    fn tetrahedra_keep_the_particles_and_about_the_cells() {
        let tetrahedra = Cavity::standard().unwrap().on_tetrahedra();
        assert_eq!((tetrahedra.particles, tetrahedra.time_step), (2.7e6, 0.0028));
        assert_relative_eq!(tetrahedra.cells() as f64, 27_000.0, max_relative = 0.1);
    }
}
