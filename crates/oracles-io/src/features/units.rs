//! What a [`Stated`] system means for lengths, as far as its code or its definition's outline shows.

use graph::Units;

use super::Stated;
use crate::epsg;

/// Codes of the lon/lat systems in common use; every other code is taken to be projected.
const LON_LAT_CODES: [u32; 9] = [4326, 4979, 4269, 4267, 4258, 4283, 4171, 4490, 7844];

impl Stated {
    pub(crate) fn is_lon_lat(&self) -> bool {
        match (self, self.definition()) {
            (_, Some(wkt)) => wkt.starts_with("GEOGCS") || wkt.starts_with("GEOGCRS"),
            (Self::LonLatByDefault, _) => true,
            _ => self.code().is_some_and(|code| LON_LAT_CODES.contains(&code)),
        }
    }

    /// The EPSG code, if the system is named by one.
    pub(crate) fn code(&self) -> Option<u32> {
        match self {
            Self::Wgs84 => Some(4326),
            Self::Named(name) => match name.rsplit([':', '/']).next()?.to_uppercase().as_str() {
                "CRS84" | "CRS84H" => Some(4326),
                "CRS83" => Some(4269),
                code => code.parse().ok(),
            },
            _ => None,
        }
    }

    /// The EPSG code of a projected system.
    pub(crate) fn epsg(&self) -> Option<u32> {
        self.code().filter(|_| !self.is_lon_lat())
    }

    /// What the coordinates are, unless nothing is stated. Planar ones are metres unless the system
    /// is known to differ.
    pub(crate) fn units(&self) -> Option<Units> {
        Some(match (self.epsg(), self.definition()) {
            _ if *self == Self::Nothing => return None,
            _ if self.is_lon_lat() => Units::LON_LAT,
            (Some(code), _) if epsg::is_web_mercator(code) => Units::WEB_MERCATOR,
            (Some(code), _) => Units::planar(epsg::unit_of_system(code)),
            (_, Some(wkt)) if wkt.contains("Auxiliary_Sphere") => Units::WEB_MERCATOR,
            (_, Some(wkt)) => last_unit(wkt).map_or(Units::METRES, Units::planar),
            (None, None) => Units::METRES,
        })
    }

    /// The system as WKT, if it is given so.
    pub(crate) fn definition(&self) -> Option<&str> {
        match self {
            Self::Named(name) if name.contains('[') => Some(name),
            _ => None,
        }
    }
}

/// Metres in the unit of a projected system, which follows that of its angles.
fn last_unit(wkt: &str) -> Option<f64> {
    let in_plan = wkt.split("VERT").next()?;
    let size = in_plan.rsplit_once("UNIT[")?.1.split([',', ']']).nth(1)?;
    size.trim().parse().ok().filter(|metres| (1e-6..1e6).contains(metres))
}
