//! The run as a whole: its loop, its history, its checkpoints and the command.

mod averages;
pub mod checkpoint;
pub mod command;
pub mod ensemble;
mod finish;
mod following;
mod history;
mod jumps;
pub mod layouts;
mod monitoring;
pub mod runner;
mod simulation;
mod start;
mod subdomain;
mod test_particles;
#[cfg(test)]
mod tests;
mod timeline;
