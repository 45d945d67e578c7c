//! Runs in physical time: their frames, their particles' weight, and the speed-up of slow chambers. docs/method.md gives
//! the rules, which are Rarefy's own.

mod frame;
mod pace;
mod quasi_steady;
mod timeline;
mod weight;

pub use frame::Snapshot;
pub use pace::Pace;
pub use quasi_steady::SlowChamber;
pub use timeline::{Replica, Timeline};
pub use weight::{Resampling, first_scale};
