//! Step 1: nested dissection. The network is cut in two at a separator, and so is each half, down to
//! a few nodes. No arc joins the two halves, so a path between two nodes must pass a node of some
//! separator that is at or above them both.

use graph::{Cancelled, NodeId, RoadNetwork};

use crate::separator::{Piece, Side};

/// A piece this small is not cut further.
const LEAF: usize = 4;
/// Pieces this large are cut in parallel, and report their progress.
const LARGE: usize = 2000;

/// A separator's place in the tree.
///
/// Addresses order from left to right, with each separator between its two halves. So in a sorted
/// list, all that is at or below one separator is together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(
    /// The turns from the root in the high bits, and then a 1.
    pub(crate) u64,
);

impl Address {
    /// The separator of the whole network.
    pub const ROOT: Self = Self(1 << 63);

    /// The number of separators above it.
    #[inline(always)]
    pub fn level(self) -> u32 {
        63 - (self.0 | 1 << 63).trailing_zeros()
    }

    /// The two below, unless the bits have run out.
    fn children(self) -> Option<[Self; 2]> {
        let half = (self.0 & self.0.wrapping_neg()) >> 1;
        (half > 0).then(|| [Self(self.0 - half), Self(self.0 + half)])
    }

    /// The level of the lowest separator that is at or above both.
    #[inline(always)]
    pub fn shared_level(self, other: Self) -> u32 {
        (self.0 ^ other.0).leading_zeros().min(self.level()).min(other.level())
    }

    /// The lowest separator that is at or above both.
    #[must_use]
    pub fn common_ancestor(self, other: Self) -> Self {
        let unused_bits = 63 - self.shared_level(other);
        Self((self.0 >> unused_bits | 1) << unused_bits)
    }
}

/// A separator's nodes, and the halves that it leaves.
pub(crate) struct Tree {
    nodes: Vec<u32>,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    /// `progress` is told of each further number of nodes that are placed.
    pub(crate) fn of(
        roads: &RoadNetwork,
        progress: &(impl Fn(usize) -> Result<(), Cancelled> + Sync),
    ) -> Result<Self, Cancelled> {
        let mut piece = Piece { starts: vec![0], ..Piece::default() };
        let mut around = Vec::new();
        for node in 0..roads.node_count() as u32 {
            let arcs =
                [roads.graph(), roads.reversed()].map(|graph| graph.arcs_from(NodeId::new(node)));
            around.extend(arcs.into_iter().flatten().map(|arc| arc.0.get()));
            around.sort_unstable();
            around.dedup();
            piece.nodes.push(node);
            piece.neighbours.append(&mut around);
            piece.starts.push(piece.neighbours.len() as u32);
        }
        Self::grow(piece, Address::ROOT, progress)
    }

    fn grow(
        piece: Piece,
        address: Address,
        progress: &(impl Fn(usize) -> Result<(), Cancelled> + Sync),
    ) -> Result<Self, Cancelled> {
        let count = piece.nodes.len();
        let Some([left_address, right_address]) = address.children().filter(|_| count > LEAF)
        else {
            return Ok(Self { nodes: piece.nodes, halves: None });
        };
        let sides = piece.split();
        let [separator, left, right] =
            [Side::Cut, Side::Left, Side::Right].map(|side| piece.part(&sides, side));
        drop(piece);

        let sizes = [left.nodes.len(), right.nodes.len()];
        let grow_left = || Self::grow(left, left_address, progress);
        let grow_right = || Self::grow(right, right_address, progress);
        let (left, right) = if count >= LARGE {
            // A small half reports nothing itself, so it is counted here.
            let in_small_halves: usize = sizes.into_iter().filter(|&size| size < LARGE).sum();
            progress(separator.nodes.len() + in_small_halves)?;
            rayon::join(grow_left, grow_right)
        } else {
            (grow_left(), grow_right())
        };
        Ok(Self { nodes: separator.nodes, halves: Some(Box::new([left?, right?])) })
    }

    /// Visits each node, those above first, with its separator's address, its position among its hubs, and
    /// the number of hubs down to the end of each level.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(u32, Address, usize, &[usize])) {
        self.walk_from(Address::ROOT, &mut Vec::new(), visit);
    }

    fn walk_from(
        &self,
        address: Address,
        ends: &mut Vec<usize>,
        visit: &mut impl FnMut(u32, Address, usize, &[usize]),
    ) {
        let above = ends.last().copied().unwrap_or(0);
        ends.push(above + self.nodes.len());
        (above..).zip(&self.nodes).for_each(|(depth, &node)| visit(node, address, depth, ends));
        if let Some((halves, below)) = self.halves.as_deref().zip(address.children()) {
            halves.iter().zip(below).for_each(|(half, below)| half.walk_from(below, ends, visit));
        }
        ends.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_separator_sorts_between_its_halves_and_is_their_ancestor() {
        let [left, right] = Address::ROOT.children().unwrap();
        let [far_left, near_left] = left.children().unwrap();
        assert!([far_left, left, near_left, Address::ROOT, right].is_sorted());
        assert_eq!(near_left.level(), 2);
        assert_eq!(far_left.common_ancestor(near_left), left);
        assert_eq!(near_left.common_ancestor(left), left);
        assert_eq!(near_left.common_ancestor(right), Address::ROOT);
    }
}
