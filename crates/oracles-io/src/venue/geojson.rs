//! Our own venue format.

use std::io::{self, Write};

use graph::{Point2, Units};
use serde_json::json;
use vip_tree::{Door, Link, Mode, Room, Venue};

use super::{VenueFile, object};
use crate::json::{self, Feature, FeatureCollection, Value};
use crate::places::{Poi, Site};
use crate::text::Text;
use crate::{Error, Location};

const MODES: [(&str, Mode); 5] = [
    ("stairs", Mode::Stairs),
    ("lift", Mode::Lift),
    ("escalator", Mode::Escalator),
    ("outdoor", Mode::Outdoor),
    ("elevator", Mode::Lift),
];

pub(super) fn read(mut text: Text, units: Option<Units>) -> Result<VenueFile, Error> {
    let collection = FeatureCollection::read(&mut text)?;
    let units = units.unwrap_or(collection.units());
    let (mut builder, mut skipped) = (Venue::builder().units(units), Vec::new());
    let mut objects = Vec::new();
    for feature in &collection.features {
        let fault = |reason: String| text.invalid(feature.location(), reason);
        builder = match feature.text("kind").unwrap_or_default().to_lowercase().as_str() {
            "room" => builder.room(room(feature, units).map_err(fault)?),
            "door" => builder.door(door(feature).map_err(fault)?),
            "link" => builder.link(link(feature).map_err(fault)?),
            "object" => {
                objects.push(poi(feature, units).map_err(fault)?);
                builder
            }
            _ => {
                skipped.push(feature.location());
                builder
            }
        };
    }
    let venue = builder.build().map_err(|fault| text.invalid(Location::File, fault.to_string()))?;
    let (name, count) = (text.name().display(), skipped.len());
    let skipped = skipped.first().map(|first| {
        format!(
            "{name}{first}: left out, with {} more, since its `kind` is not room, door, link or object",
            count - 1
        )
    });
    Ok(VenueFile {
        venue,
        objects,
        warnings: text.warning().map(String::from).into_iter().chain(skipped).collect(),
    })
}

/// Reads a file of doors alone, to add to a venue.
///
/// # Errors
/// Names the feature that is not a whole door.
pub fn read_doors(mut text: Text) -> Result<Vec<Door>, Error> {
    let features = FeatureCollection::read(&mut text)?.features;
    features
        .iter()
        .map(|feature| door(feature).map_err(|why| text.invalid(feature.location(), why)))
        .collect()
}

fn id(feature: &Feature) -> Result<String, String> {
    feature.id().ok_or_else(|| "it has no `id`".into())
}

fn level(feature: &Feature) -> Result<i32, String> {
    let level = feature.property("level").ok_or("it has no `level`")?;
    let whole = json::number(level).filter(|&number| f64::from(number as i32) == number);
    whole
        .map(|number| number as i32)
        .ok_or_else(|| format!("the level must be a whole number, not {level}"))
}

fn flag(feature: &Feature, name: &str) -> Result<bool, String> {
    let word = feature
        .property(name)
        .map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_lowercase));
    match word.as_deref().map(str::trim) {
        Some("true" | "yes" | "1") => Ok(true),
        None | Some("false" | "no" | "0" | "") => Ok(false),
        Some(other) => Err(format!("`{name}` must be true or false, not {other:?}")),
    }
}

fn names(feature: &Feature, name: &str) -> Result<Vec<String>, String> {
    let value = feature.property(name).ok_or_else(|| format!("it has no `{name}`"))?;
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let names = items.iter().filter(|item| !item.is_null()).map(json::scalar);
    names.collect::<Option<_>>().ok_or_else(|| format!("`{name}` must be a list of ids"))
}

fn room(feature: &Feature, units: Units) -> Result<Room, String> {
    let parts = json::polygons(feature).and_then(|parts| <[_; 1]>::try_from(parts).ok());
    let [rings] = parts.ok_or("a room must be one Polygon, with rings of positions")?;
    if let Some(Point2 { x, y }) = rings.iter().flatten().find(|&&corner| !units.admits(corner)) {
        return Err(format!(
            "({x}, {y}) is not lon/lat; give the file \"planar\": true, or state the units"
        ));
    }
    Ok(Room::new(id(feature)?, level(feature)?, rings))
}

