//! What a case must have in common with the run that it resumes.

use super::Fault;
use crate::parallel::encode;
use rarefy_mesh::{Across, Mesh};
use rarefy_problem::{Method, Problem};
use serde::{Deserialize, Serialize};

/// A checksum of each of the [`parts`].
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Identity([u32; 7]);

impl Identity {
    pub fn of(problem: &Problem) -> Self {
        Self(parts(problem).map(|(_, checksum)| checksum))
    }

    pub fn check(&self, problem: &Problem) -> Result<(), Fault> {
        let changed = parts(problem).into_iter().zip(self.0).find(|((_, new), old)| new != old);
        changed.map_or(Ok(()), |((name, _), _)| Err(Fault::Differs(name)))
    }
}

/// Each part that the stored state depends on, as a message names it, with its checksum.
fn parts(problem: &Problem) -> [(&'static str, u32); 7] {
    let checksum = |bytes: Vec<u8>| crc32fast::hash(&bytes);
    // Another platform's sines may differ in their last bits, and so may all that follows from the mesh.
    let (step, mass) = (problem.time.step as f32, problem.particle_mass as f32);
    [
        ("mesh", mesh_checksum(&problem.mesh)),
        ("gas or Knudsen number", checksum(encode(&problem.gas))),
        ("boundary condition or free stream", checksum(encode(&problem.conditions))),
        ("initial state", checksum(encode(&problem.initial))),
        ("time step", checksum(encode(&step))),
        ("`[particles]` table", checksum(encode(&(mass, problem.weighting)))),
        ("`method.name`", checksum(encode(&(problem.method == Method::Dsmc)))),
    ]
}

/// Of the cells' neighbours and boundaries, and of the nodes' places in single precision.
fn mesh_checksum(mesh: &Mesh) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    let size = mesh.nodes.iter().map(|node| node.amax()).fold(0.0, f64::max);
    for coordinate in mesh.nodes.iter().flatten() {
        hasher.update(&((coordinate + 2.0 * size) as f32).to_le_bytes());
    }
    for face in &mesh.faces {
        let (Across::Cell(other) | Across::Boundary(other) | Across::Periodic(other)) = face.across;
        hasher.update([face.owner, other].map(u32::to_le_bytes).as_flattened());
    }
    hasher.finalize()
}
