//! The shortest paths from one source, with their shared stretches stored once.

use certified::PackedSteps;
use graph::{Array, NodeId, Place, Space};
use ssad::Sweep;

const NONE: u32 = u32::MAX;

/// One *branch* for each member: the steps from the member toward the source, as far as the first
/// node that an earlier branch holds.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct PathTree {
    /// For each branch: its first node, the position after its last step, and the position at
    /// which its path goes on. A path straight across a face has no first node.
    branches: Array<[u32; 3]>,
    steps: PackedSteps,
}

impl PathTree {
    /// Adds the nodes from a branch's member to the source. `None` only if the data is corrupt.
    pub(super) fn append_nodes(
        &self,
        space: &Space,
        mut branch: usize,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let first = self.branches[branch][0];
        if first == NONE {
            return Some(());
        }
        let bits = space.step_bits();
        let mut node = NodeId::new(first);
        let mut start = self.start_of(branch);
        places.push(node.into());
        loop {
            let [_, end, onward] = self.branches[branch];
            for position in start..end {
                node = space.take_step(node, self.steps.get(position, bits)?)?;
                places.push(node.into());
            }
            if onward == NONE {
                return Some(());
            }
            // The path goes on in the middle of whichever branch holds that position.
            branch = self.branches.partition_point(|other| other[1] <= onward);
            start = onward;
        }
    }

    fn start_of(&self, branch: usize) -> u32 {
        branch.checked_sub(1).map_or(0, |before| self.branches[before][1])
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.branches) + self.steps.size_in_bytes()
    }

    /// Whether each path goes on only in earlier branches, and so ends.
    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, member_count: usize) -> bool {
        self.branches.len() == member_count
            && self.branches.iter().enumerate().all(|(branch, &[_, end, onward])| {
                self.start_of(branch) <= end && (onward == NONE || onward < self.start_of(branch))
            })
    }
}

/// One thread's memory for making trees.
pub(super) struct Tracer {
    /// The number of the node that each step leaves.
    tails: Vec<u32>,
    steps: Vec<u32>,
    /// Where each node is in `tails`. Never cleared: an entry counts only if `tails` agrees.
    positions: Vec<u32>,
}

impl Tracer {
    pub(super) fn new(space: &Space) -> Self {
        Self { tails: Vec::new(), steps: Vec::new(), positions: vec![0; space.node_bound()] }
    }

    /// The tree of paths to `members`, which `sweep` has settled.
    pub(super) fn trace(
        &mut self,
        space: &Space,
        sweep: &Sweep<'_>,
        members: impl Iterator<Item = Place>,
    ) -> PathTree {
        self.tails.clear();
        self.steps.clear();
        let branches =
            members.map(|to| self.add_branch(space, sweep.nodes_back_from(to))).collect();
        PathTree { branches, steps: PackedSteps::new(&self.steps, space.step_bits()) }
    }

    fn add_branch(&mut self, space: &Space, mut nodes: impl Iterator<Item = NodeId>) -> [u32; 3] {
        let Some(first) = nodes.next() else { return [NONE, self.steps.len() as u32, NONE] };
        let mut node = first;
        let onward = loop {
            let known = self.positions[node.index()];
            if self.tails.get(known as usize) == Some(&node.get()) {
                break known;
            }
            let Some(next) = nodes.next() else { break NONE };
            self.positions[node.index()] = self.tails.len() as u32;
            self.tails.push(node.get());
            self.steps.push(space.step_to(node, next).expect("an undirected path has both arcs"));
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
    }
}
