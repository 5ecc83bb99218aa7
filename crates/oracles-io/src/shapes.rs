//! Lines and polygons to avoid, in any vector format that is on, or a table with a column of WKT or
//! hexadecimal WKB.
//!
//! ```
//! use graph::{Rect, Units};
//! use oracles_io::text::{Dialect, Text};
//! use oracles_io::{BaseMap, shapes};
//!
//! let field = Rect { min: [0.0, 0.0].into(), max: [500.0, 500.0].into() };
//! let table = &b"name,wkt\nfence,\"LINESTRING (0 200, 400 200)\"\n"[..];
//! let text = Text::new("fences.csv", table, Dialect::default());
//! let file = shapes::read_text(text, &BaseMap::new(Units::METRES, field), &Default::default())?;
//! assert!(file.barriers.len() == 1 && file.warnings.is_empty());
//! # Ok::<(), oracles_io::Error>(())
//! ```

use std::path::{Path, PathBuf};

use graph::{Barrier, Point2, Rect, Units};

use crate::base_map::System;
use crate::error::some_of;
use crate::features::{self, Collection, GeometryColumn, Input, Reader, Stated};
use crate::geometry::{self, Geometry, Wanted};
use crate::table::Table;
use crate::text::{Dialect, Text};
use crate::{BaseMap, Error, Location};

/// No map reaches this far, and products of larger numbers would overflow.
const LARGEST_COORDINATE: f64 = 1e15;

/// How to read shapes.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    is_planar: bool,
    dialect: Dialect,
}

impl Options {
    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }
}

/// The shapes of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShapeFile {
    /// Each line and each polygon, with every part of a multiple or a collection on its own.
    pub barriers: Vec<Barrier>,
    /// The row or feature that each of those came from.
    pub sources: Vec<Location>,
    /// What was left out or guessed. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// Reads the shapes to lay over `map` from the file at `path`, whose content shows its format. A file
/// that states no coordinate system is taken to be in the map's. A layer may be named after the file,
/// as in `city.gpkg:rivers`.
///
/// # Errors
/// Names the row or feature that is not usable, or both coordinate systems if they differ.
pub fn read(path: impl AsRef<Path>, map: &BaseMap, options: &Options) -> Result<ShapeFile, Error> {
    read_input(features::open(path.as_ref(), options.dialect)?, map, options)
}

/// As [`read`], from text that is already open.
pub fn read_text(text: Text, map: &BaseMap, options: &Options) -> Result<ShapeFile, Error> {
    read_input(Input::of_text(text)?, map, options)
}

fn read_input(input: Input, map: &BaseMap, options: &Options) -> Result<ShapeFile, Error> {
    let mut shapes = Shapes::new(&input.name(), map);
    match input {
        Input::Features(reader) => shapes.read_features(reader, options)?,
        Input::Table(text) => shapes.read_rows(text)?,
    }
    shapes.finish()
}

/// What has been read so far.
struct Shapes<'a> {
    file: PathBuf,
    map: &'a BaseMap,
    barriers: Vec<Barrier>,
    sources: Vec<Location>,
    with_points: Vec<Location>,
    empty: Vec<Location>,
    warnings: Vec<String>,
    /// Whether the format has them in lon/lat, though the map is not.
    is_lon_lat_as_planar: bool,
}

impl<'a> Shapes<'a> {
    fn new(file: &Path, map: &'a BaseMap) -> Self {
        Self {
            file: file.into(),
            map,
            barriers: Vec::new(),
            sources: Vec::new(),
            with_points: Vec::new(),
            empty: Vec::new(),
            warnings: Vec::new(),
            is_lon_lat_as_planar: false,
        }
    }

    fn read_features(&mut self, reader: Reader, options: &Options) -> Result<(), Error> {
        let Collection { features, stated, warnings } = reader.read(Wanted::LinesAndPolygons)?;
        self.warnings.extend(warnings);
        if !options.is_planar || stated.as_planar() == stated {
            self.is_lon_lat_as_planar = stated.is_lon_lat() && !self.map.units.is_lon_lat();
            self.check_system(&stated, Location::File)?;
        }
        for feature in features {
            let at = feature.location();
            self.add(feature.geometry, at)?;
        }
        Ok(())
    }

    fn system_of(&self, stated: &Stated) -> System {
        match stated {
            // `"planar": true` does not say in what units.
            Stated::Planar if self.map.units.is_lon_lat() => {
                System { units: Some(Units::METRES), ..System::default() }
            }
            Stated::Nothing | Stated::Planar | Stated::LonLatByDefault => System::default(),
            Stated::Named(name) if stated.code().is_none() => System {
                epsg: None,
                // A definition starts with its system's name.
                name: Some(crate::table::quote(name.split('"').nth(1).unwrap_or(name))),
                units: stated.definition().and(stated.units()),
            },
            _ => System { epsg: stated.code(), name: None, units: stated.units() },
        }
    }

