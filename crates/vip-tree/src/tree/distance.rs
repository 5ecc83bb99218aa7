//! Distances. A shortest path stays inside one leaf, or has a highest hub above both its ends.

use graph::large::prefetch;
use smallvec::{SmallVec, smallvec};

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::leaf_search::LeafSearch;
use super::node::relax;
use crate::Spot;

/// Distances to some doors or hubs, in their order.
pub(crate) type Reach = SmallVec<[f64; 32]>;

impl VipTree {
    /// The length in metres of the shortest path, or `None` if there is none or a spot is from
    /// another venue. Spots in different leaves take no search, and no allocation in most venues.
    #[inline]
    pub fn distance(&self, from: Spot, to: Spot) -> Option<f64> {
        let (start, end) = (self.leaf_of(from)?, self.leaf_of(to)?);
        prefetch(&self.porches[OUTWARD][from.room.index()..][..1]);
        prefetch(&self.porches[INWARD][to.room.index()..][..1]);
        let shared = self.shared_hubs(start, end);
        for (way, leaf) in
            [start, end].map(|leaf| &self.nodes[leaf as usize]).into_iter().enumerate()
        {
            leaf.rows[way].chunks(leaf.hubs.max(1)).for_each(|row| prefetch(&row[..shared]));
        }
        let mut best =
            least_sum(&self.label(from, OUTWARD, shared), &self.label(to, INWARD, shared));
        if start == end {
            best = best.min(
                self.arrive(from, &self.search_toward(from, |room| room == to.room.get()), to).0,
            );
        }
        best.is_finite().then_some(best)
    }

    #[inline]
    pub(crate) fn leaf_of(&self, spot: Spot) -> Option<u32> {
        self.leaf_of_room.get(spot.room.index()).copied()
    }

    /// The number of hubs that are above two leaves.
    #[inline]
    pub(crate) fn shared_hubs(&self, a: u32, b: u32) -> usize {
        let ancestor = &self.nodes[self.common_ancestor(a, b) as usize];
        ancestor.hubs + ancestor.joints
    }

    /// The distances inside its leaf between a spot and each access door, by its superior doors.
    #[inline]
    pub(super) fn reach_access(&self, spot: Spot, way: usize) -> Reach {
        if let Some((door, onward)) = self.porches[way][spot.room.index()].get() {
            let access = self.nodes[self.leaf_of_room[spot.room.index()] as usize].doors.len();
            let (leg, mut reach) =
                (door.distance(spot.point), Reach::from_slice(&onward[..access]));
            reach.iter_mut().for_each(|distance| *distance += leg);
            return reach;
        }
        let (room, shape) = (&self.cells.cells[spot.room.index()], self.venue.shape(spot.room));
        let (access, distances) = (
            self.nodes[room.leaf as usize].doors.len(),
            &self.leaves[room.leaf as usize].distances[way],
        );
        let mut reach = smallvec![f64::INFINITY; access];
        for port in room.superior[way].iter().map(|&port| &room.ports[port as usize]) {
            relax(
                &mut reach,
                shape.distance(&port.sight, spot.point),
                &distances[port.local as usize * access..],
            );
        }
        reach
    }

    /// The distances to all the doors of a node's parent, from those to its own access doors.
    pub(super) fn climb(&self, node: u32, reach: &[f64], way: usize) -> Reach {
        let parent = &self.nodes[self.parents[node as usize] as usize];
        if way == OUTWARD {
            let mut above = smallvec![f64::INFINITY; parent.doors.len()];
            for (&from, &leg) in self.nodes[node as usize].in_parent.iter().zip(reach) {
                relax(&mut above, leg, &parent.distances[from as usize * parent.doors.len()..]);
            }
            return above;
        }
        let doors = || self.nodes[node as usize].in_parent.iter().zip(reach);
        let best = |to| {
            doors()
                .map(|(&from, leg)| leg + parent.between(from as usize, to, way))
                .fold(f64::INFINITY, f64::min)
        };
        (0..parent.doors.len()).map(best).collect()
    }

    /// The distances between a spot and the first `count` hubs above it.
    #[inline]
    pub(crate) fn label(&self, spot: Spot, way: usize, count: usize) -> Reach {
        self.label_of(
            self.leaf_of_room[spot.room.index()],
            &self.reach_access(spot, way),
            way,
            count,
        )
    }

