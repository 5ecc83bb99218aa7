//! Things to look for, kept apart from the tree.

mod nearby;
mod relaxation;
mod sieve;
mod stops;
mod trip;

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use graph::{CategoryId, PoiId};
use rustc_hash::FxHashMap;

pub use self::nearby::Nearby;
pub use self::stops::Order;
pub use self::trip::{MOST_CATEGORIES, Trip};
use crate::venue::Floors;
use crate::{RoomId, Spot, VenueError, VipTree};

/// A set of objects, each at a spot and perhaps of a category. One tree can serve many sets.
///
/// It stays valid when the tree's doors change. With any other tree of the venue, even a stored copy
/// of its own, it gives the same answers after first being sorted again, at each query. The tree of
/// another venue finds none of the objects that its venue does not [contain](crate::Venue::contains).
#[derive(Clone, Debug)]
pub struct Objects {
    /// The rooms, which tell a spot of another venue.
    floors: Arc<Floors>,
    /// The tree's shape, which also tells it from other trees.
    parents: Arc<[u32]>,
    leaf_of_room: Arc<[u32]>,
    all: Vec<Option<(Spot, Option<CategoryId>)>>,
    /// For each category, and for `None` every object.
    indexes: FxHashMap<Option<CategoryId>, Index>,
}

/// Where some objects are.
#[derive(Clone, Debug, Default)]
struct Index {
    /// The objects below each node that has any.
    counts: FxHashMap<u32, u32>,
    rooms_by_leaf: FxHashMap<u32, Vec<RoomId>>,
    by_room: FxHashMap<RoomId, Vec<(PoiId, Spot)>>,
    /// The keys of `by_room`, which a search asks about for every door of a hallway.
    occupied: FixedBitSet,
}

impl Objects {
    /// An empty set, for `tree`.
    pub fn new(tree: &VipTree) -> Self {
        let [parents, leaf_of_room] = tree.skeleton();
        let floors = Arc::clone(tree.venue().floors());
        Self { floors, parents, leaf_of_room, all: Vec::new(), indexes: FxHashMap::default() }
    }

    /// Adds an object with the next id, in time proportional to the tree's height.
    ///
    /// # Errors
    /// The spot is from another venue.
    pub fn add_poi(
        &mut self,
        spot: Spot,
        category: Option<CategoryId>,
    ) -> Result<PoiId, VenueError> {
        let spot = self.floors.adopt(spot).ok_or(VenueError::ForeignSpot)?;
        let leaf = self.leaf_of_room[spot.room.index()];
        let id = PoiId::new(self.all.len() as u32);
        self.all.push(Some((spot, category)));
        for key in [None].into_iter().chain(category.map(Some)) {
            let index = self.indexes.entry(key).or_default();
            let here = index.by_room.entry(spot.room).or_default();
            here.push((id, spot));
            if here.len() == 1 {
                index.occupied.grow_and_insert(spot.room.index());
                index.rooms_by_leaf.entry(leaf).or_default().push(spot.room);
            }
            lineage(&self.parents, leaf)
                .for_each(|node| *index.counts.entry(node).or_default() += 1);
        }
        Ok(id)
    }

    /// Removes an object. The others keep their ids.
    ///
    /// # Errors
    /// It is unknown or removed.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), VenueError> {
        let object = self.all.get_mut(id.index()).and_then(Option::take);
        let (spot, category) = object.ok_or(VenueError::UnknownPoi(id))?;
        let leaf = self.leaf_of_room[spot.room.index()];
        for key in [None].into_iter().chain(category.map(Some)) {
            let index = self.indexes.entry(key).or_default();
            let here = index.by_room.entry(spot.room).or_default();
            here.retain(|object| object.0 != id);
            if here.is_empty() {
                index.by_room.remove(&spot.room);
                index.occupied.remove(spot.room.index());
                index.rooms_by_leaf.entry(leaf).or_default().retain(|&room| room != spot.room);
            }
            for node in lineage(&self.parents, leaf) {
                let left = index.counts.remove(&node).and_then(|count| count.checked_sub(1));
                index.counts.extend(left.filter(|&left| left > 0).map(|left| (node, left)));
            }
        }
        Ok(())
    }

    /// Where an object is, unless it is unknown or removed.
    pub fn poi(&self, id: PoiId) -> Option<Spot> {
        Some(self.all.get(id.index())?.as_ref()?.0)
    }

    /// How many ids have been given out, those of removed objects included.
    pub fn id_count(&self) -> usize {
        self.all.len()
    }

    /// The objects of a category, or all for `None`, by id.
    fn of(&self, category: Option<CategoryId>) -> Vec<(PoiId, Spot)> {
        let rooms =
            self.indexes.get(&category).into_iter().flat_map(|index| index.by_room.values());
        let mut objects: Vec<_> = rooms.flatten().copied().collect();
        objects.sort_unstable_by_key(|object| object.0);
        objects
    }

    /// Itself if it was made for `tree`, or else a copy that is.
    fn for_tree(&self, tree: &VipTree) -> std::borrow::Cow<'_, Self> {
        if tree.has_shape(&self.parents) {
            return std::borrow::Cow::Borrowed(self);
        }
        let mut copy = Self::new(tree);
        for object in &self.all {
            if object.is_none_or(|(spot, category)| copy.add_poi(spot, category).is_err()) {
                copy.all.push(None);
            }
        }
        std::borrow::Cow::Owned(copy)
    }
}

/// A node, and those above it.
fn lineage(parents: &[u32], node: u32) -> impl Iterator<Item = u32> + '_ {
    let above = |&node: &u32| {
        Some(parents[node as usize]).filter(|&parent| (parent as usize) < parents.len())
    };
    std::iter::successors(Some(node), above)
}
