//! What a file says of its coordinate system.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use graph::{Point2, Rect, Units};

use crate::Frame;
use crate::crs::{Crs, CrsError};
use crate::json::{self, Value};

/// In every case, x is the easting or the longitude.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stated {
    /// WKT without an SRID, a shapefile without a `.prj`, or a GeoPackage's undefined system.
    Nothing,
    /// GeoJSON with `"planar": true`.
    Planar,
    /// GeoJSON without a `crs`. Programs write such files in any system.
    LonLatByDefault,
    /// GPX and KML, which can hold nothing else.
    Wgs84,
    /// By GeoJSON's `crs`, a code, or a definition such as a `.prj` has.
    Named(Crs),
}

/// The coordinates of a file that others are laid over.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    /// `None` if nothing says what they are.
    pub units: Option<Units>,
    pub crs: Option<Crs>,
}

impl System {
    /// Says why lengths within `bounds` may be off.
    pub(crate) fn warning(&self, bounds: Option<Rect>) -> Option<String> {
        let crs = self.crs.as_ref()?;
        if crs.is_unknown() {
            return Some(format!(
                "the coordinate system {crs} is not known, so its unit is not either; unless that \
                 is the metre, state the units"
            ));
        }
        crs.stretch_warning(bounds?)
    }
}

impl Stated {
    /// GDAL gives layers that have no system a placeholder, called "Undefined".
    pub(crate) fn named(text: &str) -> Self {
        let crs = Crs::from_text(text);
        let is_placeholder = crs.name().is_some_and(|name| name.starts_with("Undefined"));
        if is_placeholder { Self::Nothing } else { Self::Named(crs) }
    }

    /// What the `.prj` beside a table says, as QGIS and GDAL write one.
    pub(crate) fn beside(table: &Path) -> Self {
        const LONGEST: u64 = 1 << 16;
        let read = |extension| {
            let path = Some(table.with_extension(extension)).filter(|it| it.is_file())?;
            let mut bytes = Vec::new();
            File::open(path).ok()?.take(LONGEST).read_to_end(&mut bytes).ok()?;
            let text = String::from_utf8_lossy(&bytes);
            let text = text.trim_start_matches('\u{feff}').trim();
            // Esri's older keywords are those of a grid that has the table's name.
            (!text.is_empty() && !text.starts_with("Projection")).then(|| Self::named(text))
        };
        ["prj", "PRJ"].into_iter().find_map(read).unwrap_or(Self::Nothing)
    }

    /// From the members of a GeoJSON object.
    pub(crate) fn of_geojson(object: &Value) -> Self {
        let crs = &object["crs"];
        let names = [crs, &crs["properties"]["name"], &crs["properties"]["code"]];
        let name = names.into_iter().find_map(json::scalar);
        let stated = name.as_deref().map_or(Self::LonLatByDefault, Self::named);
        if object["planar"] == true { stated.as_planar() } else { stated }
    }

    /// PostGIS writes 0 for none.
    pub(crate) fn of_srid(srid: Option<u32>) -> Self {
        match srid {
            Some(code @ 1..) => Self::Named(Crs::from_epsg(code)),
            _ => Self::Nothing,
        }
    }

    /// What holds if the coordinates are said to be planar. Programs call any GeoJSON lon/lat, so
    /// whoever says otherwise knows better.
    pub(crate) fn as_planar(&self) -> Self {
        if self.is_lon_lat() && *self != Self::Wgs84 { Self::Planar } else { self.clone() }
    }

    /// This, unless it is nothing.
    pub(crate) fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self == Self::Nothing { other() } else { self }
    }

    /// With the caller's `epsg` code, if the file states no system. GeoJSON stays WGS84 if its
    /// positions `fit_globe`.
    pub(crate) fn or_given(self, epsg: Option<u32>, fit_globe: bool) -> Self {
        match (&self, epsg) {
            (Self::LonLatByDefault, _) if fit_globe => self,
            (Self::Nothing | Self::Planar | Self::LonLatByDefault, Some(_)) => Self::of_srid(epsg),
            _ => self,
        }
    }

    /// As [`or_given`](Self::or_given), for the file that others are laid over. A code in degrees is
    /// surely meant for that.
    pub(crate) fn or_given_for_map(self, epsg: Option<u32>, fit_globe: bool) -> Self {
        self.or_given(epsg, fit_globe && !Self::of_srid(epsg).is_lon_lat())
    }

    pub(crate) fn is_lon_lat(&self) -> bool {
        match self {
            Self::Nothing | Self::Planar => false,
            Self::LonLatByDefault | Self::Wgs84 => true,
            Self::Named(crs) => crs.is_lon_lat(),
        }
    }

    pub(crate) fn crs(&self) -> Option<&Crs> {
        if let Self::Named(crs) = self { Some(crs) } else { None }
    }

    /// For a file that is laid over a map.
    pub(crate) fn frame(&self) -> Frame<'_> {
        match self {
            Self::Nothing | Self::Planar => Frame::Own,
            Self::LonLatByDefault | Self::Wgs84 => Frame::LonLat,
            Self::Named(crs) => Frame::Stated(crs),
        }
    }

    /// For a file that others are laid over, in these `units` if the caller or a header gives any.
    ///
    /// # Errors
    /// If lengths cannot be measured in its system.
    pub(crate) fn system(&self, units: Option<Units>) -> Result<System, CrsError> {
        let units = match self {
            _ if units.is_some() => units,
            Self::Nothing => None,
            Self::Planar => Some(Units::METRES),
            Self::LonLatByDefault | Self::Wgs84 => Some(Units::LON_LAT),
            Self::Named(crs) if crs.is_unknown() => Some(Units::METRES),
            Self::Named(crs) => Some(crs.units()?),
        };
        Ok(System { units, crs: self.crs().and_then(|crs| crs.in_units(units?)) })
    }
}

/// Whether these could all be longitudes and latitudes.
pub(crate) fn fit_globe(mut points: impl Iterator<Item = Point2>) -> bool {
    points.all(|point| Units::LON_LAT.admits(point))
}
