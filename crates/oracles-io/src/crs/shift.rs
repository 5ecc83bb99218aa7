//! Moves longitudes and latitudes between a datum and WGS84.
//!
//! The registry has several shifts for most old datums, each fitted to an area. As in PROJ, a position
//! takes the most accurate one that covers it. The best are often grids, which are too large to carry.

use std::sync::atomic::{AtomicBool, Ordering};

use graph::Point2;
use proj_core::{
    AreaOfUse, Coord, CoordinateOperation, CrsDef, DatumToWgs84, Ellipsoid, GeographicCrsDef,
    HelmertParams, OperationDomain, OperationMethod, SelectionOptions,
};

use super::datum::{Datum, NAD83, WGS84};

/// Some datums are tied only to a regional one, which is within two metres of WGS84.
const HUBS: [u32; 3] = [WGS84, ETRS89, NAD83];
const ETRS89: u32 = 6258;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    ToWgs84,
    FromWgs84,
}

/// Why shifted positions may be off, the mildest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Doubt {
    /// With the accuracy of the shift that is used, in metres.
    LacksGrid(f64),
    /// The registry has none for the place, so none is made.
    NoShift,
}

pub(super) struct Shift {
    /// The most accurate first. The last is for everywhere.
    choices: Vec<Choice>,
}

struct Choice {
    /// None stands for everywhere.
    areas: Vec<AreaOfUse>,
    /// `None` if it moves nothing.
    step: Option<proj_core::Transform>,
    doubt: Option<Doubt>,
    is_used: AtomicBool,
}

impl Shift {
    /// `None` if the datum is as good as WGS84 everywhere.
    pub(super) fn new(datum: Datum, way: Way) -> Option<Self> {
        if datum.epsg == Some(WGS84) {
            return None;
        }
        let mut choices = Vec::from_iter(stated(datum, way));
        for hub in HUBS {
            if choices.is_empty() {
                choices = registered(datum, hub, way).unwrap_or_default();
            }
        }
        // A sphere stands in for the ellipsoid in world maps, and keeps its latitudes.
        let needs_none = datum.is_modern() || datum.flattening == 0.0;
        choices.push(Choice::new(Vec::new(), None, (!needs_none).then_some(Doubt::NoShift)));
        let matters = choices.iter().any(|choice| choice.step.is_some() || choice.doubt.is_some());
        matters.then_some(Self { choices })
    }

    pub(super) fn apply(&self, point: Point2) -> Option<Point2> {
        let wrapped = Coord::new(point.x - 360.0 * (point.x / 360.0).round(), point.y);
        let choice = self.choices.iter().find(|choice| choice.covers(wrapped))?;
        // Reading first keeps threads from fighting over the flag's cache line.
        if !choice.is_used.load(Ordering::Relaxed) {
            choice.is_used.store(true, Ordering::Relaxed);
        }
        let Some(step) = &choice.step else { return Some(point) };
        step.convert((point.x, point.y)).ok().map(Point2::from)
    }

    /// Those that apply to the positions so far.
    pub(super) fn doubts(&self) -> impl Iterator<Item = Doubt> {
        let used = self.choices.iter().filter(|choice| choice.is_used.load(Ordering::Relaxed));
        used.filter_map(|choice| choice.doubt)
    }
}

impl Choice {
    fn new(
        areas: Vec<AreaOfUse>,
        step: Option<proj_core::Transform>,
        doubt: Option<Doubt>,
    ) -> Self {
        Self { areas, step, doubt, is_used: AtomicBool::new(false) }
    }

    fn covers(&self, point: Coord) -> bool {
        self.areas.is_empty() || self.areas.iter().any(|area| area.contains_point(point))
    }
}

