//! OpenStreetMap's Simple Indoor Tagging.
//!
//! 1. Rooms, corridors and areas become a space on each of their levels (`spaces`).
//! 2. Door nodes join the spaces whose walls they are in (`doors`). Corridors and areas have no walls, so
//!    they are open wherever they meet (`boundaries`).
//! 3. Lines that are walked on become links: steps, lifts, and footways between entrances (`ways`, `network`).
//! 4. Amenities and shops become objects (`objects`).

mod boundaries;
mod doors;
mod levels;
mod network;
mod objects;
mod spaces;
mod tags;
mod ways;

use std::path::Path;

use geom::{Point2, Units};

use super::import::{Sketch, refusal};
use super::{Options, VenueFile};
use crate::Error;
use crate::json::{self, Feature, FeatureCollection};
use crate::roads::{self, OsmFeature, OsmShape};

/// Where a node is, as a key. An export has no ids for the nodes of its ways.
type Place = [u64; 2];

fn place_of(position: Point2) -> Place {
    [position.x, position.y].map(|number| (number + 0.0).to_bits())
}

pub(super) fn read(path: &Path, options: &Options) -> Result<VenueFile, Error> {
    let options = roads::Options::default().dialect(options.dialect).max_memory(options.max_memory);
    let (features, warnings) = roads::read_features(path, &options, tags::is_of_use)?;
    let mut file = import(&features, Units::LON_LAT, path)?;
    file.warnings.extend(warnings);
    Ok(file)
}

pub(super) fn read_geojson(
    collection: &FeatureCollection,
    units: Units,
    name: &Path,
) -> Result<VenueFile, Error> {
    import(&Vec::from_iter(collection.features.iter().filter_map(from_geojson)), units, name)
}

/// Its tags are its properties, or are in one called `tags`.
fn from_geojson(feature: &Feature) -> Option<OsmFeature> {
    let nested = feature.property("tags").and_then(|tags| tags.as_object()).into_iter().flatten();
    let tags = nested
        .chain(feature.properties())
        .filter_map(|(key, value)| Some((key.clone(), json::scalar(value)?)));
    let id = feature.text("@id").or_else(|| feature.ids().next());
    let id =
        id.unwrap_or_else(|| feature.location().to_string().trim_start_matches([',', ' ']).into());
    let shape = json::polygons(feature)
        .map(OsmShape::Polygons)
        .or_else(|| json::lines_of(feature.geometry()).map(OsmShape::Lines))
        .or_else(|| json::position(feature.coordinates()).map(OsmShape::Point))?;
    Some(OsmFeature { id, tags: tags.collect(), shape })
}

fn import(features: &[OsmFeature], units: Units, name: &Path) -> Result<VenueFile, Error> {
    let rooms = features.iter().filter(|feature| feature.enclosure().is_some());
    let corners = rooms.flat_map(OsmFeature::polygons).flatten().flatten();
    let mut sketch = Sketch::new(units, corners);
    let door_nodes = doors::find(features, &mut sketch.report);
    let spaces = spaces::add(&mut sketch, features, &door_nodes);
    if sketch.spaces.is_empty() {
        let fault = "the venue has no rooms: no closed way has indoor=room, corridor or area";
        return Err(refusal(name, fault, &sketch.report));
    }

    let mut draft = sketch.lay_out(name)?;
    let doors = doors::add(&mut draft, &door_nodes);
    boundaries::open(&mut draft, &spaces, &doors);
    spaces.link_levels(&mut draft);
    let pieces = ways::cut(&mut draft, features, &doors);
    network::add(&mut draft, pieces, &doors);
    draft.join_shafts();
    objects::add(&mut draft, features, &spaces);
    draft.finish(name)
}
