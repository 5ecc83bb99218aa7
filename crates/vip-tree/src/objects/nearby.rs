use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph::{CategoryId, Neighbour, PoiId};
use rustc_hash::FxHashSet;

use super::{Index, Objects};
use crate::tree::{Explorer, Guide};
use crate::{RoomId, Spot, VipTree};

/// The objects that can be reached from a spot, nearest first and ties by id. Each is found when it
/// is asked for. See [`VipTree::nearby`].
pub struct Nearby<'a> {
    objects: Cow<'a, Objects>,
    category: Option<CategoryId>,
    explorer: Option<Explorer<'a>>,
    /// Non-negative floats order as their bits do. An object may be here by several ways.
    found: BinaryHeap<Reverse<(u64, PoiId)>>,
    given: FxHashSet<PoiId>,
    radius: f64,
}

impl Guide for Index {
    fn wants_node(&self, node: u32) -> bool {
        self.counts.contains_key(&node)
    }

    fn rooms_of(&self, leaf: u32) -> impl Iterator<Item = RoomId> {
        self.rooms_by_leaf.get(&leaf).into_iter().flatten().copied()
    }

    fn wants_room(&self, room: RoomId) -> bool {
        self.occupied.contains(room.index())
    }
}

impl VipTree {
    /// The objects of a category, or of any for `None`, in order of their exact distance from a spot.
    pub fn nearby<'a>(
        &'a self,
        from: Spot,
        objects: &'a Objects,
        category: Option<CategoryId>,
    ) -> Nearby<'a> {
        let (objects, mut found) = (objects.for_tree(self), BinaryHeap::new());
        let index = objects.indexes.get(&category);
        if let Some(beside) = index.and_then(|index| index.by_room.get(&from.room)) {
            let (shape, sight) =
                (self.venue().shape(from.room), self.venue().shape(from.room).sight(from.point));
            found.extend(
                beside
                    .iter()
                    .map(|&(id, spot)| Reverse((shape.distance(&sight, spot.point).to_bits(), id))),
            );
        }
        let explorer = index.map(|index| Explorer::new(self, from, index));
        Nearby {
            objects,
            category,
            explorer,
            found,
            given: FxHashSet::with_capacity_and_hasher(7, Default::default()),
            radius: f64::MAX,
        }
    }

    /// The `k` nearest objects, nearest first and ties by id; fewer if fewer can be reached.
    pub fn nearest(&self, from: Spot, objects: &Objects, k: usize) -> Vec<Neighbour> {
        self.nearby(from, objects, None).take(k).collect()
    }

    /// The objects at most `radius` metres away, nearest first.
    pub fn within(&self, from: Spot, objects: &Objects, radius: f64) -> Vec<Neighbour> {
        self.nearby(from, objects, None).within(radius).collect()
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: Spot,
        objects: &Objects,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        self.nearby(from, objects, None).within(radius).take(k).collect()
    }
}

impl Nearby<'_> {
    /// Ends at `radius` metres, without looking further.
    #[must_use]
    pub fn within(self, radius: f64) -> Self {
        Self { radius: if radius > f64::MAX { f64::MAX } else { radius }, ..self }
    }
}

impl Iterator for Nearby<'_> {
    type Item = Neighbour;

    fn next(&mut self) -> Option<Neighbour> {
        let (explorer, index) =
            (self.explorer.as_mut()?, self.objects.indexes.get(&self.category)?);
        loop {
            let best = self.found.peek().map_or(f64::INFINITY, |found| f64::from_bits(found.0.0));
            (best.min(explorer.least()) <= self.radius).then_some(())?;
            if best < explorer.least() {
                let Reverse((_, id)) = self.found.pop()?;
                if self.given.insert(id) {
                    return Some(Neighbour::new(id, best));
                }
            } else if let Some(visit) = explorer.advance(index) {
                let here = index.by_room.get(&visit.room()).into_iter().flatten();
                self.found.extend(
                    here.map(|&(id, spot)| Reverse((visit.distance_to(spot.point).to_bits(), id))),
                );
            }
        }
    }
}

impl std::fmt::Debug for Nearby<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Nearby").field("given", &self.given.len()).finish_non_exhaustive()
    }
}
