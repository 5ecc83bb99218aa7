//! Writes an [`ssad::Reach`] as rasters, polygons or a table.
//!
//! | To get | Use |
//! |---|---|
//! | A GeoTIFF of the costs, or of the nearest source | [`Raster`] |
//! | The polygons that are within some costs | [`isochrones`], perhaps with [`round_bands`] |
//! | Those as GeoJSON, or on a map | [`write_isochrones`], or `plot::Map::add_isochrones` |
//! | CSV with a line for each vertex | [`write_table`] |
//!
//! ```
//! use graph::HeightGrid;
//! use oracles_io::reach::{Georeference, Raster, isochrones};
//! use ssad::Reach;
//!
//! let plain = HeightGrid::new(40, 40, 10.0, [0.0; 1600])?;
//! let reach = Reach::outward(&plain, [plain.snap([200.0, 200.0])?], f64::INFINITY);
//! let bands = isochrones(&reach, &[50.0, 100.0]);
//! assert_eq!((bands[1].cost, bands[1].polygons.len()), (100.0, 1));
//!
//! let mut tiff = std::io::Cursor::new(Vec::new());
//! let raster = Raster::new(&reach).ok_or("the surface is no grid")?;
//! raster.write_costs(&mut tiff, Georeference::default())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bands;
mod geojson;
mod geotiff;
mod isochrones;
mod raster;
mod table;

pub use self::bands::round_bands;
pub use self::geojson::write_isochrones;
pub use self::isochrones::{Isochrone, isochrones};
pub use self::raster::Raster;
pub use self::table::{SourceTable, write_table};
use crate::surface::{Definition, GeoKeys, SurfaceFile};

/// The coordinate system that an output is to state. The default is an unknown one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Georeference<'a> {
    epsg: Option<u32>,
    definition: Option<&'a Definition>,
}

impl<'a> Georeference<'a> {
    /// The system that has this code, or this definition, or both.
    pub fn new(epsg: Option<u32>, definition: Option<&'a Definition>) -> Self {
        Self { epsg, definition }
    }

    /// Whether a GeoTIFF in these `units` can state it.
    pub fn fits_geotiff(self, units: graph::Units) -> bool {
        self.geo_keys(units).is_some()
    }

    fn geo_keys(self, units: graph::Units) -> Option<GeoKeys> {
        GeoKeys::for_raster(self.definition, self.epsg, units)
    }
}

impl<'a> From<&'a SurfaceFile> for Georeference<'a> {
    fn from(file: &'a SurfaceFile) -> Self {
        Self::new(file.coordinates.epsg(), file.definition.as_ref())
    }
}
