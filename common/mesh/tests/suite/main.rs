//! The tests of the public interface, in one binary to keep linking short.

mod builder;
mod capsule;
mod damaged_files;
mod fixtures;
mod fluent_files;
mod foam_files;
mod generators;
mod gmsh_variants;
mod gradients;
mod mistakes;
mod points;
mod rays;
mod real_files;
mod refusals;
mod su2_files;
mod two_cubes;
