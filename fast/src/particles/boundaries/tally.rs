//! The mass, momentum and energy that particles give to boundary faces. The sums are integers, so their order does not
//! matter.

use crate::{
    parallel::LocalMesh,
    particles::{
        fixed_point::FixedPoint,
        layout::{BaseRecord, Layout, Record},
        open_sums::OpenSums,
    },
    simd::{precision::to_double, prefetch::prefetch_one},
};
use rarefy_mesh::Vector;
use rarefy_model::{
    Flux, Model, Scale,
    mixture::{Contents, Mixture},
};
use rayon::prelude::*;
use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};

/// The net mass, momentum (3), translational and rotational energy that a face received, in fixed point.
pub type Counts = [i64; 6];

/// A force summed over steps, in fixed point.
pub type Impulse = [i128; 3];

/// A face's [`Counts`] in two parts.
#[derive(Default)]
#[repr(C, align(32))]
struct Tally {
    /// The counts of particles that started the step in the face's cell. One thread moves all of them, so a plain load
    /// and store is enough.
    local: [AtomicI64; 6],
    /// The counts of particles from other cells, which any thread may add to.
    visiting: [AtomicI64; 6],
}

/// The face that a particle hits, and the weight with which it is tallied there.
#[derive(Clone, Copy)]
pub struct Contact {
    pub face: usize,
    /// For a particle that started the step in another cell: its w/Δt over that of the face's cell.
    pub visitor_weight: Option<f64>,
}

/// What a molecule carries.
#[derive(Clone, Copy)]
pub struct Cargo {
    /// In the order of [`Counts`].
    pub per_mass: [f64; 6],
    pub species: u8,
    pub vibration: f64,
}

pub struct BoundaryTally {
    tallies: Vec<Tally>,
    mixture: Option<Arc<Mixture>>,
    /// In a real gas, the net number of each species and the net vibrational energy of each face.
    pub contents: OpenSums,
    speeds: FixedPoint,
    energies: FixedPoint,
    /// The resolution to which an [`Impulse`] rounds a cell's w/Δt.
    unit_flow: f64,
}

