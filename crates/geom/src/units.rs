use crate::ellipsoid::Ellipsoid;
use crate::{Point2, Point3};

/// What a data set's coordinates mean, so that lengths come out in metres.
///
/// ```
/// use geom::Units;
///
/// let feet = Units::planar(0.3048);
/// let degrees_and_feet = Units::LON_LAT.with_height_unit(0.3048);
/// assert_eq!(feet.height_unit(), degrees_and_feet.height_unit());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Units {
    plan: Plan,
    height_unit: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Plan {
    Planar { unit: f64 },
    LonLat,
    WebMercator,
    LonLatOn(Ellipsoid),
}

impl Units {
    /// Metres on every axis. Also right for unknown units: lengths then come out in those.
    pub const METRES: Self = Self::planar(1.0);
    /// Longitude and latitude in degrees on WGS84, with heights in metres.
    pub const LON_LAT: Self = Self { plan: Plan::LonLat, height_unit: 1.0 };
    /// Web Mercator (EPSG:3857), whose "metres" shrink away from the equator.
    pub const WEB_MERCATOR: Self = Self { plan: Plan::WebMercator, height_unit: 1.0 };

    /// Planar coordinates whose unit, on every axis, is this many metres.
    pub const fn planar(metres: f64) -> Self {
        Self { plan: Plan::Planar { unit: metres }, height_unit: metres }
    }

    /// Longitude and latitude in degrees on another body, such as Mars or the Moon, with heights in
    /// metres. Its `radius` is that of its equator in metres, and a sphere's `flattening` is 0.
    pub const fn lon_lat_on(radius: f64, flattening: f64) -> Self {
        Self { plan: Plan::LonLatOn(Ellipsoid { radius, flattening }), height_unit: 1.0 }
    }

    /// The same in plan, with a height unit of this many metres.
    #[must_use]
    pub const fn with_height_unit(self, metres: f64) -> Self {
        Self { height_unit: metres, ..self }
    }

    /// Metres in one unit of height.
    pub const fn height_unit(self) -> f64 {
        self.height_unit
    }

    /// Metres in one unit of `x` or `y`, or `None` where that depends on the latitude.
    pub const fn plan_unit(self) -> Option<f64> {
        match self.plan {
            Plan::Planar { unit } => Some(unit),
            Plan::LonLat | Plan::LonLatOn(_) | Plan::WebMercator => None,
        }
    }

    /// Whether `x` and `y` are degrees.
    pub const fn is_lon_lat(self) -> bool {
        matches!(self.plan, Plan::LonLat | Plan::LonLatOn(_))
    }

    /// The span of `x` that goes once round the globe, or `None` in a plane.
    pub const fn full_turn(self) -> Option<f64> {
        match self.plan {
            Plan::Planar { .. } => None,
            Plan::LonLat | Plan::LonLatOn(_) => Some(360.0),
            Plan::WebMercator => Some(std::f64::consts::TAU * Ellipsoid::WGS84.radius),
        }
    }

    /// The same position, moved by [whole turns](Self::full_turn) to lie as near to `x` as it can.
    pub fn beside(self, mut point: Point2, x: f64) -> Point2 {
        if let Some(turn) = self.full_turn() {
            point.x -= turn * ((point.x - x) / turn).round();
        }
        point
    }

    /// Whether each unit is a positive, finite number of metres.
    pub fn is_valid(self) -> bool {
        let usable = |unit: f64| unit > 0.0 && unit.is_finite();
        let Ellipsoid { radius, flattening } = self.ellipsoid();
        let is_round = usable(radius) && (0.0..0.5).contains(&flattening);
        is_round && usable(self.height_unit) && self.plan_unit().is_none_or(usable)
    }

    /// Whether `point` is a position at all: finite and, in degrees, on the globe.
    pub fn admits(self, point: Point2) -> bool {
        // Rounding in a raster's cell size can put its last row a hair beyond the pole.
        let on_globe = point.y.abs() <= 90.0 + 1e-6 && point.x.abs() <= 361.0;
        point.is_finite() && (on_globe || !self.is_lon_lat())
    }

    /// The distance in plan, in metres.
    ///
    /// On the globe this is within a millionth of the WGS84 geodesic up to 100 km, and within
    /// 0.1% up to 5,000 km.
    pub fn ground_length(self, from: Point2, to: Point2) -> f64 {
        if let Plan::Planar { unit } = self.plan {
            return from.distance(to) * unit;
        }
        let from = self.radians(from);
        let to = self.radians(to);
        let globe = self.ellipsoid();
        let chord = globe.centred(from.x, from.y).distance(globe.centred(to.x, to.y));
        let diameter = 2.0 * globe.mean_radius((from.y + to.y) / 2.0);
        diameter * (chord / diameter).min(1.0).asin()
    }

    /// The metres on the ground in one unit of `x`, and in one of `y`, close to `point`.
    pub fn scale_at(self, point: Point2) -> [f64; 2] {
        if let Plan::Planar { unit } = self.plan {
            return [unit; 2];
        }
        let latitude = self.radians(point).y;
        let [east, north] = self.ellipsoid().metres_a_radian(latitude);
        if self.is_lon_lat() {
            return [east.to_radians(), north.to_radians()];
        }
        [east, north * latitude.cos()].map(|metres| metres / Ellipsoid::WGS84.radius)
    }

    /// `point` in metres, in a space where the straight line orders distances as the ground does: a
    /// plane, or the Earth's own axes.
    pub fn in_space(self, point: Point2) -> Point3 {
        if let Plan::Planar { unit } = self.plan {
            return (point * unit).with_z(0.0);
        }
        let radians = self.radians(point);
        self.ellipsoid().centred(radians.x, radians.y)
    }

    pub(crate) fn ellipsoid(self) -> Ellipsoid {
        if let Plan::LonLatOn(ellipsoid) = self.plan { ellipsoid } else { Ellipsoid::WGS84 }
    }

    /// Longitude and latitude in radians, for coordinates on the globe.
    pub(crate) fn radians(self, point: Point2) -> Point2 {
        if self.is_lon_lat() {
            return Point2::new(point.x.to_radians(), point.y.to_radians());
        }
        let point = point * Ellipsoid::WGS84.radius.recip();
        Point2::new(point.x, point.y.sinh().atan())
    }
}

impl Default for Units {
    fn default() -> Self {
        Self::METRES
    }
}
