//! The fast solver as its users see it. The physics is checked in the verify crate.

mod command;
mod determinism;
