//! Coordinate systems, and transformations between them.
//!
//! ```
//! use oracles_io::crs::{Crs, Transform};
//!
//! let utm: Crs = "EPSG:32632".parse()?;
//! let from_gps = Transform::new(&Crs::wgs84(), &utm)?;
//! let hut = from_gps.apply([9.0, 46.5])?;
//! assert!(hut.distance([500_000.0, 5_149_603.4].into()) < 0.1);
//! # Ok::<(), oracles_io::crs::CrsError>(())
//! ```
//!
//! Easting or longitude always comes first, as it does in GIS files. Heights are not transformed.
//!
//! `proj-core` has the EPSG registry, with each datum shift's area and accuracy, and the projections of
//! national grids. `proj4rs` has the rest, such as Mollweide's, and all that well-known text defines.

mod datum;
mod identify;
mod model;
mod output;
mod proj_string;
mod projection;
mod shift;
mod stretch;
mod transform;
pub(crate) mod wkt;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use graph::Units;

#[cfg(feature = "surface")]
pub(crate) use self::datum::Datum;
#[cfg(feature = "surface")]
pub(crate) use self::identify::code_before_national_frames;
use self::model::Model;
#[cfg(feature = "surface")]
pub(crate) use self::model::{GEOCENTRIC, NOT_DEGREES, names_web_mercator};
pub use self::output::OutputSystem;
pub use self::stretch::Stretch;
pub use self::transform::Transform;

const WGS84: u32 = 4326;
const WEB_MERCATOR: u32 = 3857;
/// Real definitions have a few thousand bytes.
const LONGEST_DEFINITION: usize = 1 << 16;

/// A coordinate system in plan. It is cheap to clone, and is looked up when it is first used.
///
/// It displays as, for example, `WGS 84 / UTM zone 32N (EPSG:32632)`, and is stored as its
/// [`definition`](Self::definition). Parsing it is [`from_text`](Self::from_text) and a check that it
/// is known.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Crs(Arc<Shared>);

struct Shared {
    definition: String,
    epsg: Option<u32>,
    model: OnceLock<Model>,
}

/// Why a coordinate system, or a position in one, cannot be used. It names the systems.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CrsError(pub(crate) String);

impl Crs {
    /// Longitude and latitude as a GPS gives them: EPSG:4326.
    pub fn wgs84() -> Self {
        static SHARED: LazyLock<Crs> = LazyLock::new(|| Crs::from_epsg(WGS84));
        SHARED.clone()
    }

    /// The system that has this code.
    pub fn from_epsg(code: u32) -> Self {
        /// A table may name its system in every row, and each would be looked up again.
        static RECENT: Mutex<Vec<Crs>> = Mutex::new(Vec::new());
        const MOST_KEPT: usize = 16;
        let code = usual_code(code);
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent.iter().find(|crs| crs.epsg() == Some(code)) {
            return known.clone();
        }
        recent.truncate(MOST_KEPT);
        recent.insert(0, Self::defined_by(format!("EPSG:{code}")));
        recent[0].clone()
    }

    /// The system of a name such as `EPSG:32632`, of OGC's URN or URL for it, of well-known text in
    /// version 1 or 2, or of a PROJ string. One that equals a system of the registry gets its code.
    pub fn from_text(text: &str) -> Self {
        let text = text.trim_matches(|it: char| it.is_whitespace() || it == '\0');
        if let Some(code) = code_in_name(text) {
            return Self::from_epsg(code);
        }
        let stated = Self::defined_by(text.lines().map(str::trim).collect::<Vec<_>>().join(" "));
        let coded =
            wkt::code_of(text).map(Self::from_epsg).filter(|crs| crs.is_measured_like(&stated));
        coded.or_else(|| identify::code_of(stated.model()).map(Self::from_epsg)).unwrap_or(stated)
    }

    /// The system that these units stand for when a file names none.
    pub(crate) fn implied_by(units: Units) -> Option<Self> {
        match units.with_height_unit(1.0) {
            Units::LON_LAT => Some(Self::wgs84()),
            Units::WEB_MERCATOR => Some(Self::from_epsg(WEB_MERCATOR)),
            _ => None,
        }
    }

    fn defined_by(definition: String) -> Self {
        let epsg = definition.strip_prefix("EPSG:").and_then(|code| code.parse().ok());
        Self(Arc::new(Shared { definition, epsg, model: OnceLock::new() }))
    }

    fn model(&self) -> &Model {
        self.0.model.get_or_init(|| match self.0.epsg {
            Some(code) => Model::of_code(code),
            None if self.0.definition.len() > LONGEST_DEFINITION => Model::unknown(),
            None => Model::of_text(&self.0.definition),
        })
    }

    /// Whether it is known, and nothing shows that `other` has another unit.
    fn is_measured_like(&self, other: &Self) -> bool {
        let own = self.units();
        own.is_ok_and(|own| other.units().ok().is_none_or(|other| are_alike_in_plan(own, other)))
    }

    /// Its EPSG code, if it has one.
    pub fn epsg(&self) -> Option<u32> {
        self.0.epsg
    }

    /// `EPSG:` and its code; or else the text that it was made from.
    pub fn definition(&self) -> &str {
        &self.0.definition
    }

    /// What the registry or its definition calls it.
    pub fn name(&self) -> Option<&str> {
        self.model().name.as_deref()
    }

    /// Whether it is [`wgs84`](Self::wgs84).
    pub fn is_wgs84(&self) -> bool {
        self.epsg() == Some(WGS84)
    }

