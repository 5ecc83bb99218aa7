//! Works out the label of a place that has none stored.
//!
//! 1. Start at the place's gates. While the lowest hub that has been reached is in a cell, follow
//!    its shortcuts. They lead only up, so each hub is final when its turn comes.
//! 2. The hubs that are reached above the cell have labels. Take the least of those, each plus the
//!    climb to it.

use std::cell::RefCell;

use graph::junctions::Gate;
use graph::large::prefetch;

use super::Hierarchy;
use crate::fill::lower;
use crate::table::{self, Direction, Label, RUN, Word, vectorised};
use crate::unpack::{Hop, Unpacker};

/// The hub counts before a label take at most this many words.
const LEVELS: usize = 64;

/// A vertex that a climb has reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reached {
    pub vertex: u32,
    pub depth: u32,
    pub ticks: u64,
}

#[derive(Default)]
pub(super) struct Climb {
    /// A label in words of either width, which starts after `LEVELS` of them.
    words: Vec<u64>,
    /// By depth: a bit for each hub that is waiting for its turn, and which vertex that is.
    waiting: Vec<u64>,
    vertices: Vec<u32>,
    /// From the lowest up. Those in the cell come first.
    pub reached: Vec<Reached>,
    pub in_cell: usize,
    pub hops: Vec<Hop>,
    pub unpacker: Unpacker,
}

thread_local! {
    #[allow(clippy::vec_box, reason = "borrowing moves a pointer, not a large object")]
    static IDLE: RefCell<Vec<Box<Climb>>> = const { RefCell::new(Vec::new()) };
}

/// Room for one label that a [`Hierarchy`] works out. It borrows memory from its thread when it
/// first needs any, so making one costs nothing, and queries do not allocate once warm.
#[derive(Default)]
pub struct Scratch(Option<Box<Climb>>);

impl Scratch {
    #[inline(always)]
    pub(super) fn climb(&mut self) -> &mut Climb {
        let idle = || IDLE.try_with(|idle| idle.borrow_mut().pop()).ok().flatten();
        self.0.get_or_insert_with(|| idle().unwrap_or_default())
    }
}

impl Drop for Scratch {
    #[inline]
    fn drop(&mut self) {
        if let Some(climb) = self.0.take() {
            // A thread that is ending has no use for it.
            _ = IDLE.try_with(|idle| idle.borrow_mut().push(climb));
        }
    }
}

impl std::fmt::Debug for Scratch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Scratch")
    }
}

