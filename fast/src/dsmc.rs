//! The particle step: sample, collide, sample and move, a few cells at a time while they are in the first-level cache.

use crate::{
    collide::{Collider, Model},
    fixed::FixedPoint,
    inflow::Inlets,
    sample::{Snapshot, Window},
    store::{Block, Bucket, Store, Visit},
    transport::{Flights, Geometry, Mover},
    wall::Boundaries,
};
use fearless_simd::{Level, Simd, dispatch};
use rarefy_mesh::Vector;
use rarefy_problem::{
    Flux, HistoryRow, Problem, Scale, Weighting,
    random::{Purpose, Streams},
};
use std::{
    cell::RefCell,
    ops::{Add, Range},
    sync::atomic::{AtomicU64, Ordering},
};

/// The blocks handled together: 28 kB.
const TILE_BLOCKS: usize = 64;

/// What is prefetched for each particle at each of a step's three stages: together a little more than it occupies.
const LOOKAHEAD_BYTES: usize = 13;

thread_local! {
    static SCRATCH: RefCell<(Collider, Mover)> = RefCell::default();
}

/// Domain sums just after the collisions of a step.
#[derive(Clone, Copy, Default)]
pub struct Census {
    pub particles: u64,
    pub collisions: u64,
    occupied_cells: u64,
    /// Σ|v − u_cell|², in fixed point.
    spread: i128,
    /// ΣI, in fixed point.
    rotation: i128,
}

impl Census {
    #[inline(always)]
    fn count(&mut self, energies: FixedPoint, snapshot: &Snapshot, particles: usize) {
        self.particles += particles as u64;
        self.occupied_cells += 1;
        self.spread += i128::from(energies.encode(snapshot.spread(particles)));
        self.rotation += i128::from(energies.encode(snapshot.rotation().into()));
    }
}

impl Add for Census {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            particles: self.particles + other.particles,
            collisions: self.collisions + other.collisions,
            occupied_cells: self.occupied_cells + other.occupied_cells,
            spread: self.spread + other.spread,
            rotation: self.rotation + other.rotation,
        }
    }
}

pub struct Dsmc<'a> {
    problem: &'a Problem,
    level: Level,
    geometry: Geometry,
    scales: Vec<Scale>,
    collisions: Model,
    inlets: Inlets<'a>,
    energies: FixedPoint,
    lost: AtomicU64,
    /// The step and the walls' impulse of the last row of the history.
    last_row: (u64, Vector),
    boundaries: Boundaries<'a>,
}

impl<'a> Dsmc<'a> {
    pub fn new(problem: &'a Problem, scales: Vec<Scale>, level: Level) -> Self {
        Self {
            problem,
            level,
            geometry: Geometry::new(&problem.mesh),
            collisions: Model::new(problem, &scales),
            scales,
            inlets: Inlets::new(problem),
            energies: FixedPoint::for_energies(problem),
            lost: AtomicU64::new(0),
            last_row: (0, Vector::zeros()),
            boundaries: Boundaries::new(problem),
        }
    }

    pub fn scales(&self) -> &[Scale] {
        &self.scales
    }

    /// The particles must be resampled to match.
    pub fn set_scales(&mut self, scales: Vec<Scale>) {
        self.collisions = Model::new(self.problem, &scales);
        self.scales = scales;
    }

    /// The mean flux through each boundary face in the last `steps` steps. Starts the tallies anew.
    pub fn take_boundary_fluxes(&mut self, steps: u64) -> Vec<Flux> {
        self.boundaries.take_fluxes(steps, &self.scales)
    }

    pub fn lost_particles(&self) -> u64 {
        self.lost.load(Ordering::Relaxed)
    }

    pub fn step(&self, store: &mut Store, step: u64) -> Census {
        let streams = |purpose| Streams::new(self.problem.seed, purpose, step);
        let flights = Flights {
            mesh: &self.problem.mesh,
            geometry: &self.geometry,
            boundaries: &self.boundaries,
            inlets: &self.inlets,
            scales: &self.scales,
            weighted: self.problem.weighting != Weighting::Uniform,
            clone_streams: streams(Purpose::Clone),
            wall_streams: streams(Purpose::Wall),
            inflow_streams: streams(Purpose::Inflow),
            lost: &self.lost,
        };
        let collide_streams = streams(Purpose::Collide);
        let step_chunk = |visit: Visit| {
            SCRATCH.with_borrow_mut(
                |scratch| dispatch!(self.level, simd => self.step_chunk(simd, visit, &flights, collide_streams, scratch)),
            )
        };
        store.visit(step_chunk, Census::add)
    }

