//! The particle step of one rank: its chunks, and then migration.

use super::mixture_step::MixtureStep;
use crate::{
    parallel::LocalMesh,
    particles::{
        boundaries::{Boundaries, Impulse},
        collisions::CollisionModel,
        fixed_point::FixedPoint,
        global_tallies::GlobalTallies,
        inflow::Inlets,
        layout::Layout,
        sampling::{Average, CellCounts, Snapshot, Window},
        storage::Store,
        transport::{Geometry, Migration, PlaneFlow, Transport},
    },
};
use fearless_simd::{Level, dispatch};
use rarefy_model::{
    FaceStates, Flux, Parallel, Scale, Weighting,
    mixture::{Contents, Events},
    random::{Purpose, Streams},
};
use std::sync::atomic::Ordering;

/// The particle step on one rank's cells.
pub struct ParticleStep {
    pub local_mesh: LocalMesh,
    pub boundaries: Boundaries,
    pub level: Level,
    pub(super) geometry: Geometry,
    /// The time step and particle mass of each own cell and ghost cell.
    pub(super) scales: Vec<Scale>,
    /// What tracking needs of them: Δt, and with cell weighting Δt/w.
    pub(super) steps: Vec<f32>,
    inverse_flows: Vec<f64>,
    pub(super) collisions: CollisionModel,
    pub mixture: Option<MixtureStep>,
    inlets: Inlets,
    pub(super) energies: FixedPoint,
}

impl ParticleStep {
    /// `scales` are those of the own cells.
    pub fn new(local_mesh: LocalMesh, scales: Vec<Scale>) -> Self {
        let (model, boundaries) = (&local_mesh.model, Boundaries::new(&local_mesh.model));
        let mut step = Self {
            level: Level::new(),
            geometry: Geometry::new(&model.mesh, local_mesh.plane_axis.map(|axis| PlaneFlow { axis })),
            collisions: CollisionModel::new(model, &scales),
            mixture: MixtureStep::new(&local_mesh),
            scales: Vec::new(),
            steps: Vec::new(),
            inverse_flows: Vec::new(),
            inlets: Inlets::new(model, &local_mesh.numbers[..local_mesh.owned], &boundaries.conditions),
            boundaries,
            energies: FixedPoint::for_energies(model),
            local_mesh,
        };
        step.share_scales(scales);
        step
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    /// Sets the own cells' scales. The caller must resample the particles to match.
    pub fn set_scales(&mut self, scales: Vec<Scale>) {
        self.collisions.set_scales(&self.local_mesh.model, &scales);
        self.share_scales(scales);
    }

    fn share_scales(&mut self, scales: Vec<Scale>) {
        self.scales = self.local_mesh.with_ghosts(scales, self.local_mesh.model.uniform_scale());
        self.steps = self.scales.iter().map(|scale| scale.step as f32).collect();
        let is_weighted = self.local_mesh.model.weighting != Weighting::Uniform;
        self.inverse_flows = self.scales.iter().filter(|_| is_weighted).map(|scale| scale.flow().recip()).collect();
    }

    /// Sets the boundaries' conditions for a step.
    pub fn update_boundaries(&mut self, step: u64, states: &FaceStates) {
        let LocalMesh { model, face_numbers, .. } = &self.local_mesh;
        self.boundaries.conditions.update(model, step, |face| states.get(face_numbers[face] as usize));
        self.inlets.update(&self.boundaries.conditions);
    }

    /// See [`CollisionModel::take_excesses`].
    pub fn take_bound_excesses(&mut self) -> u64 {
        self.collisions.take_excesses() + self.mixture.as_ref().map_or(0, |mixture| mixture.collisions.take_excesses())
    }

    /// Adds the reactions of all ranks since the last call to the `counts` of each channel.
    pub fn count_reactions(&self, counts: &mut Vec<Events>) {
        let events = self.mixture.as_ref().map_or_else(Vec::new, |mixture| mixture.collisions.take_events());
        if !events.is_empty() {
            counts.resize(events.len(), Events::default());
            for of_rank in self.local_mesh.ranks().all_gather(events) {
                counts.iter_mut().flatten().zip(of_rank.concat()).for_each(|(count, events)| *count += events as u64);
            }
        }
    }

    /// Closes each own cell's window of `steps`. Only a real gas has contents.
    pub fn close_windows<L: Layout>(&self, store: &mut Store<L>, steps: u64) -> (Vec<Average>, Vec<Contents>) {
        let Some(MixtureStep { sampler, .. }) = &self.mixture else {
            return (store.map_windows(|cell, window| window.close(steps, self.density(cell), None)), Vec::new());
        };
        let close = |cell: usize, window: &mut Window| {
            let (contents, mass) = sampler.decode(&sampler.open.take(cell), self.density(cell) * 0.5 / steps as f64);
            (window.close(steps, self.density(cell), Some(mass)), contents)
        };
        store.map_windows(close).into_iter().unzip()
    }

    /// The density that one particle stands for.
    fn density(&self, cell: usize) -> f64 {
        self.scales[cell].mass / self.local_mesh.mesh().cells[cell].volume
    }

    pub fn into_local_mesh(self) -> LocalMesh {
        self.local_mesh
    }

    /// The mean flux through each boundary face in the last `steps` steps, in which the own cells had these `windows`.
    /// Resets the tallies. The caps of a plane flow meet no particles, and get what their cell's gas would give a mirror.
    pub fn take_boundary_fluxes(&mut self, steps: u64, windows: &[Average]) -> Vec<Flux> {
        let mut fluxes = self.boundaries.tally.take_fluxes(&self.local_mesh, steps, &self.scales);
        if let Some(plane) = self.geometry.plane_flow {
            for (face, cell) in self.local_mesh.own_faces() {
                let side = self.local_mesh.mesh().side(cell, face);
                if plane.is_cap(&side) {
                    fluxes[face] = Flux::new(0.0, side.normal * windows[cell].momentum_flux(plane.axis), 0.0, 0.0);
                }
            }
        }
        fluxes
    }

    /// Frees the cells' planes while `work` runs, since it may need their memory. They are quickly rebuilt.
    pub fn without_planes<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        self.geometry.drop_planes();
        let result = work(self);
        self.geometry.make_planes(self.local_mesh.mesh());
        result
    }

