//! Well-known text for geo keys that spell a system out, because it has no code.

use std::fmt::Write;

use super::geokeys::{GEOGRAPHIC_CITATION, GEOGRAPHIC_SYSTEM, GeoKeys, PROJECTION_METHOD};
use crate::crs::Datum;

const DATUM: u16 = 2050;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
/// The code of a whole projection, which GDAL writes for a UTM zone in place of its parameters.
const CONVERSION: u16 = 3074;

// Writers differ in which key holds a value: that of the natural origin, the false one or the centre.
const PARALLEL_1: &[u16] = &[3078];
const PARALLEL_2: &[u16] = &[3079];
const LONGITUDE: &[u16] = &[3095, 3080, 3084, 3088];
const LATITUDE: &[u16] = &[3081, 3085, 3089];
const EASTING: &[u16] = &[3082, 3086, 3090];
const NORTHING: &[u16] = &[3083, 3087, 3091];
const SCALE: &[u16] = &[3092, 3093];

/// A parameter's name, and the keys that may hold it.
type Parameters = &'static [(&'static str, &'static [u16])];

const ORIGIN: Parameters = &[("latitude_of_origin", LATITUDE), ("central_meridian", LONGITUDE)];
const CENTRE: Parameters = &[("latitude_of_center", LATITUDE), ("longitude_of_center", LONGITUDE)];
const SCALED: Parameters = &[("scale_factor", SCALE)];
const PARALLELS: Parameters =
    &[("standard_parallel_1", PARALLEL_1), ("standard_parallel_2", PARALLEL_2)];
const OBLIQUE: Parameters =
    &[("azimuth", &[3094]), ("rectified_grid_angle", &[3096]), ("scale_factor", SCALE)];
const OFFSETS: Parameters = &[("false_easting", EASTING), ("false_northing", NORTHING)];

impl GeoKeys {
    pub(super) fn geographic_wkt(&self) -> Option<String> {
        let known = Datum::of_codes(self.code(GEOGRAPHIC_SYSTEM), self.code(DATUM));
        let radius = self.number(SEMI_MAJOR_AXIS).or(known.map(|datum| datum.radius))?;
        let by_axes = self.number(SEMI_MINOR_AXIS).map(|polar| radius / (radius - polar));
        let inverse_flattening = (self.number(INVERSE_FLATTENING).or(by_axes))
            .or(known.map(|datum| datum.flattening.recip()))
            .filter(|inverse| inverse.is_finite())
            .unwrap_or(0.0);

        let datum_name = self.cited(GEOGRAPHIC_CITATION, "Datum = ");
        let mut datum = format!(
            r#"DATUM[{},SPHEROID["unknown",{radius},{inverse_flattening}]"#,
            quoted(datum_name.as_deref())
        );
        if let shift @ [_, ..] = self.numbers(TO_WGS84) {
            let shift = Vec::from_iter(shift.iter().map(f64::to_string));
            write!(datum, ",TOWGS84[{}]", shift.join(",")).ok()?;
        }
        if let Some(code) = known.and_then(|datum| datum.epsg) {
            write!(datum, r#",AUTHORITY["EPSG","{code}"]"#).ok()?;
        }
        let meridian = self.number(PRIME_MERIDIAN).unwrap_or(0.0);
        let meridian_name = if meridian == 0.0 { "Greenwich" } else { "unknown" };
        Some(format!(
            r#"GEOGCS[{},{datum}],PRIMEM["{meridian_name}",{meridian}],UNIT["degree",0.0174532925199433]]"#,
            quoted(self.name(GEOGRAPHIC_CITATION).as_deref())
        ))
    }

    /// For a map whose unit is this many `metres`.
    pub(super) fn projected_wkt(&self, name: Option<&str>, metres: f64) -> Option<String> {
        let (method, parameters) = self.method().or_else(|| self.utm_zone(metres))?;
        let mut text =
            format!(r#"PROJCS[{},{},PROJECTION["{method}"]"#, quoted(name), self.geographic_wkt()?);
        for (name, value) in parameters {
            write!(text, r#",PARAMETER["{name}",{value}]"#).ok()?;
        }
        let unit = if metres == 1.0 { "metre" } else { "unknown" };
        Some(format!(r#"{text},UNIT["{unit}",{metres}]]"#))
    }

    fn method(&self) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
        let value = |keys: &[u16]| keys.iter().find_map(|&key| self.number(key));
        let (method, lists): (_, &[Parameters]) = match self.code(PROJECTION_METHOD)? {
            1 => ("Transverse_Mercator", &[ORIGIN, SCALED]),
            3 => ("Hotine_Oblique_Mercator", &[CENTRE, OBLIQUE]),
            7 if value(PARALLEL_1).is_some() => ("Mercator_2SP", &[ORIGIN, PARALLELS]),
            7 => ("Mercator_1SP", &[ORIGIN, SCALED]),
            8 => ("Lambert_Conformal_Conic_2SP", &[ORIGIN, PARALLELS]),
            9 => ("Lambert_Conformal_Conic_1SP", &[ORIGIN, SCALED]),
            10 => ("Lambert_Azimuthal_Equal_Area", &[CENTRE]),
            11 => ("Albers_Conic_Equal_Area", &[CENTRE, PARALLELS]),
            12 => ("Azimuthal_Equidistant", &[CENTRE]),
            13 => ("Equidistant_Conic", &[CENTRE, PARALLELS]),
            14 => ("Stereographic", &[ORIGIN, SCALED]),
            15 => ("Polar_Stereographic", &[ORIGIN, SCALED]),
            16 => ("Oblique_Stereographic", &[ORIGIN, SCALED]),
            17 => ("Equirectangular", &[ORIGIN, PARALLELS]),
            18 => ("Cassini_Soldner", &[ORIGIN]),
            19 => ("Gnomonic", &[ORIGIN]),
            20 => ("Miller_Cylindrical", &[CENTRE]),
            21 => ("Orthographic", &[ORIGIN]),
            22 => ("Polyconic", &[ORIGIN]),
            23 => ("Robinson", &[CENTRE]),
            24 => ("Sinusoidal", &[CENTRE]),
            25 => ("VanDerGrinten", &[ORIGIN]),
            26 => ("New_Zealand_Map_Grid", &[ORIGIN]),
            27 => ("Transverse_Mercator_South_Orientated", &[ORIGIN, SCALED]),
            28 => ("Cylindrical_Equal_Area", &[ORIGIN, PARALLELS]),
            9815 => ("Hotine_Oblique_Mercator_Azimuth_Center", &[CENTRE, OBLIQUE]),
            _ => return None,
        };
        let parameters = lists.iter().copied().flatten().chain(OFFSETS);
        Some((method, parameters.filter_map(|&(name, keys)| Some((name, value(keys)?))).collect()))
    }

    fn utm_zone(&self, metres: f64) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
        let (zone, northing) = match self.code(CONVERSION)? {
            code @ 16001..=16060 => (code - 16000, 0.0),
            code @ 16101..=16160 => (code - 16100, 1e7),
            _ => return None,
        };
        let parameters = vec![
            ("latitude_of_origin", 0.0),
            ("central_meridian", 6.0 * f64::from(zone) - 183.0),
            ("scale_factor", 0.9996),
            ("false_easting", 500_000.0 / metres),
            ("false_northing", northing / metres),
        ];
        Some(("Transverse_Mercator", parameters))
    }
}

fn quoted(name: Option<&str>) -> String {
    format!("\"{}\"", name.unwrap_or("unknown").replace('"', "'"))
}
