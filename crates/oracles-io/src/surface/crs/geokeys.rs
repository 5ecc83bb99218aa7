//! GeoTIFF's geo keys, which LAS uses too.

use graph::Units;

use super::{Declared, Definition, GEOCENTRIC, NOT_DEGREES, NOT_EARTH, STRETCHED};
use crate::epsg;

pub(super) const MODEL_TYPE: u16 = 1024;
pub(super) const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
pub(super) const GEOGRAPHIC_SYSTEM: u16 = 2048;
const GEOGRAPHIC_CITATION: u16 = 2049;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
pub(super) const PROJECTED_SYSTEM: u16 = 3072;
pub(super) const PROJECTED_CITATION: u16 = 3073;
const PROJECTION_METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
pub(super) const VERTICAL_SYSTEM: u16 = 4096;
pub(super) const VERTICAL_UNIT: u16 = 4099;

pub(super) const USER_DEFINED: u16 = 32767;
/// The tags that hold the values which are not plain codes.
pub(super) const NUMBERS_TAG: u16 = 34736;
pub(super) const TEXT_TAG: u16 = 34737;
/// What stands before well-known text in a citation.
pub(super) const WKT_PREFIX: &str = "ESRI PE String = ";
const MERCATOR: u32 = 7;
const EQUIRECTANGULAR: u32 = 17;

/// The contents of the three tags that hold the keys.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct GeoKeys {
    pub(crate) directory: Vec<u16>,
    pub(crate) numbers: Vec<f64>,
    pub(crate) text: Vec<u8>,
}

impl GeoKeys {
    /// Whether a raster's tie point is the centre of a cell rather than its corner.
    pub(in crate::surface) fn pixel_is_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub(in crate::surface) fn has_vertical_system(&self) -> bool {
        self.entry(VERTICAL_SYSTEM, 0).is_some()
    }

    pub(in crate::surface) fn declared(&self) -> Declared {
        let projected = self.code(PROJECTED_SYSTEM).or(self.code(PROJECTION_METHOD)).is_some();
        let mut declared = match self.code(MODEL_TYPE) {
            Some(3) => Declared { obstacle: Some(GEOCENTRIC), ..Declared::default() },
            Some(2) => self.geographic(),
            None if !projected && self.code(GEOGRAPHIC_SYSTEM).is_some() => self.geographic(),
            _ => self.projected(),
        };
        declared.height_unit = (self.code(VERTICAL_UNIT).and_then(epsg::unit))
            .or_else(|| self.code(VERTICAL_SYSTEM).map(epsg::unit_of_system))
            .or(declared.height_unit);
        declared.definition = Definition::from_keys(self);
        declared
    }

    fn geographic(&self) -> Declared {
        let in_degrees = matches!(self.code(ANGULAR_UNIT), None | Some(9102 | 9122));
        let on_earth = self.number(SEMI_MAJOR_AXIS).is_none_or(super::is_earth);
        Declared {
            epsg: self.code(GEOGRAPHIC_SYSTEM),
            name: self.name(GEOGRAPHIC_CITATION),
            plan: Some(Units::LON_LAT),
            obstacle: (!in_degrees).then_some(NOT_DEGREES).or((!on_earth).then_some(NOT_EARTH)),
            ..Declared::default()
        }
    }

    fn projected(&self) -> Declared {
        let code = self.code(PROJECTED_SYSTEM);
        // Esri puts well-known text in the citation of a system that the keys cannot describe.
        let citation = self.string(PROJECTED_CITATION).unwrap_or_default();
        if let Some(text) = citation.strip_prefix(WKT_PREFIX)
            && let Some(declared) = Declared::from_text(text)
        {
            return Declared { epsg: code.or(declared.epsg), ..declared };
        }
        let name = self.name(CITATION).or_else(|| self.name(PROJECTED_CITATION));
        let named_so = || name.as_deref().is_some_and(super::names_web_mercator);
        if code.map_or_else(named_so, epsg::is_web_mercator) {
            let plan = Some(Units::WEB_MERCATOR);
            return Declared { epsg: Some(3857), name, plan, ..Declared::default() };
        }

        let stated = self.code(LINEAR_UNIT).and_then(epsg::unit).or(self.number(LINEAR_UNIT_SIZE));
        let cylindrical = matches!(self.code(PROJECTION_METHOD), Some(MERCATOR | EQUIRECTANGULAR));
        let caveat = if cylindrical || code.is_some_and(epsg::is_world_map) {
            Some(STRETCHED)
        } else {
            let unknown = self.code(LINEAR_UNIT).is_some() || code.is_some_and(epsg::is_recent);
            (stated.is_none() && unknown).then_some("the unit is not known, and is taken as metres")
        };
        let plan = stated.or(code.map(epsg::unit_of_system)).map(Units::planar);
        Declared { epsg: code, name, plan, caveat, ..Declared::default() }
    }

    /// The count and the value or offset of a key that is kept in `tag`.
    fn entry(&self, key: u16, tag: u16) -> Option<(usize, u16)> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[..2] == [key, tag]).map(|entry| (entry[2].into(), entry[3]))
    }

    fn code(&self, key: u16) -> Option<u32> {
        let (_, code) = self.entry(key, 0)?;
        (code != 0 && code != USER_DEFINED).then_some(code.into())
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers.get(usize::from(self.entry(key, NUMBERS_TAG)?.1)).copied()
    }

    fn string(&self, key: u16) -> Option<String> {
        let (length, start) = self.entry(key, TEXT_TAG)?;
        let rest = self.text.get(usize::from(start)..)?;
        Some(String::from_utf8_lossy(&rest[..length.min(rest.len())]).into_owned())
    }

    /// The name in a citation such as `PCS Name = Albers|Datum = NAD83|`.
    fn name(&self, key: u16) -> Option<String> {
        let citation = self.string(key)?;
        let first = citation.split(['|', '\0', '\n']).next()?;
        Some(first.split_once("Name = ").map_or(first, |(_, name)| name).to_owned())
    }
}
