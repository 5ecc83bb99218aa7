//! A venue's POIs, arranged for trips and for keywords. Neither form is stored.

use std::sync::Arc;

use graph::{CategoryId, Neighbour, PoiId};
use kp_tree::{KpTree, Terms};
use vip_tree::{Objects, Spot, VipTree};

use crate::catalogue::{Catalogue, folded};
use crate::error::{Error, Result};
use crate::requests::{Errands, Nearest};

/// The POIs by category, ready for trips.
#[derive(Clone)]
pub(super) struct ByCategory {
    pub(super) objects: Objects,
    /// Folded, and sorted. A name's position is its [`CategoryId`].
    names: Vec<String>,
}

impl ByCategory {
    /// `None` if a spot is not in the venue, as in a damaged index.
    pub(super) fn new(tree: &VipTree, catalogue: &Catalogue, spots: &[Spot]) -> Option<Self> {
        let categories = catalogue.iter().filter_map(|(poi, _)| catalogue.category(poi));
        let mut names: Vec<String> = categories.map(folded).collect();
        names.sort_unstable();
        names.dedup();
        let mut sorted = Self { objects: Objects::new(tree), names };
        // Removed POIs go in and out again, so that the others keep their numbers.
        for (poi, &spot) in (0..).map(PoiId::new).zip(spots) {
            let category = catalogue.category(poi).and_then(|name| sorted.category(name));
            sorted.objects.add_poi(spot, category).ok()?;
            if catalogue.id(poi).is_none() {
                sorted.objects.remove_poi(poi).ok()?;
            }
        }
        Some(sorted)
    }

    fn category(&self, name: &str) -> Option<CategoryId> {
        let position = self.names.binary_search(&folded(name)).ok()?;
        Some(CategoryId::new(position as u32))
    }

    pub(super) fn categories(&self, errands: &Errands) -> Result<Vec<CategoryId>> {
        let find = |name: &String| {
            self.category(name.trim())
                .ok_or_else(|| Error::UnknownErrand { category: name.clone() })
        };
        errands.categories.iter().map(find).collect()
    }
}

/// The POIs by keyword, ready for nearest queries.
#[derive(Clone)]
pub(super) struct ByKeyword {
    tree: KpTree,
    /// The POI of each of the tree's objects, which leave out the removed ones.
    pois: Vec<PoiId>,
}

impl ByKeyword {
    /// `None` if a POI has no spot in the venue, as in a damaged index.
    pub(super) fn new(tree: &Arc<VipTree>, catalogue: &Catalogue, spots: &[Spot]) -> Option<Self> {
        let pois: Vec<PoiId> = catalogue.iter().map(|(poi, _)| poi).collect();
        if pois.last().is_some_and(|last| last.index() >= spots.len()) {
            return None;
        }
        let object = |&poi: &PoiId| {
            (spots[poi.index()], with_category(catalogue.terms(poi), catalogue.category(poi)))
        };
        let tree = KpTree::builder(Arc::clone(tree)).build(pois.iter().map(object)).ok()?;
        Some(Self { tree, pois })
    }

    pub(super) fn nearest(&self, from: Spot, wanted: &Nearest<'_>) -> Vec<Neighbour> {
        let terms = with_category(wanted.keywords.unwrap_or_default().into(), wanted.category);
        let nearby = self.tree.nearby(from, terms).within(wanted.radius).take(wanted.count);
        nearby.map(|near| Neighbour::new(self.pois[near.id.index()], near.distance)).collect()
    }
}

/// A category is one more term, which no text can spell.
fn with_category(terms: Terms, category: Option<&str>) -> Terms {
    match category {
        Some(name) => terms.with(&format!("category={}", folded(name))),
        None => terms,
    }
}
