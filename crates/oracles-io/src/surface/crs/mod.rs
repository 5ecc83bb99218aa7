//! What a file says about its coordinates, and what is assumed when it says nothing.

mod definition;
mod geokeys;
mod guess;
mod wkt;

use std::fmt;

use graph::Units;

pub use self::definition::Definition;
pub(crate) use self::geokeys::GeoKeys;
pub(super) use self::guess::{grid_looks_like_degrees, points_look_like_degrees};
use super::Source;
use crate::Error;
use crate::base_map::System;
use crate::epsg;

/// A surface's coordinate system, as far as its file tells. The default is an unknown one.
///
/// It displays as, for example, `WGS 84 / UTM zone 12N (EPSG:32612)`. The units themselves are
/// [`Space::units`](graph::Space::units).
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Coordinates {
    epsg: Option<u32>,
    name: Option<String>,
    in_metres: bool,
}

impl Coordinates {
    /// The EPSG code of the horizontal system.
    pub fn epsg(&self) -> Option<u32> {
        self.epsg
    }

    /// The name that the file gives the system.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether lengths come out in metres. If not, they are in the file's own, unstated units.
    pub fn in_metres(&self) -> bool {
        self.in_metres
    }

    /// The system, if lengths are measured in these `units`.
    pub(crate) fn system(&self, units: Option<Units>) -> System {
        System { epsg: self.epsg, name: self.name.clone(), units: units.filter(|_| self.in_metres) }
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.system(None).fmt(formatter)
    }
}

/// What a file states.
#[derive(Debug, Default)]
pub(super) struct Declared {
    epsg: Option<u32>,
    name: Option<String>,
    pub(super) plan: Option<Units>,
    /// In metres.
    pub(super) height_unit: Option<f64>,
    /// Why lengths cannot be measured in this system.
    obstacle: Option<&'static str>,
    /// Why lengths may be off.
    caveat: Option<&'static str>,
    pub(super) definition: Option<Definition>,
}

const NOT_DEGREES: &str = "its angles are not in degrees";
const GEOCENTRIC: &str = "its coordinates are earth-centred";
const NOT_EARTH: &str = "its longitudes and latitudes are not on the Earth";
const STRETCHED: &str = "this projection stretches lengths away from its standard parallel, and \
                         they are measured on the map; reproject to a local system for true ones";

impl Declared {
    /// Longitude and latitude on WGS84.
    pub(super) fn wgs84() -> Self {
        Self { epsg: Some(4326), plan: Some(Units::LON_LAT), ..Self::default() }
    }

    /// What the `.prj` file beside the source states, if there is one.
    pub(super) fn beside(source: &Source) -> Result<Self, Error> {
        let Some(text) = source.sidecar("prj")? else { return Ok(Self::default()) };
        Ok(Self::from_text(&text).unwrap_or_else(|| {
            source.warn("the .prj file beside it is not understood, and is ignored");
            Self::default()
        }))
    }

    /// From well-known text, or from Esri's older list of keywords.
    pub(super) fn from_text(text: &str) -> Option<Self> {
        let Some(declared) = wkt::read(text) else { return wkt::read_keywords(text) };
        Some(Self { definition: Some(Definition::from_wkt(text)), ..declared })
    }

    /// This, unless it leaves the units in plan open.
    pub(super) fn or_else(
        self,
        other: impl FnOnce() -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        if self.plan.is_some() || self.obstacle.is_some() {
            return Ok(self);
        }
        let other = other()?;
        Ok(Self {
            epsg: other.epsg.or(self.epsg),
            name: other.name.or(self.name),
            height_unit: self.height_unit.or(other.height_unit),
            definition: other.definition.or(self.definition),
            ..other
        })
    }

    /// The units to measure in, if the file or the caller gives any.
    pub(super) fn units(&self, source: &Source) -> Result<Option<Units>, Error> {
        if source.options.units.is_some() {
            return Ok(source.options.units);
        }
        if let Some(obstacle) = self.obstacle {
            return Err(source.unsupported(format!("{obstacle}; reproject it to a local system")));
        }
        Ok(self.plan.map(|plan| self.height_unit.map_or(plan, |unit| plan.with_height_unit(unit))))
    }

    pub(super) fn assume_degrees(&mut self, source: &Source) {
        self.plan = Some(Units::LON_LAT);
        source.warn(
            "no coordinate system is given, and the numbers look like longitude and latitude, so \
             they are read as degrees; state the units if that is wrong",
        );
    }

    /// Describes the system, and warns of what was assumed about it.
    pub(super) fn into_coordinates(self, source: &Source) -> Coordinates {
        let overridden = source.options.units.is_some();
        if !overridden {
            self.caveat.into_iter().for_each(|caveat| source.warn(caveat));
            match (self.plan.map(Units::plan_unit), self.height_unit) {
                (Some(Some(unit)), None) if unit != 1.0 => source.warn(format!(
                    "the unit of height is not given, and is taken to be that of x and y ({unit} m)"
                )),
                (None, Some(unit)) if unit != 1.0 => source.warn(format!(
                    "the unit of x and y is not given, so lengths are in that of height ({unit} m)"
                )),
                _ => {}
            }
        }
        let described = self.describe();
        Coordinates { in_metres: overridden || described.in_metres, ..described }
    }

    pub(super) fn describe(self) -> Coordinates {
        let name = self.name.map(|name| name.replace(char::is_control, " ").trim().to_owned());
        Coordinates {
            epsg: self.epsg,
            name: name.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("unknown")),
            in_metres: self.plan.is_some(),
        }
    }
}

/// Whether an ellipsoid with this equatorial radius, in metres or feet, is one of the Earth's.
fn is_earth(radius: f64) -> bool {
    [radius, radius * epsg::FOOT].iter().any(|metres| (6.36e6..6.39e6).contains(metres))
}

/// Esri names Web Mercator in several ways, and gives it no code.
fn names_web_mercator(name: &str) -> bool {
    let name = name.to_lowercase().replace(['_', '-'], " ");
    ["pseudo mercator", "web mercator", "mercator auxiliary sphere", "popular visualisation"]
        .iter()
        .any(|known| name.contains(known))
}