/// The shift that a definition gives itself.
fn stated(datum: Datum, way: Way) -> Option<Choice> {
    let [x, y, z, about_x, about_y, about_z, scale] = datum.to_wgs84?;
    let params = HelmertParams::new(x, y, z, about_x, about_y, about_z, scale).ok()?;
    // `proj4wkt`, GDAL and Esri write zeros where they know nothing.
    if params == HelmertParams::identity() {
        return None;
    }
    let ellipsoid = Ellipsoid::from_a_f(datum.radius, datum.flattening).ok()?;
    let own = lon_lat(proj_core::Datum::new(ellipsoid, DatumToWgs84::Unknown).ok()?);
    let operation = CoordinateOperation {
        id: None,
        name: String::new(),
        source_crs_epsg: None,
        target_crs_epsg: None,
        source_datum_epsg: None,
        target_datum_epsg: None,
        accuracy: None,
        areas_of_use: Default::default(),
        deprecated: false,
        preferred: true,
        approximate: false,
        superseded: false,
        domain: OperationDomain::HorizontalOnly,
        method: OperationMethod::Helmert { params },
    };
    let options = SelectionOptions::new().with_coordinate_operation(operation);
    let step = step(&own, &lon_lat(proj_core::datum::WGS84), options, way)?;
    Some(Choice::new(Vec::new(), Some(step), None))
}

/// The registry's shifts to a `hub` that need no grid.
fn registered(datum: Datum, hub: u32, way: Way) -> Option<Vec<Choice>> {
    let own = lon_lat(proj_core::lookup_datum_epsg(datum.epsg?)?);
    let hub = lon_lat(proj_core::lookup_datum_epsg(hub)?);
    let candidates = proj_core::operation_candidates_between(&own, &hub).ok()?;
    let operations = candidates.iter().filter_map(|it| proj_core::lookup_operation(it.id?));
    let (grids, mut plain): (Vec<_>, Vec<_>) =
        operations.filter(|it| !it.deprecated).partition(CoordinateOperation::uses_grids);
    plain.sort_by(|a, b| {
        let by_accuracy = accuracy(a).total_cmp(&accuracy(b));
        a.superseded.cmp(&b.superseded).then(by_accuracy).then(size(a).total_cmp(&size(b)))
    });
    let choices = plain.iter().filter_map(|operation| {
        let is_bettered = |grid| accuracy(grid) < accuracy(operation) && overlap(grid, operation);
        let lacks_grid = !datum.is_modern() && grids.iter().any(is_bettered);
        let doubt = lacks_grid.then(|| Doubt::LacksGrid(accuracy(operation)));
        let step = match &operation.method {
            OperationMethod::Identity => None,
            OperationMethod::Helmert { params }
                if *params == HelmertParams::identity() && datum.is_modern() =>
            {
                None
            }
            _ => {
                Some(step(&own, &hub, SelectionOptions::new().with_operation(operation.id?), way)?)
            }
        };
        Some(Choice::new(operation.areas_of_use.to_vec(), step, doubt))
    });
    Some(choices.collect())
}

fn lon_lat(datum: proj_core::Datum) -> CrsDef {
    CrsDef::Geographic(GeographicCrsDef::new(0, datum, ""))
}

fn step(
    own: &CrsDef,
    hub: &CrsDef,
    options: SelectionOptions,
    way: Way,
) -> Option<proj_core::Transform> {
    let to_hub =
        proj_core::Transform::from_crs_defs_with_selection_options(own, hub, options).ok()?;
    if way == Way::ToWgs84 { Some(to_hub) } else { to_hub.inverse().ok() }
}

/// In metres. The registry itself writes 999 for one that is not known.
fn accuracy(operation: &CoordinateOperation) -> f64 {
    operation.accuracy.map_or(999.0, |accuracy| accuracy.meters)
}

/// In square degrees.
fn size(operation: &CoordinateOperation) -> f64 {
    let of_area = |area: &AreaOfUse| width(area) * (area.north - area.south);
    operation.areas_of_use.iter().map(of_area).sum()
}

/// An area may cross the antimeridian.
fn width(area: &AreaOfUse) -> f64 {
    area.east - area.west + if area.east < area.west { 360.0 } else { 0.0 }
}

fn overlap(first: &CoordinateOperation, second: &CoordinateOperation) -> bool {
    let starts_in = |a: &AreaOfUse, b: &AreaOfUse| (a.west - b.west).rem_euclid(360.0) <= width(b);
    let meet = |a: &AreaOfUse, b: &AreaOfUse| {
        a.south <= b.north && b.south <= a.north && (starts_in(a, b) || starts_in(b, a))
    };
    first.areas_of_use.iter().any(|a| second.areas_of_use.iter().any(|b| meet(a, b)))
}
