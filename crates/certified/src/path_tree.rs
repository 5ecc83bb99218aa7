//! The shortest paths from one source, with their shared stretches stored once.

use fixedbitset::FixedBitSet;
use graph::{Array, NodeId, Place, Space};
use ssad::Sweep;

use crate::PackedSteps;

const NONE: u32 = u32::MAX;

/// The paths between one source and some places, its *members*. A [`Tracer`] makes one.
///
/// It has a *branch* for each member: the steps from the member toward the source, as far as the first
/// node that an earlier branch holds.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PathTree {
    /// For each branch: its first node, the position after its last step, and the position at
    /// which its path goes on. A path straight across a face has no first node.
    branches: Array<[u32; 3]>,
    steps: PackedSteps,
}

impl PathTree {
    /// Adds the nodes from the member at a position to the source, whichever way the search ran. `None`
    /// if there is no such member, or the data is corrupt.
    pub fn append_nodes(
        &self,
        space: &Space,
        member: usize,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let first = self.branches.get(member)?[0];
        if first == NONE {
            return Some(());
        }
        let branch =
            |number: usize| self.branches.get(number).map(|&[_, end, onward]| [end, onward]);
        follow(space, &self.steps, branch, member, NodeId::new(first), places)
    }

    /// The tree of the first `count` members, in a third of the room for each.
    pub(crate) fn packed(&self, space: &Space, count: usize) -> PackedPathTree {
        let branches = &self.branches[..count];
        let step_count = branches.last().map_or(0, |last| last[1]);
        let bits = (step_count + 2).next_power_of_two().ilog2();
        let positions = branches.iter().flat_map(|&[_, end, onward]| [end, onward.wrapping_add(1)]);
        PackedPathTree {
            bits,
            positions: PackedSteps::new(&Vec::from_iter(positions), bits),
            steps: self.steps.first(step_count, space.step_bits()),
        }
    }

    /// The memory that it holds.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.branches) + self.steps.size_in_bytes()
    }

    /// Whether it has this many members, and each path goes on only in earlier branches, and so ends.
    pub fn is_sound(&self, member_count: usize) -> bool {
        let starts = std::iter::once(0).chain(self.branches.iter().map(|branch| branch[1]));
        let is_sound = |(start, &[_, end, onward]): (u32, &[u32; 3])| {
            start <= end && (onward == NONE || onward < start)
        };
        self.branches.len() == member_count && starts.zip(&self.branches).all(is_sound)
    }
}

/// A [`PathTree`] whose owner knows each member's node.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PackedPathTree {
    /// The width of a position.
    bits: u32,
    /// For each branch: where it ends, and one more than where its path goes on, or 0.
    positions: PackedSteps,
    steps: PackedSteps,
}

impl PackedPathTree {
    /// As [`PathTree::append_nodes`], for a member at the node `first`.
    pub(crate) fn append_nodes(
        &self,
        space: &Space,
        member: usize,
        first: NodeId,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let bits = Some(self.bits).filter(|bits| (1..=32).contains(bits))?;
        let branch = |number: usize| {
            let [end, onward] =
                [0, 1].map(|part| self.positions.get(2 * number as u32 + part, bits));
            Some([end?, onward?.wrapping_sub(1)])
        };
        follow(space, &self.steps, branch, member, first, places)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of::<Self>() + self.positions.size_in_bytes() + self.steps.size_in_bytes()
    }
}

