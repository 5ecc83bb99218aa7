//! Nested dissection: a binary tree of cuts, in which a path between two nodes must pass a node of
//! some cut above them both.

use graph::{Cancelled, NodeId, RoadNetwork};

use super::cut::{Piece, Side};

/// A piece this small is not cut further.
const LEAF: usize = 4;
/// Pieces this large are cut in parallel, and report their progress.
const LARGE: usize = 2000;

/// A cut's place in the tree: its turns from the root in the high bits, and then a 1.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(pub u64);

impl Address {
    pub const ROOT: Self = Self(1 << 63);

    /// The number of cuts above.
    #[inline(always)]
    pub fn level(self) -> u32 {
        63 - (self.0 | 1 << 63).trailing_zeros()
    }

    /// The two below, unless the bits have run out.
    pub fn children(self) -> Option<[Self; 2]> {
        let half = (self.0 & self.0.wrapping_neg()) >> 1;
        (half > 0).then(|| [Self(self.0 - half), Self(self.0 + half)])
    }

    /// The level of the lowest cut that is at or above both.
    #[inline(always)]
    pub fn shared_level(self, other: Self) -> u32 {
        (self.0 ^ other.0).leading_zeros().min(self.level()).min(other.level())
    }
}

/// A cut's nodes, and the halves that it leaves.
pub(super) struct Tree {
    nodes: Vec<u32>,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    /// `progress` is told of each further number of nodes that are placed.
    pub(super) fn of(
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
        let Some(below) = address.children().filter(|_| count > LEAF) else {
            return Ok(Self { nodes: piece.nodes, halves: None });
        };
        let sides = piece.split();
        let [nodes, left, right] =
            [Side::Cut, Side::Left, Side::Right].map(|side| piece.part(&sides, side));
        drop(piece);
        let (left, right) = if count >= LARGE {
            let small = [&left, &right]
                .map(|half| half.nodes.len())
                .into_iter()
                .filter(|&size| size < LARGE);
            progress(nodes.nodes.len() + small.sum::<usize>())?;
            rayon::join(
                || Self::grow(left, below[0], progress),
                || Self::grow(right, below[1], progress),
            )
        } else {
            (Self::grow(left, below[0], progress), Self::grow(right, below[1], progress))
        };
        Ok(Self { nodes: nodes.nodes, halves: Some(Box::new([left?, right?])) })
    }

    /// Visits each node, those above first, with its cut's address, its position among its hubs, and
    /// the number of hubs down to the end of each level.
    pub(super) fn walk(&self, visit: &mut impl FnMut(u32, Address, usize, &[usize])) {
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
