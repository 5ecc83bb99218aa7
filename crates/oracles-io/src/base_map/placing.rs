//! Puts a position of any coordinate system into a map's own.
//!
//! Files often claim to be lon/lat when they are not: GeoJSON does so by default, and so do columns
//! that were named without thought. Such numbers are taken as they are if that alone puts them on the map.

use std::path::Path;
use std::sync::PoisonError;

use graph::{Point2, Units};

use super::BaseMap;
use crate::crs::{Crs, CrsError, Transform, are_alike_in_plan};

/// A place that misses a map by this many metres, and by the map's own width, was not meant for it.
const FAR: f64 = 100e3;

/// What a file says that its coordinates are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Frame<'a> {
    /// Nothing, so they are the map's own.
    Own,
    /// The map's own, in a unit of this many metres.
    InUnit(f64),
    /// Longitude and latitude: WGS84, unless the map is of another body.
    LonLat,
    /// They are in this system.
    Stated(&'a Crs),
}

/// What had to be assumed to put a position on a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guess {
    /// It is said to be lon/lat, and is taken as the map's own.
    LonLatAsPlanar,
    /// It is taken as the map's own, though it looks like lon/lat.
    LooksLikeLonLat,
    /// Its unit is not obeyed, since the map states none and seems to have the same.
    SameUnit,
    /// It is taken at its word, though that puts it far from the map.
    FarOff,
}

impl Guess {
    /// Says so to the user.
    pub fn warning(self) -> &'static str {
        match self {
            Self::LonLatAsPlanar => "the index is not in degrees, so lon,lat are taken as its x,y",
            Self::LooksLikeLonLat => {
                "x,y look like longitude and latitude, and are far from the index, which is not in \
                 degrees; if they are, give EPSG:4326 with `crs()`, or in a table call them lon,lat"
            }
            Self::FarOff => {
                "a place is over 100 km from the index once it is transformed; are its two coordinates swapped?"
            }
            Self::SameUnit => "the index states no unit, and is taken to be in that of x,y",
        }
    }
}

impl BaseMap {
    /// A position in the map's own coordinates, with anything that had to be assumed.
    ///
    /// # Errors
    /// Names both coordinate systems, if it cannot be transformed.
    pub fn place(
        &self,
        point: Point2,
        frame: Frame<'_>,
    ) -> Result<(Point2, Option<Guess>), CrsError> {
        let (frame, guess) = self.settle(point, frame)?;
        let placed = self.convert(point, frame)?;
        let is_far_off = matches!(frame, Frame::Stated(_)) && self.is_far(placed);
        Ok((placed, guess.or(is_far_off.then_some(Guess::FarOff))))
    }

