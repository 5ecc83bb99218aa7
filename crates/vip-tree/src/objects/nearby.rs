//! The nearest objects: section 3.5.4 of the thesis.
//!
//! An explorer visits the rooms that hold objects, and each visit queues that room's objects at their
//! distances. An object is given out once it is strictly nearer than all that the explorer has left. No
//! shorter way to it can then turn up, nor an object that ties with it.

use std::borrow::Cow;

use graph::{CategoryId, Neighbour, PoiId};
use rustc_hash::FxHashSet;
use ssad::Queue;

use super::{Index, Objects};
use crate::tree::{Explorer, Guide, TreeNodeId};
use crate::{RoomId, Spot, VipTree};

/// The objects that can be reached from a spot, nearest first and ties by id. Each is found when it
/// is asked for. See [`VipTree::nearby`].
pub struct Nearby<'a> {
    objects: Cow<'a, Objects>,
    category: Option<CategoryId>,
    explorer: Option<Explorer<'a>>,
    /// An object may be here by several ways.
    found: Queue<f64, PoiId>,
    given: FxHashSet<PoiId>,
    radius: f64,
}

impl Guide for Index {
    fn wants_node(&self, node: TreeNodeId) -> bool {
        self.counts.contains_key(&node.get())
    }

    fn rooms_of(&self, leaf: TreeNodeId) -> impl Iterator<Item = RoomId> {
        self.rooms_by_leaf.get(&leaf.get()).into_iter().flatten().copied()
    }

    fn wants_room(&self, room: RoomId) -> bool {
        self.occupied.contains(room.index())
    }
}

impl VipTree {
    /// The objects of a category, or of any for `None`, in order of their exact distance from a spot.
    /// There are none from a spot of another venue.
    pub fn nearby<'a>(
        &'a self,
        from: Spot,
        objects: &'a Objects,
        category: Option<CategoryId>,
    ) -> Nearby<'a> {
        let objects = objects.for_tree(self);
        // From a spot of another venue there is nothing to find.
        let index = objects.indexes.get(&category).filter(|_| self.admits(from));
        let mut found = Queue::with_capacity(32);
        if let Some(beside) = index.and_then(|index| index.by_room.get(&from.room)) {
            let shape = self.venue().interior(from.room);
            let sight = shape.sight(from.point);
            for &(id, spot) in beside {
                found.push(shape.distance(&sight, spot.point), id);
            }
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
        let explorer = self.explorer.as_mut()?;
        let index = self.objects.indexes.get(&self.category)?;
        loop {
            let nearest_found = self.found.least_key();
            let nearest_unseen = explorer.least();
            (nearest_found.min(nearest_unseen) <= self.radius).then_some(())?;
            if nearest_found < nearest_unseen {
                let (distance, id) = self.found.pop()?;
                if self.given.insert(id) {
                    return Some(Neighbour::new(id, distance));
                }
            } else if let Some(visit) = explorer.advance(index) {
                for &(id, spot) in index.by_room.get(&visit.room()).into_iter().flatten() {
                    self.found.push(visit.distance_to(spot.point), id);
                }
            }
        }
    }
}

impl std::fmt::Debug for Nearby<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Nearby").field("given", &self.given.len()).finish_non_exhaustive()
    }
}
