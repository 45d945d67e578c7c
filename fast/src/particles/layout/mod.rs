//! What a particle carries, and how that lies in memory.

mod block;
mod components;
mod record;
mod tag;

pub use block::{Block, velocity_slot};
pub use components::{Array, BASE_COMPONENTS, Layout, RealGas, Rows, SimpleGas, base_rows};
pub use record::{BaseRecord, Record};
pub use tag::Tag;
