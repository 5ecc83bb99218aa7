//! The coordinates that an output is written in.

use std::io;
use std::sync::Arc;

use graph::{Point2, Point3, Units};

use super::{Crs, CrsError, Transform};

/// Either a map's own coordinates, or WGS84 as RFC 7946 and GPX have it.
#[derive(Clone, Debug)]
pub struct OutputSystem {
    units: Units,
    crs: Option<Crs>,
    to_wgs84: Option<Arc<Transform>>,
}

impl OutputSystem {
    /// Coordinates are written as they are, and said to be in `crs`.
    pub fn own(units: Units, crs: Option<Crs>) -> Self {
        Self { units, crs: crs.or_else(|| Crs::implied_by(units)), to_wgs84: None }
    }

    /// The same coordinates are written as WGS84 lon/lat, within ±180°, with heights in metres.
    ///
    /// # Errors
    /// If their system is not known, or cannot be transformed.
    pub fn in_lon_lat(self) -> Result<Self, CrsError> {
        let own = self.crs.as_ref().ok_or_else(|| {
            CrsError("lon/lat cannot be written, since the input stated no coordinate system; give it with `crs()` when the input is read".into())
        })?;
        let to_wgs84 = Transform::new(own, &Crs::wgs84())?;
        Ok(Self { to_wgs84: Some(to_wgs84.into()), ..self })
    }

    /// Whether it has been put [in lon/lat](Self::in_lon_lat).
    pub fn is_transformed(&self) -> bool {
        self.to_wgs84.is_some()
    }

    /// Whether what is written is in degrees.
    pub fn is_lon_lat(&self) -> bool {
        self.to_wgs84.is_some() || self.units.is_lon_lat()
    }

    /// What a table calls the two coordinates. `lon,lat` are read back as WGS84, so degrees on another
    /// datum are `x,y`.
    pub fn axis_names(&self) -> [&'static str; 2] {
        let is_usual =
            |crs: &Crs| Transform::new(crs, &crs.lon_lat()).is_ok_and(|it| it.is_identity());
        if self.is_lon_lat() && self.crs().is_none_or(is_usual) {
            ["lon", "lat"]
        } else {
            ["x", "y"]
        }
    }

    /// The system of what is written.
    pub fn crs(&self) -> Option<&Crs> {
        self.to_wgs84.as_deref().map(Transform::to).or(self.crs.as_ref())
    }

    /// A position as it is to be written.
    pub fn plan(&self, point: Point2) -> io::Result<Point2> {
        let Some(transform) = &self.to_wgs84 else { return Ok(point) };
        let Point2 { x, y } = transform.apply(point).map_err(io::Error::other)?;
        let turns = if x.abs() > 180.0 { (x / 360.0).round() } else { 0.0 };
        Ok(Point2::new(x - 360.0 * turns, y))
    }

    /// As [`plan`](Self::plan), with a height.
    pub fn point(&self, point: Point3) -> io::Result<Point3> {
        let unit = if self.to_wgs84.is_some() { self.units.height_unit() } else { 1.0 };
        Ok(self.plan(point.xy())?.with_z(point.z * unit))
    }

    /// Why what has been written may be off.
    pub fn warning(&self) -> Option<String> {
        self.to_wgs84.as_ref()?.warning()
    }

    /// The members of a FeatureCollection that state it, each with a comma after it. GDAL takes
    /// well-known text or a PROJ string as the name of a system that has no code.
    #[cfg(any(feature = "results", feature = "venue"))]
    pub(crate) fn geojson_members(&self) -> String {
        let planar = if self.is_lon_lat() { "" } else { r#""planar":true,"# };
        let Some(crs) = self.crs().filter(|crs| !crs.is_wgs84()) else { return planar.into() };
        let urn = crs.epsg().map(|code| format!("urn:ogc:def:crs:EPSG::{code}"));
        let name = serde_json::Value::from(urn.as_deref().unwrap_or(crs.definition()));
        format!(r#"{planar}"crs":{{"type":"name","properties":{{"name":{name}}}}},"#)
    }
}
