//! What a run records of its own length and noise, from which its errors are estimated.

use crate::{
    loads::Totals, series::Series, state::Values, transfer::Transfer, variance::CellVariance, wall_record::WallRecord,
};
use serde::{Deserialize, Serialize};

/// The steps that a run took, and the series behind its errors. The default has no errors.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// All steps, those of the transient included.
    pub steps: u64,
    pub transient_steps: u64,
    /// One for each cell.
    #[doc(hidden)]
    pub variances: Vec<CellVariance>,
    #[doc(hidden)]
    pub record: RunRecord,
}

impl Sampling {
    pub fn sampling_steps(&self) -> u64 {
        self.steps - self.transient_steps
    }
}

/// The time series of a run, up to the end of its last window.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RunRecord {
    pub timescales: Timescales,
    /// The cells whose states are recorded, in ascending order.
    pub watched: Vec<usize>,
    /// ρ, ρu, ρ(T_t + u²/3) and ρT_r of the `watched` cells, by windows.
    pub cells: Series<Values>,
    /// The particles' totals on each boundary, by windows.
    pub tallies: Series<Totals>,
    /// The totals that DIG reports, by cycles.
    pub cycles: Series<Totals>,
    /// The transfers to each boundary as they are reported: by cycles with DIG, and otherwise by windows.
    pub transfers: Series<Transfer>,
    /// The same for the fluxes through the wall faces.
    pub walls: WallRecord,
    /// The mean pressure over the volume, by windows.
    pub pressure: Series<f64>,
    /// The end of the last window.
    pub step: u64,
    /// The step at which the flow was found steady.
    pub steady_step: Option<u64>,
    /// Whether the run jumps along its slow modes.
    pub jumps: bool,
}

/// The times over which a flow's noise is correlated, in steps. At least one is present.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timescales {
    /// The relaxation time of the slowest mode that is left to the particles.
    pub particles: Option<f64>,
    /// The memory of DIG's moving average, if DIG is at work.
    pub average: Option<f64>,
    /// The relaxation time of the slowest chamber, as far as jumps shorten it, or of the gas beyond the openings.
    /// It follows from the model, so it is not
    /// stored.
    #[serde(skip)]
    pub chambers: Option<f64>,
}

impl RunRecord {
    pub fn forget_transient(&mut self) {
        (self.cells.transient, self.tallies.transient, self.cycles.transient) = Default::default();
        (self.transfers.transient, self.walls.departures.transient, self.pressure.transient) = Default::default();
    }

    /// Whether the Navier–Stokes–Fourier start was the result, so that the run has no transient and no noise.
    pub fn ended_at_start(&self) -> bool {
        self.steady_step == Some(0)
    }
}
