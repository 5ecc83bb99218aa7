//! What an output says about its coordinate system.

use graph::Units;

use crate::crs::{Crs, OutputSystem};
use crate::surface::{Coordinates, Definition, GeoKeys, SurfaceFile};

/// The coordinate system that an output is to state. The default is an unknown one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Georeference<'a> {
    pub(super) epsg: Option<u32>,
    pub(super) name: Option<&'a str>,
    definition: Option<&'a Definition>,
    coordinates: Option<&'a Coordinates>,
}

impl<'a> Georeference<'a> {
    /// That of a surface's file.
    pub fn new(coordinates: &'a Coordinates, definition: Option<&'a Definition>) -> Self {
        Self {
            epsg: coordinates.epsg(),
            name: coordinates.name(),
            definition,
            coordinates: Some(coordinates),
        }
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

    /// The same for GeoJSON.
    pub fn fits_geojson(self, units: Units) -> bool {
        units.is_lon_lat() || self.crs().is_some()
    }

    /// Coordinates in these `units`, written as they are.
    pub fn output_system(self, units: Units) -> OutputSystem {
        OutputSystem::own(units, self.crs())
    }

    fn crs(self) -> Option<Crs> {
        self.coordinates.and_then(Coordinates::crs).or(self.epsg.map(Crs::from_epsg))
    }

    pub(super) fn geo_keys(self, units: Units) -> Option<GeoKeys> {
        let crs = self.crs();
        // A system that was given, or read from a PROJ string, has no definition from a file.
        let stated = crs.as_ref().map(Crs::definition).filter(|text| text.ends_with(']'));
        let stated = stated.map(Definition::from_wkt);
        GeoKeys::for_raster(self.definition.or(stated.as_ref()), self.epsg, units)
    }
}

impl<'a> From<&'a SurfaceFile> for Georeference<'a> {
    fn from(file: &'a SurfaceFile) -> Self {
        Self::new(&file.coordinates, file.definition.as_ref())
    }
}
