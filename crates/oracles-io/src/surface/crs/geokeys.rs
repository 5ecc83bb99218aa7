//! GeoTIFF's geo keys, which LAS uses too.

use graph::Units;

use super::{Declared, Definition};
use crate::crs::{self, Crs, GEOCENTRIC, NOT_DEGREES};
use crate::units;

pub(super) const MODEL_TYPE: u16 = 1024;
pub(super) const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
pub(super) const GEOGRAPHIC_SYSTEM: u16 = 2048;
pub(super) const GEOGRAPHIC_CITATION: u16 = 2049;
const ANGULAR_UNIT: u16 = 2054;
pub(super) const PROJECTED_SYSTEM: u16 = 3072;
pub(super) const PROJECTED_CITATION: u16 = 3073;
pub(super) const PROJECTION_METHOD: u16 = 3075;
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
            Some(3) => Declared::unusable(GEOCENTRIC),
            Some(2) => self.geographic(),
            None if !projected && self.code(GEOGRAPHIC_SYSTEM).is_some() => self.geographic(),
            _ => self.projected(),
        };
        declared.height_unit = (self.code(VERTICAL_UNIT).and_then(units::length_coded))
            .or_else(|| self.code(VERTICAL_SYSTEM).and_then(crs::height_unit_of))
            .or(declared.height_unit);
        declared.definition = Definition::from_keys(self);
        declared
    }

    fn geographic(&self) -> Declared {
        if !matches!(self.code(ANGULAR_UNIT), None | Some(9102 | 9122)) {
            return Declared::unusable(NOT_DEGREES);
        }
        let code = self.code(GEOGRAPHIC_SYSTEM);
        let declared = self.in_system(code, || self.geographic_wkt());
        Declared {
            name: self.name(GEOGRAPHIC_CITATION),
            plan: declared.plan.filter(|plan| plan.is_lon_lat()).or(Some(Units::LON_LAT)),
            ..declared
        }
    }

    fn projected(&self) -> Declared {
        let code = self.code(PROJECTED_SYSTEM);
        let name = self.name(CITATION).or_else(|| self.name(PROJECTED_CITATION));
        let code = name.as_deref().and_then(crs::code_before_national_frames).or(code);
        // Esri puts well-known text in the citation of a system that the keys cannot describe.
        let citation = self.string(PROJECTED_CITATION).unwrap_or_default();
        if let Some(text) = citation.strip_prefix(WKT_PREFIX)
            && let Some(declared) = Declared::from_text(text.trim_end_matches(['|', '\0']))
        {
            let coded = code.map(Crs::from_epsg).filter(|crs| !crs.is_unknown());
            return Declared { crs: coded.or(declared.crs), ..declared };
        }
        if code.is_none() && name.as_deref().is_some_and(crs::names_web_mercator) {
            return Declared { name, ..Declared::of(Crs::from_epsg(3857)) };
        }

        let stated =
            self.code(LINEAR_UNIT).and_then(units::length_coded).or(self.number(LINEAR_UNIT_SIZE));
        let declared =
            self.in_system(code, || self.projected_wkt(name.as_deref(), stated.unwrap_or(1.0)));
        if declared.plan == Some(Units::WEB_MERCATOR) {
            return Declared { name, ..declared };
        }
        let is_unit_unknown =
            self.code(LINEAR_UNIT).is_some() || (code.is_some() && declared.plan.is_none());
        Declared {
            name,
            plan: stated.map(Units::planar).or(declared.plan).or(code.map(|_| Units::METRES)),
            is_unit_assumed: stated.is_none() && is_unit_unknown,
            ..declared
        }
    }

    /// The system of a code, or else of the keys that spell it out.
    fn in_system(&self, code: Option<u32>, wkt: impl FnOnce() -> Option<String>) -> Declared {
        let coded = code.map(Crs::from_epsg);
        let spelled = || wkt().map(|text| Crs::from_text(&text));
        let crs = coded.clone().filter(|crs| !crs.is_unknown()).or_else(spelled).or(coded);
        crs.map(Declared::of).unwrap_or_default()
    }

    /// The count and the value or offset of a key that is kept in `tag`.
    fn entry(&self, key: u16, tag: u16) -> Option<(usize, u16)> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[..2] == [key, tag]).map(|entry| (entry[2].into(), entry[3]))
    }

    pub(super) fn code(&self, key: u16) -> Option<u32> {
        let (_, code) = self.entry(key, 0)?;
        (code != 0 && code != USER_DEFINED).then_some(code.into())
    }

    pub(super) fn number(&self, key: u16) -> Option<f64> {
        self.numbers.get(usize::from(self.entry(key, NUMBERS_TAG)?.1)).copied()
    }

    pub(super) fn numbers(&self, key: u16) -> &[f64] {
        let (count, start) = self.entry(key, NUMBERS_TAG).unwrap_or_default();
        self.numbers.get(usize::from(start)..usize::from(start) + count).unwrap_or_default()
    }

    fn string(&self, key: u16) -> Option<String> {
        let (length, start) = self.entry(key, TEXT_TAG)?;
        let rest = self.text.get(usize::from(start)..)?;
        Some(String::from_utf8_lossy(&rest[..length.min(rest.len())]).into_owned())
    }

    /// The name in a citation such as `PCS Name = Albers|Datum = NAD83|`.
    pub(super) fn name(&self, key: u16) -> Option<String> {
        let citation = self.string(key)?;
        let first = citation.split(['|', '\0', '\n']).next()?;
        Some(first.split_once("Name = ").map_or(first, |(_, name)| name).to_owned())
    }

    /// The part of such a citation that follows `label`.
    pub(super) fn cited(&self, key: u16, label: &str) -> Option<String> {
        self.string(key)?.split('|').find_map(|part| part.strip_prefix(label)).map(String::from)
    }
}
