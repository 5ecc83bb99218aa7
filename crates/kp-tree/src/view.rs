//! The queries, for the index's own access or for another.

use graph::Neighbour;
use vip_tree::{Access, Order, Spot, Trip, TripError, VipTree};

use crate::search::{self, Nearby};
use crate::{KpTree, Terms};

/// A [`KpTree`] as it is to someone with some [`Access`]. See [`KpTree::with_access`].
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    index: &'a KpTree,
    tree: &'a VipTree,
}

impl KpTree {
    /// Its queries for this access. See [`VipTree::with_access`] for what the first call costs.
    #[inline]
    pub fn with_access(&self, access: Access) -> View<'_> {
        View { index: self, tree: self.tree().with_access(access) }
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View { index: self, tree: self.tree() }
    }

    /// The objects that have all of `keywords`, nearest first and ties by id. Each is found when it
    /// is asked for. An unknown word matches nothing, and blank text matches everything.
    /// Nothing is found from a spot of another venue.
    pub fn nearby(&self, from: Spot, keywords: impl Into<Terms>) -> Nearby<'_> {
        self.view().nearby(from, keywords)
    }

    /// The first `k` of [`nearby`](Self::nearby); fewer if fewer match and can be reached.
    pub fn nearest(&self, from: Spot, keywords: impl Into<Terms>, k: usize) -> Vec<Neighbour> {
        self.view().nearest(from, keywords, k)
    }

    /// Those of [`nearby`](Self::nearby) that are at most `radius` metres away.
    pub fn within(&self, from: Spot, keywords: impl Into<Terms>, radius: f64) -> Vec<Neighbour> {
        self.nearby(from, keywords).within(radius).collect()
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: Spot,
        keywords: impl Into<Terms>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        self.view().nearest_within(from, keywords, k, radius)
    }

    /// The shortest trip that visits, for each item, an object that has all of its words. `None` if
    /// there is no way, or nothing matches an item. See [`VipTree::trip_among`].
    ///
    /// # Errors
    /// In any order, there are more items than [`vip_tree::MOST_CATEGORIES`].
    pub fn trip(
        &self,
        from: Spot,
        to: Spot,
        items: impl IntoIterator<Item = impl Into<Terms>>,
        order: Order,
    ) -> Result<Option<Trip>, TripError> {
        self.view().trip(from, to, items, order)
    }
}

impl<'a> View<'a> {
    /// The tree that measures its distances, for paths.
    pub fn tree(self) -> &'a VipTree {
        self.tree
    }

    /// See [`KpTree::nearby`].
    pub fn nearby(self, from: Spot, keywords: impl Into<Terms>) -> Nearby<'a> {
        Nearby::new(self.index, self.tree, from, &keywords.into())
    }

    /// See [`KpTree::nearest`].
    pub fn nearest(self, from: Spot, keywords: impl Into<Terms>, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, keywords, k, f64::INFINITY)
    }

    /// See [`KpTree::nearest_within`].
    pub fn nearest_within(
        self,
        from: Spot,
        keywords: impl Into<Terms>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        search::first(self.index, self.tree, from, &keywords.into(), k, radius)
    }

    /// See [`KpTree::trip`].
    ///
    /// # Errors
    /// As there.
    pub fn trip(
        self,
        from: Spot,
        to: Spot,
        items: impl IntoIterator<Item = impl Into<Terms>>,
        order: Order,
    ) -> Result<Option<Trip>, TripError> {
        let candidates = |item| {
            let ids = self.index.matching(item).into_iter();
            ids.filter_map(|id| Some((id, self.index.poi(id)?))).collect()
        };
        self.tree.trip_among(from, to, items.into_iter().map(candidates).collect(), order)
    }
}
