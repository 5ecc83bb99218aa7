//! Step 2: a contraction hierarchy in the tree's order, after the customisation of Dibbelt, Strasser
//! and Wagner's *Customizable Contraction Hierarchies*.
//!
//! 1. **Join** (`arcs`). From the lowest vertex up, each makes all its higher neighbours into
//!    neighbours of each other. That gives the arcs, whatever their lengths.
//! 2. **Bypass** (`measure`). In the same order, each vertex offers the way through itself to every
//!    pair of those. Its own arcs are final by then, since only lower vertices shorten them.
//! 3. **Prune** (`measure`). From the highest vertex down, each learns its true distance to each of
//!    those neighbours, by way of the others. An arc that is longer is on no shortest path.
//! 4. **Keep** the rest. The halves of such an arc are parts of a shortest path, so they are kept too.
//!
//! The passes are only ever concerned with the hubs of one vertex, which are told apart by depth. So
//! they work in one small matrix, and need no search for an arc and no stored topology.

mod arcs;
mod keep;
mod measure;

use graph::Reporter;

use self::arcs::{Arcs, Roads};
use self::measure::Pass;
use crate::LabelError;
use crate::shortcuts::Shortcuts;
use crate::tree::Separator;

/// What one direction of an arc takes while it is measured: its ticks, and its two halves.
const BYTES_A_WAY: u64 = 16;

/// An arc of the graph that is contracted.
pub(crate) struct Road {
    pub from: u32,
    pub to: u32,
    pub ticks: u64,
    pub link: u32,
}

pub(crate) struct Contracted {
    pub shortcuts: Shortcuts<u64>,
    /// The vertex that each of those bypasses, in the order of their halves.
    pub middles: Vec<u32>,
}

/// The order to contract in.
pub(crate) struct Contraction<'a> {
    pub order: &'a [u32],
    pub separators: &'a [Separator],
    /// Whether every road has a reverse of the same length, whose link differs in its lowest bit.
    pub is_symmetric: bool,
}

impl Contraction<'_> {
    /// Fails at once if its matrix alone would pass `max_memory`.
    pub(crate) fn run(
        &self,
        roads: impl Iterator<Item = Road>,
        max_memory: u64,
        reporter: &Reporter<'_>,
    ) -> Result<Contracted, LabelError> {
        let depths_of =
            |separator: &Separator| separator.depth..separator.depth + separator.ranks.len() as u32;
        let depths: Vec<u32> = self.separators.iter().flat_map(depths_of).collect();
        let depth_count = depths.iter().max().map_or(0, |&deepest| deepest as usize + 1);
        let needed = (depth_count as u64).pow(2).saturating_mul(BYTES_A_WAY);
        if needed > max_memory {
            return Err(LabelError::Memory { needed, limit: max_memory });
        }
        let roads = Roads::new(self, roads, &depths)?;
        let arcs = Arcs::new(&roads, &depths, depth_count)?;
        let pass = Pass { order: self.order, depths: &depths, depth_count, reporter };
        if self.is_symmetric {
            finish::<1>(&pass, roads, arcs)
        } else {
            finish::<2>(&pass, roads, arcs)
        }
    }
}

/// Each arc has `N` ways: up and down, or one for both if they are alike.
fn finish<const N: usize>(
    pass: &Pass<'_>,
    roads: Roads,
    mut arcs: Arcs,
) -> Result<Contracted, LabelError> {
    let mut ways = pass.bypass::<N>(&roads, &arcs)?;
    drop(roads);
    pass.prune(&mut arcs, &mut ways.ticks)?;
    Ok(keep::keep(pass.order, &arcs, ways))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{Address, Direction};

    /// Of three vertices in one separator, the highest first.
    fn contract(roads: &[(u32, u32, u64)]) -> Shortcuts<u64> {
        let separators =
            [Separator { address: Address::ROOT, ranks: 0..3, depth: 0, subtree_end: 3 }];
        let contraction =
            Contraction { order: &[0, 1, 2], separators: &separators, is_symmetric: false };
        let roads =
            (0..).zip(roads).map(|(link, &(from, to, ticks))| Road { from, to, ticks, link });
        contraction.run(roads, u64::MAX, &Reporter::default()).unwrap().shortcuts
    }

    fn arcs(shortcuts: &Shortcuts<u64>, vertex: u32, direction: Direction) -> Vec<(u32, u64)> {
        shortcuts.side(direction).arcs(vertex).map(|arc| (arc.hub, arc.ticks)).collect()
    }

    #[test]
    fn a_low_vertex_is_bypassed_only_the_way_that_it_can_be_passed() {
        let shortcuts = contract(&[(1, 2, 2), (2, 0, 3)]);
        assert_eq!(arcs(&shortcuts, 1, Direction::Outward), [(0, 5)]);
        assert_eq!(arcs(&shortcuts, 1, Direction::Inward), []);
        assert_eq!(shortcuts.longest(&[0, 1, 2]), 5 + 2);
    }

    #[test]
    fn an_arc_is_pruned_if_a_higher_way_is_shorter_but_not_if_it_ties() {
        for (direct, kept) in [(6, vec![(1, 2)]), (5, vec![(0, 5), (1, 2)])] {
            let shortcuts = contract(&[(2, 1, 2), (1, 0, 3), (2, 0, direct)]);
            assert_eq!(arcs(&shortcuts, 2, Direction::Outward), kept);
        }
    }
}
