//! Our own venue format.

mod write;

use std::collections::BTreeMap;

use geom::Projection;
use graph::{Point2, Units};
use vip_tree::{Door, Link, Mode, Obstacle, Room, Storey, Venue, VenueBuilder};

pub use self::write::{write, write_file, write_file_in};
use super::opening::{Measured, WIDEST_OPENING};
use super::{ObjectDetails, VenueFile, object};
use crate::BaseMap;
use crate::json::{self, Feature, FeatureCollection, Value};
use crate::places::Poi;
use crate::text::Text;
use crate::{Error, Location};

fn kind(feature: &Feature) -> String {
    feature.text("kind").unwrap_or_default().to_lowercase()
}

/// Whether it has OpenStreetMap's rooms, and none of ours.
pub(super) fn is_indoor_tagging(collection: &FeatureCollection) -> bool {
    let is_tagged = |feature: &Feature| {
        feature.property("indoor").or_else(|| feature.property("tags")?.get("indoor")).is_some()
    };
    let features = &collection.features;
    !features.iter().any(|feature| kind(feature) == "room") && features.iter().any(is_tagged)
}

pub(super) fn read(
    collection: &FeatureCollection,
    units: Units,
    text: &Text,
) -> Result<VenueFile, Error> {
    let mut builder = Venue::builder().units(units);
    let mut skipped = Vec::new();
    let mut objects = Vec::new();
    let mut details = BTreeMap::new();
    for feature in &collection.features {
        let fault = |reason: String| text.invalid(feature.location(), reason);
        builder = match kind(feature).as_str() {
            "room" => builder.room(room(feature, units).map_err(fault)?),
            "obstacle" => {
                obstacles(feature).map_err(fault)?.into_iter().fold(builder, VenueBuilder::obstacle)
            }
            "door" | "junction" => {
                doors(feature, units).map_err(fault)?.into_iter().fold(builder, VenueBuilder::door)
            }
            "link" => builder.link(link(feature).map_err(fault)?),
            "object" => {
                let (object, more) = poi(feature, units).map_err(fault)?;
                details.insert(object.id.clone(), more);
                objects.push(object);
                builder
            }
            _ => {
                skipped.push(feature.location());
                builder
            }
        };
    }
    let venue = builder.build().map_err(|fault| text.invalid(Location::File, fault.to_string()))?;
    let skipped = skipped.first().map(|first| {
        format!(
            "{}{first}: left out, with {} more, since its `kind` is not room, obstacle, door, junction, link or object",
            text.name().display(),
            skipped.len() - 1
        )
    });
    Ok(VenueFile { venue, objects, details, crs: None, warnings: skipped.into_iter().collect() })
}

/// Reads a file of doors alone, to add to a venue. Each must be a point.
///
/// # Errors
/// Names the feature that is not a whole door.
pub fn read_doors(text: Text) -> Result<Vec<Door>, Error> {
    doors_in(text, None)
}

/// As [`read_doors`], transformed into the coordinates of the venue's `map`.
pub fn read_doors_onto(text: Text, map: &BaseMap) -> Result<Vec<Door>, Error> {
    doors_in(text, Some(map))
}

fn doors_in(mut text: Text, map: Option<&BaseMap>) -> Result<Vec<Door>, Error> {
    let FeatureCollection { features, stated } = FeatureCollection::read(&mut text)?;
    let read = |feature: &Feature| {
        let given = json::position(feature.coordinates()).ok_or("a door must be a Point")?;
        let placed = map.map(|map| map.place(given, stated.frame())).transpose();
        door(feature, placed.map_err(|why| why.to_string())?.map_or(given, |(point, _)| point))
    };
    features.iter().map(|it| read(it).map_err(|why| text.invalid(it.location(), why))).collect()
}

fn id(feature: &Feature) -> Result<String, String> {
    feature.id().ok_or_else(|| "it has no `id`".into())
}

fn storey(feature: &Feature) -> Result<Storey, String> {
    let level = feature.property("level").ok_or("it has no `level`")?;
    let storey = json::number(level).and_then(Storey::new);
    storey.ok_or_else(|| format!("the level must be a number, not {level}"))
}

fn flag(feature: &Feature, name: &str) -> Result<bool, String> {
    let word = feature
        .property(name)
        .map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_lowercase));
    match word.as_deref().map(str::trim) {
        Some("true" | "yes" | "1" | "1.0") => Ok(true),
        None | Some("false" | "no" | "0" | "0.0" | "") => Ok(false),
        Some(other) => Err(format!("`{name}` must be true or false, not {other:?}")),
    }
}

/// `steps` may also be their number.
fn has_steps(feature: &Feature) -> Result<bool, String> {
    let count = feature.property("steps").and_then(json::number);
    count.map_or_else(|| flag(feature, "steps"), |count| Ok(count != 0.0))
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter(|item| !item.is_null())
}

fn ids(feature: &Feature, name: &str) -> Result<Vec<String>, String> {
    let value = feature.property(name).ok_or_else(|| format!("it has no `{name}`"))?;
    let ids = items(value).map(json::scalar).collect::<Option<_>>();
    ids.ok_or_else(|| format!("`{name}` must be a list of ids"))
}

