//! One rank's subdomain, and its cells packed to go to another rank or into a checkpoint.

use super::averages::{CellAverages, FaceAverages, TimeAverages};
use crate::{
    parallel::{Crossings, LocalMesh},
    particles::{
        boundaries::Counts,
        layout::{BASE_COMPONENTS, Layout, Record, Tag},
        sampling::Window,
        step::ParticleStep,
        storage::{Buckets, Store},
    },
    simd::precision::to_double,
};
use rarefy_mesh::{Beyond, Side};
use rarefy_model::{
    Model, Particle, Scale,
    mixture::{CellContents, FaceContents, Mixture},
};
use serde::{Deserialize, Serialize};

pub struct Subdomain<L: Layout> {
    pub dsmc: ParticleStep,
    pub store: Store<L>,
    pub averages: TimeAverages,
}

/// Everything that a run knows of one cell.
#[derive(Serialize, Deserialize)]
pub struct PackedCell {
    /// The cell's number in the whole mesh.
    pub number: u32,
    pub scale: Scale,
    pub window: Window,
    pub averages: CellAverages,
    /// The open tally and the averages of each of the cell's boundary faces.
    pub faces: Vec<(Counts, FaceAverages)>,
    /// The components of each particle in turn.
    pub particles: Vec<f32>,
    pub mixture: Option<PackedMixture>,
}

/// What a real gas adds to a cell: the sums of the open window and the average, of the cell and of each of its faces.
#[derive(Serialize, Deserialize)]
pub struct PackedMixture {
    pub open: Vec<i64>,
    pub average: CellContents,
    pub faces: Vec<(Vec<i64>, FaceContents)>,
}

impl PackedCell {
    /// Whether this can be a cell of the model.
    pub fn suits(&self, model: &Model) -> bool {
        let (mesh, cell) = (&model.mesh, self.number as usize);
        let is_boundary = |&&face: &&u32| (face as usize) < mesh.boundary_face_count();
        cell < mesh.cells.len()
            && mesh.cell_faces[cell].iter().filter(is_boundary).count() == self.faces.len()
            && self.averages.suits(model)
            && [self.scale.step, self.scale.mass].iter().all(|value| value.is_normal() && *value > 0.0)
            && self.averages.moving.is_none_or(|moving| moving.is_consistent())
            && self.particles.iter().all(|value| value.is_finite())
            && model.mixture().map_or(self.mixture.is_none(), |mixture| self.suits_mixture(model, mixture))
    }

    fn suits_mixture(&self, model: &Model, mixture: &Mixture) -> bool {
        let Some(PackedMixture { open, average, faces }) = &self.mixture else { return false };
        let is_known = |tag: &f32| usize::from(Tag(tag.to_bits()).species()) < mixture.molecules.len();
        let (with_dig, width) = (|width: usize| model.dig().map_or(0, |_| width), mixture.face_width());
        let suits_face = |(open, FaceContents { mean, moving, pending }): &(Vec<i64>, FaceContents)| {
            [open.len(), mean.len(), moving.len(), pending.len()] == [width, width, with_dig(width), with_dig(width)]
        };
        [open.len(), average.mean.len()] == [model.sampled_width(), mixture.cell_width()]
            && average.moving.len() == with_dig(model.sampled_width())
            && [0, mixture.property_count()].contains(&average.solved.len())
            && (average.noise.len(), faces.len()) == (mixture.property_count(), self.faces.len())
            && faces.iter().all(suits_face)
            && self.particles.iter().skip(BASE_COMPONENTS).step_by(BASE_COMPONENTS + 1).all(is_known)
    }
}

impl<L: Layout> Subdomain<L> {
    /// The whole domain on a single rank, with the given particles.
    pub fn of_particles(model: &Model, particles: &[Particle]) -> Self {
        let (local_mesh, mut by_cell) = (LocalMesh::whole(model), vec![Vec::new(); model.mesh.cells.len()]);
        particles.iter().for_each(|particle| by_cell[particle.cell].push(Record::of(&model.mesh, particle)));
        let counts: Vec<f64> = by_cell.iter().map(|records| records.len() as f64).collect();
        let store =
            Store::filled(&counts, counts.len(), by_cell.into_iter().map(|records| (Window::default(), records)));
        let scales = model.scales(&vec![model.initial; counts.len()]);
        Self { averages: TimeAverages::new(&local_mesh), dsmc: ParticleStep::new(local_mesh, scales), store }
    }

