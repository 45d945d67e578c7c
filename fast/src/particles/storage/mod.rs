//! The storage of a rank's particles.
//!
//! - A *chunk* is a range of consecutive cells that one thread advances by a step.
//! - A *tile* is a part of a chunk that stays in the cache through the stages of the step.
//! - A *bucket* holds the particles of one cell of a tile, in whole blocks of sixteen.
//! - A *resident* is a particle that surely stayed in its cell in the last step.
//! - A *mover* is any other particle, from inflow too. It is an *arrival* of the cell in which its flight ended.
//!
//! Between steps a chunk holds its residents, and the movers wait in lists for their new chunks. A *visit* to the chunk
//! lays out both, cell by cell, with the arrivals in the order of their origins. So no result depends on where chunks
//! and ranks begin and end.

mod buckets;
mod chunk;
mod copies;
mod exchange;
mod origin;
mod packer;
mod pages;
mod residents;
mod sorter;
mod store;
mod tile_builder;
mod visit;

pub use buckets::{Bucket, Buckets};
pub use chunk::Tiles;
pub use copies::Copies;
pub use origin::{Origin, Sources};
pub use residents::Residents;
pub use store::Store;
pub use tile_builder::CellFill;
pub use visit::Visit;
