use crate::{Point2, Point3, Units};

/// Maps a data set's own coordinates to metres on a plane.
///
/// Planar coordinates are only scaled. Coordinates on the globe are projected stereographically
/// about a centre, which keeps angles and stretches lengths by 0.1% at 400 km from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    units: Units,
    centre: Point2,
    origin: Point3,
    east: Point3,
    north: Point3,
    diameter: f64,
}

impl Projection {
    /// The projection that is most faithful around `centre`.
    pub fn new(units: Units, centre: Point2) -> Self {
        let Point2 { x: longitude, y: latitude } = units.radians(centre);
        let east = Point3::new(-longitude.sin(), longitude.cos(), 0.0);
        let up = Point3::new(east.y, -east.x, 0.0) * latitude.cos()
            + Point3::new(0.0, 0.0, latitude.sin());
        Self {
            units,
            centre,
            origin: units.ellipsoid().centred(longitude, latitude),
            east,
            north: up.cross(east),
            diameter: 2.0 * units.ellipsoid().mean_radius(latitude),
        }
    }

    /// The units that it projects from.
    pub fn units(&self) -> Units {
        self.units
    }

    /// `point` on the plane, in metres.
    pub fn project(&self, point: Point2) -> Point2 {
        if let Some(unit) = self.units.plan_unit() {
            return point * unit;
        }
        let offset = self.offset(point);
        Point2::new(offset.dot(self.east), offset.dot(self.north)) * self.scale(offset)
    }

    /// The point that projects to `metres`, to within a micrometre wherever the distortion is small.
    pub fn unproject(&self, metres: Point2) -> Point2 {
        if let Some(unit) = self.units.plan_unit() {
            return Point2::new(metres.x / unit, metres.y / unit);
        }
        // Newton's method, since the ellipsoid leaves no closed form.
        let mut point = self.centre;
        let step = if self.units.is_lon_lat() { 1e-5 } else { 1.0 };
        for _ in 0..20 {
            let here = self.project(point);
            let miss = metres - here;
            if miss.length() < 1e-8 {
                break;
            }
            let [east, north] =
                [[step, 0.0], [0.0, step]].map(|way| self.project(point + way.into()) - here);
            point = point
                + Point2::new(miss.cross(north), east.cross(miss)) * (step / east.cross(north));
        }
        point
    }

    /// `point` above the plane, in metres.
    pub fn project_3d(&self, point: Point3) -> Point3 {
        self.project(point.xy()).with_z(point.z * self.units.height_unit())
    }

    /// The share by which lengths near `point` come out too long: 0.001 is 0.1%.
    pub fn distortion(&self, point: Point2) -> f64 {
        match self.units.plan_unit() {
            Some(_) => 0.0,
            None => self.scale(self.offset(point)) - 1.0,
        }
    }

    /// The length on the ground of the straight line between two projected points.
    #[inline]
    pub fn ground_length(&self, from: Point2, to: Point2) -> f64 {
        if self.units.plan_unit().is_some() {
            return from.distance(to);
        }
        // Simpson's rule, on a scale that grows with the square of the distance from the centre.
        let [start, middle, end] = [from, (from + to) * 0.5, to]
            .map(|at| (1.0 + at.dot(at) / self.diameter.powi(2)).recip());
        from.distance(to) * (start + 4.0 * middle + end) / 6.0
    }

    fn offset(&self, point: Point2) -> Point3 {
        let radians = self.units.radians(point);
        self.units.ellipsoid().centred(radians.x, radians.y) - self.origin
    }

    fn scale(&self, offset: Point3) -> f64 {
        let rise = offset.dot(self.east.cross(self.north));
        // The floor keeps the antipode finite.
        self.diameter / (self.diameter + rise).max(1.0)
    }
}
