//! Running on several ranks and threads: messages, each rank's local mesh, partitions and load balancing.
//!
//! Every function here that takes [`Ranks`] or holds them must be called by all ranks, in the same order.

mod balance;
mod exact_sum;
mod halo;
mod local_mesh;
#[cfg(feature = "mpi")]
pub mod mpi;
mod pace;
mod partition;
mod ranks;
mod scratch;
pub mod sigterm;
#[cfg(test)]
pub mod threads;

pub use balance::{Balancer, Crossings};
pub use exact_sum::ExactSum;
pub use halo::Halo;
pub use local_mesh::{HaloDepth, LocalMesh};
pub use pace::Pace;
pub use partition::{Graph, compute_ranks};
pub use ranks::{Message, ROOT, Ranks, decode, encode};
pub use scratch::with_scratch;
