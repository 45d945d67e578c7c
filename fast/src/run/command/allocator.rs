//! The heap of the command: how glibc lays it out, and what is said when it is full.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::Write,
};

/// Makes glibc `mmap` each block as large as a list of all cells, so that freeing it leaves no hole. By default glibc
/// stops doing so once one has been freed. The lists of one step are smaller, and are not mapped anew each time.
pub fn map_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets a parameter, and the caller has not started its threads yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}

/// Under `ulimit -v`, keeps the threads' heaps to an eighth of the limit. glibc maps 64 MiB for each, however little it
/// holds.
pub fn limit_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `getrlimit` only fills the struct, and `mallopt` is called as above.
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1 + (limit.rlim_cur / (8 * (64 << 20))).min(1024) as libc::c_int);
        }
    }
}

/// Gives the system the pages of glibc's heaps that hold nothing.
pub fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` takes the heaps' locks, and touches no block that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The system's allocator. If a need comes too suddenly for the memory guard, as when a mesh is read, it ends the
/// process with a message and not with an abort.
pub struct Allocator;

// SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
fn out_of_memory() -> ! {
    // The lock is never released, so only the first thread speaks.
    let mut stream = std::io::stderr().lock();
    let _ = stream.write_all(
        b"error: out of memory; raise the limit that `ulimit -a` shows, or use fewer cells or particles. \
          Any checkpoint is still whole\n",
    );
    signal_hook::low_level::exit(1)
}
