//! Messages on standard error.

use std::{fmt::Display, io::Write};

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub(crate) fn warn(warnings: &[impl Display]) {
    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
}
