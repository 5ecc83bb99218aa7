//! Answers as CSV and GeoJSON, in which users' names stay text and numbers read back the same.

mod parts;

use std::borrow::Cow;
use std::io::{self, Write};

use graph::Point3;

use self::parts::Parts;

/// A name as a CSV cell.
///
/// A name that a spreadsheet would run as a formula gets an apostrophe in front, which
/// [`unguarded`] takes off again.
pub fn csv_cell(name: &str) -> Cow<'_, str> {
    let cell = if needs_guard(name) { Cow::Owned(format!("'{name}")) } else { Cow::Borrowed(name) };
    if cell.contains([',', ';', '"', '\t', '\r', '\n']) {
        return format!("\"{}\"", cell.replace('"', "\"\"")).into();
    }
    cell
}

/// The name that [`csv_cell`] made `cell` from, if it put an apostrophe in front.
pub fn unguarded(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|name| needs_guard(name))
}

fn needs_guard(name: &str) -> bool {
    let is_number = || name.parse().is_ok_and(f64::is_finite);
    name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number()
}

/// Writes a FeatureCollection up to its first feature. GDAL takes well-known text as the name of a
/// system that has no code.
pub(crate) fn open_collection(
    output: &mut impl Write,
    is_lon_lat: bool,
    epsg: Option<u32>,
    wkt: Option<&str>,
) -> io::Result<()> {
    output.write_all(br#"{"type":"FeatureCollection","#)?;
    if !is_lon_lat {
        output.write_all(br#""planar":true,"#)?;
    }
    let urn = epsg.map(|code| format!("urn:ogc:def:crs:EPSG::{code}"));
    if let Some(name) = urn.as_deref().or(wkt).filter(|_| !is_lon_lat) {
        let name = serde_json::Value::from(name);
        write!(output, r#""crs":{{"type":"name","properties":{{"name":{name}}}}},"#)?;
    }
    output.write_all(br#""features":["#)
}

/// Writes routes as a GeoJSON FeatureCollection, one feature a line, as they come.
///
/// A route is a LineString. One in degrees that crosses the antimeridian is a MultiLineString, with a
/// point added on each side of the cut.
#[derive(Debug)]
pub struct RouteWriter<W> {
    output: W,
    is_empty: bool,
    is_lon_lat: bool,
    axes: usize,
}

impl<W: Write> RouteWriter<W> {
    /// Opens the collection, and marks it `"planar": true` unless it is in degrees. With an EPSG
    /// code, a planar one also gets the `crs` member that GIS programs place it by.
    pub fn new(mut output: W, is_lon_lat: bool, epsg: Option<u32>) -> io::Result<Self> {
        open_collection(&mut output, is_lon_lat, epsg, None)?;
        Ok(Self { output, is_empty: true, is_lon_lat, axes: 3 })
    }

    /// Writes only x and y, for routes that have no heights.
    #[must_use]
    pub fn without_heights(self) -> Self {
        Self { axes: 2, ..self }
    }

    /// Adds the answer to `row`: a distance and its line, or `None` if there is no route.
    pub fn write(&mut self, row: u64, route: Option<(f64, &[Point3])>) -> io::Result<()> {
        self.write_with(row, route, &[])
    }

    /// As [`write`](Self::write), with more properties.
    pub fn write_with(
        &mut self,
        row: u64,
        route: Option<(f64, &[Point3])>,
        properties: &[(&str, serde_json::Value)],
    ) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        write!(self.output, "{comma}\n{{\"type\":\"Feature\",\"properties\":{{\"row\":{row},")?;
        for (name, value) in properties {
            write!(self.output, "{}:{value},", serde_json::Value::from(*name))?;
        }
        let Some((distance, points)) = route else {
            return self.output.write_all(br#""distance":null},"geometry":null}"#);
        };
        write!(self.output, r#""distance":{distance:?}}},"geometry":"#)?;
        if points.is_empty() {
            return self.output.write_all(b"null}");
        }
        let lines = self.parts(points).lines;
        let lines: Vec<Vec<[f64; 3]>> =
            lines.into_iter().map(|line| line.into_iter().map(Into::into).collect()).collect();
        let lines: Vec<Vec<&[f64]>> = lines
            .iter()
            .map(|line| line.iter().map(|point| &point[..self.axes]).collect())
            .collect();
        if let [line] = &*lines {
            self.output.write_all(br#"{"type":"LineString","coordinates":"#)?;
            serde_json::to_writer(&mut self.output, line)?;
        } else {
            self.output.write_all(br#"{"type":"MultiLineString","coordinates":"#)?;
            serde_json::to_writer(&mut self.output, &lines)?;
        }
        self.output.write_all(b"}}")
    }

    /// Where each of a route's points will be in its geometry, counting on from one part to the next.
    /// They differ from its own only if it crosses the antimeridian.
    pub fn positions(&self, points: &[Point3]) -> Vec<usize> {
        self.parts(points).positions
    }

    fn parts(&self, points: &[Point3]) -> Parts {
        if self.is_lon_lat { Parts::cut(points) } else { Parts::whole(points) }
    }

    /// Passes on what has been written.
    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// Closes the collection.
    pub fn finish(mut self) -> io::Result<()> {
        self.output.write_all(b"\n]}\n")
    }
}
