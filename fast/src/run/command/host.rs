//! What a program that has Rarefy inside it is told.

use crate::run::runner::Runner;
use rarefy_case::Case;

pub trait Host: Send + Sync {
    /// Takes a message that the command would print.
    fn hear(&self, message: &str);

    /// Is called after each step.
    fn observe(&self, case: &Case, runner: &Runner);
}