    /// The frame that a position is really in. A file of shapes settles it once, for all its corners.
    pub(crate) fn settle<'a>(
        &'a self,
        point: Point2,
        frame: Frame<'a>,
    ) -> Result<(Frame<'a>, Option<Guess>), CrsError> {
        let from = match frame {
            Frame::Own => {
                let is_suspect = Units::LON_LAT.admits(point) && self.is_far(point);
                return Ok((frame, is_suspect.then_some(Guess::LooksLikeLonLat)));
            }
            Frame::InUnit(_) => {
                let is_unstated = self.crs.is_none() && self.units.plan_unit() == Some(1.0);
                let is_same =
                    is_unstated && self.gap(point) < self.gap(self.convert(point, frame)?);
                return Ok(if is_same {
                    (Frame::Own, Some(Guess::SameUnit))
                } else {
                    (frame, None)
                });
            }
            Frame::LonLat => &self.lon_lat,
            Frame::Stated(crs) if Some(crs) == self.crs.as_ref() => return Ok((Frame::Own, None)),
            Frame::Stated(crs) => crs,
        };
        let stated = Frame::Stated(from);
        if from.is_lon_lat() && !self.units.is_lon_lat() {
            let misses = || self.convert(point, stated).ok().is_none_or(|at| self.is_far(at));
            let may_be_degrees = [point, Point2::new(point.y, point.x)]
                .into_iter()
                .any(|at| Units::LON_LAT.admits(at));
            if self.crs.is_none()
                || !may_be_degrees
                || (self.gap(point) <= self.width() && misses())
            {
                return Ok((Frame::Own, Some(Guess::LonLatAsPlanar)));
            }
        }
        if self.crs.is_some() {
            return Ok((stated, None));
        }
        if are_alike_in_plan(from.units().unwrap_or_default(), self.units) {
            return Ok((Frame::Own, None));
        }
        Err(CrsError(format!(
            "{from} cannot be transformed into the coordinates of the map, which are {}; state the \
             map's coordinate system when it is read",
            self.system()
        )))
    }

    /// From a frame that is [settled](Self::settle).
    pub(crate) fn convert(&self, point: Point2, frame: Frame<'_>) -> Result<Point2, CrsError> {
        let (from, to) = match (frame, &self.crs) {
            (Frame::InUnit(metres), _) if !self.units.is_lon_lat() => {
                return Ok(point * (metres / self.units.plan_unit().unwrap_or(1.0)));
            }
            (Frame::Stated(from), Some(to)) if from != to => (from, to),
            _ => return Ok(point),
        };
        let known = self.transforms.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(transform) = known.iter().find(|transform| transform.from() == from) {
            return transform.apply(point);
        }
        drop(known);
        let transform = Transform::new(from, to)?;
        let placed = transform.apply(point);
        self.transforms.write().unwrap_or_else(PoisonError::into_inner).push(transform);
        placed
    }

    /// Why the positions that it has transformed so far may be off, and by how much.
    pub fn warnings(&self) -> Vec<String> {
        let known = self.transforms.read().unwrap_or_else(PoisonError::into_inner);
        let mut warnings = Vec::from_iter(known.iter().filter_map(Transform::warning));
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// Those [`warnings`](Self::warnings), and those of some `guesses`, each after the name of a file.
    pub fn warnings_about(
        &self,
        file: &Path,
        guesses: impl IntoIterator<Item = Guess>,
    ) -> Vec<String> {
        let guesses = guesses.into_iter().map(|guess| guess.warning().to_owned());
        guesses
            .chain(self.warnings())
            .map(|warning| format!("{}: {warning}", file.display()))
            .collect()
    }

    /// What its coordinate system may have to do with a position that turned out to be off the map.
    pub fn hint(&self, point: Point2, frame: Frame<'_>) -> Option<String> {
        let Point2 { x, y } = point;
        let lands = |point: Point2, frame| {
            self.convert(point, frame).is_ok_and(|at| self.meets(graph::Rect { min: at, max: at }))
        };
        let (settled, guess) = self.settle(point, frame).ok()?;
        let system = self.system();
        match (settled, guess) {
            (Frame::Stated(from), _) if Some(from) != self.crs.as_ref() => {
                let is_swapped = !lands(point, settled) && lands(Point2::new(y, x), settled);
                let swapped = if is_swapped { "; its two coordinates may be swapped" } else { "" };
                Some(format!("it was given as ({x}, {y}) in {from}, and the index is in {system}{swapped}"))
            }
            (_, Some(Guess::LonLatAsPlanar)) if self.crs.is_none() => Some(
                "the place is in lon/lat, but the index is not, and its input stated no coordinate \
                 system; give x,y, or build it with `crs()`"
                    .into(),
            ),
            (_, Some(Guess::LooksLikeLonLat)) => Some(format!(
                "x,y look like longitude and latitude, and the index's coordinates are {system}; if \
                 they are, call the columns lon,lat, or give EPSG:4326 with `crs()`"
            )),
            _ => None,
        }
    }

    /// How far a position is outside the map, in its units.
    pub(crate) fn gap(&self, point: Point2) -> f64 {
        let (before, beyond) = (self.bounds.min - point, point - self.bounds.max);
        before.x.max(beyond.x).max(0.0).hypot(before.y.max(beyond.y).max(0.0))
    }

    fn width(&self) -> f64 {
        self.bounds.width().max(self.bounds.height())
    }

    /// Never, on a map in degrees.
    fn is_far(&self, point: Point2) -> bool {
        self.gap(point) > FAR / self.units.plan_unit().unwrap_or(1.0) + self.width()
    }
}
