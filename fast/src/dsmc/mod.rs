//! The particle step of one rank: its chunks, and then migration.

mod kernels;
mod looks;
mod stages;

pub use kernels::Kernels;

use crate::{
    census::Census,
    collide::Model,
    fixed::FixedPoint,
    inflow::Inlets,
    parallel::Patch,
    sample::Snapshot,
    store::Store,
    transport::{Flights, Geometry, Migration},
    wall::{Boundaries, Impulse},
};
use fearless_simd::{Level, dispatch};
use rarefy_problem::{
    Flux, Parallel, Scale, Weighting,
    random::{Purpose, Streams},
};
use std::{ops::Add, sync::atomic::Ordering};

/// The particle step on one rank's cells.
pub struct Dsmc<'a> {
    pub patch: Patch<'a>,
    pub boundaries: Boundaries,
    pub level: Level,
    geometry: Geometry,
    /// Of the own cells and the ghosts.
    scales: Vec<Scale>,
    collisions: Model,
    inlets: Inlets,
    energies: FixedPoint,
}

impl<'a> Dsmc<'a> {
    /// With the scales of the own cells.
    pub fn new(patch: Patch<'a>, scales: Vec<Scale>) -> Self {
        let problem = &*patch.problem;
        Self {
            boundaries: Boundaries::new(problem),
            level: Level::new(),
            geometry: Geometry::new(&problem.mesh),
            collisions: Model::new(problem, &scales),
            scales: patch.with_ghosts(scales, problem.uniform_scale()),
            inlets: Inlets::new(problem, patch.owned),
            energies: FixedPoint::for_energies(problem),
            patch,
        }
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    /// The particles must be resampled to match.
    pub fn set_scales(&mut self, scales: Vec<Scale>) {
        self.collisions = Model::new(&self.patch.problem, &scales);
        self.scales = self.patch.with_ghosts(scales, self.patch.problem.uniform_scale());
    }

    pub fn into_patch(self) -> Patch<'a> {
        self.patch
    }

    /// The mean flux through each boundary face in the last `steps` steps. Starts the tallies anew.
    pub fn take_boundary_fluxes(&mut self, steps: u64) -> Vec<Flux> {
        self.boundaries.take_fluxes(&self.patch, steps, &self.scales)
    }

    /// Does `work` without the cells' planes, whose memory it may need. They are quickly made again.
    pub fn without_planes<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        self.geometry.drop_planes();
        let result = work(self);
        self.geometry.make_planes(self.patch.mesh());
        result
    }

    /// One step of all ranks. Returns their census, with the walls' impulse if that is `wanted`, and whether any of
    /// them wants to `stop`.
    ///
    /// A flight has no longest length, so no rank can tell from its neighbours alone that nothing more is on its way to
    /// it. One sum over all ranks settles that after each round of migration, and carries the rest along.
    pub fn step(
        &self,
        store: &mut Store,
        step: u64,
        wanted: bool,
        stop: bool,
        report: &mut Parallel,
    ) -> (Census, bool) {
        let streams = |purpose| Streams::new(self.patch.problem.seed, purpose, step);
        let (flights, collide_streams) = (self.flights(streams), streams(Purpose::Collide));
        let mut own = store.visit(|visit| self.step_chunk(visit, &flights, collide_streams), Census::add);
        let (ranks, mut migration) = (self.patch.ranks(), Migration::new(&flights, store.emigrants()));
        loop {
            let is_pending = ranks.metered(&mut report.migration, || migration.round(self.level));
            report.migration_rounds += 1;
            own.lost = flights.lost.load(Ordering::Relaxed);
            if wanted {
                own.impulse = self.boundaries.wall_impulse(self.patch.mesh(), &self.scales);
            }
            if let (census, [false, stop]) = own.total(ranks, [is_pending, stop]) {
                report.migrated_particles += migration.sent[0];
                report.forwarded_particles += migration.sent[1];
                store.admit(migration.immigrants);
                return (census, stop);
            }
        }
    }

    /// The walls' impulse on all ranks since their tallies were started.
    pub fn wall_impulse(&self) -> Impulse {
        self.patch.ranks().total(self.boundaries.wall_impulse(self.patch.mesh(), &self.scales))
    }

    fn flights(&self, streams: impl Fn(Purpose) -> Streams) -> Flights<'_> {
        Flights {
            patch: &self.patch,
            mesh: self.patch.mesh(),
            geometry: &self.geometry,
            boundaries: &self.boundaries,
            inlets: &self.inlets,
            scales: &self.scales,
            weighted: self.patch.problem.weighting != Weighting::Uniform,
            clone_streams: streams(Purpose::Clone),
            wall_streams: streams(Purpose::Wall),
            inflow_streams: streams(Purpose::Inflow),
            lost: Default::default(),
            unfinished: Default::default(),
        }
    }

    /// The census of all ranks' particles as they are.
    pub fn census(&self, store: &Store) -> Census {
        let mut census = Census::default();
        store.inspect(|buckets, _| {
            for bucket in buckets.cells.iter().filter(|bucket| bucket.count > 0) {
                let blocks = &buckets.blocks[bucket.blocks()];
                let shift = blocks[0].get(0, bucket.cell).velocity;
                let snapshot = dispatch!(self.level, simd => Snapshot::of(simd, blocks, bucket.count, shift));
                census.count(self.energies, &snapshot, bucket.count);
            }
        });
        census.total(self.patch.ranks(), [false; 2]).0
    }
}
