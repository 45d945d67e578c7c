//! One rank's share of the gas, and its cells packed up to go to another rank or into a checkpoint.

use crate::{
    dsmc::Dsmc,
    ledger::{Entry, FaceAverages, Ledger},
    maxwellian::{fill, round_at_random},
    parallel::{Crossings, Patch},
    sample::Window,
    store::{Buckets, Record, Store, narrow, widen},
    wall::Counts,
};
use rarefy_mesh::{Beyond, Side};
use rarefy_problem::{
    Particle, Problem, Scale, State,
    random::{Purpose, Streams},
};
use serde::{Deserialize, Serialize};

pub struct Share<'a> {
    pub dsmc: Dsmc<'a>,
    pub store: Store,
    pub ledger: Ledger,
}

/// Everything that a run knows of one cell.
#[derive(Serialize, Deserialize)]
pub struct Cargo {
    /// In the whole mesh.
    pub number: u32,
    scale: Scale,
    window: Window,
    entry: Entry,
    /// For each of the cell's boundary faces.
    faces: Vec<(Counts, FaceAverages)>,
    /// Position, velocity and rotational energy.
    particles: Vec<[f32; 7]>,
}

impl Cargo {
    /// It can be a cell of this problem.
    pub fn suits(&self, problem: &Problem) -> bool {
        let (mesh, cell) = (&problem.mesh, self.number as usize);
        let is_boundary = |&&face: &&u32| (face as usize) < mesh.boundary_face_count();
        cell < mesh.cells.len()
            && mesh.cell_faces[cell].iter().filter(is_boundary).count() == self.faces.len()
            && self.entry.suits(problem)
            && [self.scale.step, self.scale.mass].iter().all(|value| value.is_normal() && *value > 0.0)
            && self.particles.as_flattened().iter().all(|value| value.is_finite())
    }
}

impl<'a> Share<'a> {
    /// Fills each own cell from the Maxwellian of its state.
    pub fn populate(patch: Patch<'a>, ledger: Ledger, states: &[State], scales: Vec<Scale>) -> Self {
        let problem = &*patch.problem;
        let expected = expected_counts(problem, states, &scales);
        let mut store = Store::new(&expected, patch.numbers.len());
        let streams = Streams::new(problem.seed, Purpose::Populate, 0);
        store.edit(|cell, records| {
            let stream = &mut streams.of_cell(patch.number(cell));
            let count = round_at_random(expected[cell], stream);
            fill(problem, cell, &states[cell], count, stream, records);
        });
        store.map_windows(|cell, window| window.shift = narrow(&states[cell].velocity));
        Self { dsmc: Dsmc::new(patch, scales), store, ledger }
    }

    /// The given particles, on a rank that is alone.
    pub fn of_particles(problem: &'a Problem, particles: &[Particle]) -> Self {
        let (patch, mut by_cell) = (Patch::whole(problem), vec![Vec::new(); problem.mesh.cells.len()]);
        particles.iter().for_each(|particle| by_cell[particle.cell].push(Record::of(&problem.mesh, particle)));
        let counts: Vec<f64> = by_cell.iter().map(|records| records.len() as f64).collect();
        let store =
            Store::filled(&counts, counts.len(), by_cell.into_iter().map(|records| (Window::default(), records)));
        let scales = problem.scales(&vec![problem.initial; counts.len()]);
        Self { ledger: Ledger::new(&patch), dsmc: Dsmc::new(patch, scales), store }
    }

    /// From the cargo of each of the patch's own cells, in any order.
    pub fn unpack(patch: Patch<'a>, mut cargo: Vec<Cargo>) -> Self {
        cargo.sort_unstable_by_key(|cargo| cargo.number);
        let counts: Vec<f64> = cargo.iter().map(|cargo| cargo.particles.len() as f64).collect();
        let mut ledger = Ledger::of(&patch, cargo.iter().map(|cargo| cargo.entry));
        let mut dsmc = Dsmc::new(patch, cargo.iter().map(|cargo| cargo.scale).collect());
        for (cell, cargo) in cargo.iter().enumerate() {
            for (face, &(counts, averages)) in dsmc.patch.faces_of(cell).zip(&cargo.faces) {
                dsmc.boundaries.add_counts(face, counts);
                ledger.faces[face] = averages;
            }
        }
        let record = |[x, y, z, u, v, w, rotation]: [f32; 7]| Record {
            position: [x, y, z],
            velocity: [u, v, w],
            rotation,
            cell: 0,
        };
        let contents = cargo.into_iter().map(|cargo| (cargo.window, cargo.particles.into_iter().map(record).collect()));
        Self { store: Store::filled(&counts, dsmc.patch.numbers.len(), contents), dsmc, ledger }
    }

