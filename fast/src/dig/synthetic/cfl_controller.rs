//! The CFL number of each cell's pseudo-time step. It is local, so that a few badly converging cells do not slow the
//! rest.

use super::region::SolvedRegion;
use crate::parallel::Ranks;

/// The largest relative change of an unknown in one step.
pub const MAX_CHANGE: f32 = 0.4;

/// The preconditioner's single precision must still see the pseudo-time term, which alone fixes a closed domain's mass.
pub const GREATEST_CFL: f32 = 1e5;
/// The CFL number from which a cell restarts after a bad step.
const CAUTIOUS_CFL: f32 = 30.0;
const LEAST_CFL: f32 = 0.3;

pub struct CflController {
    ranks: Ranks,
    /// The number of solved cells on all ranks.
    total: usize,
    pub cfl: Vec<f32>,
    /// The upper limit on every CFL number, lowered while the whole solve converges badly.
    ceiling: f32,
    /// The CFL numbers or the states have changed so much that the preconditioner is out of date.
    changed: bool,
}

impl CflController {
    /// Starts at the greatest CFL number, where a step is Newton's.
    pub fn new(region: &SolvedRegion) -> Self {
        Self {
            ranks: region.ranks.clone(),
            total: region.total,
            cfl: vec![GREATEST_CFL; region.cells.len()],
            ceiling: GREATEST_CFL,
            changed: true,
        }
    }

    pub fn take_change(&mut self) -> bool {
        self.ranks.any(std::mem::take(&mut self.changed))
    }

    /// Adapts to a step whose relative changes had these `sizes`, and whose linear residual fell by the factor
    /// `reached`.
    pub fn adapt(&mut self, sizes: &[f32], reached: f64, is_worsening: impl Fn(usize) -> bool) {
        let limited = self.ranks.count(sizes.iter().filter(|&&size| size > MAX_CHANGE).count());
        let growth: f32 = match limited {
            _ if reached > 0.3 => 0.25,
            0 => 10.0,
            _ if 20 * limited > self.total => 0.7,
            _ => 2.0,
        };
        self.ceiling = (self.ceiling * growth).clamp(LEAST_CFL, GREATEST_CFL);
        for (cell, (cfl, &size)) in self.cfl.iter_mut().zip(sizes).enumerate() {
            let next = if is_worsening(cell) || size > 2.0 * MAX_CHANGE {
                0.5 * cfl.min(2.0 * CAUTIOUS_CFL)
            } else {
                *cfl * (MAX_CHANGE / size).powi(2).clamp(1.0, growth.max(3.0))
            };
            let next = next.clamp(LEAST_CFL, self.ceiling);
            self.changed |= next != *cfl || size > 0.5 * MAX_CHANGE;
            *cfl = next;
        }
    }

    /// Lowers all CFL numbers after a rejected step. False if they were already at their minimum.
    pub fn back_off(&mut self) -> bool {
        let possible = self.ceiling > LEAST_CFL;
        self.ceiling = (0.1 * self.ceiling).clamp(LEAST_CFL, CAUTIOUS_CFL);
        self.cfl.iter_mut().for_each(|cfl| *cfl = cfl.min(self.ceiling));
        self.changed = true;
        possible
    }
}
