//! The condition on each boundary face of a mesh, as a solver looks it up.

use super::{following::FaceState, parts::FaceCondition};
use crate::model::Model;
use rarefy_mesh::Across;

/// The faces of a uniform boundary share one entry, which stays in the cache.
#[derive(Clone, Debug)]
pub struct FaceConditions {
    entries: Vec<FaceCondition>,
    entry_of_face: Vec<u32>,
    /// The boundary and the face of each entry after those of the boundaries.
    varying: Vec<(usize, usize)>,
}

impl FaceConditions {
    /// The conditions at the start, before they follow the flow.
    pub fn new(model: &Model) -> Self {
        let entries = model.conditions.iter().map(|condition| *condition.parts()).collect();
        let mut table = Self { entries, entry_of_face: Vec::new(), varying: Vec::new() };
        for (number, (boundary, condition)) in model.mesh.boundaries.iter().zip(&model.conditions).enumerate() {
            let varies = condition.profile().is_some() || condition.follows_the_flow();
            for face in boundary.faces.clone() {
                table.entry_of_face.push(if varies { table.entries.len() } else { number } as u32);
                if varies {
                    table.entries.push(condition.at(&model.mesh.faces[face].centre, 0.0));
                    table.varying.push((number, face));
                }
            }
        }
        table
    }

    /// Sets the conditions for a step, with the state of each face that has one.
    pub fn update(&mut self, model: &Model, step: u64, state_of: impl Fn(usize) -> Option<FaceState>) {
        let time = model.time_in(step);
        for (entry, &(boundary, face)) in self.entries[model.conditions.len()..].iter_mut().zip(&self.varying) {
            let given = model.conditions[boundary].at(&model.mesh.faces[face].centre, time);
            *entry = state_of(face).map_or(given, |state| state.applied_to(given));
        }
    }

    /// Gives a face a condition of its own. It is for a table that is never [updated](Self::update).
    pub fn replace(&mut self, model: &Model, face: usize, condition: FaceCondition) {
        if (self.entry_of_face[face] as usize) < model.conditions.len() {
            self.entry_of_face[face] = self.entries.len() as u32;
            self.entries.push(condition);
        }
        self.entries[self.entry_of_face[face] as usize] = condition;
    }

    #[inline(always)]
    pub fn of(&self, face: usize) -> &FaceCondition {
        &self.entries[self.entry_of_face[face] as usize]
    }
}

#[doc(hidden)]
impl Model {
    /// The condition that the case gives a face of a boundary, in the last step if it varies in time.
    pub fn condition_at(&self, boundary: usize, face: usize) -> FaceCondition {
        self.conditions[boundary].at(&self.mesh.faces[face].centre, self.time_in(self.time.total_steps()))
    }

    /// The index of a face's boundary, if it lies on one.
    pub fn boundary_of(&self, face: usize) -> Option<usize> {
        if let Across::Boundary(boundary) = self.mesh.faces[face].across { Some(boundary as usize) } else { None }
    }
}
