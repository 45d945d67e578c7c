//! The tests of the public interface, in one binary to keep linking short.

mod builder;
mod capsule;
mod damaged_files;
mod fixtures;
mod generators;
mod gmsh_variants;
mod gradients;
mod points;
mod rays;
mod real_files;
