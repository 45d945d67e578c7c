//! One cycle's solve, in turns with a solver's equations of the flow.

use crate::{
    boundary::Edge,
    equations::Equations,
    iteration::DAMPING,
    link::Link,
    point::{PRESSURE, Point},
    transport::Transport,
};
use rarefy_mesh::{Beyond, Vector};
use rarefy_model::{
    FaceCondition, Flux, Moments, State,
    mixture::{Contents, FIRST_FRACTION, Mixture, MixtureAverages, T_TRA, T_VIB},
};
use serde::{Deserialize, Serialize};

/// The most turns of a cycle, and of a solve in which no particles take part. The next cycle goes on from the last.
const TURNS: [u32; 2] = [3, 100];
/// How many of those in a row may go on from a flow that has not converged.
const SHORTFALLS: [u32; 2] = [0, 8];
/// A cycle takes another turn only after a change of this size, which is above the noise of its averages.
const UNSETTLED: f64 = 0.1;
/// The relative change at which the turns have converged, and that which is still good enough, for each of the two.
const TOLERANCE: [f64; 2] = [1e-3, 1e-6];
const GOOD_ENOUGH: [f64; 2] = [0.03, 1e-5];
/// The largest change in ln T_t from one turn of the flow to the next.
const GREATEST_STRIDE: f64 = 0.4;
/// The bounds of the relaxation of that change.
const RELAXATION: [f64; 2] = [0.3, 1.0];

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CellInput {
    /// The reconstructed average.
    pub state: State,
    /// The cell's own average, if it holds enough samples and counts.
    pub sampled: Option<Moments>,
    /// The last solution.
    pub guess: Option<State>,
    /// The factor on the closure, but for its weight across a face.
    pub trust: f64,
    pub time_step: f64,
    pub is_solved: bool,
}

/// A cycle's averages on the whole mesh.
pub struct Input {
    pub(crate) cells: Vec<CellInput>,
    /// For each cell: the moving average of its contents, and its properties in the last solution if it had one.
    pub(crate) contents: Vec<[Contents; 2]>,
    /// The moving averages at each boundary face.
    pub(crate) fluxes: Vec<Flux>,
    pub(crate) face_contents: Vec<Contents>,
    has_particles: bool,
}

impl Input {
    /// With the moving averages of the boundary `fluxes`, and the `averages` that a real gas adds.
    pub fn new(cells: Vec<CellInput>, fluxes: Vec<Flux>, averages: &MixtureAverages, has_particles: bool) -> Self {
        let contents = averages.cells.iter().map(|cell| [cell.moving.clone(), cell.solved.clone()]).collect();
        let face_contents = averages.faces.iter().map(|face| face.moving.clone()).collect();
        Self { cells, contents, fluxes, face_contents, has_particles }
    }
}

/// What the equations of the flow need to know of a cell.
#[derive(Clone, Serialize, Deserialize)]
pub struct Medium {
    /// The state to start from.
    pub state: State,
    /// Whether the flow must keep that temperature, as far as the pressure and the velocity stay the same.
    pub keeps_temperature: bool,
    /// The viscosity over that of the reference gas at `state.t_tra`.
    pub viscosity_factor: f64,
    /// The condition of each of a solved cell's walls and openings, by its place among the cell's sides.
    pub conditions: Vec<(usize, FaceCondition)>,
}

/// The flow's solution in a cell. A cell that is not solved has no `outflows`.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CellFlow {
    pub state: State,
    /// F + D out of the cell through each of its sides.
    pub outflows: Vec<Flux>,
}

/// The solution.
pub struct Outcome {
    /// For each solved cell: its state as the particles would sample it, and its properties.
    pub cells: Vec<Option<(State, Vec<f64>)>>,
    /// For each boundary face of a solved cell.
    pub faces: Vec<Option<(Flux, Contents)>>,
}

pub struct Solve<'a> {
    pub(crate) equations: &'a Equations,
    pub(crate) mixture: &'a Mixture,
    /// The solved cells, and the place of each cell among them.
    pub(crate) cells: Vec<usize>,
    pub(crate) nodes: Vec<Option<usize>>,
    pub(crate) links: Vec<Link>,
    pub(crate) edges: Vec<Edge<'a>>,
    pub(crate) points: Vec<Point>,
    pub(crate) velocities: Vec<Vector>,
    pub(crate) transports: Vec<Transport>,
    /// For each solved cell, the closure's factor on the rate of each step.
    pub(crate) factors: Vec<Vec<f64>>,
    /// For each solved cell, its pseudo-time term.
    pub(crate) dampings: Vec<f64>,
    /// For each solved cell, whether it has run out of vibrational energy.
    pub(crate) is_drained: Vec<bool>,
    /// Whether the temperatures are those of an average or of a solution, and not just those of the start.
    has_temperatures: bool,
    /// The states of the last turn's flow.
    flow: Vec<State>,
    /// For each solved cell, the logarithm of the species' T_t/m over that flow's.
    gaps: Vec<f64>,
    relaxation: f64,
    /// 0 if particles take part, else 1.
    kind: usize,
    turns: u32,
    shortfalls: u32,
    change: f64,
}

