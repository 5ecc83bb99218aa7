//! From a system's coordinates to longitude and latitude on its own datum, and back.

use std::panic::{AssertUnwindSafe, catch_unwind};

use graph::Point2;
use proj_core::{CrsDef, GeographicCrsDef};
use proj4rs::Proj;

use super::datum::Datum;
use super::proj_string::parameter;

/// Longitudes are in degrees east of Greenwich.
pub(super) enum Projection {
    Degrees,
    Registry { forward: Box<proj_core::Transform>, inverse: Box<proj_core::Transform> },
    Parameters { map: Box<Proj>, globe: Box<Proj> },
}

impl Projection {
    pub(super) fn of_registry(map: &CrsDef) -> Option<Self> {
        let code = map.base_geographic_crs_epsg().unwrap_or(0);
        let globe = CrsDef::Geographic(GeographicCrsDef::new(code, map.datum().clone(), ""));
        let forward = proj_core::Transform::from_crs_defs(&globe, map).ok()?.into();
        let inverse = proj_core::Transform::from_crs_defs(map, &globe).ok()?.into();
        Some(Self::Registry { forward, inverse })
    }

    pub(super) fn of_proj_string(text: &str, datum: Datum) -> Option<Self> {
        // The datum is shifted elsewhere, and `+nadgrids` would have `proj4rs` look for files.
        let is_shift = |word: &&str| {
            ["+datum=", "+towgs84=", "+nadgrids="].iter().any(|it| word.starts_with(it))
        };
        let mut kept =
            Vec::from_iter(text.split_whitespace().filter(|word| !is_shift(word))).join(" ");
        let globe = datum.lon_lat_string();
        if ["R", "a", "ellps"].iter().all(|key| parameter(text, key).is_none()) {
            kept += globe.trim_start_matches("+proj=longlat");
        }
        // These are drawn on a sphere, as GDAL draws them, whatever the datum.
        match parameter(text, "proj")? {
            "eqc" => kept += &format!(" +R={}", datum.radius),
            "mill" if !text.contains("+R_A") => kept += " +R_A",
            _ => {}
        }
        let map = guarded(|| Proj::from_proj_string(&kept).ok())?;
        if map.is_latlong() && map.from_greenwich() == 0.0 {
            return Some(Self::Degrees);
        }
        let globe = Proj::from_proj_string(&globe).ok()?.into();
        (map.has_forward() && map.has_inverse())
            .then(|| Self::Parameters { map: map.into(), globe })
    }

    /// The metres in a unit of a PROJ string, even if its method is not one that we have.
    pub(super) fn unit_of(text: &str) -> Option<f64> {
        let stated =
            ["units", "to_meter"].map(|key| Some(format!(" +{key}={}", parameter(text, key)?)));
        let stated = String::from_iter(stated.into_iter().flatten());
        parameter(text, "proj")?;
        Some(Proj::from_proj_string(&format!("+proj=merc +R=1{stated}")).ok()?.to_meter())
    }

    pub(super) fn to_lon_lat(&self, point: Point2) -> Option<Point2> {
        let found = match self {
            Self::Degrees => point,
            Self::Registry { inverse, .. } => inverse.convert((point.x, point.y)).ok()?.into(),
            Self::Parameters { map, globe } => convert(map, globe, point)?,
        };
        // Rounding in a raster's cell size can put its last row a hair beyond the pole.
        (found.x.abs() <= 720.0 && found.y.abs() <= 90.0 + 1e-6).then_some(found)
    }

    pub(super) fn to_map(&self, lon_lat: Point2) -> Option<Point2> {
        let found = match self {
            Self::Degrees => lon_lat,
            Self::Registry { forward, .. } => forward.convert((lon_lat.x, lon_lat.y)).ok()?.into(),
            Self::Parameters { map, globe } => convert(globe, map, lon_lat)?,
        };
        found.is_finite().then_some(found)
    }
}

/// `proj4rs` has angles in radians.
fn convert(from: &Proj, to: &Proj, point: Point2) -> Option<Point2> {
    let scale = |system: &Proj| if system.is_latlong() { 1f64.to_radians() } else { 1.0 };
    let point = point * scale(from);
    let found = guarded(|| proj4rs::adaptors::transform_xy(from, to, point.x, point.y).ok())?;
    Some(Point2::from(found) * scale(to).recip())
}

/// Parameters come from files, and `proj4rs` asserts things of some.
fn guarded<T>(task: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(task)).ok()?
}