impl Climb {
    /// Step 1, for at least the first `wanted` distances of a label that is shaped like `lowest`.
    /// It starts fetching the labels of step 2.
    #[inline(always)]
    pub(super) fn ascend<W: Word>(
        &mut self,
        hierarchy: &Hierarchy<W>,
        gates: &[Gate],
        direction: Direction,
        lowest: &Label<'_, W>,
        wanted: usize,
    ) {
        let len = lowest.len;
        if self.vertices.len() < len || self.words.is_empty() {
            self.words.resize(LEVELS + len + RUN, 0);
            self.waiting.resize(len.div_ceil(64), 0);
            self.vertices.resize(len, 0);
        }
        let (counts, ticks) =
            bytemuck::cast_slice_mut::<_, W>(&mut self.words).split_at_mut(LEVELS);
        counts[LEVELS - lowest.counts().len()..].copy_from_slice(lowest.counts());
        let ticks = &mut ticks[..len];
        ticks.fill(W::FAR);
        let (waiting, vertices) = (&mut self.waiting[..], &mut self.vertices[..len]);
        for gate in gates {
            let Some(entry) = hierarchy.entry(gate.state, direction) else { continue };
            let Some(depth) = entry.len.checked_sub(1).filter(|&depth| depth < len) else {
                continue;
            };
            ticks[depth] = ticks[depth].min(W::clamped(gate.ticks));
            vertices[depth] = hierarchy.vertex(gate.state);
            waiting[depth / 64] |= 1 << (depth % 64);
        }

        let labelled = match lowest.address.level().checked_sub(1) {
            _ if hierarchy.is_stored(lowest) => len,
            Some(level_above) => lowest.hubs_down_to(level_above),
            None => 0,
        };
        let side = hierarchy.shortcuts.side(direction);
        let entries = &*hierarchy.table.entries;
        self.reached.clear();
        self.in_cell = 0;
        for word in (0..len.div_ceil(64)).rev() {
            while let Some(bit) = waiting[word].checked_ilog2() {
                waiting[word] ^= 1 << bit;
                let depth = 64 * word + bit as usize;
                let (vertex, here) = (vertices[depth], ticks[depth]);
                self.reached.push(Reached { vertex, depth: depth as u32, ticks: here.into() });
                if depth < labelled {
                    continue;
                }
                self.in_cell += 1;
                for arc in side.arcs(vertex) {
                    // Ranks and depths rise together within a cell, which saves a look-up.
                    let steps = vertex.wrapping_sub(arc.hub) as usize;
                    let higher = if steps <= depth - labelled {
                        side.prefetch(arc.hub);
                        depth - steps
                    } else {
                        table::span(entries[arc.hub as usize]).1.wrapping_sub(1)
                    };
                    // Only a damaged index has an arc that does not lead up.
                    if higher < depth {
                        ticks[higher] = ticks[higher].min(here.plus(arc.ticks));
                        vertices[higher] = arc.hub;
                        waiting[higher / 64] |= 1 << (higher % 64);
                    }
                }
            }
        }
        for hub in &self.reached[self.in_cell..] {
            if let Some(label) = hierarchy.entry_of(hub.vertex, direction) {
                prefetch(&label.distances()[..wanted.min(label.len)]);
            }
        }
    }

    /// Step 2.
    #[inline(always)]
    pub(super) fn merge<W: Word>(
        &mut self,
        hierarchy: &Hierarchy<W>,
        direction: Direction,
        len: usize,
        wanted: usize,
    ) {
        let ticks = &mut bytemuck::cast_slice_mut::<_, W>(&mut self.words)[LEVELS..];
        // Whole runs are quicker than the odd words at the end.
        let ticks = &mut ticks[..wanted.next_multiple_of(RUN).min(len)];
        for hub in &self.reached[self.in_cell..] {
            if let Some(label) = hierarchy.entry_of(hub.vertex, direction) {
                lower(ticks, W::clamped(hub.ticks), label.distances());
            }
        }
    }

    /// What the two steps worked out.
    #[inline(always)]
    pub(super) fn label<W: Word>(&self, lowest: &Label<'_, W>) -> Label<'_, W> {
        let words = bytemuck::cast_slice(&self.words);
        Label { address: lowest.address, len: lowest.len, start: LEVELS, words }
    }
}

impl<W: Word> Hierarchy<W> {
    /// Climbs from both ends of a trip, and returns their distances to the hubs that they share.
    /// Each is followed by padding, and then comes how many there are.
    #[inline(always)]
    pub(super) fn meet<'a>(
        &self,
        [exits, entries]: [&[Gate]; 2],
        [up, down]: [&'a mut Climb; 2],
    ) -> Option<([&'a [W]; 2], usize)> {
        let from = self.lowest(exits, Direction::Outward)?;
        let to = self.lowest(entries, Direction::Inward)?;
        let shared = from.shared_hubs(&to);
        up.ascend(self, exits, Direction::Outward, &from, shared);
        down.ascend(self, entries, Direction::Inward, &to, shared);
        up.merge(self, Direction::Outward, from.len, shared);
        down.merge(self, Direction::Inward, to.len, shared);
        Some(([up.label(&from).padded(), down.label(&to).padded()], shared))
    }

    pub(super) fn between_by_climbing(&self, exits: &[Gate], entries: &[Gate]) -> Option<u64> {
        let [mut up, mut down] = [Scratch::default(), Scratch::default()];
        vectorised(
            #[inline(always)]
            || {
                let ([from, to], shared) =
                    self.meet([exits, entries], [up.climb(), down.climb()])?;
                W::least_sum(from, to, shared).finite()
            },
        )
    }
}
