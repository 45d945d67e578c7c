//! Exact results, in the units of docs/method.md. Nothing here uses a solver's code.

pub mod air;
pub mod binary;
pub mod channel;
pub mod clausing;
pub mod cylinders;
pub mod free_molecular;
pub mod gas;
pub mod manufactured;
pub mod radiation;
pub mod shock;
pub mod streaming;
pub mod wall_models;
