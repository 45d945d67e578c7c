//! Face-based polyhedral meshes: geometry, generators and readers. No physics.
//!
//! ```
//! use rarefy_mesh::{BoxSpec, Locator, Vector};
//!
//! let mesh = BoxSpec { cells: [4, 4, 4], wall_spacing: Some(0.1), periodic: [false; 3] }.build()?;
//! let corner = Locator::new(&mesh).locate(&Vector::repeat(0.45)).unwrap();
//! assert!((mesh.cells[corner].volume - 0.001).abs() < 1e-15);
//! # Ok::<(), rarefy_mesh::MeshError>(())
//! ```

mod bounds;
mod builder;
mod error;
mod extract;
mod face_list;
mod generate;
mod geometry;
mod gradient;
mod line;
mod locate;
mod mesh;
mod ragged;
mod ray;
mod read;
mod sample;
mod section;
mod sector;
mod shape;

pub use builder::MeshBuilder;
pub use error::{CellFault, MeshError};
pub use extract::Extract;
pub use generate::{BoxSpec, CapsuleSpec, SphereSpec, Split};
pub use gradient::{Fit, FitPoint, GradientStencils, Term};
pub use locate::Locator;
pub use mesh::{Across, Beyond, Boundary, Cell, Face, Mesh, Side};
pub use ragged::Ragged;
pub use ray::Exit;
pub use read::{MeshFile, Role, read, read_file};
pub use sample::{CellSampler, FaceSampler};
pub use sector::Sector;
pub use shape::Shape;

#[doc(hidden)]
pub use {
    face_list::FaceList,
    read::{Declarations, read_declared, read_surface_bytes},
    section::{Crossing, InnerSurface, Section},
};

/// A point or a direction in space.
pub type Vector = nalgebra::Vector3<f64>;
