//! A validated case in the dimensionless units of docs/method.md.

use crate::{
    boundary::BoundaryCondition,
    chambers::Chambers,
    field::{StateField, extremes},
    gas::Gas,
    method::{Dig, Method},
    mixture::StartSpecies,
    space::Space,
    state::State,
    time::Time,
    unsteady::Unsteady,
    weighting::{Allocation, Weighting},
};
use rarefy_mesh::{Mesh, Vector};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Everything that a solver needs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    pub seed: u64,
    /// Clones of a model share the mesh, and are therefore cheap.
    pub mesh: Arc<Mesh>,
    pub gas: Gas,
    /// One condition for each of `mesh.boundaries`.
    pub conditions: Vec<BoundaryCondition>,
    pub freestream: Option<State>,
    /// The gas at the start. Where that varies in space this is its mean, and for a start from a vacuum it is the gas that is
    /// expected to fill the domain.
    pub initial: State,
    /// The gas at the start, if it differs from `initial`.
    #[doc(hidden)]
    pub start: Option<Arc<StateField>>,
    /// The gas in each cell at the start, if it comes from an earlier run.
    #[doc(hidden)]
    pub carried_flow: Option<Arc<Vec<State>>>,
    /// The composition of a real gas at the start.
    #[doc(hidden)]
    pub start_species: Option<Arc<StartSpecies>>,
    /// The body force on a unit of mass.
    pub acceleration: Vector,
    /// `None` for a steady flow.
    pub unsteady: Option<Unsteady>,
    /// The mass of gas that one particle stands for, N_eff. With cell weighting, this is its mean at the start.
    pub particle_mass: f64,
    pub weighting: Weighting,
    /// With cell weighting that the case left to the solver.
    #[doc(hidden)]
    pub allocation: Option<Allocation>,
    pub time: Time,
    pub method: Method,
    /// The points whose standard errors must allow for the correlation between cells.
    pub probe_points: Vec<Vector>,
    /// The point about which moments are taken.
    pub moment_centre: Vector,
    /// The vector across each direction in which the mesh is a plane layer of arbitrary thickness.
    #[doc(hidden)]
    pub layers: Vec<Vector>,
    #[doc(hidden)]
    pub space: Space,
    /// The chambers, if the case found slow modes in them.
    #[doc(hidden)]
    pub chambers: Option<Arc<Chambers>>,
}

impl Model {
    /// Plain DSMC of a gas at rest in the reference state, with 100 particles in a cell of the mean volume.
    #[doc(hidden)]
    pub fn new(mesh: Mesh, gas: Gas, conditions: Vec<BoundaryCondition>, time: Time) -> Self {
        Self {
            seed: 1,
            particle_mass: mesh.volume() / (100 * mesh.cells.len()) as f64,
            mesh: Arc::new(mesh),
            gas,
            conditions,
            freestream: None,
            initial: State::AT_REST,
            start: None,
            carried_flow: None,
            start_species: None,
            acceleration: Vector::zeros(),
            unsteady: None,
            weighting: Weighting::Uniform,
            allocation: None,
            time,
            method: Method::Dsmc,
            probe_points: Vec::new(),
            moment_centre: Vector::zeros(),
            layers: Vec::new(),
            space: Space::Cells,
            chambers: None,
        }
    }

    /// The settings of the DIG cycle, or `None` for plain DSMC.
    pub fn dig(&self) -> Option<&Dig> {
        if let Method::Dig(dig) = &self.method { Some(dig) } else { None }
    }

    /// Kn_Δ, the mean free path of a gas in this state over the size of a cell.
    pub fn cell_knudsen(&self, cell: usize, state: &State) -> f64 {
        match self.layers.is_empty() {
            true => self.gas.knudsen_in(&self.mesh, cell, state),
            false => self.gas.cell_knudsen(state, self.cell_size(cell).powi(3)),
        }
    }

    /// Whether everything is equal but the mesh, and the leave to end early or to jump, which changes no steady state.
    #[doc(hidden)]
    pub fn has_settings_of(&self, other: &Self) -> bool {
        let Self {
            seed,
            mesh: _,
            layers: _,
            space: _,
            carried_flow: _,
            gas,
            conditions,
            freestream,
            initial,
            start,
            start_species,
            acceleration,
            unsteady,
            particle_mass,
            weighting,
            allocation,
            time,
            method,
            probe_points,
            moment_centre,
            chambers: _,
        } = self;
        let time = &Time { may_end_at_start: other.time.may_end_at_start, ..*time };
        (seed, gas, conditions, freestream, initial)
            == (&other.seed, &other.gas, &other.conditions, &other.freestream, &other.initial)
            && (particle_mass, weighting, time, method)
                == (&other.particle_mass, &other.weighting, &other.time, &other.method)
            && (start, acceleration, unsteady, allocation)
                == (&other.start, &other.acceleration, &other.unsteady, &other.allocation)
            && (probe_points, moment_centre, start_species)
                == (&other.probe_points, &other.moment_centre, &other.start_species)
    }

    /// The velocities and temperatures that the case names: the initial state's, the walls' and the inflows'.
    #[doc(hidden)]
    pub fn sources(&self) -> impl Iterator<Item = State> {
        self.conditions.iter().flat_map(BoundaryCondition::sources).chain([self.initial])
    }

    /// The gas in a cell at the start.
    #[doc(hidden)]
    pub fn initial_state(&self, cell: usize) -> State {
        let given = || self.start.as_ref().map_or(self.initial, |start| start.at(&self.mesh.cells[cell].centre, 0.0));
        self.carried_flow.as_ref().map_or_else(given, |states| states[cell])
    }

    /// The extremes of the gas at the start and beyond the boundaries. The mesh must be whole.
    #[doc(hidden)]
    pub fn given_gases(&self) -> impl Iterator<Item = State> {
        let cells = (0..self.mesh.cells.len()).take_while(|_| self.start.is_some());
        let at_start = extremes(cells.map(|cell| self.initial_state(cell)));
        [self.initial].into_iter().chain(at_start).chain(self.conditions.iter().flat_map(BoundaryCondition::inflows))
    }

    #[doc(hidden)]
    pub fn initial_particles(&self) -> f64 {
        self.initial.density * self.mesh.volume() / (self.particle_mass * self.initial_mass())
    }

    /// The initial state, or the inflow that will replace it if that is denser.
    #[doc(hidden)]
    pub fn densest_source(&self) -> State {
        self.given_gases()
            .fold(self.initial, |densest, state| if state.density > densest.density { state } else { densest })
    }

    /// Whether the initial state or an inflow is supersonic.
    pub fn is_supersonic(&self) -> bool {
        self.conditions
            .iter()
            .flat_map(BoundaryCondition::inflows)
            .chain([self.initial])
            .any(|state| state.is_supersonic())
    }

    /// Whether no gas enters or leaves the domain.
    pub fn is_closed(&self) -> bool {
        !self.conditions.iter().any(BoundaryCondition::exchanges_mass)
    }
}