    #[inline(always)]
    fn step_chunk<S: Simd>(
        &self,
        simd: S,
        Visit { buckets, windows, residents, movers, mut lookahead }: Visit,
        flights: &Flights,
        streams: Streams,
        (collider, mover): &mut (Collider, Mover),
    ) -> Census {
        let blocks = &mut buckets.blocks[..];
        let mut census = Census::default();
        for tile in tiles(&buckets.cells) {
            let (cells, windows) = (&buckets.cells[tile.clone()], &mut windows[tile]);
            let tile_blocks = cells[0].first_block..cells[cells.len() - 1].blocks().end;
            for (bucket, window) in cells.iter().zip(&mut *windows).filter(|(bucket, _)| bucket.count > 0) {
                lookahead.advance(LOOKAHEAD_BYTES * bucket.count);
                self.geometry.prefetch(bucket.cell);
                let snapshot = sample(simd, blocks, bucket, window);
                collider.enlist(
                    &self.collisions,
                    bucket,
                    tile_blocks.start,
                    &snapshot,
                    streams.key_of_cell(bucket.cell),
                );
            }
            census.collisions += collider.collide(simd, &self.collisions, &mut blocks[tile_blocks]);
            for (bucket, window) in cells.iter().zip(windows) {
                lookahead.advance(LOOKAHEAD_BYTES * bucket.count);
                if bucket.count > 0 {
                    census.count(self.energies, &sample(simd, blocks, bucket, window), bucket.count);
                }
                lookahead.advance(LOOKAHEAD_BYTES * bucket.count);
                self.geometry.prefetch_neighbours(bucket.cell);
                mover.advance(simd, flights, bucket, &mut blocks[bucket.blocks()], residents, movers);
            }
            mover.deliver(simd, flights, movers);
        }
        census
    }

    /// The census of the particles as they are.
    pub fn census(&self, store: &Store) -> Census {
        let mut census = Census::default();
        store.inspect(|buckets| {
            for bucket in buckets.cells.iter().filter(|bucket| bucket.count > 0) {
                let blocks = &buckets.blocks[bucket.blocks()];
                let shift = blocks[0].get(0, bucket.cell).velocity;
                let snapshot = dispatch!(self.level, simd => Snapshot::of(simd, blocks, bucket.count, shift));
                census.count(self.energies, &snapshot, bucket.count);
            }
        });
        census
    }

    /// The next row of the history.
    pub fn history_row(&mut self, step: u64, census: &Census) -> HistoryRow {
        let impulse = self.boundaries.wall_impulse(&self.scales);
        let (last_step, last_impulse) = std::mem::replace(&mut self.last_row, (step, impulse));
        let wall_force = (impulse - last_impulse) / (step - last_step).max(1) as f64;
        let mean = |sum: i128, count: f64| if count > 0.0 { self.energies.decode(sum) / count } else { 0.0 };
        let t_tra = mean(census.spread, 3.0 * (census.particles - census.occupied_cells) as f64);
        let dof = self.problem.gas.rotational_dof;
        let t_rot = if dof > 0.0 { mean(census.rotation, 0.5 * dof * census.particles as f64) } else { t_tra };
        HistoryRow { step, particles: census.particles, t_tra, t_rot, wall_force }
    }
}

#[inline(always)]
fn sample<S: Simd>(simd: S, blocks: &[Block], bucket: &Bucket, window: &mut Window) -> Snapshot {
    let snapshot = Snapshot::of(simd, &blocks[bucket.blocks()], bucket.count, window.shift);
    window.add(simd, &snapshot, bucket.count);
    snapshot
}

/// Runs of buckets that start within [`TILE_BLOCKS`] of each other.
fn tiles(buckets: &[Bucket]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let limit = buckets.get(start)?.first_block + TILE_BLOCKS;
        let end = start + buckets[start..].partition_point(|bucket| bucket.first_block < limit);
        Some(std::mem::replace(&mut start, end)..end)
    })
}