    /// Whether it is known to be longitude and latitude, in degrees.
    pub fn is_lon_lat(&self) -> bool {
        self.units().is_ok_and(Units::is_lon_lat)
    }

    /// Whether nothing shows that it is of another body, such as Mars or the Moon.
    pub fn is_on_earth(&self) -> bool {
        self.is_wgs84() || self.model().datum.is_none_or(|datum| datum.is_on_earth())
    }

    /// What its coordinates mean.
    ///
    /// # Errors
    /// If it is not known, or lengths cannot be measured in it, as in grads or earth-centred axes.
    pub fn units(&self) -> Result<Units, CrsError> {
        if self.is_wgs84() {
            return Ok(Units::LON_LAT);
        }
        self.model().units.map_err(|why| CrsError(format!("the coordinate system {self} {why}")))
    }

    /// Whether it is a name that is not in the registry, or text that is not understood.
    pub fn is_unknown(&self) -> bool {
        !self.is_wgs84() && self.model().is_unknown()
    }

    /// The same system with coordinates in these `units`, as a survey may give UTM in feet. `None`
    /// if there is no such system.
    pub fn in_units(&self, units: Units) -> Option<Self> {
        let Ok(own) = self.units() else { return self.is_unknown().then(|| self.clone()) };
        if are_alike_in_plan(own, units) {
            return Some(self.clone());
        }
        let metres = units.plan_unit().filter(|_| !own.is_lon_lat())?;
        let parameters = proj_string::proj_string(self.epsg(), self.definition())?;
        let is_unit = |word: &&str| word.starts_with("+units=") || word.starts_with("+to_meter=");
        let kept = Vec::from_iter(parameters.split_whitespace().filter(|word| !is_unit(word)));
        Some(Self::defined_by(format!("{} +to_meter={metres}", kept.join(" "))))
    }

    /// Longitude and latitude on the body that it maps: WGS84 on the Earth, and elsewhere its own.
    pub fn lon_lat(&self) -> Self {
        match self.model().datum.filter(|datum| !datum.is_on_earth()) {
            Some(_) if self.is_lon_lat() => self.clone(),
            Some(datum) => Self::defined_by(datum.lon_lat_string()),
            None => Self::wgs84(),
        }
    }
}

/// Some systems have several codes.
fn usual_code(code: u32) -> u32 {
    const WGS84_WITH_HEIGHTS: u32 = 4979;
    match code {
        WGS84_WITH_HEIGHTS => WGS84,
        3785 | 900_913 | 102_100 | 102_113 => WEB_MERCATOR,
        _ => code,
    }
}

/// The code in a name such as `4326`, `EPSG:4326+5773`, `urn:ogc:def:crs:OGC:1.3:CRS84` or
/// `http://www.opengis.net/def/crs/EPSG/0/4326`.
fn code_in_name(name: &str) -> Option<u32> {
    if name.len() > 200 || name.contains(['[', '(']) {
        return None;
    }
    let name = name.to_ascii_uppercase();
    let name = name.strip_prefix("+INIT=").unwrap_or(&name);
    // Of a compound system, the first is the one in plan.
    let plan = name.split([',', '+', ' ']).find(|part| !part.ends_with("DEF:CRS"))?;
    let last = plan.rsplit([':', '/', '#']).next()?;
    let code = match last {
        "CRS84" | "CRS84H" | "WGS84" => return Some(WGS84),
        "CRS83" => return Some(4269),
        "CRS27" => return Some(4267),
        _ => last.parse().ok()?,
    };
    (last == plan || plan.contains("EPSG") || usual_code(code) == WEB_MERCATOR).then_some(code)
}

/// Whether two units give the same numbers the same meaning in plan.
pub(crate) fn are_alike_in_plan(first: Units, second: Units) -> bool {
    match (first.plan_unit(), second.plan_unit()) {
        // Files round the size of a foot.
        (Some(first), Some(second)) => (first / second - 1.0).abs() < 1e-4,
        _ => first.full_turn() == second.full_turn(),
    }
}

/// Metres in the unit of the vertical system that has this code.
#[cfg(feature = "surface")]
pub(crate) fn height_unit_of(code: u32) -> Option<f64> {
    Some(crate::units::unrounded(proj_core::lookup_vertical_epsg(code)?.linear_unit_to_meter()))
}

impl FromStr for Crs {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        let crs = Self::from_text(text);
        crs.units().map(|_| crs)
    }
}

impl From<String> for Crs {
    /// As it was stored. Text from elsewhere is for [`Crs::from_text`].
    fn from(definition: String) -> Self {
        Self::defined_by(definition)
    }
}

impl From<Crs> for String {
    fn from(crs: Crs) -> Self {
        crs.definition().to_owned()
    }
}

/// By their definitions. [`Transform::is_identity`] also knows one system in two spellings.
impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.definition() == other.definition()
    }
}

impl Eq for Crs {}

impl fmt::Display for Crs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST_SHOWN: usize = 120;
        if let (None, Some(method)) = (self.name(), wkt::method_of(self.definition())) {
            return write!(formatter, "an unnamed system ({})", method.escape_debug());
        }
        match (self.name(), self.epsg()) {
            (Some(name), Some(code)) => write!(formatter, "{name} (EPSG:{code})"),
            (Some(name), None) => formatter.write_str(name),
            (None, Some(code)) => write!(formatter, "EPSG:{code}"),
            (None, None) => {
                let shown = String::from_iter(self.definition().chars().take(LONGEST_SHOWN));
                let cut = if shown.len() < self.definition().len() { "..." } else { "" };
                write!(formatter, "{shown:?}{cut}")
            }
        }
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Crs").field(&self.definition()).finish()
    }
}