fn room(feature: &Feature, units: Units) -> Result<Room, String> {
    let parts = json::polygons(feature).and_then(|parts| <[_; 1]>::try_from(parts).ok());
    let [rings] = parts.ok_or("a room must be one Polygon, with rings of positions")?;
    if let Some(Point2 { x, y }) = rings.iter().flatten().find(|&&corner| !units.admits(corner)) {
        return Err(format!(
            "({x}, {y}) is not lon/lat; give the file \"planar\": true, or state the units"
        ));
    }
    let mut room = Room::new(id(feature)?, 0, rings).on(storey(feature)?);
    room.names =
        feature.property("name").into_iter().flat_map(items).filter_map(json::scalar).collect();
    room.category = feature.text("category");
    room.has_steps = has_steps(feature)?;
    room.is_restricted = flag(feature, "restricted")?;
    Ok(room)
}

fn obstacles(feature: &Feature) -> Result<Vec<Obstacle>, String> {
    let id = id(feature)?;
    let storey = storey(feature)?;
    if let Some(lines) = json::lines_of(feature.geometry()) {
        return Ok(vec![Obstacle::wall(id, storey, lines)]);
    }
    let parts = json::polygons(feature).ok_or("an obstacle must be polygons or lines")?;
    Ok(parts.into_iter().map(|rings| Obstacle::new(&id, storey, rings)).collect())
}

fn door(feature: &Feature, position: Point2) -> Result<Door, String> {
    let door = match kind(feature).as_str() {
        "junction" => Door::junction(id(feature)?, 0, position),
        _ => Door::new(id(feature)?, 0, position, ids(feature, "rooms")?),
    };
    let mut door = door.on(storey(feature)?);
    door.is_one_way = flag(feature, "oneway")?;
    door.is_closed = flag(feature, "closed")?;
    door.has_steps = has_steps(feature)?;
    door.is_restricted = flag(feature, "restricted")?;
    door.part_of = feature.text("part_of");
    Ok(door)
}

/// One for a point, and a row of them for a wide line.
fn doors(feature: &Feature, units: Units) -> Result<Vec<Door>, String> {
    let point = || Some(vec![json::position(feature.coordinates())?]);
    let line = json::lines_of(feature.geometry()).and_then(|lines| <[_; 1]>::try_from(lines).ok());
    let line = line.map(|[line]| line).or_else(point).filter(|line| !line.is_empty());
    let line = line.ok_or("a door must be a Point or a LineString")?;
    let projection = Projection::new(units, line[0]);
    let line = Measured::new(&line, |point| projection.project(point));
    if line.length() > WIDEST_OPENING {
        return Err(format!("an opening may be {WIDEST_OPENING} m wide at most"));
    }
    let doors = line.doors([0.0, line.length()]).map(|position| door(feature, position));
    let mut doors = doors.collect::<Result<Vec<_>, _>>()?;
    if doors.len() > 1 {
        for (number, door) in (1..).zip(&mut doors) {
            door.part_of.get_or_insert(door.id.clone());
            if number > 1 {
                door.id += &format!("/{number}");
            }
        }
    }
    Ok(doors)
}

fn poi(feature: &Feature, units: Units) -> Result<(Poi, ObjectDetails), String> {
    let position = json::position(feature.coordinates()).ok_or("an object must be a Point")?;
    let bare = object(id(feature)?, (position, storey(feature)?), units, feature.location());
    let place =
        |place: &Value| json::position(place).zip(json::number(&place[2]).and_then(Storey::new));
    let also_at = feature.property("also_at").into_iter().flat_map(items).map(place);
    let also_at =
        also_at.collect::<Option<_>>().ok_or("`also_at` must be a list of [x, y, level]")?;
    let name = feature.text("name");
    let keywords = feature.text("keywords").or(name.clone());
    Ok((
        Poi { category: feature.text("category"), keywords, ..bare },
        ObjectDetails { name, also_at },
    ))
}

fn link(feature: &Feature) -> Result<Link, String> {
    let doors: [String; 2] =
        ids(feature, "doors")?.try_into().map_err(|_| "a link needs two `doors`")?;
    let length =
        feature.property("length").and_then(json::number).ok_or("its `length` must be a number")?;
    let word = feature.text("mode").unwrap_or_default();
    let name = if word.eq_ignore_ascii_case("elevator") { "lift" } else { &word };
    let mode = Mode::ALL.iter().find(|mode| name.eq_ignore_ascii_case(mode.name()));
    let mode = mode.ok_or_else(|| {
        format!("its `mode` must be stairs, lift, escalator, ramp, walk or outdoor, not {word:?}")
    })?;
    let mut link = Link::new(id(feature)?, *mode, doors, length);
    link.is_one_way = flag(feature, "oneway")?;
    link.is_closed = flag(feature, "closed")?;
    link.has_steps = has_steps(feature)?;
    link.is_restricted = flag(feature, "restricted")?;
    link.part_of = feature.text("part_of");
    let bends = feature.property("bends").into_iter().flat_map(items).map(json::position);
    link.bends = bends.collect::<Option<_>>().ok_or("`bends` must be a list of [x, y]")?;
    Ok(link)
}
