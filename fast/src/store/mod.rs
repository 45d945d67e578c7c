//! Where the particles live.
//!
//! A chunk is a run of cells whose particles fit in a core's cache, and the unit of parallel work. Between steps it holds
//! the particles that stayed in their cells; those that left are in the post. A visit lays out both, cell by cell, with
//! arrivals in the order of their source cell and their place in it. So nothing depends on where chunks begin and end.

mod buckets;
mod post;
mod residents;

pub use buckets::{Block, Bucket, Buckets, velocity_slot};
pub use residents::Residents;

use crate::{
    prefetch::{Lookahead, addresses},
    sample::Window,
};
use post::{Outbox, Post, Sorter};
use rarefy_mesh::{Mesh, Vector};
use rarefy_problem::Particle;
use rayon::prelude::*;
use std::{cell::RefCell, ops::Range};

/// One particle outside the arrays. Its position is relative to its cell's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Record {
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub rotation: f32,
    pub cell: u32,
}

impl Record {
    /// The `cell` of a particle that has left the domain.
    pub const GONE: u32 = u32::MAX;

    pub fn new(cell: usize, position: &Vector, velocity: &Vector, rotation: f64) -> Self {
        Self { position: narrow(position), velocity: narrow(velocity), rotation: rotation as f32, cell: cell as u32 }
    }

    pub fn of(mesh: &Mesh, particle: &Particle) -> Self {
        let position = particle.position - mesh.cells[particle.cell].centre;
        Self::new(particle.cell, &position, &particle.velocity, particle.rotational_energy)
    }

    pub fn particle(&self, mesh: &Mesh) -> Particle {
        let cell = self.cell as usize;
        Particle {
            cell,
            position: mesh.cells[cell].centre + widen(self.position),
            velocity: widen(self.velocity),
            rotational_energy: self.rotation.into(),
        }
    }
}

#[inline]
pub fn narrow(vector: &Vector) -> [f32; 3] {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}

#[inline]
pub fn widen([x, y, z]: [f32; 3]) -> Vector {
    Vector::new(x.into(), y.into(), z.into())
}

struct Chunk {
    cells: Range<usize>,
    residents: Residents,
    /// Particles that changed cell within the chunk.
    local: Vec<Record>,
    windows: Vec<Window>,
}

/// A chunk laid out for work. What is not put into `residents` or `movers` is dropped.
pub struct Visit<'a> {
    pub buckets: &'a mut Buckets,
    /// One for each bucket.
    pub windows: &'a mut [Window],
    /// Empty; takes each cell's particles in turn.
    pub residents: &'a mut Residents,
    /// Empty; takes particles for any cell, in the order of their source cells.
    pub movers: &'a mut Vec<Record>,
    /// The memory of the next chunk, which this thread will most likely visit next.
    pub lookahead: Lookahead<'a>,
}

#[derive(Default)]
struct Scratch {
    buckets: Buckets,
    movers: Vec<Record>,
    sorter: Sorter,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub struct Store {
    chunks: Vec<Chunk>,
    chunk_of_cell: Vec<u32>,
    post: Post,
    outboxes: Vec<Outbox>,
    /// For each chunk, where the next one's data are.
    lookaheads: Vec<Vec<Range<usize>>>,
}

impl Store {
    /// An empty store, cut into chunks for about `expected[cell]` particles in each cell.
    pub fn new(expected: &[f64]) -> Self {
        let chunks: Vec<Chunk> = cut_into_chunks(expected)
            .into_iter()
            .map(|cells| Chunk {
                residents: Residents::empty(cells.len()),
                local: Vec::new(),
                windows: vec![Window::default(); cells.len()],
                cells,
            })
            .collect();
        let chunk_of_cell =
            chunks.iter().zip(0..).flat_map(|(chunk, number)| chunk.cells.clone().map(move |_| number)).collect();
        let outboxes = chunks.iter().map(|_| Outbox::default()).collect();
        Self {
            post: Post::new(chunks.len()),
            lookaheads: vec![Vec::new(); chunks.len()],
            outboxes,
            chunk_of_cell,
            chunks,
        }
    }

