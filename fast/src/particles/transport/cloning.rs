//! Conserving the mean flux between cells of different weights, by cloning or dropping the particles that cross.
//!
//! Kannenberg and Boyd (2000), doi:10.1006/jcph.1999.6397, discuss weights and time steps that vary by cell.

use super::flight::{Start, Transport, key_after};
use crate::{
    particles::{
        layout::{BaseRecord, Layout, Record},
        maxwellian::uniform_of_key,
        storage::{Copies, Sources},
    },
    simd::outlined,
};
use fearless_simd::Simd;

/// Half a step of the random number, which keeps round-off from dropping a particle between cells of one weight.
const ROUNDING: f64 = 0.5 / (1_u64 << 32) as f64;

impl<L: Layout> Transport<'_, L> {
    /// Lists the copies of a chunk's `movers`. `sources` names the cells by their local indices.
    #[inline(never)]
    pub fn clone_or_drop<S: Simd>(&self, simd: S, sources: &Sources, movers: &[Record<L>], copies: &mut Copies) {
        outlined!(simd, {
            for (cell, numbers) in sources.ranges(movers.len()) {
                let (start, inverse_flows) = (self.start((cell, 0)), self.inverse_flows);
                let mut key = self.clone_key(start);
                copies.extend(movers[numbers.clone()].iter().zip(numbers).map(
                    #[inline(always)]
                    |(record, number)| {
                        let times = copies_by_key(inverse_flows, record, start.flow, key);
                        key = key_after(key, 1);
                        ([number as u32, record.cell], times)
                    },
                ));
            }
        })
    }

    /// The number of copies of a particle at the end of its flight. Its mean is (w/Δt)_source/(w/Δt)_target.
    pub fn copies(&self, record: &Record<L>, start: Start) -> usize {
        if !self.weighted {
            return usize::from(record.cell != BaseRecord::GONE);
        }
        copies_by_key(self.inverse_flows, record, start.flow, self.clone_key(start))
    }

    /// The random key that rounds a mover's number of copies. The movers of a cell have consecutive keys.
    #[inline(always)]
    fn clone_key(&self, Start { origin, .. }: Start) -> u64 {
        key_after(self.clone_streams.key_of_cell(origin.cell as usize), origin.place)
    }
}

#[inline(always)]
fn copies_by_key(inverse_flows: &[f64], record: &BaseRecord, flow: f64, key: u64) -> usize {
    let Some(inverse_flow) = inverse_flows.get(record.cell as usize) else { return 0 };
    (flow * inverse_flow + (uniform_of_key(key) + ROUNDING)) as u32 as usize
}
