//! Distances: section 3.5.1 of the thesis.
//!
//! 1. Measure from the start to its leaf's access doors, by its room's superior doors.
//! 2. From those, measure to the hubs above both ends. That is the start's *label*. The VIP-tree has
//!    a row of them for each access door, and the IP-tree climbs its matrices.
//! 3. Do the same backward from the end, and take the least sum over the hubs.
//! 4. If both ends are in one leaf, also search that leaf.
//!
//! Take the lowest node that holds the whole of a shortest path. If it is a leaf, step 4 finds the
//! path. Otherwise the path passes between two of its children, by a door that is a hub of this node
//! or of one above it. Both halves of the path are inside the hub's node, so both labels are exact
//! there. Every other sum is the length of some path, so none is less.

use graph::large::prefetch;
use smallvec::{SmallVec, smallvec};

use super::VipTree;
use super::cells::{INWARD, OUTWARD};
use super::leaf_search::LeafSearch;
use super::node::relax;
use crate::Spot;

/// Distances to some doors or hubs, in their order.
pub(crate) type Reach = SmallVec<[f64; 32]>;

/// The shortest way to a spot that stays inside its leaf.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub distance: f64,
    /// The port that it comes in by. `None` if it never leaves the room.
    pub port: Option<u32>,
}

impl VipTree {
    /// The length in metres of the shortest path, or `None` if there is none or a spot is from
    /// another venue. Spots in different leaves take no search, and no allocation in most venues.
    #[inline]
    pub fn distance(&self, from: Spot, to: Spot) -> Option<f64> {
        let start = self.leaf_at(&from)?;
        let end = self.leaf_at(&to)?;
        prefetch(&self.sole_doors[OUTWARD][from.room.index()..][..1]);
        prefetch(&self.sole_doors[INWARD][to.room.index()..][..1]);
        let shared = self.shared_hubs(start, end);
        self.prefetch_rows(start, OUTWARD, shared);
        self.prefetch_rows(end, INWARD, shared);

        let outward = self.label(from, OUTWARD, shared);
        let inward = self.label(to, INWARD, shared);
        let mut best = least_sum(&outward, &inward);
        if start == end {
            let search = self.search_toward(from, OUTWARD, |room| room == to.room.get());
            best = best.min(self.arrive(from, &search, to).distance);
        }
        best.is_finite().then_some(best)
    }

    /// A spot's leaf, or `None` if it is from another venue. Every query starts here, and may then
    /// index by the spot's room.
    #[inline]
    pub(super) fn leaf_at(&self, spot: &Spot) -> Option<u32> {
        let leaf = *self.leaf_of_room.get(spot.room.index())?;
        self.venue.floors().contains(spot).then_some(leaf)
    }

    /// The number of hubs that are above two leaves.
    #[inline]
    pub(super) fn shared_hubs(&self, a: u32, b: u32) -> usize {
        let ancestor = &self.nodes[self.common_ancestor(a, b) as usize];
        ancestor.hubs + ancestor.joints
    }

    #[inline]
    fn prefetch_rows(&self, leaf: u32, way: usize, count: usize) {
        let leaf = &self.nodes[leaf as usize];
        for row in leaf.rows[way].chunks(leaf.hubs.max(1)) {
            prefetch(&row[..count]);
        }
    }

    /// The distances inside its leaf between a spot and each access door, by its superior doors.
    #[inline]
    pub(super) fn reach_access(&self, spot: Spot, way: usize) -> Reach {
        let leaf = self.leaf_of_room[spot.room.index()] as usize;
        let access = self.nodes[leaf].doors.len();
        if let Some((door, onward)) = self.sole_doors[way][spot.room.index()].get() {
            let leg = door.distance(spot.point);
            let mut reach = Reach::from_slice(&onward[..access]);
            reach.iter_mut().for_each(|distance| *distance += leg);
            return reach;
        }
        let room = &self.cells.cells[spot.room.index()];
        let shape = self.venue.interior(spot.room);
        let matrix = &self.leaves[leaf].distances[way];
        let mut reach = smallvec![f64::INFINITY; access];
        for &port in &room.superior[way] {
            let port = &room.ports[port as usize];
            let leg = shape.distance(&port.sight, spot.point);
            relax(&mut reach, leg, &matrix[port.local as usize * access..]);
        }
        reach
    }

