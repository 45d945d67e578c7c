//! Checkpoints: the whole state of a run by global cell number, so that any number of ranks can resume it.
//!
//! Rank 0 streams the file a chunk of cells at a time. docs/checkpoints.md gives its format. No type of the solver is
//! stored: each format has frozen types of its own, in one module.

mod directory;
mod error;
mod format1;
mod format2;
mod format3;
mod format4;
mod format5;
mod frames;
mod header;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use directory::CheckpointDir;
pub use error::CheckpointError;
pub use reader::{CheckpointReader, resume};
pub use writer::save;
