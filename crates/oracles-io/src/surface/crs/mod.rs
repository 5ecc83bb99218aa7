//! What a file says about its coordinates, and what is assumed when it says nothing.

mod custom;
mod definition;
mod geokeys;
mod guess;
mod keywords;

use std::fmt;

use graph::{Space, Units};

pub use self::definition::Definition;
pub(crate) use self::geokeys::GeoKeys;
pub(super) use self::guess::{grid_looks_like_degrees, points_look_like_degrees};
use super::Source;
use super::precedent::Statement;
use crate::Error;
use crate::crs::Crs;
use crate::crs::wkt::Node;

/// A surface's coordinate system, as far as its file tells. The default is an unknown one.
///
/// It displays as, for example, `WGS 84 / UTM zone 12N (EPSG:32612)`. The units themselves are
/// [`Space::units`](graph::Space::units).
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Coordinates {
    epsg: Option<u32>,
    name: Option<String>,
    in_metres: bool,
    #[serde(default, deserialize_with = "graph::format::since_format_2")]
    crs: Option<Crs>,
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

    /// The system itself, to transform positions into or out of.
    pub fn crs(&self) -> Option<Crs> {
        self.crs.clone().or(self.epsg.map(Crs::from_epsg))
    }

    /// Whether lengths come out in metres. If not, they are in the file's own, unstated units.
    pub fn in_metres(&self) -> bool {
        self.in_metres
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, self.epsg, self.crs()) {
            (Some(name), Some(code), _) => write!(formatter, "{name} (EPSG:{code})"),
            (Some(name), None, _) => formatter.write_str(name),
            (None, _, Some(crs)) => crs.fmt(formatter),
            (None, _, None) => formatter.write_str("not stated"),
        }
    }
}

/// What a file states.
#[derive(Clone, Debug, Default)]
pub(super) struct Declared {
    pub(super) crs: Option<Crs>,
    name: Option<String>,
    pub(super) plan: Option<Units>,
    /// In metres.
    pub(super) height_unit: Option<f64>,
    /// Why lengths cannot be measured in this system.
    obstacle: Option<String>,
    is_unit_assumed: bool,
    pub(super) definition: Option<Definition>,
}

impl Declared {
    /// Longitude and latitude on WGS84.
    pub(super) fn wgs84() -> Self {
        Self::of(Crs::wgs84())
    }

    pub(super) fn of(crs: Crs) -> Self {
        let units = crs.units();
        let obstacle = units.as_ref().err().filter(|_| !crs.is_unknown()).map(ToString::to_string);
        Self { plan: units.ok(), obstacle, crs: Some(crs), ..Self::default() }
    }

    /// `why` is the rest of a sentence about its system.
    fn unusable(why: &str) -> Self {
        Self { obstacle: Some(format!("its coordinate system {why}")), ..Self::default() }
    }

    /// What the `.prj` file beside the source states, if there is one.
    pub(super) fn beside(source: &Source) -> Result<Self, Error> {
        let Some(text) = source.sidecar("prj")? else { return Ok(Self::default()) };
        Ok(Self::from_text(&text).unwrap_or_else(|| {
            source.warn("the .prj file beside it is not understood, and is ignored");
            Self::default()
        }))
    }

    /// From whatever [`Crs::from_text`] takes, or from Esri's older list of keywords.
    pub(super) fn from_text(text: &str) -> Option<Self> {
        let crs = Crs::from_text(text);
        if crs.is_unknown() {
            return keywords::read(text);
        }
        let root = Node::root(text);
        let system = root.as_ref().and_then(Node::plan);
        Some(Self {
            name: system.map(|system| system.name().to_owned()),
            height_unit: root.as_ref().and_then(Node::height_unit),
            definition: system.map(|_| Definition::from_wkt(text)),
            ..Self::of(crs)
        })
    }

    /// This, unless it leaves the units in plan open. What it leaves out is taken from the `other`.
    pub(super) fn or_else(
        self,
        other: impl FnOnce() -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        if (self.plan.is_some() && self.crs.is_some()) || self.obstacle.is_some() {
            return Ok(self);
        }
        let other = other()?;
        if self.plan.is_some() {
            return Ok(Self { crs: other.crs, ..self });
        }
        Ok(Self {
            crs: other.crs.or(self.crs),
            name: other.name.or(self.name),
            height_unit: self.height_unit.or(other.height_unit),
            definition: other.definition.or(self.definition),
            ..other
        })
    }

    /// With the caller's system, if the file states none.
    pub(super) fn or_given(self, source: &Source) -> Self {
        let is_silent = self.crs.as_ref().is_none_or(Crs::is_unknown);
        let Some(code) = source.options.epsg.filter(|_| is_silent) else { return self };
        let given = Self::of(Crs::from_epsg(code));
        Self {
            plan: self.plan.or(given.plan),
            height_unit: self.height_unit,
            obstacle: self.obstacle.or(given.obstacle),
            ..given
        }
    }

    pub(super) fn statement(&self) -> Statement {
        let is_unusable = self.obstacle.is_some();
        Statement { plan: self.plan, height_unit: self.height_unit, is_unusable }
    }

    /// The units that the caller gives, or that an earlier survey leaves to this one.
    fn given_units(&self, source: &Source) -> Option<Units> {
        let options = &source.options;
        options.units.or_else(|| options.precedent.as_ref()?.units_for(&self.statement()))
    }

    /// The units to measure in, if the file or the caller gives any.
    pub(super) fn units(&self, source: &Source) -> Result<Option<Units>, Error> {
        if let Some(units) = self.given_units(source) {
            return Ok(Some(units));
        }
        if let Some(obstacle) = &self.obstacle {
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

    /// Describes the system of `space`, and warns of what was assumed about it.
    pub(super) fn into_coordinates(mut self, source: &Source, space: &Space) -> Coordinates {
        let overridden = self.given_units(source).is_some();
        if !overridden {
            if self.is_unit_assumed {
                source.warn("the unit is not known, and is taken as metres");
            }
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
        self.crs = self.crs.zip(space.units()).and_then(|(crs, units)| crs.in_units(units));
        if let Some(warning) =
            self.crs.as_ref().and_then(|crs| crs.stretch_warning(space.bounds()?))
        {
            source.warn(warning);
        }
        let described = self.describe();
        Coordinates { in_metres: overridden || described.in_metres, ..described }
    }

    pub(super) fn describe(self) -> Coordinates {
        let name = self.name.map(|name| name.replace(char::is_control, " ").trim().to_owned());
        Coordinates {
            epsg: self.crs.as_ref().and_then(Crs::epsg),
            name: name.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("unknown")),
            in_metres: self.plan.is_some(),
            crs: self.crs,
        }
    }
}
