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

use graph::{Barrier, Point2, Rect};

use crate::error::some_of;
use crate::features::{self, Collection, GeometryColumn, Input, Reader, Stated, fit_globe};
use crate::geometry::{self, Geometry, Wanted};
use crate::table::Table;
use crate::text::{Dialect, Text};
use crate::{BaseMap, Error, Frame, Location};

/// No map reaches this far, and products of larger numbers would overflow.
const LARGEST_COORDINATE: f64 = 1e15;

/// How to read shapes.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    is_planar: bool,
    epsg: Option<u32>,
    dialect: Dialect,
}

impl Options {
    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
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

/// Reads the shapes to lay over `map` from the file at `path`, whose content shows its format. They are
/// transformed into the map's coordinate system, or taken to be in it if the file states none. A layer may be named after the file,
/// as in `city.gpkg:rivers`.
///
/// # Errors
/// Names the row or feature that is not usable, or both coordinate systems if it cannot be
/// transformed.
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
        Input::Table(text) => shapes.read_rows(text, options)?,
    }
    Ok(shapes.finish())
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
        }
    }

    fn read_features(&mut self, reader: Reader, options: &Options) -> Result<(), Error> {
        let Collection { features, stated, warnings } = reader.read(Wanted::LinesAndPolygons)?;
        self.warnings.extend(warnings);
        let records = features.into_iter().map(|feature| {
            let at = feature.location();
            let geometry = feature.geometry.map_err(|why| self.invalid(at.clone(), why))?;
            Ok((geometry, at))
        });
        let records = records.collect::<Result<_, Error>>()?;
        self.add_all(records, if options.is_planar { stated.as_planar() } else { stated }, options)
    }

    fn read_rows(&mut self, text: Text, options: &Options) -> Result<(), Error> {
        let mut table = Table::new(text, "wkt or geometry", |header| header.has(geometry::NAMES))?;
        let mut column =
            GeometryColumn::new(table.require(geometry::NAMES)?, Wanted::LinesAndPolygons);
        let mut records = Vec::new();
        while let Some(row) = table.next_row()? {
            records.push((column.read(row)?, Location::Row(row.position())));
        }
        self.warnings.extend(table.text().warning().map(String::from));
        self.add_all(records, column.stated().or_else(|| Stated::beside(&self.file)), options)
    }

    /// Puts them into the map's coordinates.
    fn add_all(
        &mut self,
        records: Vec<(Geometry, Location)>,
        stated: Stated,
        options: &Options,
    ) -> Result<(), Error> {
        let map = self.map;
        let corners = || records.iter().flat_map(|(geometry, _)| geometry.corners());
        let stated = stated.or_given(options.epsg, fit_globe(corners()));
        if stated == Stated::Planar && map.units.is_lon_lat() && !options.is_planar {
            let reason = format!(
                "it is planar and states no coordinate system, and the map is in {}; give its system with `crs()`",
                map.system()
            );
            return Err(self.invalid(Location::File, reason));
        }
        // The corner nearest to the map speaks for all.
        let nearest = corners().min_by(|&a, &b| map.gap(a).total_cmp(&map.gap(b)));
        let settled = nearest.map_or(Ok((Frame::Own, None)), |at| map.settle(at, stated.frame()));
        let (frame, guess) =
            settled.map_err(|why| self.invalid(Location::File, why.to_string()))?;
        // GeoJSON is called lon/lat without thought, and numbers that cannot be need no remark.
        let guess = guess.filter(|_| fit_globe(corners()));
        let is_from_plane = matches!(frame, Frame::Stated(crs) if crs.units().is_ok_and(|it| it.full_turn().is_none()));
        for (mut geometry, at) in records {
            for corner in geometry.corners_mut() {
                *corner = map
                    .convert(*corner, frame)
                    .map_err(|why| self.invalid(at.clone(), why.to_string()))?;
            }
            if is_from_plane {
                unwrap(&mut geometry, map.units);
            }
            self.add(geometry, at)?;
        }
        self.warnings.extend(map.warnings_about(&self.file, guess));
        Ok(())
    }

    fn add(&mut self, geometry: Geometry, at: Location) -> Result<(), Error> {
        self.check(&geometry).map_err(|why| self.invalid(at.clone(), why))?;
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
            self.map.system(),
            if is_swapped { "; longitude and latitude may be swapped" } else { "" }
        ))
    }

    fn finish(mut self) -> ShapeFile {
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
        self.check_placing();
        ShapeFile { barriers: self.barriers, sources: self.sources, warnings: self.warnings }
    }

    /// Shapes that all miss the map are most often in other coordinates.
    fn check_placing(&mut self) {
        let boxes: Vec<Rect> = self.barriers.iter().filter_map(Barrier::bounds).collect();
        let Some(all) = Rect::around(boxes.iter().flat_map(|it| [it.min, it.max])) else {
            self.warn("there is no line or polygon, so nothing is avoided".into());
            return;
        };
        let map = self.map;
        if boxes.iter().any(|&bounds| map.meets(bounds)) {
            return;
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
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push(format!("{}: {warning}", self.file.display()));
    }

    fn invalid(&self, at: Location, reason: String) -> Error {
        Error::Invalid { file: self.file.clone(), at, reason }
    }
}

/// A side that crosses the antimeridian goes on past it, and not back round the globe.
fn unwrap(geometry: &mut Geometry, units: graph::Units) {
    let mut last = None;
    for corner in geometry.corners_mut() {
        *corner = units.beside(*corner, last.unwrap_or(corner.x));
        last = Some(corner.x);
    }
}

fn extent(Rect { min, max }: Rect) -> String {
    format!("x from {} to {} and y from {} to {}", min.x, max.x, min.y, max.y)
}
