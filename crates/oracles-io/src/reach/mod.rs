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
mod georeference;
mod geotiff;
mod isochrones;
mod raster;
mod table;

pub use self::bands::round_bands;
pub use self::geojson::{write_isochrones, write_isochrones_in};
pub use self::georeference::Georeference;
pub use self::isochrones::{Isochrone, isochrones};
pub use self::raster::Raster;
pub use self::table::{SourceTable, write_table, write_table_in};
