//! Fetching memory before it is needed. A step streams all particles from main memory, and would otherwise wait for it.

use std::ops::Range;

const LINE_BYTES: usize = 64;
/// What is fetched at once. The stages of a step share the asking, since a burst of requests stalls every other load.
const PIECE_BYTES: usize = 2 * LINE_BYTES;

/// The addresses of some data. They are only ever used as hints, so they may outlive it.
pub fn addresses<T>(data: &[T]) -> Range<usize> {
    let pointers = data.as_ptr_range();
    pointers.start.addr()..pointers.end.addr()
}

/// Asks for the cache line at an address to be brought into the second-level cache.
#[inline(always)]
fn prefetch(address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither reads nor faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(std::ptr::without_provenance(address));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[inline(always)]
pub fn prefetch_all<T>(data: &[T]) {
    let start = data.as_ptr().addr();
    (0..size_of_val(data).div_ceil(LINE_BYTES)).for_each(|line| prefetch(start + line * LINE_BYTES));
}

/// Memory that is fetched a little at a time, between other work.
#[derive(Clone, Default)]
pub struct Lookahead<'a> {
    pieces: std::slice::Iter<'a, usize>,
}

impl<'a> Lookahead<'a> {
    /// Of these address ranges, which it lists in `pieces`.
    #[inline(always)]
    pub fn new(ranges: impl Iterator<Item = Range<usize>>, pieces: &'a mut Vec<usize>) -> Self {
        pieces.clear();
        for range in ranges {
            let start = range.start - range.start % LINE_BYTES;
            pieces.extend((0..(range.end - start).div_ceil(PIECE_BYTES)).map(|piece| start + piece * PIECE_BYTES));
        }
        Self { pieces: pieces.iter() }
    }

    /// Prefetches the next pieces.
    #[inline(always)]
    pub fn advance(&mut self, pieces: usize) {
        for _ in 0..pieces {
            let Some(&start) = self.pieces.next() else { return };
            (0..PIECE_BYTES / LINE_BYTES).for_each(|line| prefetch(start + line * LINE_BYTES));
        }
    }
}
