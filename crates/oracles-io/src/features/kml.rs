//! KML: each Placemark is a feature, and each Folder or Document a layer.
//!
//! The `kml` crate recurses without a limit, so a deep file overflows the stack, and it has no
//! `gx:Track`. Hence this reader.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use graph::Point2;

use super::archive::Archive;
use super::xml::{Tag, Xml, lon_lat};
use super::{Feature, LayerPath, Properties, Stated, Summary, Visit};
use crate::Error;
use crate::error::some_of;
use crate::geometry::{Geometry, Line};
use crate::json::LARGEST_FILE;
use crate::table::quote;
use crate::text::{Dialect, Text};

pub(super) fn scan(
    source: &LayerPath,
    text: Text,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let mut kml = Kml::new(source);
    kml.document(text, visit)?;
    kml.finish(&[])
}

/// Reads every document of a KMZ, since the first may only link to the others.
pub(super) fn scan_zipped(
    source: &LayerPath,
    archive: &mut Archive<'_>,
    dialect: Dialect,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let mut kml = Kml::new(source);
    let members = archive.members("kml");
    for member in &members {
        let bytes = std::io::Cursor::new(archive.read(member)?);
        kml.document(
            Text::new(source.file.join(member.trim_start_matches('/')), bytes, dialect),
            visit,
        )?;
    }
    kml.finish(&members)
}

/// What has been found in a file's documents so far.
struct Kml<'a> {
    source: &'a LayerPath,
    count: u64,
    folders: BTreeSet<String>,
    links: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Kml<'a> {
    fn new(source: &'a LayerPath) -> Self {
        Self { source, count: 0, folders: BTreeSet::new(), links: Vec::new(), warnings: Vec::new() }
    }

    fn document(&mut self, mut text: Text, visit: &mut Visit<'_>) -> Result<(), Error> {
        let document = text.read_all(LARGEST_FILE)?;
        self.warnings.extend(text.warning().map(String::from));
        self.folder(&mut Xml::new(text.name(), &document), self.source.layer.is_none(), visit)
    }

    fn folder(
        &mut self,
        xml: &mut Xml<'_>,
        mut is_chosen: bool,
        visit: &mut Visit<'_>,
    ) -> Result<(), Error> {
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "kml" | "Document" | "Folder" => self.folder(xml, is_chosen, visit)?,
                "name" => {
                    let name = xml.text()?;
                    is_chosen |= self.source.layer.as_ref() == Some(&name);
                    self.folders.insert(name);
                }
                "Placemark" if is_chosen => {
                    self.count += 1;
                    visit(placemark(xml, &tag, self.count)?)?;
                }
                "NetworkLink" if is_chosen => self.link(xml)?,
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn link(&mut self, xml: &mut Xml<'_>) -> Result<(), Error> {
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "href" => self.links.push(xml.text()?),
                _ => self.link(xml)?,
            }
        }
        Ok(())
    }

    /// `members` are the documents that were read.
    fn finish(mut self, members: &[String]) -> Result<Summary, Error> {
        if self.source.layer.as_ref().is_some_and(|layer| !self.folders.contains(layer)) {
            return Err(self
                .source
                .no_such_layer(&some_of(self.folders.iter().map(|name| quote(name)))));
        }
        let members: HashSet<&Path> = members.iter().map(Path::new).collect();
        self.links.retain(|link| !members.contains(Path::new(link)));
        if !self.links.is_empty() {
            self.warnings.push(format!(
                "{}: links to other files are not followed: {}",
                self.source.file.display(),
                some_of(self.links.iter().map(|link| quote(link)))
            ));
        }
        Ok(Summary { stated: Stated::Wgs84, warnings: self.warnings })
    }
}

fn placemark(xml: &mut Xml<'_>, tag: &Tag<'_>, number: u64) -> Result<Feature, Error> {
    let mut properties = Properties::default();
    let mut parts = Parts::default();
    while let Some(child) = xml.child()? {
        match child.name() {
            name @ ("name" | "description" | "address") => xml.property(name, &mut properties)?,
            "ExtendedData" => extended_data(xml, &mut properties)?,
            name => parts.add(xml, name)?,
        }
    }
    // Most programs make up the attribute, so a name comes first. GDAL's, as `huts.3`, only counts.
    let is_count =
        |id: &str| id.rsplit_once('.').is_some_and(|(_, end)| end.parse::<u64>().is_ok());
    let own_id = tag.attribute("id").filter(|id| !id.is_empty() && !is_count(id));
    let own_id = own_id.filter(|_| properties.get("name").is_none());
    Ok(Feature {
        number,
        own_id,
        properties,
        geometry: parts.fault.map_or(Ok(parts.geometry), Err),
    })
}

