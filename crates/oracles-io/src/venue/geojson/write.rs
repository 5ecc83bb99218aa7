//! Writing our own venue format.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};

use graph::Point2;
use serde_json::json;
use vip_tree::{Door, Link, Obstacle, Room, Storey, Venue};

use crate::crs::OutputSystem;
use crate::json::Value;
use crate::places::{Poi, Site};
use crate::venue::{ObjectDetails, VenueFile};

/// A geometry and its properties.
type Feature = (Value, Value);

/// Writes a venue in our own format, one feature a line, with those objects that have a position.
pub fn write(venue: &Venue, objects: &[Poi], output: impl Write) -> io::Result<()> {
    write_all(venue, objects, &BTreeMap::new(), &OutputSystem::own(venue.units(), None), output)
}

/// As [`write()`], with the objects' details and the coordinate system too.
pub fn write_file(file: &VenueFile, output: impl Write) -> io::Result<()> {
    write_file_in(file, &file.output_system(), output)
}

/// As [`write_file`], in the venue's [own coordinates](VenueFile::output_system) or in lon/lat.
pub fn write_file_in(
    file: &VenueFile,
    system: &OutputSystem,
    output: impl Write,
) -> io::Result<()> {
    write_all(&file.venue, &file.objects, &file.details, system, output)
}

fn write_all(
    venue: &Venue,
    objects: &[Poi],
    details: &BTreeMap<String, ObjectDetails>,
    system: &OutputSystem,
    mut output: impl Write,
) -> io::Result<()> {
    // Only a coordinate system can state another planar unit, so without one they become metres.
    let unit = venue.units().plan_unit().filter(|_| system.crs().is_none()).unwrap_or(1.0);
    let pen = Pen { unit, system, fault: Cell::new(None) };
    let features = venue.rooms().iter().map(|room| pen.room(room));
    let features = features
        .chain(venue.obstacles().iter().map(|obstacle| pen.obstacle(obstacle)))
        .chain(venue.doors().map(|(_, door)| pen.door(door)))
        .chain(venue.links().iter().map(|link| pen.link(link)))
        .chain(objects.iter().filter_map(|object| pen.object(object, details.get(&object.id))));
    write!(output, r#"{{"type":"FeatureCollection",{}"features":["#, system.geojson_members())?;
    for (at, (geometry, properties)) in features.enumerate() {
        pen.fault.take().map_or(Ok(()), Err)?;
        let comma = if at == 0 { "" } else { "," };
        write!(
            output,
            "{comma}\n{{\"type\":\"Feature\",\"geometry\":{geometry},\"properties\":{properties}}}"
        )?;
    }
    output.write_all(b"\n]}\n")
}

struct Pen<'a> {
    unit: f64,
    system: &'a OutputSystem,
    /// Of a position that could not be transformed.
    fault: Cell<Option<io::Error>>,
}

fn level(storey: Storey) -> Value {
    if storey.mezzanine() == 0 { storey.level().into() } else { storey.number().into() }
}

/// `properties`, and those of `optional` that say something.
fn with(mut properties: Value, optional: Value) -> Value {
    for (name, value) in optional.as_object().into_iter().flatten() {
        if !(value.is_null() || *value == false || *value == json!([])) {
            properties[name] = value.clone();
        }
    }
    properties
}

impl Pen<'_> {
    fn pair(&self, point: &Point2) -> [f64; 2] {
        let written = self.system.plan(*point * self.unit);
        written.map_err(|fault| self.fault.set(Some(fault))).unwrap_or_default().into()
    }

    fn point(&self, point: &Point2) -> Value {
        json!({"type": "Point", "coordinates": self.pair(point)})
    }

    fn line(&self, points: &[Point2]) -> Vec<[f64; 2]> {
        points.iter().map(|point| self.pair(point)).collect()
    }

    fn polygon(&self, rings: &[Vec<Point2>]) -> Value {
        let closed = |ring: &Vec<Point2>| {
            let again = ring.first().filter(|&first| Some(first) != ring.last());
            Vec::from_iter(ring.iter().chain(again).map(|corner| self.pair(corner)))
        };
        json!({"type": "Polygon", "coordinates": Vec::from_iter(rings.iter().map(closed))})
    }

    fn room(&self, room: &Room) -> Feature {
        let name = if let [only] = &room.names[..] { json!(only) } else { json!(room.names) };
        let properties = json!({"kind": "room", "id": room.id, "level": level(room.storey())});
        let optional = json!({
            "name": name, "category": room.category, "steps": room.has_steps, "restricted": room.is_restricted,
        });
        (self.polygon(&room.rings), with(properties, optional))
    }

    fn obstacle(&self, obstacle: &Obstacle) -> Feature {
        let lines = || Vec::from_iter(obstacle.rings.iter().map(|line| self.line(line)));
        let geometry = match obstacle.is_wall {
            true => json!({"type": "MultiLineString", "coordinates": lines()}),
            false => self.polygon(&obstacle.rings),
        };
        (geometry, json!({"kind": "obstacle", "id": obstacle.id, "level": level(obstacle.storey)}))
    }

    fn door(&self, door: &Door) -> Feature {
        let kind = if door.is_junction { "junction" } else { "door" };
        let properties = json!({"kind": kind, "id": door.id, "level": level(door.storey())});
        let optional = json!({
            "rooms": door.rooms, "oneway": door.is_one_way, "closed": door.is_closed,
            "steps": door.has_steps, "restricted": door.is_restricted, "part_of": door.part_of,
        });
        (self.point(&door.position), with(properties, optional))
    }

    fn link(&self, link: &Link) -> Feature {
        let properties = json!({
            "kind": "link", "id": link.id, "mode": link.mode.name(), "doors": link.doors,
            "length": link.length, "oneway": link.is_one_way,
        });
        let optional = json!({
            "closed": link.is_closed, "steps": link.has_steps, "restricted": link.is_restricted,
            "part_of": link.part_of, "bends": self.line(&link.bends),
        });
        (Value::Null, with(properties, optional))
    }

    fn object(&self, object: &Poi, details: Option<&ObjectDetails>) -> Option<Feature> {
        let Poi { id, site: Site::Position(at), category, keywords, .. } = object else {
            return None;
        };
        let storey = at.level.as_deref().and_then(|text| Storey::new(text.parse().ok()?));
        let properties = json!({
            "kind": "object", "id": id, "level": storey.map(level), "category": category, "keywords": keywords,
        });
        let place = |(point, storey): &(Point2, Storey)| {
            let [x, y] = self.pair(point);
            json!([x, y, level(*storey)])
        };
        let optional = details.map(|details| {
            json!({"name": details.name, "also_at": Vec::from_iter(details.also_at.iter().map(place))})
        });
        Some((self.point(&at.point), with(properties, optional.unwrap_or_default())))
    }
}
