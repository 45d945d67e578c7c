//! The gas, the time step, the method and the weights.

use crate::State;
use crate::frozen::frozen;
use rarefy_model as current;
use serde::{Deserialize, Serialize};

/// Cell scales are adapted, and a closed domain's mass restored, at multiples of this many steps.
/// It is also the memory of the average that they follow.
pub const ADAPTATION_INTERVAL: u64 = current::ADAPTATION_INTERVAL;

frozen! {
    /// A single species of variable soft spheres with Borgnakke–Larsen rotation.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Gas {
        /// The reference mean free path over the reference length. Infinite for a gas without collisions.
        pub knudsen: f64,
        /// The viscosity index ω.
        pub omega: f64,
        /// The scattering parameter α.
        pub alpha: f64,
        /// d_r: 0, 2 or 3.
        pub rotational_dof: f64,
        /// Z_r.
        pub rotational_collision_number: f64,
    }
    from current::Gas, back by new
}

impl Gas {
    /// The paper's Kn_Δ = λ/d, with d the diameter of a sphere of the cell's volume.
    pub fn cell_knudsen(&self, state: &State, volume: f64) -> f64 {
        current::Gas::from(*self).cell_knudsen(&(*state).into(), volume)
    }
}

frozen! {
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Time {
        pub step: f64,
        /// With `automatic_transient`, their upper limit.
        pub transient_steps: u64,
        /// The transient ends when the flow is steady.
        pub automatic_transient: bool,
        /// At least 1. With a `target_error`, their upper limit.
        pub sampling_steps: u64,
        /// The relative error of the drag, or else of the walls' fluxes, at which sampling ends.
        pub target_error: Option<f64>,
        /// The steps between the rows of the history. `None` lets them grow with the run.
        pub history_interval: Option<u64>,
    }
    from current::Time
}

impl Time {
    /// The most steps that the run can take. Its [`Plan`](crate::Plan) tells how many it does.
    pub fn total_steps(&self) -> u64 {
        current::Time::from(*self).total_steps()
    }
}

impl From<Time> for current::Time {
    fn from(released: Time) -> Self {
        let mut time = Self::new(released.step, released.transient_steps, released.sampling_steps);
        time.automatic_transient = released.automatic_transient;
        (time.target_error, time.history_interval) = (released.target_error, released.history_interval);
        time
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
    Dsmc,
    Dig(Dig),
}

impl From<Method> for current::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Dsmc => Self::Dsmc,
            Method::Dig(dig) => Self::Dig(dig.into()),
        }
    }
}

frozen! {
    /// The settings of the DIG cycle; docs/method.md gives their meaning.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Dig {
        /// N_s, the steps between synthetic solves.
        pub interval: u64,
        /// n_a, the memory of the moving average in steps.
        pub average_steps: u64,
        pub max_iterations: u64,
        pub tolerance: f64,
        pub max_cell_knudsen: f64,
        /// The particle-steps that an average needs before it is used.
        pub min_samples: f64,
        pub reconstruction_passes: u32,
    }
    from current::Dig, back by default
}

impl Dig {
    /// The moving average's usual memory in this step. It is short early in a run, so that the start is soon forgotten.
    pub fn memory(&self, step: u64) -> f64 {
        current::Dig::from(*self).memory(step)
    }

    /// The factor on the closure, which is noisy while the average is young.
    pub fn ramp(&self, step: u64) -> f64 {
        current::Dig::from(*self).ramp(step)
    }

    /// The settings of the Navier–Stokes–Fourier start, which is only a first guess.
    pub fn for_start(&self) -> Self {
        Self { tolerance: self.tolerance.max(1e-4), ..*self }
    }
}

impl Default for Dig {
    fn default() -> Self {
        current::Dig::default().into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Weighting {
    /// [`Problem::particle_mass`](crate::Problem::particle_mass) and the time step hold in every cell.
    Uniform,
    /// Each cell has its own, which is right for steady flows only.
    Cell { cfl: f64, max_step: f64 },
}

impl From<Weighting> for current::Weighting {
    fn from(weighting: Weighting) -> Self {
        match weighting {
            Weighting::Uniform => Self::Uniform,
            Weighting::Cell { cfl, max_step } => Self::by_cell(cfl, max_step),
        }
    }
}

frozen! {
    /// The time step and the particle mass of one cell.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Scale {
        pub step: f64,
        pub mass: f64,
    }
    from current::Scale
}

impl Scale {
    /// The mass flow that one particle a step stands for. Particles are cloned or dropped where it changes.
    pub fn flow(&self) -> f64 {
        current::Scale { step: self.step, mass: self.mass }.flow()
    }
}
