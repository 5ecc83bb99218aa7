//! Answers as CSV, GeoJSON and GPX, in which users' names stay text and numbers read back the same.

mod gpx;
mod parts;

use std::borrow::Cow;
use std::io::{self, Write};

use graph::{Point3, Units};

use self::parts::Parts;
use crate::crs::{Crs, OutputSystem};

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

/// Writes a FeatureCollection up to its first feature.
pub(crate) fn open_collection(output: &mut impl Write, system: &OutputSystem) -> io::Result<()> {
    write!(output, r#"{{"type":"FeatureCollection",{}"features":["#, system.geojson_members())
}

/// Writes routes as they come: as a GeoJSON FeatureCollection with one feature a line, or as GPX.
///
/// In GeoJSON a route is a LineString. One in degrees that crosses the antimeridian is a
/// MultiLineString, with a point added on each side of the cut.
#[derive(Debug)]
pub struct RouteWriter<W> {
    output: W,
    is_empty: bool,
    system: OutputSystem,
    is_gpx: bool,
    axes: usize,
}

impl<W: Write> RouteWriter<W> {
    /// As [`geojson`](Self::geojson), for routes in degrees or not, in the system of this EPSG code.
    pub fn new(output: W, is_lon_lat: bool, epsg: Option<u32>) -> io::Result<Self> {
        let units = if is_lon_lat { Units::LON_LAT } else { Units::METRES };
        Self::geojson(output, OutputSystem::own(units, epsg.map(Crs::from_epsg)))
    }

    /// Opens the collection, and marks it `"planar": true` unless it is in degrees. A known system
    /// other than WGS84 gets the `crs` member that GIS programs place it by.
    pub fn geojson(mut output: W, system: OutputSystem) -> io::Result<Self> {
        open_collection(&mut output, &system)?;
        Ok(Self { output, is_empty: true, system, is_gpx: false, axes: 3 })
    }

    /// Opens a GPX 1.1 file, in which each route is a track. Its number is its row, and its
    /// description has its distance and its other plain properties.
    ///
    /// # Errors
    /// Also if `system` cannot be put [in lon/lat](OutputSystem::in_lon_lat), which GPX always is.
    pub fn gpx(mut output: W, system: OutputSystem) -> io::Result<Self> {
        let system = system.in_lon_lat().map_err(io::Error::other)?;
        output.write_all(gpx::OPENING.as_bytes())?;
        Ok(Self { output, is_empty: true, system, is_gpx: true, axes: 3 })
    }

    /// The coordinates that it writes.
    pub fn system(&self) -> &OutputSystem {
        &self.system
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
        let points = self.as_written(route.map_or(&[], |(_, points)| points))?;
        let route = route.map(|(distance, _)| (distance, &*points));
        if self.is_gpx {
            return gpx::write_track(&mut self.output, row, route, properties, self.axes == 3);
        }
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
        // A route that cannot be transformed fails when it is written.
        self.parts(&self.as_written(points).unwrap_or_else(|_| points.into())).positions
    }

    fn as_written(&self, points: &[Point3]) -> io::Result<Vec<Point3>> {
        points.iter().map(|&point| self.system.point(point)).collect()
    }

    fn parts(&self, points: &[Point3]) -> Parts {
        if self.system.is_lon_lat() { Parts::cut(points) } else { Parts::whole(points) }
    }

    /// Passes on what has been written.
    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// Closes the collection, or the GPX.
    pub fn finish(mut self) -> io::Result<()> {
        self.output.write_all(if self.is_gpx { b"</gpx>\n" } else { b"\n]}\n" })
    }
}
