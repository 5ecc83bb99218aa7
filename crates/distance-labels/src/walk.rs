//! A path from distances alone: a depth-first walk along arcs that lose nothing.
//!
//! An arc loses nothing if its length and the distance from its head add up to the distance from its
//! tail. Only arcs of no length can lead to a dead end or a loop, so only their ends are remembered.

use graph::{NodeId, RoadNetwork};
use rustc_hash::FxHashSet;

use crate::table::{Direction, LabelTable, Word, vectorised};

/// A node of the walk, by number, and the ticks that are left from it.
#[derive(Clone, Copy)]
struct Step {
    node: u32,
    left: u64,
}

/// The nodes of a shortest path, and its ticks.
pub(crate) fn walk<W: Word>(
    roads: &RoadNetwork,
    table: &LabelTable<W>,
    from: NodeId,
    to: NodeId,
) -> Option<(Vec<NodeId>, u64)> {
    let trail = vectorised(
        #[inline(always)]
        || steps(roads, table, from, to),
    )?;
    let nodes = trail.iter().map(|step| NodeId::new(step.node)).collect();
    Some((nodes, trail[0].left))
}

/// It has no closures, which would be compiled without the caller's vector instructions.
#[inline(always)]
fn steps<W: Word>(
    roads: &RoadNetwork,
    table: &LabelTable<W>,
    from: NodeId,
    to: NodeId,
) -> Option<Vec<Step>> {
    let goal = table.label(to, Direction::Inward)?;
    let mut trail = vec![Step { node: from.get(), left: table.between(from, to).finite()? }];
    let mut tried = FxHashSet::default();

    'walk: loop {
        let here = *trail.last()?;
        if here.node == to.get() {
            return Some(trail);
        }
        // The way back is never a way on, so it is not worth a query.
        let came_from = trail[trail.len().saturating_sub(2)].node;
        for (next, length) in roads.graph().arcs_from(NodeId::new(here.node)) {
            let Some(left) = here.left.checked_sub(roads.ticks(length)) else { continue };
            let has_no_length = left == here.left;
            if next.get() == came_from || (has_no_length && tried.contains(&next.get())) {
                continue;
            }
            if table.label(next, Direction::Outward)?.join(&goal).finite() == Some(left) {
                if has_no_length {
                    tried.extend([here.node, next.get()]);
                }
                trail.push(Step { node: next.get(), left });
                continue 'walk;
            }
        }
        trail.pop();
        // Backing out of an arc that has a length means that the index is corrupt.
        if trail.last()?.left != here.left {
            return None;
        }
    }
}
