//! A cell's sums over a window of steps.

use super::{average::Average, snapshot::Snapshot, sums::Sums};
use crate::simd::{Row, load, precision::to_double};
use fearless_simd::{f32x16, prelude::*};
use serde::{Deserialize, Serialize};

/// The sum of a cell's snapshots since the window was last closed. Single precision is enough, since they are few and
/// are taken about a velocity near the mean.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Window {
    pub sums: Row,
    pub count: u64,
    pub shift: [f32; 3],
}

impl Window {
    /// An empty window that samples about the velocity `shift`.
    pub fn about(shift: [f32; 3]) -> Self {
        Self { shift, ..Self::default() }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, snapshot: &Snapshot, count: usize) {
        let sums: f32x16<S> = load(simd, &self.sums) + load(simd, &snapshot.sums);
        self.sums = sums.to_array();
        self.count += count as u64;
    }

    /// Closes the window, and returns the mean of its `steps` steps of two snapshots each. `density` is the mass
    /// density of one particle in the cell. A real gas gives the `mass` of the sampled particles. The next window samples
    /// about this one's mean velocity.
    pub fn close(&mut self, steps: u64, density: f64, mass: Option<f64>) -> Average {
        let (count, per_step) = (self.count as f64, 0.5 / steps as f64);
        let sums =
            Sums::new(mass.unwrap_or(count), &self.sums).scaled(density * per_step).boosted(&to_double(self.shift));
        let average = Average::new(&sums, count * per_step, steps as f64);
        *self = Self::about(if self.count > 0 { average.velocity } else { self.shift });
        average
    }
}
