//! Tracking particles from face to face, as in Macpherson et al. (2009), doi:10.1002/cnm.1128.
//!
//! A *regular* cell is convex, and its faces lie in at most eight planes, which bound it exactly. A side of several
//! faces is one of the `split_sides`. A *leaver* is a particle that its cell's planes do not show to stay in the cell.
//! Each of four tiers takes what the one before could not finish:
//!
//! 1. `free_flight`: all of a cell's particles advance and are tested against its planes, sixteen at a time.
//! 2. `first_crossing`: the leavers find their face and cross it, a strip at a time. `single_crossing` tells which of
//!    them surely end in the next cell.
//! 3. `face_walk`: the rest go from regular cell to regular cell, off the boundaries and through `rotated_pairs`, with
//!    all of a cell's planes in one vector.
//! 4. `ray_trace`: those that meet an irregular cell finish their flight one by one, with eight faces of the
//!    `faceted_cells`, or eight triangles of a face's `fan`, in one vector.
//!
//! In a `plane_flow` the cells have only the sides that stand across the plane.
//!
//! A particle that ends in a ghost cell, or flies beyond the ghost cells, then migrates to another rank.
//!
//! A moving particle's record holds the end point of its straight path, relative to the cell that it is passing.

mod boundary_hit;
mod chunk_transport;
mod cloning;
mod face_walk;
mod faceted_cells;
mod fan;
mod first_crossing;
mod flight;
mod free_flight;
mod geometry;
mod leavers;
mod migration;
mod plane_flow;
mod ray_trace;
mod rotated_pairs;
mod sides;
mod single_crossing;
mod split_sides;
mod walkers;

pub use chunk_transport::ChunkTransport;
pub use flight::Transport;
pub use geometry::Geometry;
pub use migration::Migration;
pub use plane_flow::PlaneFlow;
