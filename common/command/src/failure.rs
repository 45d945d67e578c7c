//! Why a command did not finish, and its exit status.

use crate::console::say;
use rarefy_case::InputError;
use rarefy_results::OutputError;
use std::process::ExitCode;

/// Why a command did not finish.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}; make room there or choose another folder with --out")]
    Output(#[from] OutputError),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    /// The exit status: 2 for bad input and 1 for any other failure.
    pub fn status(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 1 }
    }

    /// Reports the failure on standard error, and returns the exit status.
    pub fn report(&self) -> u8 {
        say(format_args!("error: {self}"));
        self.status()
    }
}

/// Reports any failure.
pub(crate) fn exit_code(outcome: Result<(), Failure>) -> ExitCode {
    ExitCode::from(outcome.map_or_else(|failure| failure.report(), |()| 0))
}
