//! What the report shows.

use crate::{probe::Reading, series::Series, summary::Summary, surface::SurfaceRow};
use rarefy_case::Case;
use rarefy_model::Solution;

/// The results that the other files hold too.
pub struct Results<'a> {
    pub case: &'a Case,
    pub solution: &'a Solution,
    pub summary: Summary,
    pub surface: Vec<SurfaceRow>,
    /// The rows of each of the case's probes.
    pub probes: Vec<Vec<Reading>>,
    pub(crate) series: Series,
}
