//! The reference solver.
