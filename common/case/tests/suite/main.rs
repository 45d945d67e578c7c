//! Case files, good and bad.

mod bad_input;
mod cases;
mod overrides;
mod refine;
mod support;
