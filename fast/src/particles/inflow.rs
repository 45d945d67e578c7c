//! Particles that enter from a reservoir, or from a source of a given rate.

use super::{
    boundaries::{Boundaries, Cargo, Contact},
    layout::{Layout, Record},
    maxwellian::{crossing_velocity, round_at_random},
    species::{Part, present},
};
use rand::RngExt;
use rarefy_mesh::{Beyond, Mesh, Ragged, Side, Vector};
use rarefy_model::{Emission, EvenInflow, FaceCondition, FaceConditions, Gas, Model, Scale, State, random::Stream};
use std::f64::consts::{SQRT_2, TAU};

/// One species of one triangle of a face that emits.
#[derive(Clone, Copy)]
struct Inlet {
    face: usize,
    boundary: usize,
    /// The corners, relative to the cell's centre.
    corners: [Vector; 3],
    inward: Vector,
    area: f64,
    part: Part,
    /// The molecules that enter in unit time, in the units of a particle's mass.
    mass_flow: f64,
    /// What a source's particles carry on average, by which it is tallied.
    mean_carried: Option<Cargo>,
    even: Option<EvenInflow>,
}

pub struct Inlets {
    gas: Gas,
    /// The mole fractions of each boundary.
    fractions: Vec<Vec<f64>>,
    /// Whether each cell has an inlet. Most have none, and this list tells so with the least memory traffic.
    has_inlet: Vec<bool>,
    all: Vec<Inlet>,
    /// Indices into `all`.
    of_cell: Ragged<u32>,
}

impl Inlets {
    /// The inlets of the first cells, which have these `numbers` in the whole mesh.
    pub fn new(model: &Model, numbers: &[u32], conditions: &FaceConditions) -> Self {
        let (mesh, mut all, mut of_cell) = (&*model.mesh, Vec::new(), Ragged::default());
        let emitting = |side: Side| {
            let Beyond::Boundary(boundary) = side.beyond else { return None };
            let emission = model.conditions[boundary].parts().emission;
            (emission != Emission::Nothing).then_some((side.face, boundary, matches!(emission, Emission::Source(_))))
        };
        for (cell, &number) in numbers.iter().enumerate() {
            let first = all.len();
            for (face, boundary, is_source) in mesh.sides(cell).filter_map(emitting) {
                for inlet in Inlet::of_face(mesh, [face, boundary], is_source) {
                    for species in present(&model.conditions[boundary].species().fractions) {
                        let even = EvenInflow::new(model, number as usize, all.len() - first, is_source);
                        all.push(Inlet { even, part: Part { species, ..inlet.part }, ..inlet });
                    }
                }
            }
            of_cell.push(first as u32..all.len() as u32);
        }
        let has_inlet = of_cell.iter().map(|inlets| !inlets.is_empty()).collect();
        let fractions = model.conditions.iter().map(|condition| condition.species().fractions.clone()).collect();
        let mut inlets = Self { gas: model.gas.clone(), fractions, has_inlet, all, of_cell };
        inlets.update(conditions);
        inlets
    }

    pub fn update(&mut self, conditions: &FaceConditions) {
        for inlet in &mut self.all {
            inlet.update(&self.gas, conditions.of(inlet.face), &self.fractions[inlet.boundary]);
        }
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
        for inlet in self.of_cell[cell].iter().map(|&index| &self.all[index as usize]) {
            let State { velocity, t_tra, .. } = inlet.part.state;
            let (expected, contact) =
                (inlet.mass_flow / scale.flow(), Contact { face: inlet.face, visitor_weight: None });
            if let Some(mean) = inlet.mean_carried {
                boundaries.tally.add_expected(contact, [(mean, -expected)], stream.random());
            }
            for _ in 0..inlet.even.map_or_else(|| round_at_random(expected, stream), |even| even.count(expected, step))
            {
                let velocity = crossing_velocity(&velocity, t_tra, &inlet.inward, stream);
                let (rotation, position) = (inlet.part.draw_rotation(&self.gas, stream), inlet.point(stream));
                let record = inlet.part.record(&self.gas, (cell, &position), (&velocity, rotation), stream);
                if inlet.mean_carried.is_none() {
                    boundaries.tally.add(contact, None, Some(&record));
                }
                launch(record, stream.random());
            }
        }
    }
}

impl Inlet {
    /// The triangles of a face that have an area, before they are given a gas. A source's areas add up to the face's.
    fn of_face(mesh: &Mesh, [face, boundary]: [usize; 2], is_source: bool) -> impl Iterator<Item = Self> {
        let area_vector = |[a, b, c]: [Vector; 3]| (c - a).cross(&(b - a)) * 0.5;
        let vectors = || mesh.triangles(face).map(area_vector);
        // In a thickened layer the nodes span more than the face's area.
        let spanned =
            if is_source { vectors().map(|vector| vector.norm()).sum() } else { vectors().sum::<Vector>().norm() };
        let (factor, centre) = (mesh.faces[face].area / spanned, mesh.cells[mesh.faces[face].owner as usize].centre);
        mesh.triangles(face).filter_map(move |corners| {
            Some(Self {
                face,
                boundary,
                corners: corners.map(|x| x - centre),
                inward: area_vector(corners).try_normalize(0.0)?,
                area: factor * area_vector(corners).norm(),
                part: Part { species: 0, state: State::AT_REST, t_vib: 0.0 },
                mass_flow: 0.0,
                mean_carried: None,
                even: None,
            })
        })
    }

    fn update(&mut self, gas: &Gas, condition: &FaceCondition, fractions: &[f64]) {
        // A source has its mass flux in place of the density.
        let of_source = || {
            let temperature = condition.temperature / gas.mean_mass(fractions);
            State::new(
                condition.source_flux().max(0.0),
                condition.surface_gas(&self.inward).velocity,
                temperature,
                temperature,
            )
        };
        self.part = Part::of(gas, &condition.reservoir().unwrap_or_else(of_source), fractions, self.part.species);
        let State { density, velocity, t_tra, t_rot, .. } = self.part.state;
        // The one-way mass flux is ρ√T (exp(−z²/2)/√(2π) + z Φ(z)), with z = u·n/√T.
        let (speed, drift) = (velocity.dot(&self.inward), velocity.dot(&self.inward) / t_tra.sqrt());
        let share = 0.5 * libm::erfc(-drift / SQRT_2);
        let one_way = t_tra.sqrt() * ((-0.5 * drift * drift).exp() / TAU.sqrt() + drift * share);
        if condition.reservoir().is_some() {
            self.mass_flow = density * one_way * self.area;
            return;
        }
        // The particles that cross have the mean normal speed u + TΦ/j, where j is the one-way flux at unit density.
        let excess = t_tra * share / one_way;
        let mean = velocity + self.inward * excess;
        let energy = 0.5 * (velocity.norm_squared() + speed * excess) + 2.0 * t_tra;
        let per_mass = [1.0, mean.x, mean.y, mean.z, energy, 0.5 * self.part.rotational_dof(gas) * t_rot];
        let vibration =
            self.part.molecule(gas).map_or(0.0, |molecule| molecule.mean_vibrational_energy(self.part.t_vib));
        self.mean_carried = Some(Cargo { per_mass, species: self.part.species, vibration });
        self.mass_flow = density * self.area;
    }

    /// A uniform point in the triangle: Devroye (1986), doi:10.1007/978-1-4613-8643-8.
    fn point(&self, stream: &mut Stream) -> Vector {
        let [a, b, c] = &self.corners;
        a.lerp(&b.lerp(c, stream.random()), stream.random::<f64>().sqrt())
    }
}
