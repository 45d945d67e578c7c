//! Case files, good and bad.

mod bad_input;
mod boundaries;
mod cases;
mod choice;
mod gases;
mod mesh_files;
mod overrides;
mod quantities;
mod refine;
mod sections;
mod states;
mod support;
mod surfaces;
mod symmetries;
mod unsteady;