    pub fn patch(&self) -> &Patch<'a> {
        &self.dsmc.patch
    }

    /// Hands `take` the cargo of all own cells, a chunk at a time.
    pub fn pack(&mut self, mut take: impl FnMut(Vec<Cargo>)) {
        self.dsmc.boundaries.return_ghost_tallies(&self.dsmc.patch);
        self.store.inspect(|buckets, windows| take(pack_chunk(&self.dsmc, &self.ledger, buckets, windows)));
    }

    /// Sends each own cell to its new owner, and is left empty. Returns the cargo of the cells that this rank now owns.
    pub fn hand_over(&mut self, owners: &[u32]) -> Vec<Cargo> {
        let (dsmc, ledger) = (&mut self.dsmc, std::mem::take(&mut self.ledger));
        dsmc.boundaries.return_ghost_tallies(&dsmc.patch);
        let mut loads: Vec<(usize, Vec<Cargo>)> =
            (0..dsmc.patch.ranks().size()).map(|rank| (rank, Vec::new())).collect();
        std::mem::replace(&mut self.store, Store::new(&[], 0)).drain(|buckets, windows| {
            for (cargo, bucket) in pack_chunk(dsmc, &ledger, buckets, windows).into_iter().zip(&buckets.cells) {
                loads[owners[bucket.cell] as usize].1.push(cargo);
            }
        });
        loads.retain(|(_, load)| !load.is_empty());
        dsmc.patch.ranks().deliver(loads).1.into_iter().flatten().collect()
    }

    /// The load of each own cell: its particles, at least one, and its smoothed time.
    pub fn loads(&mut self) -> [Vec<f64>; 2] {
        let counts = self.store.counts();
        let seconds = self.ledger.smooth_seconds(&self.store.take_seconds(&counts));
        [counts.iter().map(|&count| count.max(1).into()).collect(), seconds]
    }

    /// The particles that changed cell in the last step, each counted for the face that it came in by.
    pub fn crossings(&self) -> Crossings {
        let (patch, mesh) = (self.patch(), self.patch().mesh());
        let mut counts = vec![0; mesh.faces.len()];
        for record in self.store.arrivals() {
            let position = mesh.cells[record.cell as usize].centre + widen(record.position);
            let time_since = |side: Side| {
                let speed = side.normal.dot(&widen(record.velocity));
                (speed < 0.0).then(|| (side.normal.dot(&(position - side.centre)) / speed, side.face))
            };
            if let Some((_, face)) =
                mesh.sides(record.cell as usize).filter_map(time_since).min_by(|a, b| a.0.total_cmp(&b.0))
            {
                counts[face] += 1;
            }
        }
        let crossing = |(face, count): (usize, u32)| {
            let owner = mesh.faces[face].owner as usize;
            let Beyond::Cell { cell, .. } = mesh.side(owner, face).beyond else { return None };
            (count > 0).then(|| ([patch.numbers[owner], patch.numbers[cell]], count))
        };
        counts.into_iter().enumerate().filter_map(crossing).collect()
    }
}

pub fn expected_counts(problem: &Problem, states: &[State], scales: &[Scale]) -> Vec<f64> {
    let cells = problem.mesh.cells.iter().zip(states).zip(scales);
    cells.map(|((cell, state), scale)| state.density * cell.volume / scale.mass).collect()
}

fn pack_chunk(dsmc: &Dsmc, ledger: &Ledger, buckets: &Buckets, windows: &[Window]) -> Vec<Cargo> {
    let components = |Record { position: [x, y, z], velocity: [u, v, w], rotation, .. }| [x, y, z, u, v, w, rotation];
    let cells = buckets.cells.iter().zip(windows);
    cells
        .map(|(bucket, &window)| Cargo {
            number: dsmc.patch.numbers[bucket.cell],
            scale: dsmc.scales()[bucket.cell],
            window,
            entry: ledger.entry(bucket.cell),
            faces: dsmc
                .patch
                .faces_of(bucket.cell)
                .map(|face| (dsmc.boundaries.counts(face), ledger.faces[face]))
                .collect(),
            particles: buckets.records(bucket).map(components).collect(),
        })
        .collect()
}
