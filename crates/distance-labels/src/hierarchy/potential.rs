//! The distance between one place and any state that a search asks about: a *potential* for A*.
//!
//! A state with a label needs one join. In a cell this is the lazy PHAST of Strasser and Zeitz's
//! CH-Potentials: a shortest path either turns down at once, and is in the place's label, or starts with
//! a shortcut to a higher vertex. Those answers are remembered, and neighbours share nearly all of them.

use graph::junctions::{Gate, StateId};

use super::{Hierarchy, Scratch};
use crate::table::{Direction, Label, Word, vectorised};

/// Memory for one [`Potential`] at a time. It grows to 8 bytes a state.
#[derive(Debug, Default)]
pub struct PotentialScratch {
    label: Scratch,
    memo: Memo,
}

#[derive(Debug, Default)]
struct Memo {
    /// By vertex: one more than its ticks, or 0 while they are unknown.
    ticks: Vec<u64>,
    known: Vec<u32>,
    /// Vertices that wait for their hubs.
    waiting: Vec<u32>,
}

impl Memo {
    fn clear(&mut self, vertices: usize) {
        self.known.drain(..).for_each(|vertex| self.ticks[vertex as usize] = 0);
        self.waiting.clear();
        if self.ticks.len() < vertices {
            self.ticks = vec![0; vertices];
        }
    }

    #[inline(always)]
    fn get<W: Word>(&self, vertex: u32) -> Option<W> {
        self.ticks[vertex as usize].checked_sub(1).map(W::clamped)
    }

    #[inline(always)]
    fn set<W: Word>(&mut self, vertex: u32, ticks: W) {
        self.ticks[vertex as usize] = ticks.min(W::FAR).into() + 1;
        self.known.push(vertex);
    }
}

/// The distances between every state and one place, each worked out when it is first wanted.
#[derive(Debug)]
pub struct Potential<'a, W: Word> {
    hierarchy: &'a Hierarchy<W>,
    place: Label<'a, W>,
    /// Which of a state's labels joins the place's.
    direction: Direction,
    memo: &'a mut Memo,
}

impl<W: Word> Hierarchy<W> {
    /// The distances to a place from its entries and [`Direction::Inward`], or those from it from its
    /// exits and [`Direction::Outward`]. `None` if it has no such gate.
    pub fn potential<'a>(
        &'a self,
        gates: &[Gate],
        direction: Direction,
        PotentialScratch { label, memo }: &'a mut PotentialScratch,
    ) -> Option<Potential<'a, W>> {
        memo.clear(self.table.node_count());
        let place = vectorised(
            #[inline(always)]
            || self.label(gates, direction, label),
        )?;
        Some(Potential { hierarchy: self, place, direction: direction.opposite(), memo })
    }
}

impl<W: Word> Potential<'_, W> {
    /// The ticks between a state and the place, unless there is no way.
    ///
    /// # Panics
    /// It may if the state is of another map.
    #[inline]
    pub fn ticks(&mut self, state: StateId) -> Option<u64> {
        let vertex = self.hierarchy.vertex(state);
        let known = self.memo.get(vertex).or_else(|| {
            vectorised(
                #[inline(always)]
                || self.work_out(vertex),
            )
        });
        known.and_then(W::finite)
    }

    /// Starts fetching what [`ticks`](Self::ticks) will read for a state.
    #[inline]
    pub fn prefetch(&self, state: StateId) {
        if let Some(label) = self.hierarchy.entry(state, self.direction) {
            label.prefetch();
        }
    }

    #[inline(always)]
    fn work_out(&mut self, wanted: u32) -> Option<W> {
        self.memo.waiting.push(wanted);
        while let Some(&vertex) = self.memo.waiting.last() {
            if self.memo.get::<W>(vertex).is_some() {
                self.memo.waiting.pop();
                continue;
            }
            let own = self.hierarchy.entry_of(vertex, self.direction)?;
            let ticks = match self.hierarchy.is_stored(&own) {
                true => Some(own.join(&self.place)),
                false => self.by_shortcuts(vertex, &own),
            };
            if let Some(ticks) = ticks {
                self.memo.set(vertex, ticks);
            }
        }
        self.memo.get(wanted)
    }

    /// `None` if it has had to put some of the vertex's hubs on the waiting list.
    #[inline(always)]
    fn by_shortcuts(&mut self, vertex: u32, own: &Label<'_, W>) -> Option<W> {
        let is_hub_of_place = own.shared_hubs(&self.place) == own.len;
        let turning_down = self.place.distances().get(own.len.wrapping_sub(1));
        let mut least = turning_down.filter(|_| is_hub_of_place).map_or(W::FAR, |&ticks| ticks);
        let mut is_final = true;
        for arc in self.hierarchy.shortcuts.side(self.direction).arcs(vertex) {
            match self.memo.get::<W>(arc.hub) {
                Some(onward) => least = least.min(onward.plus(arc.ticks)),
                // With cells, vertices are ranks. Only a damaged index has an arc that does not lead up.
                None if arc.hub >= vertex => {}
                None => {
                    self.memo.waiting.push(arc.hub);
                    is_final = false;
                }
            }
        }
        is_final.then_some(least)
    }
}
