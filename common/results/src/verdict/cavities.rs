//! The warning `not-steady` for test particles that never found their way out of a cavity.

use rarefy_model::{MOST_HITS, Solution, Warning, WarningCode};

/// The loads lack what such particles would have taken away, which is below the noise if they are rarer than this.
const LARGEST_SHARE: f64 = 1e-4;

pub(super) fn warning(solution: &Solution) -> Option<Warning> {
    let share =
        Some(solution.caught_particles as f64 / solution.particles as f64).filter(|&share| share > LARGEST_SHARE)?;
    Some(WarningCode::NotSteady.with(format!(
        "{:.2}% of the particles were still within the body after {MOST_HITS} hits, and count as absorbed; close the holes \
         that lead into it",
        100.0 * share
    )))
}
