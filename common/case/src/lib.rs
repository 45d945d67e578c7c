//! Reads a case file into a validated [`Case`], whose `model` a solver takes. docs/case-file.md lists the keys.
//!
//! What is hidden from this documentation serves Rarefy's other crates, and may change in any release.

mod advice;
mod case;
mod input;
mod loading;
mod memory;
mod settings;
mod sources;
mod tables;
mod text;
mod unit_slips;
mod units;

pub use case::Case;
pub use input::InputError;
pub use tables::probes::Probe;
pub use units::{UnitSystem, Units};

#[doc(hidden)]
pub use {
    advice::advice_after_run,
    input::generator_cells,
    loading::{Loading, MeshShelf},
    memory::{MemoryLimit, gigabytes},
    settings::MAX_LISTED,
    tables::adapt::{Adaptation, MOST_LEVELS},
    tables::geometry::bounds,
    tables::particles::{ANY_MACHINES, memory_for, memory_needed},
    tables::sections::direction_in_words,
    text::{aligned, number, printable, vector},
};
