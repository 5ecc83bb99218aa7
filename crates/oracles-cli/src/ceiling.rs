//! Holds the process to `--max-memory`.
//!
//! The library refuses work by estimates, which give the better message. Not all work can be
//! estimated: a compressed file does not say what it unfolds to. So every allocation is counted too,
//! and the one that would pass the limit ends the process before it is made.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::File;
use std::io::Read;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU64};

use oracles_io::output::abandon_all;

use crate::console::say;

/// What the code and the stacks keep in memory, with room for growth between two checks.
const PROGRAM_BYTES: u64 = 10 << 20;
/// That room. The system may bring code in this much at a time.
const CODE_GROWTH: u64 = 2 << 20;
/// However low the limit, there is room to read a header and refuse by an estimate.
const LEAST_BYTES: u64 = PROGRAM_BYTES + (4 << 20);
/// What the system's allocator adds to a block.
const BLOCK_OVERHEAD: i64 = 16;
/// The system is asked what is really in memory each time that this much has been allocated.
const BYTES_BETWEEN_CHECKS: u64 = 512 << 10;

/// 0 is no limit, and then nothing is counted.
static LIMIT: AtomicU64 = AtomicU64::new(0);
static MAPPED: AtomicU64 = AtomicU64::new(0);
/// It can be negative, since the few blocks from before the limit was set were not counted.
static HEAP: AtomicI64 = AtomicI64::new(0);
/// All that was ever allocated, freed or not.
static ALLOCATED: AtomicU64 = AtomicU64::new(0);
/// What is in memory beyond the heap's count: mostly freed blocks between those in use.
static FRAGMENTS: AtomicU64 = AtomicU64::new(0);
/// The pages of files that are in memory: the code, and what has been read of a mapped index.
static FILE_PAGES: AtomicU64 = AtomicU64::new(0);

pub(crate) fn set_limit(bytes: u64) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this sets one of the allocator's parameters, under its own lock. Left alone, glibc
    // would raise the threshold, and keep freed blocks of up to 32 MiB in memory.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
    }
    LIMIT.store(bytes, Relaxed);
}

/// Counts a file that is about to be mapped. One that is over the limit by itself never will be: the
/// library refuses it unread, with the better message.
pub(crate) fn count_mapped(bytes: u64) {
    if bytes <= LIMIT.load(Relaxed) {
        MAPPED.store(bytes, Relaxed);
    }
}

/// The system's allocator, kept to the limit.
#[derive(Debug)]
pub struct CountingAllocator;

// SAFETY: each method passes its arguments to `System`, and returns what that returns.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64 + BLOCK_OVERHEAD);
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64 + BLOCK_OVERHEAD);
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size as i64 - layout.size() as i64);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as i64) - BLOCK_OVERHEAD);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn count(change: i64) {
    let limit = LIMIT.load(Relaxed);
    if limit == 0 {
        return;
    }
    let heap_before = HEAP.fetch_add(change, Relaxed).max(0) as u64;
    let Ok(growth @ 1..) = u64::try_from(change) else { return };
    let allocated = ALLOCATED.fetch_add(growth, Relaxed);
    if allocated % BYTES_BETWEEN_CHECKS + growth >= BYTES_BETWEEN_CHECKS {
        let [private, of_files] = resident_bytes().unwrap_or_default();
        FRAGMENTS.store(private.saturating_sub(heap_before), Relaxed);
        FILE_PAGES.store(of_files, Relaxed);
    }
    let heap = heap_before + growth;
    let expected = MAPPED.load(Relaxed) + PROGRAM_BYTES;
    // A limit that the code alone may pass cannot be kept, and is left to the estimates.
    let seen = if limit > LEAST_BYTES { FILE_PAGES.load(Relaxed) + CODE_GROWTH } else { 0 };
    let needed = heap + FRAGMENTS.load(Relaxed) + expected.max(seen);
    if needed > limit.max(LEAST_BYTES) {
        refuse(needed, limit);
    }
}

/// The process's anonymous memory and its pages of files, where the system says. It must not allocate.
#[cold]
fn resident_bytes() -> Option<[u64; 2]> {
    let mut status = [0; 4096];
    let length = File::open("/proc/self/status").ok()?.read(&mut status).ok()?;
    let bytes = |name: &[u8]| {
        let mut lines = status[..length].split(|&byte| byte == b'\n');
        let figure = lines.find_map(|line| line.strip_prefix(name))?;
        let kibibytes: u64 =
            str::from_utf8(figure).ok()?.split_whitespace().next()?.parse().ok()?;
        Some(1024 * kibibytes)
    };
    Some([bytes(b"RssAnon:")?, bytes(b"RssFile:")?])
}

/// An allocator may not unwind, so this cannot become an ordinary error.
#[cold]
fn refuse(needed: u64, limit: u64) -> ! {
    // Any other thread that gets here waits in `abandon_all`. Nothing below allocates much.
    abandon_all(|| {
        LIMIT.store(0, Relaxed);
        say(format_args!(
            "error: the work needs at least {needed} bytes, and --max-memory is {limit}"
        ));
        std::process::exit(1)
    })
}
