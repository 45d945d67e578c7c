//! A solution's results in the units of its case, as values and as files. docs/results.md describes them.
//!
//! What is hidden from this documentation serves Rarefy's other crates, and may change in any release.

mod adaptation;
mod coefficients;
mod correction;
mod estimate;
mod fields;
mod file;
mod finite;
mod flows;
#[doc(hidden)]
pub mod folder;
mod frames;
mod history;
mod mass_balance;
mod probe;
mod properties;
mod report;
mod series;
mod silhouette;
mod species;
mod summary;
mod surface;
mod sweep;
mod totals;
mod verdict;
mod vtu;

pub use adaptation::Level;
pub use fields::cell_errors;
pub use file::OutputError;
pub use flows::{Conductance, MassBudget, Pump, SectionFlow};
pub use folder::write;
pub use probe::{Interpolator, ProbeRow};
pub use species::{ReactionCount, SpeciesFlows};
pub use summary::{DigSummary, Summary, UnsteadySummary, summarise};
pub use surface::{SurfaceRow, surface_loads};
pub use totals::BoundaryTotals;
pub use verdict::MeshError;

#[doc(hidden)]
pub use {
    fields::write_mesh,
    file::{prepare_folder, write_atomically},
    silhouette::shadow_area,
    summary::Assessment,
    sweep::{SweepRow, write_sweep},
};
