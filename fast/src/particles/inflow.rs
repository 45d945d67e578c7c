//! Particles that enter through free-stream boundaries.

use super::{
    boundaries::{Boundaries, Contact},
    layout::{Layout, Record},
    maxwellian::{crossing_velocity, gamma, round_at_random},
};
use rand::RngExt;
use rarefy_mesh::{Beyond, Ragged, Side, Vector};
use rarefy_model::{Emission, EvenInflow, Gas, Model, Scale, State, random::Stream};
use std::f64::consts::{SQRT_2, TAU};

/// One triangle of a free-stream face.
struct Inlet {
    face: usize,
    state: State,
    /// The corners, relative to the cell's centre.
    corners: [Vector; 3],
    inward: Vector,
    /// The mass that enters in unit time.
    mass_flow: f64,
    even: Option<EvenInflow>,
}

pub struct Inlets {
    gas: Gas,
    /// Whether each cell has an inlet. Most have none, and this list tells so with the least memory traffic.
    has_inlet: Vec<bool>,
    of_cell: Ragged<Inlet>,
}

impl Inlets {
    /// The inlets of the first cells, which have these `numbers` in the whole mesh.
    pub fn new(model: &Model, numbers: &[u32]) -> Self {
        let mesh = &*model.mesh;
        let reservoir = |side: Side| {
            let Beyond::Boundary(boundary) = side.beyond else { return None };
            match model.conditions[boundary].emission() {
                Emission::Nothing => None,
                Emission::Reservoir(state) => Some((side.face, state)),
            }
        };
        let inlets_of = |cell: usize| {
            let streams = mesh.sides(cell).filter_map(reservoir);
            let inlets = streams.flat_map(move |(face, state)| {
                mesh.triangles(face).filter_map(move |corners| Inlet::new(model, face, state, corners))
            });
            let even = move |index: usize| EvenInflow::new(model, numbers[cell] as usize, index);
            inlets.enumerate().map(move |(index, inlet)| Inlet { even: even(index), ..inlet })
        };
        let of_cell: Ragged<Inlet> = (0..numbers.len()).map(inlets_of).collect();
        let has_inlet = of_cell.iter().map(|inlets| !inlets.is_empty()).collect();
        Self { gas: model.gas.clone(), has_inlet, of_cell }
    }

    #[inline(always)]
    pub fn has_inlet(&self, cell: usize) -> bool {
        self.has_inlet[cell]
    }

    /// Calls `launch` with each particle that enters a cell in this step, and the fraction of the step that it has
    /// left.
    pub fn emit<L: Layout>(
        &self,
        (cell, step): (usize, u64),
        scale: &Scale,
        stream: &mut Stream,
        boundaries: &Boundaries,
        mut launch: impl FnMut(Record<L>, f32),
    ) {
        for inlet in &self.of_cell[cell] {
            let State { velocity, t_tra, t_rot, .. } = inlet.state;
            let expected = inlet.mass_flow / scale.flow();
            for _ in 0..inlet.even.map_or_else(|| round_at_random(expected, stream), |even| even.count(expected, step))
            {
                let velocity = crossing_velocity(&velocity, t_tra, &inlet.inward, stream);
                let rotation = t_rot * gamma(0.5 * self.gas.rotational_dof, stream);
                let mut record = Record::new(cell, &inlet.point(stream), &velocity, rotation);
                L::draw_properties(record.properties_mut(), &self.gas, &inlet.state, stream);
                boundaries.tally.add(Contact { face: inlet.face, visitor_weight: None }, None, Some(&record));
                launch(record, stream.random());
            }
        }
    }
}

impl Inlet {
    /// Returns `None` for a triangle without area.
    fn new(model: &Model, face: usize, state: &State, [a, b, c]: [Vector; 3]) -> Option<Self> {
        let area_vector = (c - a).cross(&(b - a)) * 0.5;
        let inward = area_vector.try_normalize(0.0)?;
        // The one-way mass flux is ρ√T (exp(−z²/2)/√(2π) + z Φ(z)), with z = u·n/√T.
        let drift = state.velocity.dot(&inward) / state.t_tra.sqrt();
        let one_way = (-0.5 * drift * drift).exp() / TAU.sqrt() + 0.5 * drift * libm::erfc(-drift / SQRT_2);
        let mass_flow = state.density * state.t_tra.sqrt() * one_way * area_vector.norm();
        let centre = model.mesh.cells[model.mesh.faces[face].owner as usize].centre;
        Some(Self { face, state: *state, corners: [a, b, c].map(|x| x - centre), inward, mass_flow, even: None })
    }

    /// A uniform point in the triangle: Devroye (1986), doi:10.1007/978-1-4613-8643-8.
    fn point(&self, stream: &mut Stream) -> Vector {
        let [a, b, c] = &self.corners;
        a.lerp(&b.lerp(c, stream.random()), stream.random::<f64>().sqrt())
    }
}