/// Adds the nodes from `node`, where branch `number` starts, to the source. `branch` gives the end of
/// each, and where its path goes on. That is always in an earlier one, so even a corrupt tree ends.
#[inline]
fn follow(
    space: &Space,
    steps: &PackedSteps,
    branch: impl Fn(usize) -> Option<[u32; 2]>,
    mut number: usize,
    mut node: NodeId,
    places: &mut Vec<Place>,
) -> Option<()> {
    let bits = space.step_bits();
    let mut start = if number == 0 { 0 } else { branch(number - 1)?[0] };
    places.push(node.into());
    loop {
        let [end, onward] = branch(number)?;
        for position in start..end {
            node = space.take_step(node, steps.get(position, bits)?)?;
            places.push(node.into());
        }
        if onward == NONE {
            return Some(());
        }
        // The path goes on in the middle of the first branch that ends after that position.
        let mut earlier = 0..number.checked_sub(1)?;
        while !earlier.is_empty() {
            let middle = earlier.start.midpoint(earlier.end);
            match branch(middle)?[0] <= onward {
                true => earlier.start = middle + 1,
                false => earlier.end = middle,
            }
        }
        number = earlier.start;
        start = onward;
    }
}

/// One thread's memory for making [`PathTree`]s: 4 bytes a node.
#[derive(Debug)]
pub struct Tracer {
    /// The number of the node that each step leaves.
    tails: Vec<u32>,
    steps: Vec<u32>,
    /// Those nodes. Unlike `positions`, this is small enough to stay in the cache.
    is_tail: FixedBitSet,
    /// Where each of them is in `tails`.
    positions: Vec<u32>,
}

impl Tracer {
    /// Sets aside the memory for trees on `space`.
    pub fn new(space: &Space) -> Self {
        Self {
            tails: Vec::new(),
            steps: Vec::new(),
            is_tail: FixedBitSet::with_capacity(space.node_bound()),
            positions: vec![0; space.node_bound()],
        }
    }

    /// The tree of paths to `members`, which `sweep` has settled. One that it has not gets no node.
    /// The sweep may be of the reversed space.
    pub fn trace(
        &mut self,
        space: &Space,
        sweep: &Sweep<'_>,
        members: impl Iterator<Item = Place>,
    ) -> PathTree {
        self.tails.drain(..).for_each(|tail| self.is_tail.remove(tail as usize));
        self.steps.clear();
        let branches =
            members.map(|to| self.add_branch(space, sweep.nodes_back_from(to))).collect();
        PathTree { branches, steps: PackedSteps::new(&self.steps, space.step_bits()) }
    }

    fn add_branch(&mut self, space: &Space, mut nodes: impl Iterator<Item = NodeId>) -> [u32; 3] {
        let Some(first) = nodes.next() else { return [NONE, self.steps.len() as u32, NONE] };
        let mut node = first;
        let onward = loop {
            if self.is_tail.contains(node.index()) {
                break self.positions[node.index()];
            }
            let Some(next) = nodes.next() else { break NONE };
            self.is_tail.insert(node.index());
            self.positions[node.index()] = self.tails.len() as u32;
            self.tails.push(node.get());
            self.steps
                .push(space.step_to(node, next).expect("a path goes from neighbour to neighbour"));
            node = next;
        };
        [first.get(), self.steps.len() as u32, onward]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_that_paths_share_is_stored_once() {
        let grid = graph::HeightGrid::new(9, 1, 1.0, [0.0; 9]).unwrap();
        let space = Space::from(&grid);
        let stop = |column| Place::from(grid.node(column, 0).unwrap());
        let mut search = ssad::Search::new(&space);
        let mut sweep = search.sweep(stop(0));
        let tree = Tracer::new(&space).trace(&space, sweep.finish(), [3, 8].map(stop).into_iter());

        // Three steps to the source, and five more to the start of those.
        assert!(tree.branches.iter().map(|branch| branch[1]).eq([3, 8]));
        let mut places = Vec::new();
        tree.append_nodes(&space, 1, &mut places).unwrap();
        assert!(places.into_iter().eq((0..9).rev().map(stop)));

        let mut places = Vec::new();
        let first = stop(3).node().unwrap();
        tree.packed(&space, 1).append_nodes(&space, 0, first, &mut places).unwrap();
        assert!(places.into_iter().eq((0..4).rev().map(stop)));
    }
}