/// The moments as the equations of the flow take them in a real gas, where T_r only stands for a heat capacity.
pub fn with_one_temperature(mut moments: Moments) -> Moments {
    (moments.state.t_rot, moments.heat_flux_rot) = (moments.state.t_tra, Vector::zeros());
    moments
}

/// The part of a cell's `residual` in the equations of the flow that changes its entropy. With that as a source, the flow
/// keeps the temperature of its `state`.
pub fn heating(rotational_dof: f64, state: &State, residual: &Flux) -> Flux {
    let enthalpy = 2.5 * state.t_tra - 0.5 * state.velocity.norm_squared();
    let tra = residual.energy_tra - state.velocity.dot(&residual.momentum) - enthalpy * residual.mass;
    Flux::new(0.0, Vector::zeros(), tra, residual.energy_rot - 0.5 * rotational_dof * state.t_rot * residual.mass)
}

impl Equations {
    /// Forms the closure, and starts from the last solution where there is one.
    pub fn begin(&self, input: &Input) -> Solve<'_> {
        let (mesh, mixture, count) = (&self.model.mesh, &*self.mixture, self.mixture.property_count());
        let cells: Vec<usize> = (0..input.cells.len()).filter(|&cell| input.cells[cell].is_solved).collect();
        let (mut nodes, mut links, mut edges) = (vec![None; input.cells.len()], Vec::new(), Vec::new());
        for (node, &cell) in cells.iter().enumerate() {
            nodes[cell] = Some(node);
            for (place, side) in mesh.sides(cell).enumerate() {
                match side.beyond {
                    Beyond::Cell { cell: other, .. } if other > cell || !input.cells[other].is_solved => {
                        links.push(Link::new(mesh, [cell, other], (place, &side), count));
                    }
                    Beyond::Boundary(boundary) if !self.model.conditions[boundary].is_symmetry() => {
                        edges.push(Edge::new(&self.model, cell, (place, &side), boundary, count));
                    }
                    _ => {}
                }
            }
        }
        let points: Vec<Point> = self.sampled_points(input);
        let mut solve = Solve {
            equations: self,
            mixture,
            factors: vec![vec![1.0; self.steps.len()]; cells.len()],
            velocities: input.cells.iter().map(|cell| cell.state.velocity).collect(),
            transports: points.iter().map(|point| Transport::new(mixture, point)).collect(),
            kind: usize::from(!input.has_particles),
            dampings: vec![DAMPING[0]; cells.len()],
            is_drained: vec![false; cells.len()],
            has_temperatures: input.has_particles || input.cells.iter().any(|cell| cell.guess.is_some()),
            flow: Vec::new(),
            gaps: Vec::new(),
            relaxation: 1.0,
            turns: 0,
            shortfalls: 0,
            change: f64::INFINITY,
            cells,
            nodes,
            links,
            edges,
            points,
        };
        if input.has_particles {
            solve.close(input);
        }
        for cell in solve.cells.clone() {
            let last = &input.contents[cell][1];
            if let Some(guess) = input.cells[cell].guess.filter(|_| !last.is_empty()) {
                solve.velocities[cell] = guess.velocity;
                solve.set(cell, &[&[guess.density * guess.t_tra], &last[T_TRA..]].concat());
            }
        }
        solve
    }
}

