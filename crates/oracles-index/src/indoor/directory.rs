//! All that can be looked for in a venue: its POIs, and the rooms that have a name or a category.

use std::sync::Arc;

use graph::{Neighbour, PoiId};
use kp_tree::{KpTree, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use vip_tree::{Access, RoomId, Spot};

use super::building::{Building, number_of_room};
use crate::catalogue::{folded, with_broader};
use crate::error::{Error, Result};
use crate::requests::{Errands, Nearest, terms_of};

/// The tag that tells POIs from rooms. A category's own tag has a `=`.
const POI: &str = "poi";

#[derive(Clone)]
pub(super) struct Directory {
    tree: KpTree,
    /// What each of the tree's objects is a place of.
    owners: Vec<PoiId>,
    /// Of the rooms, [`folded`].
    categories: FxHashSet<String>,
    has_rooms: bool,
    has_repeats: bool,
}

/// A room that is to be listed.
struct Listed<'a> {
    id: RoomId,
    names: &'a [String],
    category: Option<&'a str>,
}

impl Directory {
    /// `None` if a POI has no spot in the venue, as in a damaged index.
    pub(super) fn new(building: &Building) -> Option<Self> {
        let catalogue = &building.catalogue;
        let rooms = listed_rooms(building);
        let mut objects = Vec::new();
        let mut owners = Vec::new();
        for (poi, _) in catalogue.iter() {
            let mut terms = with_categories(catalogue.terms(poi), catalogue.category(poi));
            if !rooms.is_empty() {
                terms = terms.with_tag(POI);
            }
            objects.extend(building.also_at(poi).map(|spot| (spot, terms.clone())));
            objects.push((*building.spots.get(poi.index())?, terms));
            owners.resize(objects.len(), poi);
        }
        let has_repeats = owners.len() > catalogue.len();
        for room in &rooms {
            let words = Vec::from_iter(room.names.iter().map(String::as_str).chain(room.category))
                .join("; ");
            objects.push((
                building.tree.venue().middle_of(room.id)?,
                with_categories(words.into(), room.category),
            ));
            owners.push(number_of_room(room.id));
        }
        Some(Self {
            tree: KpTree::builder(Arc::clone(&building.tree)).build(objects).ok()?,
            owners,
            categories: rooms
                .iter()
                .filter_map(|room| room.category)
                .flat_map(with_broader)
                .collect(),
            has_rooms: !rooms.is_empty(),
            has_repeats,
        })
    }

    pub(super) fn prepare_loose(&self) {
        self.tree.prepare_loose();
    }

    pub(super) fn has_room_of(&self, category: &str) -> bool {
        self.categories.contains(&folded(category))
    }

    /// Rooms are found only by a word or a category.
    pub(super) fn nearest(
        &self,
        access: Access,
        from: Spot,
        wanted: &Nearest<'_>,
    ) -> Vec<Neighbour> {
        let terms = match (wanted.terms(), wanted.category) {
            (terms, Some(category)) => terms.with_tag(&tag_of(category)),
            (terms, None) if self.has_rooms && terms.iter().next().is_none() => terms.with_tag(POI),
            (terms, None) => terms,
        };
        let view = self.tree.with_access(access);
        let owner = |near: Neighbour| Neighbour::new(self.owners[near.id.index()], near.distance);
        if !self.has_repeats {
            return view
                .nearest_within(from, terms, wanted.count, wanted.radius)
                .into_iter()
                .map(owner)
                .collect();
        }
        let mut seen = FxHashSet::default();
        let nearby = view.nearby(from, terms).within(wanted.radius).map(owner);
        nearby.filter(|near| seen.insert(near.id)).take(wanted.count).collect()
    }

    /// The places that will do for each errand.
    pub(super) fn candidates(&self, errands: &Errands) -> Result<Vec<Vec<(PoiId, Spot)>>> {
        let places = |terms: Terms| {
            let place = |id: PoiId| Some((self.owners[id.index()], self.tree.poi(id)?));
            let all = Vec::from_iter(self.tree.matching(terms).into_iter().filter_map(place));
            (!all.is_empty()).then_some(all)
        };
        let mut categories = Vec::from_iter(&errands.categories);
        if !errands.is_in_order {
            categories.sort_by_cached_key(|name| folded(name.trim()));
            categories.dedup_by_key(|name| folded(name.trim()));
        }
        let by_category = categories.into_iter().map(|name| {
            let places = places(Terms::default().with_tag(&tag_of(name.trim())));
            places.ok_or_else(|| Error::UnknownErrand { category: name.clone() })
        });
        let by_words = errands.items.iter().map(|item| {
            let terms =
                Some(terms_of(item, errands.is_loose)).filter(|it| it.iter().next().is_some());
            terms.and_then(places).ok_or_else(|| Error::UnknownItem { item: item.clone() })
        });
        by_category.chain(by_words).collect()
    }
}

fn tag_of(category: &str) -> String {
    format!("={}", folded(category))
}

fn with_categories(terms: Terms, category: Option<&str>) -> Terms {
    category
        .into_iter()
        .flat_map(with_broader)
        .fold(terms, |terms, name| terms.with_tag(&tag_of(&name)))
}

/// A room is not listed for what a POI in it says already, so that nothing is found twice.
fn listed_rooms(building: &Building) -> Vec<Listed<'_>> {
    let rooms = (0..).map(RoomId::new).zip(building.tree.venue().rooms());
    let rooms = rooms.filter(|(_, room)| !room.names.is_empty() || room.category.is_some());
    let rooms = Vec::from_iter(rooms);
    let catalogue = &building.catalogue;
    let mut pois = FxHashMap::<RoomId, Vec<PoiId>>::default();
    for (poi, _) in catalogue.iter().filter(|_| !rooms.is_empty()) {
        let spots =
            building.spots.get(poi.index()).copied().into_iter().chain(building.also_at(poi));
        spots.for_each(|spot| pois.entry(spot.room()).or_default().push(poi));
    }
    let listed = rooms.into_iter().filter_map(|(id, room)| {
        let inside = || pois.get(&id).into_iter().flatten().copied();
        let labels =
            || inside().filter_map(|poi| catalogue.keywords(poi)).flat_map(|all| all.split("; "));
        let categories =
            || inside().filter_map(|poi| catalogue.category(poi)).flat_map(with_broader);
        let are_named = room.names.iter().all(|name| labels().any(|label| label == name));
        let names = if are_named { &[] } else { &room.names[..] };
        let category =
            room.category.as_deref().filter(|own| !categories().any(|it| it == folded(own)));
        (!are_named || category.is_some()).then_some(Listed { id, names, category })
    });
    listed.collect()
}
