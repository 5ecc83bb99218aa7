//! Spells out a shortest path.
//!
//! 1. The two labels give the hub at which the path turns from climbing to descending.
//! 2. From each end, take at each step a shortcut that loses nothing on the way to that hub. Above
//!    the end's cell the labels tell which, and within it the climb does.
//! 3. Unpack those shortcuts into links.

use graph::junctions::{Gate, Link};

use super::climb::{Climb, Reached};
use super::{Hierarchy, Scratch};
use crate::shortcuts::Shortcut;
use crate::table::{Direction, Word, vectorised};

impl<W: Word> Hierarchy<W> {
    /// The links and the ticks of the best way from any exit to any entry, the gates' own included.
    pub(crate) fn route(&self, exits: &[Gate], entries: &[Gate]) -> Option<(Vec<Link>, u64)> {
        let [mut up, mut down] = [Scratch::default(), Scratch::default()];
        let [up, down] = [up.climb(), down.climb()];
        let (summit, climb, descent) = vectorised(
            #[inline(always)]
            || {
                let ([from, to], shared) = self.meet([exits, entries], [up, down])?;
                let least = W::least_sum(from, to, shared);
                least.finite()?;
                // Of hubs that tie, the lowest has no loop of no length on its way.
                let summit = (0..shared).rfind(|&hub| from[hub].plus(to[hub]) == least)?;
                Some((summit, from[summit].into(), to[summit].into()))
            },
        )?;

        let exit = self.trace(up, exits, Direction::Outward, summit, climb)?;
        let entry = self.trace(down, entries, Direction::Inward, summit, descent)?;
        up.hops.extend(down.hops.iter().rev());
        let mut links = self.shortcuts.unpack(&up.hops, &mut up.unpacker)?;
        if let Some(link) = exit.link {
            links.insert(0, link);
        }
        links.extend(entry.link);
        Some((links, climb.saturating_add(descent)))
    }

    /// Leaves in `climb` the hops between an end and the hub at depth `summit`, which is `ticks`
    /// away, from the end on. Returns the gate that they start at.
    fn trace(
        &self,
        climb: &mut Climb,
        gates: &[Gate],
        direction: Direction,
        summit: usize,
        ticks: u64,
    ) -> Option<Gate> {
        let side = self.shortcuts.side(direction);
        // The ticks from a labelled vertex to the summit.
        let onward = |vertex: u32| {
            let label = self.entry_of(vertex, direction)?;
            label.distances().get(summit)?.finite()
        };
        let (in_cell, above) = climb.reached.split_at(climb.in_cell);
        let is_summit = |hub: &&Reached| hub.depth as usize == summit;
        let leads_there =
            |hub: &&Reached| onward(hub.vertex).map(|it| it + hub.ticks) == Some(ticks);
        let top = *in_cell.iter().find(is_summit).or_else(|| above.iter().find(leads_there))?;

        // Back down the cell, to a gate.
        climb.hops.clear();
        let mut here = top;
        let mut lower = in_cell.iter().rev();
        let gate = loop {
            let is_start =
                |gate: &&Gate| (self.vertex(gate.state), gate.ticks) == (here.vertex, here.ticks);
            if let Some(&gate) = gates.iter().find(is_start) {
                break gate;
            }
            let (below, arc) = lower.find_map(|below| {
                let arc = side.arcs(below.vertex).find(|arc| arc.hub == here.vertex)?;
                (below.ticks.wrapping_add(arc.ticks.into()) == here.ticks).then_some((below, arc))
            })?;
            climb.hops.push(self.shortcuts.hop(direction, below.vertex, &arc));
            here = *below;
        };
        climb.hops.reverse();

        // On up, by the labels.
        let mut vertex = top.vertex;
        let mut depth = top.depth as usize;
        let mut left = ticks.checked_sub(top.ticks)?;
        while depth > summit {
            let is_tight = |arc: &Shortcut<W>| {
                let rest = left.checked_sub(arc.ticks.into());
                rest.is_some() && onward(arc.hub) == rest
            };
            let arc = side.arcs(vertex).find(is_tight)?;
            climb.hops.push(self.shortcuts.hop(direction, vertex, &arc));
            left -= arc.ticks.into();
            vertex = arc.hub;
            // Only a damaged index has an arc that does not lead up.
            depth = Some(self.entry_of(vertex, direction)?.len - 1).filter(|&it| it < depth)?;
        }
        Some(gate)
    }
}
