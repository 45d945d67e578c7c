//! One module for each table of the case file. docs/case-file.md lists the keys.

pub mod adapt;
pub mod boundaries;
pub mod choice;
pub mod execution;
pub mod flow;
pub mod gas;
mod generator;
pub mod geometry;
pub mod initial;
mod mesh_file;
mod mesh_keys;
pub mod method;
pub mod particles;
pub mod probes;
pub mod reference;
pub mod roles;
pub mod sections;
pub mod sector;
pub mod surface;
pub mod time;
mod varying;