impl Solve<'_> {
    pub(crate) fn set(&mut self, cell: usize, values: &[f64]) {
        self.points[cell] = Point::new(self.mixture, values);
        self.transports[cell] = Transport::new(self.mixture, &self.points[cell]);
    }

    /// The state with one temperature.
    fn state(&self, cell: usize) -> State {
        let gas = &self.points[cell];
        let variance = gas.values[T_TRA] / gas.mass;
        State::new(gas.values[PRESSURE] / variance, self.velocities[cell], variance, variance)
    }

    /// The share of its way to the species' temperatures that the flow takes in the next turn.
    fn stride(&self) -> f64 {
        (GREATEST_STRIDE / self.gaps.iter().fold(0.0_f64, |widest, gap| widest.max(gap.abs()))).min(self.relaxation)
    }

    /// Takes the new gaps between the two sets of temperatures. The turns may swing to and fro, so their
    /// relaxation follows the rule of Aitken, as in Irons and Tuck (1969).
    fn relax(&mut self) {
        let gaps: Vec<f64> =
            self.cells.iter().map(|&cell| (self.state(cell).t_tra / self.flow[cell].t_tra).ln()).collect();
        let add = |[along, square]: [f64; 2], (old, new): (&f64, &f64)| {
            [along + old * (old - new), square + (old - new).powi(2)]
        };
        let [along, square] = self.gaps.iter().zip(&gaps).fold([0.0; 2], add);
        if self.gaps.iter().zip(&gaps).map(|(old, new)| old * new).sum::<f64>() < 0.0 {
            self.relaxation = (self.stride() * along / square).clamp(RELAXATION[0], RELAXATION[1]);
        }
        self.gaps = gaps;
    }

    /// After a turn, the flow starts from the mass flux that the species were solved with.
    pub fn media(&self) -> Vec<Medium> {
        let stride = self.stride();
        let medium = |cell: usize| {
            let mut state = self.state(cell);
            if let Some(flow) = self.flow.get(cell).filter(|_| self.nodes[cell].is_some()) {
                let ratio = (state.t_tra / flow.t_tra).powf(stride);
                state = State::new(flow.density / ratio, flow.velocity * ratio, flow.t_tra * ratio, flow.t_tra * ratio);
            }
            let viscosity_factor = self.transports[cell].viscosity / self.equations.model.gas.viscosity(state.t_tra);
            Medium { state, keeps_temperature: self.has_temperatures, viscosity_factor, conditions: Vec::new() }
        };
        let mut media: Vec<Medium> = (0..self.points.len()).map(medium).collect();
        for edge in &self.edges {
            let (gas, medium) = (&self.points[edge.cell], &mut media[edge.cell]);
            let condition = edge.condition_for_flow(self.mixture, gas, gas.values[T_TRA] / medium.state.t_tra);
            medium.conditions.push((edge.place, condition));
        }
        media
    }

    /// Solves for the species and the temperatures in this `flow`, which may have fallen short of its goal. Returns
    /// whether another turn is due.
    pub fn follow(&mut self, flow: &[CellFlow], is_converged: bool) -> bool {
        self.shortfalls = if is_converged { 0 } else { self.shortfalls + 1 };
        if self.shortfalls > SHORTFALLS[self.kind] || !flow.iter().all(|cell| cell.state.is_physical()) {
            self.change = f64::INFINITY;
            return false;
        }
        for &cell in &self.cells {
            let State { density, velocity, t_tra, .. } = flow[cell].state;
            (self.points[cell].values[PRESSURE], self.velocities[cell]) = (density * t_tra, velocity);
        }
        self.flow = flow.iter().map(|cell| cell.state).collect();
        let is_first = !std::mem::replace(&mut self.has_temperatures, true);
        for link in &mut self.links {
            link.follow(&flow[link.cells[0]].outflows[link.place], &self.points, &self.velocities);
        }
        for edge in &mut self.edges {
            (edge.flow, edge.velocity) = (flow[edge.cell].outflows[edge.place], self.velocities[edge.cell]);
        }
        let tolerance = TOLERANCE[self.kind] * self.weakness();
        let [first, last] = self.converge(tolerance);
        self.relax();
        // The first flow has not yet had the species' viscosity and temperatures.
        let first = if is_first || !is_converged || self.stride() < self.relaxation { first.max(1.0) } else { first };
        self.turns += 1;
        // Without particles no later cycle makes up for turns that have not converged.
        self.change = if self.kind == 0 { last } else { first };
        first > if self.kind == 0 { UNSETTLED * self.weakness() } else { tolerance }
            && first.is_finite()
            && self.turns < TURNS[self.kind]
    }

    /// A weak drive changes the gas little, and must be followed more closely.
    fn weakness(&self) -> f64 {
        self.equations.model.drive().amplitude().clamp(1e-3, 1.0)
    }

    pub fn is_accepted(&self) -> bool {
        self.change <= GOOD_ENOUGH[self.kind]
    }

    pub fn finish(mut self) -> Outcome {
        self.restore_closed_regions(true);
        let (mixture, model) = (self.mixture, &self.equations.model);
        let of_cell = |cell: usize| {
            let gas = &self.points[cell];
            let properties = [&[gas.number_density()], &gas.values[T_TRA..mixture.property_count()]].concat();
            self.nodes[cell].map(|_| (mixture.sampled_state(&model.gas, &self.state(cell), &properties), properties))
        };
        let mut faces = vec![None; model.mesh.boundary_face_count()];
        for edge in &self.edges {
            let flux = edge.flux(mixture, &self.transports[edge.cell], &self.points[edge.cell]);
            faces[edge.face] = Some((edge.as_flux(mixture, &flux), [&flux[FIRST_FRACTION..], &[flux[T_VIB]]].concat()));
        }
        Outcome { cells: (0..self.points.len()).map(of_cell).collect(), faces }
    }
}
