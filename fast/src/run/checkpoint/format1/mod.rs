//! Format 1 of the checkpoint, as Rarefy 0.1 wrote it. Its types are frozen.
//!
//! Their fields are stored in order and without names, so none may be added, removed, moved or given another type. They
//! hold only plain numbers, and no type of another module. Later formats add to them.

mod cell;
mod fingerprint;
mod header;
#[cfg(test)]
mod tests;
mod values;

pub use cell::{COMPONENTS, Cell};
pub use header::{Header, StoredHistory};
