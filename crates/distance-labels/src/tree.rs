//! Step 1: nested dissection. The network is cut in two at a separator, and so is each half, down to
//! a few nodes. No arc joins the two halves, so a path between two nodes must pass a node of some
//! separator that is at or above them both.

use std::ops::{Range, RangeInclusive};
use std::sync::Mutex;

use graph::{Array, Cancelled, Reporter};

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

    /// The addresses that are at or below it.
    pub(crate) fn subtree(self) -> RangeInclusive<Self> {
        let reach = (self.0 & self.0.wrapping_neg()).saturating_sub(1);
        Self(self.0 - reach)..=Self(self.0 + reach)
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

/// The separators of a graph. They do not depend on its weights.
///
/// The tree is listed from the root, each separator before its halves. A vertex's *rank* is its
/// position in that list, and its *depth* is its position among its own hubs.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Dissection {
    /// The vertices by rank.
    pub order: Array<u32>,
    /// For each separator, twice its size, and one more if it has halves.
    sizes: Array<u32>,
}

/// One separator of a [`Dissection`].
#[derive(Clone, Debug)]
pub(crate) struct Separator {
    pub address: Address,
    pub ranks: Range<u32>,
    /// The depth of its first vertex.
    pub depth: u32,
    /// The end of the ranks that are at or below it.
    pub subtree_end: u32,
}

/// The rank of each vertex.
pub(crate) fn ranks(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    ranks
}

impl Dissection {
    /// Cuts a graph that has these edges. They join groups, by number, and a `group` is a row of
    /// vertices that stay together.
    pub(crate) fn new(
        group_count: usize,
        edges: impl Iterator<Item = [u32; 2]>,
        group: impl Fn(u32) -> Range<u32>,
        reporter: &Reporter<'_>,
    ) -> Result<Self, Cancelled> {
        let placed = Mutex::new(0);
        let progress = |more: usize| {
            let mut placed = placed.lock().map_err(|_| Cancelled)?;
            *placed += more;
            reporter.report("cutting the network", *placed, group_count)
        };
        progress(0)?;
        let mut tree = Tree::default();
        tree.grow(Piece::new(group_count, edges), Address::ROOT, &progress)?;

        let mut order = Vec::with_capacity(tree.nodes.len());
        let mut groups = tree.nodes.iter().copied();
        let with_vertices = |&(size, has_halves): &(u32, bool)| {
            let first = order.len();
            order.extend(groups.by_ref().take(size as usize).flat_map(&group));
            2 * (order.len() - first) as u32 + u32::from(has_halves)
        };
        let sizes = tree.separators.iter().map(with_vertices).collect();
        Ok(Self { order: order.into(), sizes })
    }

    /// Each before its halves. `None` if it was stored, and is damaged.
    pub(crate) fn separators(&self) -> Option<Vec<Separator>> {
        let mut separators = Vec::with_capacity(self.sizes.len());
        let end = self.list(Address::ROOT, 0, 0, &mut separators)?;
        (end as usize == self.order.len()).then_some(separators)
    }

    /// Adds a subtree whose first vertex has this rank and depth, and returns the end of its ranks.
    fn list(
        &self,
        address: Address,
        rank: u32,
        depth: u32,
        into: &mut Vec<Separator>,
    ) -> Option<u32> {
        let at = into.len();
        let size = *self.sizes.get(at)?;
        let mut end = rank.checked_add(size / 2)?;
        into.push(Separator { address, ranks: rank..end, depth, subtree_end: end });
        if size % 2 == 1 {
            for half in address.children()? {
                end = self.list(half, end, depth + size / 2, into)?;
            }
        }
        into[at].subtree_end = end;
        Some(end)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.order) + size_of_val(&*self.sizes)
    }
}

/// Separators as they are found, each before its halves.
#[derive(Default)]
struct Tree {
    nodes: Vec<u32>,
    /// The size of each, and whether it has halves.
    separators: Vec<(u32, bool)>,
}

impl Tree {
    fn push(&mut self, nodes: &[u32], has_halves: bool) {
        self.nodes.extend_from_slice(nodes);
        self.separators.push((nodes.len() as u32, has_halves));
    }

    /// Adds the separators of a piece. `progress` is told of each further number of nodes that are placed.
    fn grow(
        &mut self,
        piece: Piece,
        address: Address,
        progress: &(impl Fn(usize) -> Result<(), Cancelled> + Sync),
    ) -> Result<(), Cancelled> {
        let count = piece.nodes.len();
        let Some([left_address, right_address]) = address.children().filter(|_| count > LEAF)
        else {
            self.push(&piece.nodes, false);
            return Ok(());
        };
        let sides = piece.split();
        let [separator, left, right] =
            [Side::Cut, Side::Left, Side::Right].map(|side| piece.part(&sides, side));
        drop(piece);
        self.push(&separator.nodes, true);
        if count < LARGE {
            self.grow(left, left_address, progress)?;
            return self.grow(right, right_address, progress);
        }

        // A small half reports nothing itself, so it is counted here.
        let sizes = [left.nodes.len(), right.nodes.len()];
        let in_small_halves: usize = sizes.into_iter().filter(|&size| size < LARGE).sum();
        progress(separator.nodes.len() + in_small_halves)?;
        let mut second = Self::default();
        let (left, right) = rayon::join(
            || self.grow(left, left_address, progress),
            || second.grow(right, right_address, progress),
        );
        self.nodes.append(&mut second.nodes);
        self.separators.append(&mut second.separators);
        left.and(right)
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