impl BoundaryTally {
    pub fn new(model: &Model) -> Self {
        Self {
            tallies: (0..model.mesh.boundary_face_count()).map(|_| Tally::default()).collect(),
            mixture: model.gas.mixture.clone(),
            contents: OpenSums::new(model.mesh.boundary_face_count(), model.mixture().map_or(0, Mixture::face_width)),
            speeds: FixedPoint::for_speeds(model),
            energies: FixedPoint::for_energies(model),
            unit_flow: model.uniform_scale().flow() / (1_u64 << 40) as f64,
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, face: usize) {
        prefetch_one(&self.tallies, face);
    }

    /// Tallies an incident particle, an emitted one, or both.
    #[inline(always)]
    pub fn add<L: Layout>(&self, contact: Contact, incident: Option<&Record<L>>, emitted: Option<&Record<L>>) {
        if L::HAS_SPECIES {
            let terms = [(incident, 1.0), (emitted, -1.0)]
                .into_iter()
                .filter_map(|(record, sign)| Some((self.cargo(record?), sign)));
            return self.add_expected(contact, terms, 0.5);
        }
        let (weight, units) = (contact.visitor_weight.unwrap_or(1.0), self.units());
        let (incident, emitted) = (carried(incident.map(|record| &**record)), carried(emitted.map(|record| &**record)));
        self.count(contact, std::array::from_fn(|k| units[k].encode_small(weight * (incident[k] - emitted[k]))));
    }

    #[inline(always)]
    pub fn cargo<L: Layout>(&self, record: &Record<L>) -> Cargo {
        let tag = record.tag();
        let of_mixture =
            |mixture: &Arc<Mixture>| mixture.molecules[usize::from(tag.species())].vibrational_energy(tag.levels());
        Cargo {
            per_mass: carried(Some(record)),
            species: tag.species(),
            vibration: self.mixture.as_ref().map_or(0.0, of_mixture),
        }
    }

    /// Tallies the molecules that a face receives on average, each with their number. That may be a tiny part of a
    /// particle, so a `uniform` variate rounds it.
    pub fn add_expected(&self, contact: Contact, terms: impl IntoIterator<Item = (Cargo, f64)>, uniform: f64) {
        let (weight, units, mut mean) = (contact.visitor_weight.unwrap_or(1.0), self.units(), [0.0; 6]);
        for (Cargo { per_mass: mut carried, species, vibration }, number) in terms {
            if let Some(mixture) = &self.mixture {
                let (molecule, rounded) = (&mixture.molecules[usize::from(species)], |unit: FixedPoint, value: f64| {
                    unit.encode_at_random(weight * number.abs() * value, uniform) * number.signum() as i64
                });
                carried = carried.map(|value| value * molecule.mass);
                carried[5] += vibration + molecule.formation;
                self.contents.add(contact.face, species.into(), rounded(FixedPoint::FOR_COUNTS, 1.0));
                if vibration > 0.0 {
                    self.contents.add(contact.face, mixture.molecules.len(), rounded(self.energies, vibration));
                }
            }
            (0..6).for_each(|k| mean[k] += number * carried[k]);
        }
        self.count(contact, std::array::from_fn(|k| units[k].encode_at_random(weight * mean[k], uniform)));
    }

    #[inline(always)]
    fn units(&self) -> [FixedPoint; 6] {
        [FixedPoint::FOR_COUNTS, self.speeds, self.speeds, self.speeds, self.energies, self.energies]
    }

    #[inline(always)]
    fn count(&self, Contact { face, visitor_weight }: Contact, counts: Counts) {
        let tally = &self.tallies[face];
        if visitor_weight.is_none() {
            for (sum, count) in tally.local.iter().zip(counts) {
                sum.store(sum.load(Ordering::Relaxed).wrapping_add(count), Ordering::Relaxed);
            }
        } else {
            for (sum, count) in tally.visiting.iter().zip(counts).filter(|&(_, count)| count != 0) {
                sum.fetch_add(count, Ordering::Relaxed);
            }
        }
    }

    /// This rank's part of the force on all walls, summed over the steps of the tallies.
    pub fn wall_impulse(&self, model: &Model, scales: &[Scale]) -> Impulse {
        let mesh = &model.mesh;
        let walls = mesh.boundaries.par_iter().zip(&model.conditions).filter(|(_, condition)| condition.is_wall());
        let of_face = |face: usize| {
            let (counts, scale) = (self.counts(face), &scales[mesh.faces[face].owner as usize]);
            let flow = i128::from((scale.flow() / self.unit_flow) as i64);
            std::array::from_fn(|axis| flow * i128::from(counts[1 + axis]))
        };
        let add = |a: Impulse, b: Impulse| std::array::from_fn(|axis| a[axis] + b[axis]);
        walls
            .flat_map(|(wall, _)| wall.faces.clone().into_par_iter().with_min_len(512))
            .map(of_face)
            .reduce(|| [0; 3], add)
    }

    pub fn decode(&self, impulse: Impulse) -> Vector {
        Vector::from(impulse.map(|sum| self.speeds.decode(sum))) * self.unit_flow
    }

    pub fn counts(&self, face: usize) -> Counts {
        let Tally { local, visiting } = &self.tallies[face];
        std::array::from_fn(|k| local[k].load(Ordering::Relaxed).wrapping_add(visiting[k].load(Ordering::Relaxed)))
    }

    pub fn add_counts(&mut self, face: usize, counts: Counts) {
        self.tallies[face].local.iter_mut().zip(counts).for_each(|(sum, count)| *sum.get_mut() += count);
    }

    fn take_counts(&mut self, face: usize) -> Counts {
        let counts = self.counts(face);
        self.tallies[face] = Tally::default();
        counts
    }

    /// Moves all counts of an `other` tally into this one.
    pub fn take_from(&mut self, other: &mut Self) {
        for face in 0..self.tallies.len() {
            self.add_counts(face, other.take_counts(face));
            self.contents.add_row(face, other.contents.take(face));
        }
    }

    /// Sends the tallies of the ghost cells' faces to the ranks that own those cells.
    pub fn return_ghost_tallies(&mut self, local_mesh: &LocalMesh) {
        let mut messages = Vec::new();
        for border in &local_mesh.halo.borders {
            let faces = border.received.iter().flat_map(|&cell| local_mesh.faces_of(cell as usize));
            let tallies =
                faces.map(|face| (local_mesh.face_numbers[face], self.take_counts(face), self.contents.take(face)));
            let is_hit =
                |(_, counts, contents): &(u32, Counts, Vec<i64>)| counts.iter().chain(contents).any(|&sum| sum != 0);
            messages.push((border.rank, tallies.filter(is_hit).collect::<Vec<_>>()));
        }
        for (number, counts, contents) in
            local_mesh.ranks().exchange(messages, &local_mesh.halo.neighbours()).into_iter().flatten()
        {
            self.add_counts(local_mesh.face(number), counts);
            self.contents.add_row(local_mesh.face(number), contents);
        }
    }

    /// What a real gas adds to the fluxes that have just been [taken](Self::take_fluxes).
    pub fn take_contents(&self, local_mesh: &LocalMesh, steps: u64, scales: &[Scale]) -> Vec<Contents> {
        let Some(mixture) = &self.mixture else { return Vec::new() };
        let mut fluxes = vec![vec![0.0; mixture.face_width()]; self.tallies.len()];
        for (face, cell) in local_mesh.own_faces() {
            let factor = scales[cell].flow() / (steps as f64 * local_mesh.mesh().faces[face].area);
            let units = mixture.molecules.iter().map(|_| FixedPoint::FOR_COUNTS).chain([self.energies]);
            fluxes[face] =
                units.zip(self.contents.take(face)).map(|(unit, sum)| unit.decode(sum.into()) * factor).collect();
        }
        fluxes
    }

    /// The mean flux through each boundary face of an own cell in the last `steps` steps. Resets the tallies.
    pub fn take_fluxes(&mut self, local_mesh: &LocalMesh, steps: u64, scales: &[Scale]) -> Vec<Flux> {
        self.return_ghost_tallies(local_mesh);
        let mut fluxes = vec![Flux::default(); self.tallies.len()];
        for (face, cell) in local_mesh.own_faces() {
            let [count, x, y, z, tra, rot] = self.take_counts(face).map(i128::from);
            let total = Flux::new(
                FixedPoint::FOR_COUNTS.decode(count),
                [x, y, z].map(|sum| self.speeds.decode(sum)).into(),
                self.energies.decode(tra),
                self.energies.decode(rot),
            );
            fluxes[face] = total * (scales[cell].flow() / (steps as f64 * local_mesh.mesh().faces[face].area));
        }
        fluxes
    }
}

/// The quantities that a particle carries, in the order of [`Counts`].
#[inline(always)]
fn carried(record: Option<&BaseRecord>) -> [f64; 6] {
    let Some(record) = record else { return [0.0; 6] };
    let velocity = to_double(record.velocity);
    [1.0, velocity.x, velocity.y, velocity.z, 0.5 * velocity.norm_squared(), record.rotation.into()]
}
