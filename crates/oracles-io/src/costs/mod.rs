//! What a [`CostModel`](graph::CostModel) is made from: a table of costs by slope, and a raster of
//! friction. Shapes to avoid have a module of their own.
//!
//! ```no_run
//! use graph::{CostModel, CostSurface};
//! use oracles_io::{BaseMap, costs, surface};
//!
//! let terrain = surface::read("crater.tif", &surface::Options::default())?;
//! let map = BaseMap::of_surface(&terrain.space, &terrain.coordinates).ok_or("no positions")?;
//! let options = costs::Options::default();
//! let rover = costs::read_table("rover.csv", &options)?;
//! let sand = costs::read_friction("sand.tif", &map, &options)?;
//! let model = CostModel::from_table(rover.table).friction(&sand.raster);
//! let priced = CostSurface::new(terrain.space, &model)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod table;

use std::path::Path;

use graph::{HeightGrid, Space};

pub use self::table::{TableFile, read_table};
use crate::text::Dialect;
use crate::{BaseMap, Error, surface};

/// How to read a table or a raster of costs.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    dialect: Dialect,
    max_memory: Option<u64>,
}

impl Options {
    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Refuses a raster that would take more than about this many bytes. The default is 8 GiB.
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }
}

/// A raster of friction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FrictionFile {
    /// Its heights are the friction, which is positive, and its holes are impassable.
    pub raster: HeightGrid,
    /// What had to be assumed. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// Reads the friction for `map` from a raster in any format that [`surface::read`] takes, on any
/// grid. One that states no coordinate system is taken to be in the map's, and one in another is
/// sampled on the map.
///
/// # Errors
/// Names a cell whose friction is not positive, or both coordinate systems if there is no
/// transformation.
pub fn read_friction(
    path: impl AsRef<Path>,
    map: &BaseMap,
    options: &Options,
) -> Result<FrictionFile, Error> {
    let options = surface::Options::default()
        .dialect(options.dialect)
        .max_memory(options.max_memory)
        .friction_on(map);
    let file = surface::read(path, &options)?;
    let Space::Grid(raster) = file.space else { unreachable!("only rasters are read as friction") };
    Ok(FrictionFile { raster, warnings: file.warnings })
}
