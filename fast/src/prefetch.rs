//! Fetching memory before it is needed. A step streams all particles from main memory, and would otherwise wait for it.

use std::ops::Range;

const LINE_BYTES: usize = 64;

/// The addresses of some data. They are only ever used as hints, so they may outlive it.
pub fn addresses<T>(data: &[T]) -> Range<usize> {
    let pointers = data.as_ptr_range();
    pointers.start.addr()..pointers.end.addr()
}

/// Asks for the cache line at an address to be brought into the second-level cache.
#[inline(always)]
pub fn prefetch(address: usize) {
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
    addresses(data).step_by(LINE_BYTES).for_each(prefetch);
}

/// Works through a list of address ranges a little at a time, between other work.
pub struct Lookahead<'a> {
    current: Range<usize>,
    rest: std::slice::Iter<'a, Range<usize>>,
}

impl<'a> Lookahead<'a> {
    pub fn new(ranges: &'a [Range<usize>]) -> Self {
        Self { current: 0..0, rest: ranges.iter() }
    }

    /// Prefetches about `bytes` more.
    #[inline(always)]
    pub fn advance(&mut self, mut bytes: usize) {
        while bytes > self.current.len() {
            bytes -= self.current.len();
            std::mem::take(&mut self.current).step_by(LINE_BYTES).for_each(prefetch);
            let Some(next) = self.rest.next() else { return };
            self.current = next.clone();
        }
        let end = self.current.start + bytes;
        while self.current.start < end {
            prefetch(self.current.start);
            self.current.start += LINE_BYTES;
        }
    }
}