fn door(feature: &Feature) -> Result<Door, String> {
    let position = json::position(feature.coordinates()).ok_or("a door must be a Point")?;
    let mut door = Door::new(id(feature)?, level(feature)?, position, names(feature, "rooms")?);
    (door.is_one_way, door.is_closed) = (flag(feature, "oneway")?, flag(feature, "closed")?);
    Ok(door)
}

fn poi(feature: &Feature, units: Units) -> Result<Poi, String> {
    let position = json::position(feature.coordinates()).ok_or("an object must be a Point")?;
    let bare = object(id(feature)?, (position, level(feature)?), units, feature.location());
    Ok(Poi { category: feature.text("category"), keywords: feature.text("keywords"), ..bare })
}

fn link(feature: &Feature) -> Result<Link, String> {
    let doors: [String; 2] =
        names(feature, "doors")?.try_into().map_err(|_| "a link needs two `doors`")?;
    let length =
        feature.property("length").and_then(json::number).ok_or("its `length` must be a number")?;
    let word = feature.text("mode").unwrap_or_default();
    let mode = MODES.iter().find(|mode| word.eq_ignore_ascii_case(mode.0));
    let mode = mode.ok_or_else(|| {
        format!("its `mode` must be stairs, lift, escalator or outdoor, not {word:?}")
    })?;
    let mut link = Link::new(id(feature)?, mode.1, doors, length);
    link.is_one_way = flag(feature, "oneway")?;
    Ok(link)
}

/// Writes a venue in our own format, one feature a line, with those objects that have a position.
pub fn write(venue: &Venue, objects: &[Poi], mut output: impl Write) -> io::Result<()> {
    // The format has no member for other planar units, so they are written as metres.
    let unit = venue.units().plan_unit().unwrap_or(1.0);
    let pair = |point: &Point2| [point.x * unit, point.y * unit];
    let rooms = venue.rooms().iter().map(|room| {
        let closed = |ring: &Vec<Point2>| Vec::from_iter(ring.iter().chain(ring.first().filter(|&first| Some(first) != ring.last())).map(pair));
        let geometry = json!({"type": "Polygon", "coordinates": Vec::from_iter(room.rings.iter().map(closed))});
        (geometry, json!({"kind": "room", "id": room.id, "level": room.level}))
    });
    let doors = venue.doors().map(|(_, door)| {
        let mut properties =
            json!({"kind": "door", "id": door.id, "level": door.level, "rooms": door.rooms});
        for (name, _) in [("oneway", door.is_one_way), ("closed", door.is_closed)]
            .into_iter()
            .filter(|flag| flag.1)
        {
            properties[name] = true.into();
        }
        (json!({"type": "Point", "coordinates": pair(&door.position)}), properties)
    });
    let links = venue.links().iter().map(|link| {
        let mode = MODES.iter().find(|mode| mode.1 == link.mode).map(|mode| mode.0);
        let (id, doors, length, oneway) = (&link.id, &link.doors, link.length, link.is_one_way);
        (Value::Null, json!({"kind": "link", "id": id, "mode": mode, "doors": doors, "length": length, "oneway": oneway}))
    });
    let objects = objects.iter().filter_map(|Poi { id, site, category, keywords, .. }| {
        let Site::Position(at) = site else { return None };
        let level = at.level.as_deref().and_then(|level| level.parse::<i32>().ok());
        let properties = json!({"kind": "object", "id": id, "level": level, "category": category, "keywords": keywords});
        Some((json!({"type": "Point", "coordinates": pair(&at.point)}), properties))
    });
    let system = match venue.units() {
        Units::WEB_MERCATOR => r#""crs":{"type":"name","properties":{"name":"EPSG:3857"}}"#,
        units if units.is_lon_lat() => r#""planar":false"#,
        _ => r#""planar":true"#,
    };
    write!(output, r#"{{"type":"FeatureCollection",{system},"features":["#)?;
    for (at, (geometry, properties)) in rooms.chain(doors).chain(links).chain(objects).enumerate() {
        let comma = if at == 0 { "" } else { "," };
        write!(
            output,
            "{comma}\n{{\"type\":\"Feature\",\"geometry\":{geometry},\"properties\":{properties}}}"
        )?;
    }
    output.write_all(b"\n]}\n")
}
