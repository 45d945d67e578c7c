//! Plain DSMC or DIG, and the settings of the DIG cycle.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Method {
    Dsmc,
    Dig(Dig),
}

/// The settings of the DIG cycle of Luo and Wu (2024), doi:10.1186/s42774-024-00188-y. docs/method.md gives their
/// meaning.
///
/// DIG solves steady equations, so it is not valid for a flow's history in time. In and near shocks it leaves the cells
/// to plain DSMC, which needs them to resolve the mean free path.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dig {
    /// N_s, the steps between synthetic solves.
    pub interval: u64,
    /// n_a, the memory of the moving average in steps.
    pub average_steps: u64,
    /// The most iterations of one synthetic solve.
    pub max_iterations: u64,
    /// The scaled residual at which a solve has converged. It is lowered in proportion for a flow with small fluxes.
    pub tolerance: f64,
    /// The largest cell Knudsen number Kn_Δ at which a cell is corrected. Finer cells are left to DSMC.
    pub max_cell_knudsen: f64,
    /// The particle-steps that an average needs before it is used.
    pub min_samples: f64,
    /// The layers of cells around the reliable ones that are solved with them.
    pub reconstruction_passes: u32,
    /// Whether the particles of a slow flow see its drive amplified.
    pub amplify: bool,
}

impl Dig {
    /// Whether any cell can be corrected.
    #[doc(hidden)]
    pub fn is_awake(&self) -> bool {
        self.max_cell_knudsen > 0.0
    }

    /// The moving average's usual memory in this step. It is short early in a run, so that the start is soon forgotten.
    #[doc(hidden)]
    pub fn memory(&self, step: u64) -> f64 {
        let third = step.next_multiple_of(self.interval) as f64 / 3.0;
        third.max(self.interval as f64).min(self.average_steps as f64)
    }

    /// The factor on the closure, which is noisy while the average is young.
    #[doc(hidden)]
    pub fn ramp(&self, step: u64) -> f64 {
        (3.0 * step as f64 / self.average_steps as f64).min(1.0)
    }
}

impl Default for Dig {
    fn default() -> Self {
        Self {
            interval: 100,
            average_steps: 1000,
            max_iterations: 1000,
            tolerance: 1e-6,
            max_cell_knudsen: 1.5,
            min_samples: 500.0,
            reconstruction_passes: 5,
            amplify: true,
        }
    }
}
