//! Whether tiles are in one coordinate system.

use std::fmt;

use graph::Units;

use crate::Error;
use crate::crs::Transform;
use crate::surface::crs::Declared;
use crate::surface::{Coordinates, Definition, Source};

/// What a tile says of its coordinates.
pub(super) struct System {
    units: Option<Units>,
    /// In metres.
    height_unit: Option<f64>,
    coordinates: Coordinates,
    definition: Option<Definition>,
}

enum Likeness {
    Same,
    Different,
    Unknown,
}

/// Refuses tiles that differ, and gives the one whose system is the mosaic's.
pub(super) fn reconcile(sources: &[Source], systems: &[System]) -> Result<usize, Error> {
    let silence = |&tile: &usize| {
        let System { units, coordinates, height_unit, .. } = &systems[tile];
        (units.is_none(), coordinates.epsg().is_none(), height_unit.is_none())
    };
    let leader = (0..systems.len()).min_by_key(silence).unwrap_or(0);
    let (common, name) = (&systems[leader], sources[leader].path.display());
    for (source, own) in sources.iter().zip(systems) {
        match compare(own, common) {
            Likeness::Same => {}
            Likeness::Different => {
                return Err(source.unsupported(format!(
                    "its coordinate system is {own}, and that of {name} is {common}; reproject \
                     the tiles to one with `gdalwarp`"
                )));
            }
            Likeness::Unknown => source.warn(format!(
                "its coordinate system is {own}, and is taken to be that of {name}, {common}"
            )),
        }
        let common_unit = common.height_unit.unwrap_or(1.0);
        // The two feet differ by two parts in a million.
        if let Some(unit) = own.height_unit.filter(|unit| (unit / common_unit - 1.0).abs() > 1e-5) {
            return Err(source.unsupported(format!(
                "its heights are in units of {unit} m, and those of {name} in units of \
                 {common_unit} m"
            )));
        }
    }
    Ok(leader)
}

/// Compares two systems in plan.
fn compare(a: &System, b: &System) -> Likeness {
    let (Some(a_units), Some(b_units)) = (a.units, b.units) else {
        return if a.units == b.units { Likeness::Same } else { Likeness::Unknown };
    };
    let are_units_alike = match (a_units.plan_unit(), b_units.plan_unit()) {
        (Some(a), Some(b)) => (a / b - 1.0).abs() < 1e-9,
        _ => a_units.full_turn() == b_units.full_turn(),
    };
    let is_identity = |a, b| Transform::new(a, b).is_ok_and(|transform| transform.is_identity());
    match (&a.coordinates.crs(), &b.coordinates.crs()) {
        _ if !are_units_alike => Likeness::Different,
        (Some(a), Some(b)) if !is_identity(a, b) => Likeness::Different,
        (Some(_), Some(_)) => Likeness::Same,
        (None, None) if a.definition == b.definition => Likeness::Same,
        _ => Likeness::Unknown,
    }
}

impl System {
    pub(super) fn of(source: &Source, declared: Declared) -> Result<Self, Error> {
        let is_friction = source.options.friction_on.is_some();
        let declared = declared.or_given(source);
        let units = if is_friction { declared.plan } else { declared.units(source)? };
        let height_unit = units.map(Units::height_unit).or(declared.height_unit);
        let height_unit = height_unit.filter(|_| !is_friction);
        let definition = declared.definition.clone();
        Ok(Self { units, height_unit, definition, coordinates: declared.describe() })
    }

    /// The span of x that goes round the globe, if x is longitude.
    pub(super) fn full_turn(&self) -> Option<f64> {
        self.units.filter(|units| units.is_lon_lat())?.full_turn()
    }
}

impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.coordinates.crs(), self.units.map(Units::plan_unit)) {
            (None, Some(Some(metres))) => write!(formatter, "planar, in units of {metres} m"),
            (None, Some(None)) => formatter.write_str("lon/lat"),
            _ => self.coordinates.fmt(formatter),
        }
    }
}
