//! [`Problem`], and its conversions to and from a [`Model`].

use crate::frozen::convert_all;
use crate::{Condition, Gas, Method, Scale, State, Time, Weighting};
use rarefy_mesh::{Mesh, Vector};
use rarefy_model::Model;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Everything that a solver needs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Problem {
    pub seed: u64,
    pub mesh: Mesh,
    pub gas: Gas,
    /// One condition for each of `mesh.boundaries`.
    pub conditions: Vec<Condition>,
    pub freestream: Option<State>,
    pub initial: State,
    /// The mass of gas that one particle stands for, N_eff in the paper. With cell weighting, its mean at the start.
    pub particle_mass: f64,
    pub weighting: Weighting,
    pub time: Time,
    pub method: Method,
    /// Where errors are wanted that allow for the correlation between cells.
    pub probe_points: Vec<Vector>,
}

impl Problem {
    /// Kn_Δ of a cell. A sector's cell counts as if it were as thick as it is wide, since the angle is arbitrary.
    pub fn cell_knudsen(&self, cell: usize, state: &State) -> f64 {
        rarefy_model::Gas::from(self.gas).knudsen_in(&self.mesh, cell, &(*state).into())
    }

    /// The initial state or an inflow is supersonic.
    pub fn is_supersonic(&self) -> bool {
        self.without_mesh().is_supersonic()
    }

    /// No gas enters or leaves the domain.
    pub fn is_closed(&self) -> bool {
        self.without_mesh().is_closed()
    }

    pub fn uniform_scale(&self) -> Scale {
        self.without_mesh().uniform_scale().into()
    }

    /// Whether the particles are resampled after this step: to new scales, or to a closed domain's mass.
    pub fn resamples_after(&self, step: u64) -> bool {
        self.without_mesh().resamples_after(step)
    }

    /// The scale of each cell for a flow in these states, of which an empty cell's is all zero.
    /// They keep the initial number of particles, spread as evenly as cloning allows.
    pub fn scales(&self, states: &[State]) -> Vec<Scale> {
        convert_all(&Model::from(self).scales(&convert_all(states)))
    }

    /// For what needs only the settings, and should not wait for a copy of the mesh.
    pub(crate) fn without_mesh(&self) -> Model {
        self.on_mesh(no_mesh())
    }

    fn on_mesh(&self, mesh: Mesh) -> Model {
        let mut model = Model::new(mesh, self.gas.into(), convert_all(&self.conditions), self.time.into());
        (model.seed, model.particle_mass) = (self.seed, self.particle_mass);
        (model.freestream, model.initial) = (self.freestream.map(Into::into), self.initial.into());
        (model.weighting, model.method) = (self.weighting.into(), self.method.into());
        model.probe_points.clone_from(&self.probe_points);
        model
    }

    /// `None` if the model has anything that a problem cannot hold, which shows in that the way back gives another model.
    pub(crate) fn of(model: Model) -> Option<Self> {
        let problem = Self {
            seed: model.seed,
            mesh: no_mesh(),
            gas: model.gas.clone().into(),
            conditions: model.conditions.iter().map(Condition::nearest).collect(),
            freestream: model.freestream.map(State::from),
            initial: model.initial.into(),
            particle_mass: model.particle_mass,
            weighting: match model.weighting {
                rarefy_model::Weighting::Cell { cfl, max_step, .. } => Weighting::Cell { cfl, max_step },
                _ => Weighting::Uniform,
            },
            time: model.time.into(),
            method: model.dig().map_or(Method::Dsmc, |&dig| Method::Dig(dig.into())),
            probe_points: model.probe_points.clone(),
        };
        let is_whole = problem.without_mesh().has_settings_of(&model) && model.space == rarefy_model::Space::Cells;
        is_whole.then(|| Self { mesh: Arc::unwrap_or_clone(model.mesh), ..problem })
    }
}

fn no_mesh() -> Mesh {
    Mesh {
        nodes: Vec::new(),
        cells: Vec::new(),
        faces: Vec::new(),
        boundaries: Vec::new(),
        face_nodes: Default::default(),
        cell_faces: Default::default(),
        sector: None,
    }
}

/// Copies the mesh.
impl From<&Problem> for Model {
    fn from(problem: &Problem) -> Self {
        problem.on_mesh(problem.mesh.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rarefy_model::{BoundaryCondition, Scattering};

    #[test]
    fn a_model_becomes_a_problem_only_if_nothing_is_lost() {
        let text = "
            reference.knudsen = 0.1
            mesh = { generator = 'box', cells = [2, 2, 2] }
            freestream.mach = 2
            particles.weighting = 'cell'
            boundary = { xmin.type = 'freestream', xmax.type = 'vacuum', ymin.type = 'specular', '*'.type = 'wall' }
        ";
        let mut model = rarefy_case::Case::from_text(text, ".".as_ref(), &[]).unwrap().model;
        let names: Vec<_> = Problem::of(model.clone()).unwrap().conditions.iter().map(Condition::name).collect();
        assert_eq!(names, ["freestream", "vacuum", "specular", "wall", "wall", "wall"]);
        model.conditions[3] = BoundaryCondition::wall(1.0, Vector::zeros(), Scattering::Specular);
        assert!(Problem::of(model).is_none());
    }
}
