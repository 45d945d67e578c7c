//! The fast solver as its users see it. The physics is checked in the verify crate.

#[cfg(unix)]
mod checkpoint;
mod command;
mod determinism;
mod folder;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(feature = "mpi")]
mod mpi;
mod plane;
mod released;
mod runner;
#[cfg(unix)]
mod signals;
mod stored;
mod structure;
#[cfg(unix)]
mod studies;
mod support;
mod surfaces;