    /// The distances to all the doors of a node's parent, from those to its own access doors.
    pub(super) fn climb(&self, node: u32, reach: &[f64], way: usize) -> Reach {
        let parent = &self.nodes[self.parents[node as usize] as usize];
        let width = parent.doors.len();
        let access_doors = || self.nodes[node as usize].in_parent.iter().zip(reach);
        if way == OUTWARD {
            let mut above = smallvec![f64::INFINITY; width];
            for (&door, &leg) in access_doors() {
                relax(&mut above, leg, &parent.distances[door as usize * width..]);
            }
            return above;
        }
        // Inward, a row of the matrix is where the path starts, so each gives one distance.
        let best = |start| {
            access_doors()
                .map(|(&door, leg)| leg + parent.between(door as usize, start, way))
                .fold(f64::INFINITY, f64::min)
        };
        (0..width).map(best).collect()
    }

    /// The distances between a spot and the first `count` hubs above it.
    #[inline]
    pub(super) fn label(&self, spot: Spot, way: usize, count: usize) -> Reach {
        let leaf = self.leaf_of_room[spot.room.index()];
        self.label_of(leaf, &self.reach_access(spot, way), way, count)
    }

    /// The same for whatever is at these distances from a leaf's access doors.
    #[inline]
    pub(super) fn label_of(&self, leaf: u32, reach: &[f64], way: usize, count: usize) -> Reach {
        let mut label = smallvec![f64::INFINITY; count];
        if self.is_vivid {
            let leaf = &self.nodes[leaf as usize];
            for (door, &leg) in reach.iter().enumerate() {
                relax(&mut label, leg, &leaf.rows[way][door * leaf.hubs..]);
            }
        } else {
            self.fill_by_climbing(&mut label, leaf, reach, way);
        }
        label
    }

    /// The IP-tree's way to a label: each node on the way to the root gives its own hubs.
    fn fill_by_climbing(&self, label: &mut [f64], leaf: u32, reach: &[f64], way: usize) {
        let mut node = leaf;
        let mut reach = Reach::from_slice(reach);
        while let Some(parent) = self.nodes.get(self.parents[node as usize] as usize) {
            reach = self.climb(node, &reach, way);
            node = self.parents[node as usize];
            let own_hubs = label.iter_mut().skip(parent.hubs);
            for (hub, &distance) in own_hubs.zip(&reach[parent.access()..]) {
                *hub = distance;
            }
        }
    }

    /// Searches a spot's leaf, far enough to enter the rooms that are `wanted`.
    pub(super) fn search_toward(
        &self,
        from: Spot,
        way: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> LeafSearch {
        LeafSearch::from_spot(self, from, way, &wanted).finish(self, &wanted)
    }

    /// The shortest way to `to` inside the leaf that `search` has covered.
    pub(super) fn arrive(&self, from: Spot, search: &LeafSearch, to: Spot) -> Arrival {
        let shape = self.venue.interior(to.room);
        let ports = &self.cells.cells[to.room.index()].ports;
        let mut best = Arrival { distance: f64::INFINITY, port: None };
        if from.room == to.room && !self.cells.cells[to.room.index()].is_shut {
            best.distance = shape.walk(&shape.sight(from.point), &shape.sight(to.point)).0;
        }
        for entry in search.entries.iter().filter(|entry| entry.cell == to.room.get()) {
            let last_leg = shape.distance(&ports[entry.port as usize].sight, to.point);
            let distance = entry.distance + last_leg;
            if distance < best.distance {
                best = Arrival { distance, port: Some(entry.port) };
            }
        }
        best
    }
}

/// The least sum of two distances at the same position, or infinity.
#[inline]
pub(crate) fn least_sum(a: &[f64], b: &[f64]) -> f64 {
    // Non-negative floats order as their bits do, and integers have the quicker minimum.
    let sums = a.iter().zip(b).map(|(a, b)| (a + b).to_bits());
    f64::from_bits(sums.fold(f64::INFINITY.to_bits(), u64::min))
}

/// Many spots whose labels are kept, for measuring to all of them from one source after another.
pub(crate) struct Targets<'a> {
    tree: &'a VipTree,
    /// `None` for a spot of another venue.
    targets: Vec<Option<Target>>,
    /// Their rooms, sorted.
    rooms: Vec<u32>,
}

