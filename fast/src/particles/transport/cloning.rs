//! Conserving the mean flux between cells of different weights, by cloning or dropping the particles that cross.
//!
//! Kannenberg and Boyd (2000), doi:10.1006/jcph.1999.6397, discuss weights and time steps that vary by cell.

use super::flight::{Start, Transport, key_after};
use crate::particles::{
    layout::{BaseRecord, Layout, Record},
    maxwellian::uniform_of_key,
    storage::{Copies, Sources},
};

/// Half a step of the random number, which keeps round-off from dropping a particle between cells of one weight.
const ROUNDING: f64 = 0.5 / (1_u64 << 32) as f64;

impl<L: Layout> Transport<'_, L> {
    /// Lists the copies of a chunk's `movers`. `sources` names the cells by their local indices.
    #[inline(never)]
    pub fn clone_or_drop(&self, sources: &Sources, movers: &[Record<L>], copies: &mut Copies) {
        let mut count = 0;
        for (cell, numbers) in sources.ranges(movers.len()) {
            let start = self.start((cell, 0));
            let mut key = self.clone_key(start);
            for (record, number) in movers[numbers.clone()].iter().zip(numbers) {
                let times = self.copies_by_key(record, start.flow, key);
                copies.write(count, [number as u32, record.cell], times);
                (count, key) = (count + times, key_after(key, 1));
            }
        }
        copies.close(count);
    }

    /// The number of copies of a particle at the end of its flight. Its mean is (w/Δt)_source/(w/Δt)_target.
    pub fn copies(&self, record: &Record<L>, start: Start) -> usize {
        if !self.weighted {
            return usize::from(record.cell != BaseRecord::GONE);
        }
        self.copies_by_key(record, start.flow, self.clone_key(start))
    }

    /// The random key that rounds a mover's number of copies. The movers of a cell have consecutive keys.
    #[inline(always)]
    fn clone_key(&self, Start { origin, .. }: Start) -> u64 {
        key_after(self.clone_streams.key_of_cell(origin.cell as usize), origin.place)
    }

    #[inline(always)]
    fn copies_by_key(&self, record: &Record<L>, flow: f64, key: u64) -> usize {
        let Some(inverse_flow) = self.inverse_flows.get(record.cell as usize) else { return 0 };
        (flow * inverse_flow + (uniform_of_key(key) + ROUNDING)) as u32 as usize
    }
}
