//! GPX 1.0 and 1.1: a waypoint is a point, and a route or a track is lines.
//!
//! The `gpx` crate drops `<extensions>`, where GDAL writes ids and every other field, and refuses a
//! file for any element that it does not know. Hence this reader.

use graph::Point2;

use super::xml::{Tag, Xml, lon_lat};
use super::{Feature, LayerPath, Properties, Stated, Summary, Visit};
use crate::Error;
use crate::geometry::{Geometry, Line};
use crate::json::LARGEST_FILE;
use crate::text::Text;

/// GDAL's names for the parts of a file, and the element that makes a feature of each.
const LAYERS: [(&str, &str); 5] = [
    ("waypoints", "wpt"),
    ("routes", "rte"),
    ("tracks", "trk"),
    ("route_points", "rtept"),
    ("track_points", "trkpt"),
];
/// The extensions of these apps say how to draw, so that their `width` is not on the ground.
const STYLE_PREFIXES: [&str; 3] = ["osmand", "locus", "gpx_style"];

pub(super) fn scan(
    source: &LayerPath,
    mut text: Text,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let elements = match &source.layer {
        None => vec!["wpt", "rte", "trk"],
        Some(layer) => {
            let found = LAYERS.iter().find(|(name, _)| name == layer);
            let all = || LAYERS.map(|(name, _)| name).join(", ");
            vec![found.ok_or_else(|| source.no_such_layer(&all()))?.1]
        }
    };
    let document = text.read_all(LARGEST_FILE)?;
    let mut gpx = Gpx { xml: Xml::new(&source.file, &document), elements, count: 0, fault: None };
    gpx.features(visit)?;
    let warnings = text.warning().map(String::from).into_iter().collect();
    Ok(Summary { stated: Stated::Wgs84, warnings })
}

struct Gpx<'a> {
    xml: Xml<'a>,
    /// Those that are features.
    elements: Vec<&'static str>,
    count: u64,
    /// The first thing wrong with the geometry that is being read.
    fault: Option<String>,
}

impl Gpx<'_> {
    /// Visits the features within the open element.
    fn features(&mut self, visit: &mut Visit<'_>) -> Result<(), Error> {
        while let Some(tag) = self.xml.child()? {
            match tag.name() {
                name if self.elements.contains(&name) => visit(self.feature(&tag)?)?,
                "gpx" | "rte" | "trk" | "trkseg" => self.features(visit)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn feature(&mut self, tag: &Tag<'_>) -> Result<Feature, Error> {
        let mut geometry = Geometry::default();
        let mut properties = Properties::default();
        let mut route = Line::new();
        if !matches!(tag.name(), "rte" | "trk") {
            geometry.points.extend(self.position(tag));
        }
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "rtept" | "trkpt" => self.add_point(&child, &mut route)?,
                "trkseg" => {
                    let mut segment = Line::new();
                    self.add_points(&mut segment)?;
                    geometry.lines.push(segment);
                }
                "extensions" => self.extensions(&mut properties)?,
                name => self.xml.property(name, &mut properties)?,
            }
        }
        geometry.lines.push(route);
        // A receiver that has one fix between two pauses writes a segment of one point.
        geometry.lines.retain(|line| line.len() > 1);
        if let Some(category) =
            ["category", "type", "sym"].iter().find_map(|name| properties.text(name))
        {
            properties.set("category", category);
        }
        self.count += 1;
        let geometry = self.fault.take().map_or(Ok(geometry), Err);
        Ok(Feature { number: self.count, own_id: None, properties, geometry })
    }

    fn add_point(&mut self, tag: &Tag<'_>, line: &mut Line) -> Result<(), Error> {
        line.extend(self.position(tag));
        self.add_points(line)
    }

    /// Garmin puts the road from one point of a route to the next in the former's extensions.
    fn add_points(&mut self, line: &mut Line) -> Result<(), Error> {
        while let Some(tag) = self.xml.child()? {
            match tag.name() {
                "trkpt" | "rpt" => self.add_point(&tag, line)?,
                "extensions" | "RoutePointExtension" => self.add_points(line)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn extensions(&mut self, properties: &mut Properties) -> Result<(), Error> {
        while let Some(tag) = self.xml.child()? {
            match tag.prefix() {
                Some(prefix) if STYLE_PREFIXES.contains(&prefix) => self.xml.skip()?,
                _ => self.xml.property(tag.name(), properties)?,
            }
        }
        Ok(())
    }

    fn position(&mut self, tag: &Tag<'_>) -> Option<Point2> {
        let point = match (tag.attribute("lon"), tag.attribute("lat")) {
            // Programs that follow the user's locale write a decimal comma.
            (Some(lon), Some(lat)) => lon_lat(&lon.replace(',', "."), &lat.replace(',', ".")),
            _ => Err(format!("a <{}> needs both `lat` and `lon`", tag.name())),
        };
        point.map_err(|why| self.fault.get_or_insert(why)).ok()
    }
}