struct Target {
    spot: Spot,
    leaf: u32,
    /// From every hub above it.
    label: Box<[f64]>,
}

impl<'a> Targets<'a> {
    pub(crate) fn new(tree: &'a VipTree, spots: impl Iterator<Item = Spot>) -> Self {
        let prepare = |spot: Spot| {
            let leaf = tree.leaf_at(&spot)?;
            let label = tree.label(spot, INWARD, tree.nodes[leaf as usize].hubs);
            Some(Target { spot, leaf, label: label[..].into() })
        };
        let targets: Vec<_> = spots.map(prepare).collect();
        let mut rooms = Vec::from_iter(targets.iter().flatten().map(|to| to.spot.room.get()));
        rooms.sort_unstable();
        rooms.dedup();
        Self { tree, targets, rooms }
    }

    /// The distance from a spot to each. It is infinite where [`VipTree::distance`] has none.
    pub(crate) fn distances_from(&self, from: Spot) -> Vec<f64> {
        let tree = self.tree;
        let Some(leaf) = tree.leaf_at(&from) else {
            return vec![f64::INFINITY; self.targets.len()];
        };
        let label = tree.label(from, OUTWARD, tree.nodes[leaf as usize].hubs);
        let is_wanted = |room| self.rooms.binary_search(&room).is_ok();
        let mut search = None;
        let mut distances = vec![f64::INFINITY; self.targets.len()];
        for (distance, target) in distances.iter_mut().zip(&self.targets) {
            let Some(to) = target else { continue };
            *distance = least_sum(&label[..tree.shared_hubs(leaf, to.leaf)], &to.label);
            if to.leaf == leaf {
                let search =
                    search.get_or_insert_with(|| tree.search_toward(from, OUTWARD, is_wanted));
                *distance = distance.min(tree.arrive(from, search, to.spot).distance);
            }
        }
        distances
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::samples::{corridor, middle_of};
    use crate::{Door, Link, Mode, VenueBuilder};

    #[test]
    fn climbing_gives_the_labels_that_the_rows_hold() {
        let [vivid, plain] = [true, false]
            .map(|is_vivid| VipTree::builder(corridor(40)).vivid(is_vivid).build().unwrap());
        for room in 0..40 {
            let spot = middle_of(&vivid, room);
            let hubs = vivid.nodes[vivid.leaf_at(&spot).unwrap() as usize].hubs;
            assert!(hubs > 0);
            for way in [OUTWARD, INWARD] {
                assert_eq!(vivid.label(spot, way, hubs), plain.label(spot, way, hubs));
            }
        }
    }

    #[test]
    fn two_spots_of_one_leaf_may_be_nearer_by_a_way_that_leaves_it() {
        let ring = VenueBuilder::from(corridor(40))
            .door(Door::new("west", 0, [0.0, 1.0], ["0"]))
            .door(Door::new("east", 0, [80.0, 1.0], ["39"]))
            .link(Link::new("round", Mode::Outdoor, ["west", "east"], 5.0));
        let mut tree = VipTree::builder(ring.build().unwrap()).build().unwrap();
        let [from, to] = [1, 2].map(|room| middle_of(&tree, room));
        assert_eq!(tree.leaf_at(&from), tree.leaf_at(&to));
        assert_eq!(tree.distance(from, to), Some(2.0));

        tree.close_door(tree.venue.door_named("to 2").unwrap()).unwrap();
        assert_eq!(tree.distance(from, to), Some(3.0 + 5.0 + 75.0));
    }
}
