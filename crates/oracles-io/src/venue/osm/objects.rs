//! Amenities, shops and the like, as objects.

use std::collections::HashSet;

use geom::Polygon;
use vip_tree::Storey;

use super::spaces::Spaces;
use super::tags::OBJECT_KEYS;
use crate::Location;
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::import::{DOOR_REACH, Draft, Listing, unique};

pub(super) fn add(draft: &mut Draft, features: &[OsmFeature], spaces: &Spaces) {
    let mut ids = HashSet::new();
    for (number, feature) in features.iter().enumerate() {
        // On a way or a door, `emergency` says who may pass.
        let is_a_sort = |key: &&str| {
            feature.has(key) && !(*key == "emergency" && feature.is(key, &["yes", "designated"]))
        };
        let Some(key) = OBJECT_KEYS.into_iter().find(is_a_sort) else { continue };
        let (position, holders) = match spaces.of_feature.get(&number) {
            Some(own) => (None, own.clone()),
            None if feature.enclosure().is_some() || feature.has("building") => continue,
            None => place(draft, feature),
        };
        if !holders.is_empty() {
            draft.add_object(
                listing(feature, key, unique(&mut ids, feature.id.clone())),
                position,
                &holders,
            );
        } else if feature.has("level") || feature.has("indoor") {
            draft
                .report
                .add("skipped amenities and shops that are in no room of their level", &feature.id);
        }
    }
}

/// Where one that is not itself a room is, and its space on each of its levels.
fn place(draft: &mut Draft, feature: &OsmFeature) -> (Option<geom::Point2>, Vec<usize>) {
    let is_indoors = feature.has("level") || feature.has("indoor");
    let position = match feature.shape {
        OsmShape::Point(position) => Some(position),
        // An outline that says nothing of a level is a campus or a car park.
        _ => feature
            .polygons()
            .pop()
            .filter(|_| is_indoors)
            .and_then(Polygon::new)
            .map(|it| it.middle()),
    };
    let Some(point) = position.map(|position| draft.projection.project(position)) else {
        return (None, Vec::new());
    };
    let mut levels = feature.all_levels(&mut draft.report);
    levels.extend((levels.is_empty() && !feature.is("indoor", &["no"])).then(Storey::default));
    let holder = |level| {
        let beside = || draft.nearest_spaces(point, level, DOOR_REACH).first().copied();
        draft.space_at(point, level).or_else(|| is_indoors.then(beside)?)
    };
    (position, levels.into_iter().filter_map(holder).collect())
}

fn listing(feature: &OsmFeature, key: &str, id: String) -> Listing {
    let sort = feature.get(key).filter(|&sort| sort != "yes").unwrap_or(key);
    let category = match [feature.has("female"), feature.has("male")] {
        [true, false] if sort == "toilets" => "toilets.female",
        [false, true] if sort == "toilets" => "toilets.male",
        _ => sort,
    };
    let words =
        ["brand", "operator", "cuisine", "vending"].into_iter().filter_map(|key| feature.get(key));
    let words = words.chain((key == "shop").then_some(key));
    Listing {
        id,
        names: feature.names(),
        category: Some(category.into()),
        words: words.map(String::from).collect(),
        source: Location::Item(feature.id.clone()),
    }
}
