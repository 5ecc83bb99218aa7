//! Amenities and occupants, as objects that are found by their names in every language.

use std::collections::HashMap;

use geom::Point2;

use super::{Importer, items, name, names};
use crate::Location;
use crate::json::{self, Feature};
use crate::venue::import::Listing;

impl Importer {
    pub(super) fn add_objects(
        &mut self,
        amenities: &[Feature],
        anchors: &[Feature],
        occupants: &[Feature],
    ) {
        let anchors: HashMap<_, _> =
            anchors.iter().flat_map(|anchor| anchor.ids().map(move |id| (id, anchor))).collect();
        let anchor = |occupant: &Feature| anchors.get(&occupant.text("anchor_id")?).copied();
        let amenities = amenities.iter().map(|amenity| ("amenity", amenity, Some(amenity)));
        let occupants = occupants.iter().map(|occupant| ("occupant", occupant, anchor(occupant)));
        for (feature_type, feature, place) in amenities.chain(occupants) {
            let id = name(feature_type, feature);
            let position = place.and_then(|place| json::position(place.coordinates()));
            let spaces = place.map(|place| self.spaces_of(place, position)).unwrap_or_default();
            if spaces.is_empty() {
                self.draft
                    .report
                    .add("skipped amenities and occupants that are in no known unit", id);
                continue;
            }
            let listing = Listing {
                id: id.clone(),
                names: names(feature),
                category: feature.text("category"),
                words: Vec::new(),
                source: Location::Item(format!("{feature_type} {id}")),
            };
            if self.draft.add_object(listing, position, &spaces) {
                self.draft
                    .report
                    .add("moved amenities and occupants into the units that they name", id);
            }
        }
    }

    /// Of the units that an amenity or an anchor names, the nearest on each level.
    fn spaces_of(&self, place: &Feature, position: Option<Point2>) -> Vec<usize> {
        let units =
            items(place, "unit_ids").iter().chain(items(place, "unit_id")).filter_map(json::scalar);
        let mut spaces =
            Vec::from_iter(units.filter_map(|unit| self.units.get(&unit)).flatten().copied());
        let point = position.map(|position| self.draft.projection.project(position));
        spaces
            .sort_by_cached_key(|&space| point.map(|point| self.draft.gap(space, point).to_bits()));
        let mut storeys = std::collections::HashSet::new();
        spaces.retain(|&space| storeys.insert(self.draft.spaces[space].room.storey()));
        spaces
    }
}