fn extended_data(xml: &mut Xml<'_>, properties: &mut Properties) -> Result<(), Error> {
    while let Some(tag) = xml.child()? {
        match (tag.name(), tag.attribute("name")) {
            ("SchemaData", _) => extended_data(xml, properties)?,
            ("Data", Some(name)) => {
                while let Some(child) = xml.child()? {
                    match child.name() {
                        "value" => xml.property(&name, properties)?,
                        _ => xml.skip()?,
                    }
                }
            }
            ("SimpleData", Some(name)) => xml.property(&name, properties)?,
            (name, _) => xml.property(name, properties)?,
        }
    }
    Ok(())
}

/// A Placemark's geometry so far, and the first thing wrong with it.
#[derive(Default)]
struct Parts {
    geometry: Geometry,
    fault: Option<String>,
    /// Of the last position that was read, if that is above sea level and not above the ground.
    altitude: Option<f64>,
}

impl Parts {
    /// Adds the open element, if it is a geometry.
    fn add(&mut self, xml: &mut Xml<'_>, name: &str) -> Result<(), Error> {
        match name {
            "Point" => {
                let points = self.positions(xml)?;
                self.geometry.points.extend(points);
                self.geometry.height = self.altitude;
            }
            "LineString" | "LinearRing" | "Track" => {
                let line = self.positions(xml)?;
                self.geometry.lines.push(line);
            }
            "Polygon" => self.add_polygon(xml)?,
            "MultiGeometry" | "MultiTrack" => {
                while let Some(member) = xml.child()? {
                    self.add(xml, member.name())?;
                }
            }
            _ => xml.skip()?,
        }
        Ok(())
    }

    fn add_polygon(&mut self, xml: &mut Xml<'_>) -> Result<(), Error> {
        let mut outer = Vec::new();
        let mut holes = Vec::new();
        while let Some(boundary) = xml.child()? {
            let rings = if boundary.name() == "outerBoundaryIs" { &mut outer } else { &mut holes };
            // The standard has one ring in a boundary, but Google Earth takes several.
            while let Some(ring) = xml.child()? {
                match ring.name() {
                    "LinearRing" => rings.push(self.positions(xml)?),
                    _ => xml.skip()?,
                }
            }
        }
        if outer.len() > 1 || outer.is_empty() && !holes.is_empty() {
            self.fault.get_or_insert_with(|| "a Polygon needs one outer boundary".into());
        }
        outer.append(&mut holes);
        self.geometry.polygons.push(outer);
        Ok(())
    }

    /// Those in the open element's `coordinates`, or in a track's `coord`s.
    fn positions(&mut self, xml: &mut Xml<'_>) -> Result<Line, Error> {
        let mut line = Line::new();
        let mut altitude = None;
        let mut mode = None;
        while let Some(tag) = xml.child()? {
            let text = xml.text()?;
            let tuples = match tag.name() {
                // People put spaces beside the commas of a tuple.
                "coordinates" => {
                    text.split(',').flat_map(|number| [",", number.trim()]).skip(1).collect()
                }
                "coord" => text.split_whitespace().take(4).collect::<Vec<_>>().join(","),
                "altitudeMode" => {
                    mode = Some(text);
                    continue;
                }
                _ => continue,
            };
            for tuple in tuples.split_whitespace() {
                line.extend(position(tuple).map_err(|why| self.fault.get_or_insert(why)));
                altitude = tuple.split(',').nth(2).and_then(|number| number.parse().ok());
            }
        }
        // GDAL writes true heights without a mode, and other programs 0 for a point on the ground.
        self.altitude = altitude.filter(|&it| mode.map_or(it != 0.0, |mode| mode == "absolute"));
        Ok(line)
    }
}

fn position(tuple: &str) -> Result<Point2, String> {
    let mut numbers = tuple.trim_end_matches(',').split(',');
    match (numbers.next(), numbers.next(), numbers.nth(1)) {
        (Some(lon), Some(lat), None) => lon_lat(lon, lat),
        _ => Err(format!("{} is not lon,lat or lon,lat,height", quote(tuple))),
    }
}
