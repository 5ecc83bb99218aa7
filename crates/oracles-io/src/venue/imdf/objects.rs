//! Amenities and occupants, as objects that are found by their names in every language.

use std::collections::HashMap;

use super::{Importer, name};
use crate::Location;
use crate::json::{self, Feature, Value};
use crate::places::Poi;
use crate::venue::object;

impl Importer {
    pub(super) fn objects(
        &mut self,
        amenities: &[Feature],
        anchors: &[Feature],
        occupants: &[Feature],
    ) -> Vec<Poi> {
        let anchors: HashMap<_, _> =
            anchors.iter().filter_map(|anchor| Some((anchor.id()?, anchor))).collect();
        let anchor = |occupant: &Feature| anchors.get(&occupant.text("anchor_id")?).copied();
        let amenities = amenities.iter().map(|amenity| ("amenity", amenity, Some(amenity)));
        let mut objects = Vec::new();
        for (feature_type, feature, place) in amenities
            .chain(occupants.iter().map(|occupant| ("occupant", occupant, anchor(occupant))))
        {
            let id = name(feature_type, feature);
            match place.and_then(|place| self.locate(place, &id)) {
                None => self
                    .draft
                    .report
                    .add("skipped amenities and occupants that are in no known unit", id),
                Some(at) => {
                    let bare = object(
                        id.clone(),
                        at,
                        self.draft.projection.units(),
                        Location::Item(format!("{feature_type} {id}")),
                    );
                    objects.push(Poi {
                        category: feature.text("category"),
                        keywords: keywords(feature),
                        ..bare
                    });
                }
            }
        }
        objects
    }

    /// The point and level of an amenity or an anchor, inside one of its units.
    fn locate(&mut self, place: &Feature, id: &str) -> Option<(geom::Point2, i32)> {
        let units = place.property("unit_ids").or(place.property("unit_id"))?;
        let units = units
            .as_array()
            .map_or(std::slice::from_ref(units), Vec::as_slice)
            .iter()
            .filter_map(json::scalar);
        let spaces = units.filter_map(|unit| self.units.get(&unit)).flatten().copied();
        let given = json::position(place.coordinates());
        let point = given.map(|given| self.draft.projection.project(given));
        let space = spaces
            .min_by_key(|&space| point.map(|point| self.draft.gap(space, point).to_bits()))?;
        let (inside, level) =
            (self.draft.inside(space, point), self.draft.spaces[space].room.level);
        if Some(inside) == point {
            return Some((given?, level));
        }
        self.draft.report.add("moved amenities and occupants into the units that they name", id);
        Some((self.draft.projection.unproject(inside), level))
    }
}

fn keywords(feature: &Feature) -> Option<String> {
    let mut labels = Vec::new();
    for value in ["name", "alt_name", "short_name", "shortname", "category"]
        .into_iter()
        .filter_map(|key| feature.property(key))
    {
        let by_language: Vec<&Value> =
            value.as_object().map_or(vec![value], |all| all.values().collect());
        for label in by_language.into_iter().filter_map(json::scalar) {
            labels.extend((!labels.contains(&label)).then_some(label));
        }
    }
    labels.into_iter().reduce(|all, label| all + "; " + &label)
}