    fn read_rows(&mut self, text: Text) -> Result<(), Error> {
        let mut table = Table::new(text, "wkt or geometry", |header| header.has(geometry::NAMES))?;
        let mut column =
            GeometryColumn::new(table.require(geometry::NAMES)?, Wanted::LinesAndPolygons);
        let mut stated = Stated::Nothing;
        while let Some(row) = table.next_row()? {
            let geometry = column.read(row)?;
            let at = Location::Row(row.position());
            if stated == Stated::Nothing {
                stated = column.stated();
                self.check_system(&stated, at.clone())?;
            }
            self.add(Ok(geometry), at)?;
        }
        self.warnings.extend(table.text().warning().map(String::from));
        Ok(())
    }

    fn check_system(&mut self, stated: &Stated, at: Location) -> Result<(), Error> {
        let doubt =
            self.map.compare(&self.system_of(stated)).map_err(|why| self.invalid(at, why))?;
        doubt.into_iter().for_each(|doubt| self.warn(doubt));
        Ok(())
    }

    fn add(&mut self, geometry: Result<Geometry, String>, at: Location) -> Result<(), Error> {
        let checked = geometry.and_then(|geometry| self.check(&geometry).map(|()| geometry));
        let geometry = checked.map_err(|why| self.invalid(at.clone(), why))?;
        if !geometry.points.is_empty() {
            self.with_points.push(at.clone());
        } else if geometry.is_empty() {
            self.empty.push(at.clone());
        }
        let lines = geometry.lines.into_iter().map(Barrier::line);
        let parts = lines.chain(geometry.polygons.into_iter().map(Barrier::polygon));
        self.barriers.extend(parts.filter(|part| part.bounds().is_some()));
        self.sources.resize(self.barriers.len(), at);
        Ok(())
    }

    fn check(&self, geometry: &Geometry) -> Result<(), String> {
        if geometry.lines.iter().any(|line| line.len() == 1) {
            return Err("a line needs at least two positions".into());
        }
        if geometry.polygons.iter().flatten().any(|ring| (1..3).contains(&ring.len())) {
            return Err("a polygon's ring needs at least three corners".into());
        }
        let is_possible =
            |corner: Point2| self.map.units.admits(corner) && corner.length() <= LARGEST_COORDINATE;
        let Some(Point2 { x, y }) = geometry.corners().find(|&corner| !is_possible(corner)) else {
            return Ok(());
        };
        let is_swapped = is_possible(Point2::new(y, x));
        Err(format!(
            "({x:?}, {y:?}) is not a position in the map's coordinate system, which is {}{}",
            self.map.system,
            if is_swapped { "; longitude and latitude may be swapped" } else { "" }
        ))
    }

    fn finish(mut self) -> Result<ShapeFile, Error> {
        let list = |items: &[Location]| {
            some_of(items.iter().map(|at| at.to_string().trim_start_matches(", ").to_owned()))
        };
        if !self.with_points.is_empty() {
            self.warn(format!(
                "points are not avoided, having no extent; buffer them into polygons: {}",
                list(&self.with_points)
            ));
        }
        self.warnings.extend(features::left_out(&self.file, "having no geometry", &self.empty));
        self.check_placing()?;
        Ok(ShapeFile { barriers: self.barriers, sources: self.sources, warnings: self.warnings })
    }

    /// Shapes that all miss the map are most often in other coordinates.
    fn check_placing(&mut self) -> Result<(), Error> {
        let boxes: Vec<Rect> = self.barriers.iter().filter_map(Barrier::bounds).collect();
        let Some(all) = Rect::around(boxes.iter().flat_map(|it| [it.min, it.max])) else {
            self.warn("there is no line or polygon, so nothing is avoided".into());
            return Ok(());
        };
        let map = self.map;
        let may_be_degrees = Units::LON_LAT.admits(all.min) && Units::LON_LAT.admits(all.max);
        let says_degrees = may_be_degrees && self.is_lon_lat_as_planar;
        if boxes.iter().any(|&bounds| map.meets(bounds)) {
            if says_degrees {
                self.warn("the map is not in degrees, so lon,lat are taken as its x,y".into());
            }
            return Ok(());
        }
        if says_degrees && map.system.is_named() {
            let wgs84 = System { name: Some("WGS 84 lon/lat".into()), ..System::default() };
            return Err(self.invalid(Location::File, map.mismatch(&wgs84)));
        }
        let swap = |Point2 { x, y }| Point2::new(y, x);
        let is_swapped =
            boxes.iter().any(|it| map.meets(Rect { min: swap(it.min), max: swap(it.max) }));
        self.warn(format!(
            "no shape is on the map, so nothing is avoided: they cover {}, and it covers {}{}",
            extent(all),
            extent(map.bounds),
            if is_swapped { "; x and y may be swapped" } else { "" }
        ));
        Ok(())
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(format!("{}: {warning}", self.file.display()));
    }

    fn invalid(&self, at: Location, reason: String) -> Error {
        Error::Invalid { file: self.file.clone(), at, reason }
    }
}

fn extent(Rect { min, max }: Rect) -> String {
    format!("x from {} to {} and y from {} to {}", min.x, max.x, min.y, max.y)
}
