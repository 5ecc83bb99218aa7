//! The labels themselves, for indexes that are built on them.
//!
//! A node's hubs are listed from the root separator down, and its [`Label`] is the distance to each.
//! The hubs that two nodes share therefore come first in both, and their [`Address`]es say how many
//! there are. So a query adds two runs of numbers, with no ids to merge.
//!
//! ```
//! use distance_labels::DistanceLabels;
//! use distance_labels::table::{Direction, Width, Word, vectorised};
//! use graph::{Graph, NodeId, RoadNetwork};
//!
//! let [a, b, c] = [0, 1, 2].map(NodeId::new);
//! let roads = RoadNetwork::new(Graph::from_edges(3, [(a, b, 1.5), (b, c, 2.0)])?)?;
//! let labels = DistanceLabels::builder(&roads).build()?;
//!
//! let Width::Narrow(table) = labels.tables() else { unreachable!("the roads are short") };
//! let from = table.label(a, Direction::Outward).unwrap();
//! let to = table.label(c, Direction::Inward).unwrap();
//! let ticks = vectorised(|| from.join(&to)).finite().unwrap();
//! assert_eq!(roads.length(ticks), 3.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::sync::Arc;

use graph::large::prefetch;
use graph::{Array, NodeId};

pub use crate::hierarchy::{Hierarchies, Hierarchy, Potential, PotentialScratch, Scratch};
pub use crate::tree::Address;
pub use crate::word::{RUN, Width, Word, vectorised};

/// The table of a network: in 32-bit words if its longest distance fits, and else in 64-bit ones.
pub type Tables = Width<Arc<LabelTable<u32>>, Arc<LabelTable<u64>>>;

/// Which of a node's two labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the node to its hubs, for the start of a trip.
    Outward,
    /// From its hubs to the node, for the end of a trip.
    Inward,
}

impl Direction {
    /// The other one, which is what a label of this direction is joined with.
    #[inline(always)]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Outward => Self::Inward,
            Self::Inward => Self::Outward,
        }
    }
}

const LENGTH_BITS: u32 = 20;
pub(crate) const MOST_HUBS: usize = (1 << LENGTH_BITS) - 1;

/// Where a node's label is: its address, and then its start above its length.
pub(crate) type Entry = [u64; 2];

pub(crate) fn entry(address: Address, start: usize, len: usize) -> Entry {
    [address.0, (start << LENGTH_BITS | len) as u64]
}

/// The start and the length of a label.
#[inline(always)]
pub(crate) fn span(entry: Entry) -> (usize, usize) {
    ((entry[1] >> LENGTH_BITS) as usize, entry[1] as usize & MOST_HUBS)
}

/// Every node's labels, in words of one width.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "", try_from = "Unchecked<W>"))]
pub struct LabelTable<W: Word> {
    pub(crate) entries: Array<Entry>,
    /// Distances to hubs. Just before each label, backward, are its hub counts down to each level.
    pub(crate) outward: Array<W>,
    /// The same for distances from hubs. Empty if those are the same.
    pub(crate) inward: Array<W>,
}

impl<W: Word> LabelTable<W> {
    /// Whether distances are the same both ways, so that a node's two labels are one.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.inward.is_empty()
    }

    /// One of a node's labels, unless the node is unknown.
    #[inline(always)]
    pub fn label(&self, node: NodeId, direction: Direction) -> Option<Label<'_, W>> {
        let entry = *self.entries.get(node.index())?;
        let (start, len) = span(entry);
        let has_own_words = direction == Direction::Inward && !self.is_symmetric();
        let words = if has_own_words { &self.inward } else { &self.outward };
        Some(Label { address: Address(entry[0]), len, start, words })
    }

    /// [`between`](Self::between) with the processor's best vector instructions.
    #[inline(always)]
    pub(crate) fn ticks(&self, from: u32, to: u32) -> Option<u64> {
        // Bare numbers cross the call in registers, where ids would be copied through memory.
        let ticks = vectorised(
            #[inline(always)]
            move || self.between(NodeId::new(from), NodeId::new(to)),
        );
        ticks.finite()
    }

    /// The ticks from one node to another. At least [`Word::FAR`] if there is no path, or a node
    /// is unknown. It is quickest within [`vectorised`].
    #[inline(always)]
    pub fn between(&self, from: NodeId, to: NodeId) -> W {
        match (self.label(from, Direction::Outward), self.label(to, Direction::Inward)) {
            (Some(from), Some(to)) => from.join(&to),
            _ => W::FAR,
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// The memory that it holds or has mapped.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.outward) + size_of_val(&*self.inward)
    }
}