    /// Builds a subdomain from the packed form of each owned cell, in any order.
    pub fn unpack(local_mesh: LocalMesh, mut packed: Vec<PackedCell>) -> Self {
        packed.sort_unstable_by_key(|packed| packed.number);
        let counts: Vec<f64> = packed.iter().map(|packed| (packed.particles.len() / L::COMPONENTS) as f64).collect();
        let mut averages = TimeAverages::of(&local_mesh, packed.iter().map(|packed| packed.averages));
        let mut dsmc = ParticleStep::new(local_mesh, packed.iter().map(|packed| packed.scale).collect());
        for (cell, packed) in packed.iter_mut().enumerate() {
            for (face, &(counts, of_face)) in dsmc.local_mesh.faces_of(cell).zip(&packed.faces) {
                dsmc.boundaries.tally.add_counts(face, counts);
                averages.faces[face] = of_face;
            }
            if let Some((PackedMixture { open, average, faces }, step)) =
                packed.mixture.take().zip(dsmc.mixture.as_ref())
            {
                step.sampler.open.add_row(cell, open);
                averages.mixture.cells[cell] = average;
                for (face, (open, mean)) in dsmc.local_mesh.faces_of(cell).zip(faces) {
                    dsmc.boundaries.tally.contents.add_row(face, open);
                    averages.mixture.faces[face] = mean;
                }
            }
        }
        let record = |components: &[f32]| Record::from_components(0, |component| components[component]);
        let contents = packed
            .into_iter()
            .map(|packed| (packed.window, packed.particles.chunks_exact(L::COMPONENTS).map(record).collect()));
        Self { store: Store::filled(&counts, dsmc.local_mesh.numbers.len(), contents), dsmc, averages }
    }

    pub fn local_mesh(&self) -> &LocalMesh {
        &self.dsmc.local_mesh
    }

    /// Passes all owned cells to `take` in packed form, a chunk at a time.
    pub fn pack(&mut self, mut take: impl FnMut(Vec<PackedCell>)) {
        self.dsmc.boundaries.tally.return_ghost_tallies(&self.dsmc.local_mesh);
        self.store.inspect(|buckets, windows| take(pack_chunk(&self.dsmc, &self.averages, buckets, windows)));
    }

    /// Sends each owned cell to its new owner, which leaves this subdomain empty. Returns the cells that this rank now
    /// owns.
    pub fn hand_over(&mut self, owners: &[u32]) -> Vec<PackedCell> {
        let (dsmc, averages) = (&mut self.dsmc, std::mem::take(&mut self.averages));
        dsmc.boundaries.tally.return_ghost_tallies(&dsmc.local_mesh);
        let mut outgoing: Vec<(usize, Vec<PackedCell>)> =
            (0..dsmc.local_mesh.ranks().size()).map(|rank| (rank, Vec::new())).collect();
        std::mem::replace(&mut self.store, Store::new(&[], 0)).drain(|buckets, windows| {
            for (packed, bucket) in pack_chunk(dsmc, &averages, buckets, windows).into_iter().zip(&buckets.cells) {
                outgoing[owners[bucket.cell] as usize].1.push(packed);
            }
        });
        outgoing.retain(|(_, cells)| !cells.is_empty());
        dsmc.local_mesh.ranks().deliver(outgoing).1.into_iter().flatten().collect()
    }

    /// The two measures of each owned cell's load: its particles, at least one, and its smoothed wall time.
    pub fn loads(&mut self) -> [Vec<f64>; 2] {
        let counts = self.store.counts();
        let seconds = self.averages.smooth_seconds(&self.store.take_seconds(&counts));
        [counts.iter().map(|&count| count.max(1).into()).collect(), seconds]
    }

    /// The particles that changed cell in the last step, each counted for the face that it came in by.
    pub fn crossings(&self) -> Crossings {
        let (local_mesh, mesh) = (self.local_mesh(), self.local_mesh().mesh());
        let mut counts = vec![0; mesh.faces.len()];
        for record in self.store.arrivals() {
            let position = mesh.cells[record.cell as usize].centre + to_double(record.position);
            let time_since = |side: Side| {
                let speed = side.normal.dot(&to_double(record.velocity));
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
            (count > 0).then(|| ([local_mesh.numbers[owner], local_mesh.numbers[cell]], count))
        };
        counts.into_iter().enumerate().filter_map(crossing).collect()
    }
}

fn pack_chunk<L: Layout>(
    dsmc: &ParticleStep,
    averages: &TimeAverages,
    buckets: &Buckets<L>,
    windows: &[Window],
) -> Vec<PackedCell> {
    let components = |record: Record<L>| (0..L::COMPONENTS).map(move |component| record.component(component));
    let cells = buckets.cells.iter().zip(windows);
    cells
        .map(|(bucket, &window)| PackedCell {
            number: dsmc.local_mesh.numbers[bucket.cell],
            scale: dsmc.scales()[bucket.cell],
            window,
            averages: averages.of_cell(bucket.cell),
            faces: dsmc
                .local_mesh
                .faces_of(bucket.cell)
                .map(|face| (dsmc.boundaries.tally.counts(face), averages.faces[face]))
                .collect(),
            particles: {
                let mut values = Vec::with_capacity(bucket.count * L::COMPONENTS);
                values.extend(buckets.records(bucket).flat_map(components));
                values
            },
            mixture: dsmc.mixture.as_ref().map(|step| {
                let of_face =
                    |face: usize| (dsmc.boundaries.tally.contents.get(face), averages.mixture.faces[face].clone());
                PackedMixture {
                    open: step.sampler.open.get(bucket.cell),
                    average: averages.mixture.cells[bucket.cell].clone(),
                    faces: dsmc.local_mesh.faces_of(bucket.cell).map(of_face).collect(),
                }
            }),
        })
        .collect()
}
