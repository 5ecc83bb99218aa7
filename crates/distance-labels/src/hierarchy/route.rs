//! Spells out a shortest path.
//!
//! 1. The two labels give the hub at which the path turns from climbing to descending.
//! 2. From each end, take at each step a shortcut that loses nothing on the way to that hub. Above
//!    the end's cell the labels tell which, and within it the climb does.
//! 3. Unpack those shortcuts into links.

use graph::junctions::{Gate, Link, StateId};

use super::climb::{Climb, Reached};
use super::{Hierarchy, Scratch};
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
        up.pieces.extend(down.pieces.iter().rev());
        let mut links = self.shortcuts.unpack(&up.pieces, &mut up.unpacker)?;
        if let Some(link) = exit.link {
            links.insert(0, link);
        }
        links.extend(entry.link);
        Some((links, climb.saturating_add(descent)))
    }

    /// Leaves in `climb` the pieces between an end and the hub at depth `summit`, which is `ticks`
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
        // The ticks from a labelled state to the summit.
        let onward = |state: u32| {
            let label = self.stored_label(StateId::new(state), direction)?;
            label.distances().get(summit)?.finite()
        };
        let (in_cell, above) = climb.reached.split_at(climb.in_cell);
        let is_summit = |hub: &&Reached| hub.depth as usize == summit;
        let leads_there =
            |hub: &&Reached| onward(hub.state).map(|it| it + hub.ticks) == Some(ticks);
        let top = *in_cell.iter().find(is_summit).or_else(|| above.iter().find(leads_there))?;

        // Back down the cell, to a gate.
        climb.pieces.clear();
        let mut here = top;
        let mut lower = in_cell.iter().rev();
        let gate = loop {
            let is_start =
                |gate: &&Gate| (gate.state.get(), gate.ticks) == (here.state, here.ticks);
            if let Some(&gate) = gates.iter().find(is_start) {
                break gate;
            }
            let (below, arc) = lower.find_map(|below| {
                let arc = side.arcs(below.state).find(|arc| arc.hub == here.state)?;
                (below.ticks.wrapping_add(arc.ticks.into()) == here.ticks).then_some((below, arc))
            })?;
            climb.pieces.push(self.shortcuts.piece(direction, arc.index));
            here = *below;
        };
        climb.pieces.reverse();

        // On up, by the labels.
        let mut state = top.state;
        let mut depth = top.depth as usize;
        let mut left = ticks.checked_sub(top.ticks)?;
        while depth > summit {
            let mut arcs = side.arcs(state).filter(|arc| (summit..depth).contains(&arc.depth));
            let arc = arcs.find(|arc| {
                let rest = left.checked_sub(arc.ticks.into());
                rest.is_some() && onward(arc.hub) == rest
            })?;
            climb.pieces.push(self.shortcuts.piece(direction, arc.index));
            left -= arc.ticks.into();
            state = arc.hub;
            depth = arc.depth;
        }
        Some(gate)
    }
}