/// One of a node's labels: its distances in ticks to its hubs, or from them.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a, W> {
    pub(crate) address: Address,
    pub(crate) len: usize,
    pub(crate) start: usize,
    pub(crate) words: &'a [W],
}

impl<'a, W: Word> Label<'a, W> {
    /// The separator that the node is in.
    #[inline(always)]
    pub fn address(&self) -> Address {
        self.address
    }

    /// The number of its hubs that are at or above a level. It takes constant time.
    #[inline(always)]
    pub fn hubs_down_to(&self, level: u32) -> usize {
        let level = level.min(self.address.level());
        let stored_count: u64 = self.words[self.start - 1 - level as usize].into();
        // Loading does not read the words, so the count is not trusted.
        (stored_count as usize).min(self.len)
    }

    /// A distance for each hub, from the root down. The last hub is the node itself. One that
    /// is on none of the node's shortest paths may be further than it is, or [`Word::FAR`].
    #[inline(always)]
    pub fn distances(&self) -> &'a [W] {
        &self.padded()[..self.len]
    }

    /// Its [`distances`](Self::distances), and then at least [`RUN`] words that mean nothing, as
    /// [`Word::least_sum`] needs.
    #[inline(always)]
    pub fn padded(&self) -> &'a [W] {
        &self.words[self.start..]
    }

    /// Starts fetching the part that far pairs read.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(&self.words[self.start - 1..][..self.len.min(3 * RUN) + 1]);
    }

    /// The distance between two nodes, from the outward label of one and the inward label of the
    /// other, in either order. At least [`Word::FAR`] if there is no path.
    #[inline(always)]
    pub fn join(&self, other: &Self) -> W {
        W::least_sum(self.padded(), other.padded(), self.shared_hubs(other))
    }

    #[inline(always)]
    pub(crate) fn shared_hubs(&self, other: &Self) -> usize {
        self.hubs_down_to(self.address.shared_level(other.address)).min(other.len)
    }

    /// Its hub counts, which lie just before its distances.
    #[inline(always)]
    pub(crate) fn counts(&self) -> &'a [W] {
        &self.words[self.start - 1 - self.address.level() as usize..self.start]
    }
}

#[cfg(feature = "serde")]
pub(crate) const INCONSISTENT: &str = "the stored labels are inconsistent";

/// A table as it was read.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(bound = "", rename = "LabelTable")]
struct Unchecked<W: Word> {
    entries: Array<Entry>,
    outward: Array<W>,
    inward: Array<W>,
}

/// Checks that every label lies within the words. It reads none of those, since any value is safe.
#[cfg(feature = "serde")]
impl<W: Word> TryFrom<Unchecked<W>> for LabelTable<W> {
    type Error = &'static str;

    fn try_from(Unchecked { entries, outward, inward }: Unchecked<W>) -> Result<Self, Self::Error> {
        let fits = |&entry: &Entry| {
            let (start, len) = span(entry);
            let has_room_for_counts = start > Address(entry[0]).level() as usize;
            has_room_for_counts && start + len + RUN <= outward.len()
        };
        let is_sound = [0, outward.len()].contains(&inward.len()) && entries.iter().all(fits);
        is_sound.then_some(Self { entries, outward, inward }).ok_or(INCONSISTENT)
    }
}

#[cfg(all(test, feature = "serde"))]
mod tests {
    use super::*;

    fn load(start: usize, len: usize, word: u32) -> Result<LabelTable<u32>, &'static str> {
        let entries = vec![entry(Address::ROOT, start, len)].into();
        let outward = vec![word; 2 + RUN].into();
        Unchecked { entries, outward, inward: Array::default() }.try_into()
    }

    #[test]
    fn a_label_must_lie_within_the_words_but_may_hold_anything() {
        assert!(load(0, 1, 0).is_err(), "no room for its hub count");
        assert!(load(1, 2, 0).is_err(), "no room for its padding");

        let table = load(1, 1, u32::MAX).unwrap();
        let node = NodeId::new(0);
        assert_eq!(table.between(node, node).finite(), None);
        assert_eq!(table.label(node, Direction::Inward).unwrap().hubs_down_to(63), 1);
    }
}