    /// The same for whatever is at these distances from a leaf's access doors.
    #[inline]
    pub(super) fn label_of(&self, mut node: u32, reach: &[f64], way: usize, count: usize) -> Reach {
        let mut label = smallvec![f64::INFINITY; count];
        let leaf = &self.nodes[node as usize];
        if self.is_vivid {
            for (door, &leg) in reach.iter().enumerate() {
                relax(&mut label, leg, &leaf.rows[way][door * leaf.hubs..]);
            }
            return label;
        }
        let mut reach = Reach::from_slice(reach);
        while let Some(parent) = self.nodes.get(self.parents[node as usize] as usize) {
            (reach, node) = (self.climb(node, &reach, way), self.parents[node as usize]);
            label
                .iter_mut()
                .skip(parent.hubs)
                .zip(&reach[parent.access()..])
                .for_each(|(hub, &distance)| *hub = distance);
        }
        label
    }

    /// Searches a spot's leaf, far enough to enter the rooms that are `wanted`.
    pub(super) fn search_toward(&self, from: Spot, wanted: impl Fn(u32) -> bool) -> LeafSearch {
        LeafSearch::from_spot(self, from, &wanted).finish(self, &wanted)
    }

    /// The shortest way to `to` inside the leaf, and the port that it comes in by, if any.
    pub(super) fn arrive(&self, from: Spot, search: &LeafSearch, to: Spot) -> (f64, Option<u32>) {
        let (shape, ports) = (self.venue.shape(to.room), &self.cells.cells[to.room.index()].ports);
        let direct = if from.room == to.room {
            shape.distance(&shape.sight(from.point), to.point)
        } else {
            f64::INFINITY
        };
        let entries = search.entries.iter().filter(|entry| entry.0 == to.room.get());
        let offers = entries.map(|&(_, port, behind)| {
            (behind + shape.distance(&ports[port as usize].sight, to.point), Some(port))
        });
        offers.fold((direct, None), |best, offer| if offer.0 < best.0 { offer } else { best })
    }
}

#[inline]
pub(super) fn least_sum(a: &[f64], b: &[f64]) -> f64 {
    // Non-negative floats order as their bits do, and integers have the quicker minimum.
    f64::from_bits(
        a.iter().zip(b).map(|(a, b)| (a + b).to_bits()).fold(f64::INFINITY.to_bits(), u64::min),
    )
}

/// Many spots, made ready for the distances among them.
pub(crate) struct Gathering<'a> {
    tree: &'a VipTree,
    /// Each spot, its leaf, and its whole inward label.
    members: Vec<(Spot, u32, Box<[f64]>)>,
}

impl<'a> Gathering<'a> {
    /// The spots must be in the venue.
    pub(crate) fn new(tree: &'a VipTree, spots: impl Iterator<Item = Spot>) -> Self {
        let member = |spot: Spot| {
            let leaf = tree.cells.cells[spot.room.index()].leaf;
            (spot, leaf, tree.label(spot, INWARD, tree.nodes[leaf as usize].hubs)[..].into())
        };
        Self { tree, members: spots.map(member).collect() }
    }

    /// The distance from a spot of the venue to each.
    pub(crate) fn distances_from(&self, from: Spot) -> Vec<f64> {
        let (tree, leaf) = (self.tree, self.tree.cells.cells[from.room.index()].leaf);
        let label = tree.label(from, OUTWARD, tree.nodes[leaf as usize].hubs);
        let mut rooms: Vec<u32> = self
            .members
            .iter()
            .filter(|member| member.1 == leaf)
            .map(|member| member.0.room.get())
            .collect();
        rooms.sort_unstable();
        let search = tree.search_toward(from, |room| rooms.binary_search(&room).is_ok());
        let distance = |(to, end, inward): &(Spot, u32, Box<[f64]>)| {
            let over = least_sum(&label[..tree.shared_hubs(leaf, *end)], inward);
            if *end == leaf { over.min(tree.arrive(from, &search, *to).0) } else { over }
        };
        self.members.iter().map(distance).collect()
    }
}
