//! What an output says about its coordinate system.

use graph::Units;

use crate::surface::{Coordinates, Definition, GeoKeys, SurfaceFile};

/// The coordinate system that an output is to state. The default is an unknown one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Georeference<'a> {
    pub(super) epsg: Option<u32>,
    pub(super) name: Option<&'a str>,
    definition: Option<&'a Definition>,
}

impl<'a> Georeference<'a> {
    /// That of a surface's file.
    pub fn new(coordinates: &'a Coordinates, definition: Option<&'a Definition>) -> Self {
        Self { epsg: coordinates.epsg(), name: coordinates.name(), definition }
    }

    /// The system that has this EPSG code.
    pub fn of_code(epsg: u32) -> Self {
        Self { epsg: Some(epsg), ..Self::default() }
    }

    /// Whether the input said anything about it.
    pub fn is_known(self) -> bool {
        self.epsg.is_some() || self.name.is_some() || self.definition.is_some()
    }

    /// Whether a GeoTIFF in these `units` states it so that GIS programs can place it.
    pub fn fits_geotiff(self, units: Units) -> bool {
        self.geo_keys(units).is_some()
    }

    /// The same for GeoJSON, which has no way to hold a GeoTIFF's own keys.
    pub fn fits_geojson(self, units: Units) -> bool {
        units.is_lon_lat() || self.epsg.is_some() || self.wkt().is_some()
    }

    pub(super) fn wkt(self) -> Option<&'a str> {
        self.definition?.wkt()
    }

    pub(super) fn geo_keys(self, units: Units) -> Option<GeoKeys> {
        GeoKeys::for_raster(self.definition, self.epsg, units)
    }
}

impl<'a> From<&'a SurfaceFile> for Georeference<'a> {
    fn from(file: &'a SurfaceFile) -> Self {
        Self::new(&file.coordinates, file.definition.as_ref())
    }
}
