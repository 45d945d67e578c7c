//! Case files, good and bad.

mod bad_input;
mod cases;
mod mesh_files;
mod overrides;
mod refine;
mod sections;
mod support;
mod symmetries;
