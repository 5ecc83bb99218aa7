//! The shape of the Earth, or of another body. Angles are in radians.

use crate::Point3;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Ellipsoid {
    /// At the equator, in metres.
    pub(crate) radius: f64,
    pub(crate) flattening: f64,
}

impl Ellipsoid {
    pub(crate) const WGS84: Self = Self { radius: 6_378_137.0, flattening: 1.0 / 298.257_223_563 };

    fn eccentricity_squared(self) -> f64 {
        self.flattening * (2.0 - self.flattening)
    }

    /// The position of a point on it, in metres from its centre.
    pub(crate) fn centred(self, longitude: f64, latitude: f64) -> Point3 {
        let squared = self.eccentricity_squared();
        let (sin, cos) = latitude.sin_cos();
        let normal = self.radius / (1.0 - squared * sin * sin).sqrt();
        Point3::new(
            normal * cos * longitude.cos(),
            normal * cos * longitude.sin(),
            normal * (1.0 - squared) * sin,
        )
    }

    /// The metres in a radian of longitude and in one of latitude, at `latitude`.
    pub(crate) fn metres_a_radian(self, latitude: f64) -> [f64; 2] {
        let squared = self.eccentricity_squared();
        let (sin, cos) = latitude.sin_cos();
        let stretch = 1.0 / (1.0 - squared * sin * sin);
        let normal = self.radius * stretch.sqrt();
        [normal * cos.abs(), normal * stretch * (1.0 - squared)]
    }

    /// The radius of the sphere that fits it best at `latitude`.
    pub(crate) fn mean_radius(self, latitude: f64) -> f64 {
        let squared = self.eccentricity_squared();
        self.radius * (1.0 - squared).sqrt() / (1.0 - squared * latitude.sin().powi(2))
    }
}
