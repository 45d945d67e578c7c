//! Test particles: each flies straight from the far field, and from wall to wall until it leaves.

mod hierarchy;
mod tracer;

pub use tracer::Tracer;