    /// Does one step on all ranks. Returns the global tallies, which include the walls' impulse if `with_impulse` is
    /// set, and whether any rank wants to `stop`.
    ///
    /// A flight can be of any length, so a rank cannot tell from its neighbours alone that no more particles are
    /// coming. One global sum after each round of migration settles that, and also carries the tallies and the stop
    /// flag.
    pub fn step<L: Layout>(
        &self,
        store: &mut Store<L>,
        step: u64,
        with_impulse: bool,
        stop: bool,
        report: &mut Parallel,
    ) -> (GlobalTallies, bool) {
        let streams = |purpose| Streams::new(self.local_mesh.model.seed, purpose, step);
        let (transport, collide_streams) = (self.transport(streams), streams(Purpose::Collide));
        let mut own = store.visit(|visit| self.step_chunk(visit, &transport, collide_streams), |a, b| a + b);
        let (ranks, mut migration) = (self.local_mesh.ranks(), Migration::new(&transport, store.emigrants()));
        loop {
            let is_pending = ranks.metered(&mut report.migration, || migration.round(self.level));
            report.migration_rounds += 1;
            own.lost = transport.lost.load(Ordering::Relaxed);
            if with_impulse {
                own.impulse = self.boundaries.tally.wall_impulse(&self.local_mesh.model, &self.scales);
            }
            if let (tallies, [false, stop]) = own.total(ranks, [is_pending, stop]) {
                report.migrated_particles += migration.sent[0];
                report.forwarded_particles += migration.sent[1];
                store.admit(migration.immigrants);
                return (tallies, stop);
            }
        }
    }

    /// The impulse on the walls of all ranks since their tallies were reset.
    pub fn wall_impulse(&self) -> Impulse {
        self.local_mesh.ranks().total(self.boundaries.tally.wall_impulse(&self.local_mesh.model, &self.scales))
    }

    pub(super) fn transport<L: Layout>(&self, streams: impl Fn(Purpose) -> Streams) -> Transport<'_, L> {
        Transport {
            local_mesh: &self.local_mesh,
            mesh: self.local_mesh.mesh(),
            geometry: &self.geometry,
            boundaries: &self.boundaries,
            inlets: &self.inlets,
            scales: &self.scales,
            steps: &self.steps,
            inverse_flows: &self.inverse_flows,
            weighted: self.local_mesh.model.weighting != Weighting::Uniform,
            clone_streams: streams(Purpose::Clone),
            wall_streams: streams(Purpose::Wall),
            inflow_streams: streams(Purpose::Inflow),
            lost: Default::default(),
            unfinished: Default::default(),
        }
    }

    /// The global tallies of the particles in their present state.
    pub fn tallies<L: Layout>(&self, store: &Store<L>) -> GlobalTallies {
        let mut tallies = GlobalTallies::default();
        self.sample(store, |_, count, _, (snapshot, _)| tallies.count(self.energies, snapshot, count));
        tallies.total(self.local_mesh.ranks(), [false; 2]).0
    }

    /// The gas of each own cell in its present state.
    pub fn instant<L: Layout>(&self, store: &Store<L>) -> (Vec<Average>, Vec<Contents>) {
        let (sampler, owned) = (self.mixture.as_ref().map(|mixture| &mixture.sampler), self.local_mesh.owned);
        let mut cells = vec![Average::default(); owned];
        let mut contents = sampler.map_or_else(Vec::new, |sampler| vec![vec![0.0; sampler.width()]; owned]);
        self.sample(store, |cell, count, shift, (snapshot, counts)| {
            let mass = sampler.map(|sampler| {
                let mass;
                (contents[cell], mass) = sampler.decode(counts, self.density(cell));
                2.0 * mass
            });
            // A step has two samples.
            let mut window = Window { sums: snapshot.sums.map(|sum| 2.0 * sum), count: 2 * count as u64, shift };
            cells[cell] = window.close(1, self.density(cell), mass);
        });
        (cells, contents)
    }

    /// Passes each cell that has particles to `take`, with their number and their sample about a velocity.
    fn sample<L: Layout>(
        &self,
        store: &Store<L>,
        mut take: impl FnMut(usize, usize, [f32; 3], (&Snapshot, &CellCounts)),
    ) {
        let mut counts = [0; _];
        store.inspect(|buckets, _| {
            for bucket in buckets.cells.iter().filter(|bucket| bucket.count > 0) {
                let blocks = &buckets.blocks[bucket.blocks()];
                let shift = blocks[0].get(0, bucket.cell).velocity;
                let snapshot = if L::HAS_SPECIES
                    && let Some(MixtureStep { sampler, .. }) = &self.mixture
                {
                    dispatch!(self.level, simd => sampler.sample(simd, (blocks, bucket.count), shift, &mut counts))
                } else {
                    dispatch!(self.level, simd => Snapshot::of(simd, blocks, bucket.count, shift))
                };
                take(bucket.cell, bucket.count, shift, (&snapshot, &counts));
            }
        });
    }
}