    /// Does `work` on every chunk in parallel, then delivers the movers. `combine` must be exact in any order.
    pub fn visit<T: Default + Send>(
        &mut self,
        work: impl Fn(Visit) -> T + Sync,
        combine: impl Fn(T, T) -> T + Send + Sync,
    ) -> T {
        self.plan_lookaheads();
        let Self { chunks, chunk_of_cell, post, outboxes, lookaheads } = self;
        let visit_chunk = |(number, (chunk, outbox)): (usize, (&mut Chunk, &mut Outbox))| {
            SCRATCH.with_borrow_mut(|Scratch { buckets, movers, sorter }| {
                buckets.lay_out(chunk.cells.start, &chunk.residents, post.arrivals(number, &chunk.local));
                chunk.residents.clear();
                movers.clear();
                let lookahead = Lookahead::new(&lookaheads[number]);
                let result = work(Visit {
                    buckets,
                    windows: &mut chunk.windows,
                    residents: &mut chunk.residents,
                    movers,
                    lookahead,
                });
                sorter.sort(movers, &chunk.cells, chunk_of_cell, &mut chunk.local, outbox);
                result
            })
        };
        let result = chunks.par_iter_mut().zip(&mut *outboxes).enumerate().map(visit_chunk).reduce(T::default, combine);
        post.collect(outboxes);
        result
    }

    fn plan_lookaheads(&mut self) {
        for (ranges, (number, next)) in self.lookaheads.iter_mut().zip(self.chunks.iter().enumerate().skip(1)) {
            ranges.clear();
            ranges.extend(self.post.arrivals(number, &next.local).map(addresses));
            ranges.extend(next.residents.addresses().chain([addresses(&next.windows)]));
        }
    }

    /// Lets `edit` change the list of each cell's particles. They all stay in that cell.
    pub fn edit(&mut self, edit: impl Fn(usize, &mut Vec<Record>) + Sync) {
        let work = |visit: Visit| {
            for bucket in &visit.buckets.cells {
                visit.movers.extend(visit.buckets.records(bucket));
                edit(bucket.cell, visit.movers);
                visit.residents.push_cell(visit.movers);
                visit.movers.clear();
            }
        };
        self.visit(work, |(), ()| ());
    }

    /// Shows `look` the particles of every chunk in turn.
    pub fn inspect(&self, mut look: impl FnMut(&Buckets)) {
        let mut buckets = Buckets::default();
        for (number, chunk) in self.chunks.iter().enumerate() {
            buckets.lay_out(chunk.cells.start, &chunk.residents, self.post.arrivals(number, &chunk.local));
            look(&buckets);
        }
    }

    /// The number of particles in each cell.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts: Vec<u32> = self.chunks.iter().flat_map(|chunk| chunk.residents.counts()).copied().collect();
        for (number, chunk) in self.chunks.iter().enumerate() {
            self.post.arrivals(number, &chunk.local).flatten().for_each(|record| counts[record.cell as usize] += 1);
        }
        counts
    }

    /// Each cell's sampling window, in the order of the cells.
    pub fn windows(&mut self) -> impl Iterator<Item = &mut Window> {
        self.chunks.iter_mut().flat_map(|chunk| &mut chunk.windows)
    }
}

/// Runs of cells that fit in the second-level cache, and are enough to keep every thread busy.
fn cut_into_chunks(expected: &[f64]) -> Vec<Range<usize>> {
    /// What a cell costs by itself, in particles.
    const CELL_COST: f64 = 12.0;
    let total: f64 = expected.iter().map(|count| count + CELL_COST).sum();
    let target = (total / (4 * rayon::current_num_threads()) as f64).clamp(2048.0, 8192.0);
    let (mut chunks, mut start, mut cost) = (Vec::new(), 0, 0.0);
    for (cell, count) in expected.iter().enumerate() {
        cost += count + CELL_COST;
        if cost >= target || cell + 1 == expected.len() {
            chunks.push(start..cell + 1);
            (start, cost) = (cell + 1, 0.0);
        }
    }
    chunks
}

/// Gives a list that is refilled every step room for `needed` items, and never much more.
fn fit_capacity<T>(list: &mut Vec<T>, needed: usize) {
    if needed > list.capacity() || list.capacity() > 2 * needed + 256 {
        let roomy = needed + 4 * needed.isqrt();
        list.shrink_to(roomy);
        list.reserve_exact(roomy.saturating_sub(list.len()));
    }
}
