//! The tests of `rarefy-surface`, as one program.

mod cut_cells;
mod files;
mod shapes;
