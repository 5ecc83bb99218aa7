//! The WGS84 ellipsoid. Angles are in radians.

use crate::Point3;

pub(crate) const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// Earth-centred coordinates, in metres, of a point on the ellipsoid.
pub(crate) fn earth_centred(longitude: f64, latitude: f64) -> Point3 {
    let (sin, cos) = latitude.sin_cos();
    let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    Point3::new(
        normal * cos * longitude.cos(),
        normal * cos * longitude.sin(),
        normal * (1.0 - ECCENTRICITY_SQUARED) * sin,
    )
}

/// The metres in a radian of longitude and in one of latitude, at `latitude`.
pub(crate) fn metres_a_radian(latitude: f64) -> [f64; 2] {
    let (sin, cos) = latitude.sin_cos();
    let stretch = 1.0 / (1.0 - ECCENTRICITY_SQUARED * sin * sin);
    let normal = EQUATORIAL_RADIUS * stretch.sqrt();
    [normal * cos.abs(), normal * stretch * (1.0 - ECCENTRICITY_SQUARED)]
}

/// The radius of the sphere that fits the ellipsoid best at `latitude`.
pub(crate) fn mean_radius(latitude: f64) -> f64 {
    EQUATORIAL_RADIUS * (1.0 - ECCENTRICITY_SQUARED).sqrt()
        / (1.0 - ECCENTRICITY_SQUARED * latitude.sin().powi(2))
}
