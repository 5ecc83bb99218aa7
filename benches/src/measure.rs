//! The cost of work that is too long to sample many times.

use std::time::Instant;

use cpu_time::ProcessTime;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// What one run took.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// Seconds of processor time, summed over threads.
    pub cpu: f64,
    /// Seconds on the clock.
    pub wall: f64,
    /// The most heap in use at once, beyond what was in use before.
    pub peak_bytes: usize,
}

/// Runs `work` once.
pub fn cost<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    HEAP.reset_peak_usage();
    let (before, cpu, wall) = (HEAP.current_usage(), ProcessTime::now(), Instant::now());
    let result = work();
    let (cpu, wall) = (cpu.elapsed().as_secs_f64(), wall.elapsed().as_secs_f64());
    (result, Cost { cpu, wall, peak_bytes: HEAP.peak_usage().saturating_sub(before) })
}

/// The quickest of `runs` runs of `work`.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> (T, Cost) {
    let runs = (0..runs).map(|_| cost(&mut work));
    runs.min_by(|a, b| a.1.wall.total_cmp(&b.1.wall)).expect("at least one run")
}

/// Runs `work` with rayon held to this many threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads").install(work)
}
