//! The Indoor Mapping Data Format, OGC 20-094: units become rooms, and openings doors.

mod archive;
mod objects;
mod openings;
mod relationships;
mod units;

use std::collections::HashMap;
use std::path::Path;

use geom::Units;
use vip_tree::Mode;

use self::archive::Archive;
use self::units::Levels;
use super::import::{Draft, Sketch};
use super::{Options, VenueFile};
use crate::Error;
use crate::json::{self, Feature, Value};

/// What features have become, by each id that a reference may use.
type ById = HashMap<String, Vec<usize>>;

struct Importer {
    draft: Draft,
    levels: Levels,
    /// The spaces of each unit, which has several if it is a MultiPolygon.
    units: ById,
    /// The doors of each opening, which has several if it is wide.
    openings: ById,
}

pub(super) fn read(path: &Path, options: &Options) -> Result<VenueFile, Error> {
    let mut archive = Archive::open(path, options.dialect)?;
    let features = archive.features("unit", true)?;
    let corners = features.iter().filter_map(json::polygons).flatten().flatten().flatten();
    let mut sketch = Sketch::new(options.units.unwrap_or(Units::LON_LAT), corners);
    let levels = Levels::new(&archive.features("level", true)?);
    let units = units::add_units(&mut sketch, &levels, &features);
    for feature_type in ["fixture", "kiosk"] {
        units::add_obstacles(
            &mut sketch,
            &levels,
            feature_type,
            &archive.features(feature_type, false)?,
        );
    }

    let mut importer =
        Importer { draft: sketch.lay_out(path)?, levels, units, openings: ById::new() };
    importer.add_openings(&archive.features("opening", false)?);
    importer.add_relationships(&archive.features("relationship", false)?);
    importer.draft.join_shafts();
    let [amenities, anchors, occupants] =
        ["amenity", "anchor", "occupant"].map(|name| archive.features(name, false));
    importer.add_objects(&amenities?, &anchors?, &occupants?);
    let mut file = importer.draft.finish(path)?;
    file.warnings.extend(archive.warnings);
    Ok(file)
}

/// Its id, or else its place in its file.
fn name(feature_type: &str, feature: &Feature) -> String {
    feature.ids().next().unwrap_or_else(|| format!("{feature_type}{}", feature.location()))
}

/// Notes what a feature has become. Its second id never hides another's first.
fn enter(all: &mut ById, feature: &Feature, items: &[usize]) {
    let mut ids = feature.ids();
    all.extend(ids.next().map(|id| (id, items.to_vec())));
    ids.for_each(|id| _ = all.entry(id).or_insert_with(|| items.to_vec()));
}

fn category(feature: &Feature) -> String {
    feature.text("category").unwrap_or_default().to_lowercase()
}

/// The items of a property that is a list, or its one value.
fn items<'a>(feature: &'a Feature, name: &str) -> &'a [Value] {
    let Some(value) = feature.property(name) else { return &[] };
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Its names in every language, with an English one first.
fn names(feature: &Feature) -> Vec<String> {
    let mut names = Vec::new();
    let keys = ["name", "alt_name", "short_name", "shortname"];
    for value in keys.into_iter().filter_map(|key| feature.property(key)) {
        let labels = value
            .as_object()
            .map_or(vec![value], |all| all.get("en").into_iter().chain(all.values()).collect());
        for label in labels.into_iter().filter_map(json::scalar) {
            names.extend((!names.contains(&label)).then_some(label));
        }
    }
    names
}

/// For the category of a unit or a relationship.
fn mode(category: &str) -> Option<Mode> {
    match category {
        "stairs" | "steps" => Some(Mode::Stairs),
        "elevator" => Some(Mode::Lift),
        "escalator" => Some(Mode::Escalator),
        "ramp" => Some(Mode::Ramp),
        _ => None,
    }
}
