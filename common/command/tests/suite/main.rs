//! The commands that both solvers share.

mod command;
mod damaged;
mod mesh_files;
#[allow(dead_code, reason = "the commands need only one")]
#[path = "../../../results/tests/suite/solutions.rs"]
mod solutions;
#[path = "../../../case/tests/suite/support.rs"]
mod support;
mod tools;
