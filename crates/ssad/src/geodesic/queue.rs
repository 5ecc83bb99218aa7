//! What waits to be done: windows, in one *bundle* for each side, and vertices that paths bend at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::surface::NONE;
use super::window::Window;

const VERTEX: u32 = 1 << 31;
/// The most room for windows that one search leaves to the next.
const MOST_KEPT_BYTES: usize = 8 << 20;

pub(super) enum Task {
    /// Cross the face of this side with the windows that `pop` has just handed over.
    Cross(u32),
    Bend(u32),
}

#[derive(Clone, Debug, Default)]
struct Bundle {
    /// Roughly in order along the side.
    windows: Vec<Window>,
    key: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Queue {
    /// A key's bits above a side or a marked vertex. An entry may be out of date.
    ///
    /// Keys are rounded down to single precision, so an entry is half the size of one of
    /// [`crate::Queue`]. Rounding only reorders tasks, which the result does not depend on.
    heap: BinaryHeap<Reverse<u64>>,
    bundle_of_side: Vec<u32>,
    bundles: Vec<Bundle>,
    spare: Vec<u32>,
}

/// The bits of the `f32` at or just below a distance, which order as distances do.
#[inline]
fn key(distance: f64) -> u32 {
    (distance as f32).to_bits().saturating_sub(1)
}

impl Queue {
    pub(super) fn new(sides: usize) -> Self {
        Self {
            heap: BinaryHeap::new(),
            bundle_of_side: graph::large::filled(sides, NONE),
            bundles: Vec::new(),
            spare: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        for Reverse(entry) in self.heap.drain() {
            if let Some(bundle) = self.bundle_of_side.get_mut(entry as u32 as usize) {
                *bundle = NONE;
            }
        }
        // Buffers pass from bundle to bundle, so over many searches each would grow to the largest.
        let room: usize = self.bundles.iter().map(|bundle| bundle.windows.capacity()).sum();
        if room * size_of::<Window>() > MOST_KEPT_BYTES {
            self.bundles.clear();
        }
        self.spare.clear();
        self.spare.extend(0..self.bundles.len() as u32);
    }

    /// No waiting path is shorter than this.
    #[inline]
    pub(super) fn least(&self) -> f64 {
        let key = |entry: &Reverse<u64>| f64::from(f32::from_bits((entry.0 >> 32) as u32));
        self.heap.peek().map_or(f64::INFINITY, key)
    }

    #[inline]
    pub(super) fn push_vertex(&mut self, vertex: u32, distance: f64) {
        self.heap.push(Reverse(u64::from(key(distance)) << 32 | u64::from(VERTEX | vertex)));
    }

    /// Moves `windows`, none of which is nearer than `distance`, to a side's bundle.
    #[inline]
    pub(super) fn push_windows(&mut self, side: u32, distance: f64, windows: &mut Vec<Window>) {
        let slot = &mut self.bundle_of_side[side as usize];
        let key = key(distance);
        if *slot == NONE {
            *slot = self.spare.pop().unwrap_or_else(|| {
                self.bundles.push(Bundle::default());
                self.bundles.len() as u32 - 1
            });
            let bundle = &mut self.bundles[*slot as usize];
            std::mem::swap(&mut bundle.windows, windows);
            bundle.key = u32::MAX;
        } else {
            // Keeping neighbours together lets those that a flat vertex has parted join again.
            let waiting = &mut self.bundles[*slot as usize].windows;
            let at = waiting.partition_point(|window| window.low < windows[0].low);
            let count = windows.len();
            waiting.extend_from_slice(windows);
            if at + count < waiting.len() {
                let end = waiting.len() - count;
                waiting.copy_within(at..end, at + count);
                waiting[at..at + count].copy_from_slice(windows);
            }
        }
        windows.clear();
        let bundle = &mut self.bundles[*slot as usize];
        if key < bundle.key {
            bundle.key = key;
            self.heap.push(Reverse(u64::from(key) << 32 | u64::from(side)));
        }
    }

    /// Asks for the windows of the nearest task, which have often left the cache while they waited.
    /// Returns its side, if it has any.
    #[inline]
    pub(super) fn prefetch(&self) -> Option<u32> {
        let side = self.heap.peek()?.0 as u32;
        let bundle = self.bundles.get(*self.bundle_of_side.get(side as usize)? as usize)?;
        graph::large::prefetch(&bundle.windows[..bundle.windows.len().min(16)]);
        Some(side)
    }

    /// The nearest task, unless it is out of date. A bundle's windows replace `windows`.
    #[inline]
    pub(super) fn pop(&mut self, windows: &mut Vec<Window>) -> Option<Task> {
        let Reverse(entry) = self.heap.pop()?;
        let key = (entry >> 32) as u32;
        let item = entry as u32;
        if item & VERTEX != 0 {
            return Some(Task::Bend(item & !VERTEX));
        }
        let slot = &mut self.bundle_of_side[item as usize];
        let bundle = self.bundles.get_mut(*slot as usize).filter(|bundle| bundle.key == key)?;
        std::mem::swap(&mut bundle.windows, windows);
        self.spare.push(std::mem::replace(slot, NONE));
        Some(Task::Cross(item))
    }
}
