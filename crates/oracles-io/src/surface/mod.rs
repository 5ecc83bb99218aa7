//! Reads rasters, point clouds and meshes.
//!
//! | Format | Extensions | Feature | Becomes |
//! |---|---|---|---|
//! | GeoTIFF | `.tif`, `.tiff` | `geotiff` | A height grid |
//! | Esri or GRASS ASCII grid | `.asc` | `asc` | A height grid |
//! | SRTM tile | `.hgt` | `hgt` | A height grid |
//! | Points as text | `.xyz`, `.csv`, `.tsv`, `.txt`, `.pts` | `xyz` | A cloud, or the grid that it lies on |
//! | LiDAR | `.las`, `.laz` | `las` | The same, of its ground points |
//! | Meshes | `.off`, `.obj`, `.ply`, `.stl` | `off`, `obj`, `ply`, `stl` | A triangle mesh |
//! | Any of those, packed | `.gz`, `.zip` | `archives` | The same |
//!
//! The `surfaces` feature turns on all of them. [`read_tiles`] joins several rasters into one grid.
//!
//! ```no_run
//! use oracles_io::surface::{self, Options};
//!
//! let surface = surface::read("alps.tif", &Options::default())?;
//! for warning in &surface.warnings {
//!     eprintln!("warning: {warning}");
//! }
//! let hut = surface.space.snap([8.43, 46.19])?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The formats share helpers, of which a build with fewer formats uses only some.
#![cfg_attr(not(feature = "surfaces"), allow(dead_code, unused_imports))]

#[cfg(feature = "archives")]
mod archive;
#[cfg(feature = "asc")]
mod asc;
mod assemble;
mod classes;
mod crs;
mod encoding;
mod foreign;
mod format;
mod friction;
#[cfg(feature = "geotiff")]
mod geotiff;
#[cfg(feature = "hgt")]
mod hgt;
mod inputs;
#[cfg(feature = "las")]
mod las;
mod mosaic;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "off")]
mod off;
#[cfg(feature = "ply")]
mod ply;
mod polygons;
mod precedent;
mod raster;
mod review;
mod sidecars;
#[cfg(feature = "stl")]
mod stl;
mod vertices;
#[cfg(feature = "xyz")]
mod xyz;

use std::path::{Path, PathBuf};

use graph::{Space, Units};

pub use self::classes::Classes;
#[cfg(feature = "reach")]
pub(crate) use self::crs::GeoKeys;
pub use self::crs::{Coordinates, Definition};
pub use self::precedent::Precedent;
pub use self::vertices::VertexMap;
use crate::text::Dialect;
use crate::{BaseMap, Error};

type Source<'a> = crate::source::Source<'a, Options>;
type Lines<'a, R = crate::text::Text> = crate::source::Lines<'a, Options, R>;

/// What a surface file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceFile {
    /// The grid, cloud or mesh, in the file's own coordinates.
    pub space: Space,
    /// The node of each point or vertex of the file.
    pub vertices: VertexMap,
    /// The coordinate system, as far as it is known.
    pub coordinates: Coordinates,
    /// The same in full, for writing files that lie over this one.
    pub definition: Option<Definition>,
    /// How it was read, for reading later surveys of the same ground.
    pub precedent: Precedent,
    /// What had to be assumed or left out. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// How to read a surface. The defaults suit most files.
#[derive(Clone, Debug, Default)]
pub struct Options {
    radius: Option<f64>,
    max_edge: Option<f64>,
    classes: Option<Classes>,
    units: Option<Units>,
    epsg: Option<u32>,
    max_memory: Option<u64>,
    dialect: Dialect,
    precedent: Option<Precedent>,
    /// If the file is friction and not heights, the map that it is for.
    friction_on: Option<BaseMap>,
}

impl Options {
    /// Joins scattered points that are at most this many metres apart, in place of Delaunay edges.
    #[must_use]
    pub fn radius(self, metres: impl Into<Option<f64>>) -> Self {
        Self { radius: metres.into(), ..self }
    }

    /// Leaves out the edges between scattered points that are over this many metres long in plan, and
    /// the triangles that have one. With a [`radius`](Self::radius), the smaller is the radius.
    #[must_use]
    pub fn max_edge(self, metres: impl Into<Option<f64>>) -> Self {
        Self { max_edge: metres.into(), ..self }
    }

    /// Takes the LiDAR points of these classes, in place of the ground.
    #[must_use]
    pub fn classes(self, classes: impl Into<Option<Classes>>) -> Self {
        Self { classes: classes.into(), ..self }
    }

    /// Says what the coordinates and heights mean, whatever the file says.
    #[must_use]
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    #[must_use]
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
    }

    /// Refuses a surface that would take more than about this many bytes. The default is 8 GiB.
    #[must_use]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// Settles the encoding of a text format, and the decimal mark of a table of points.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Reads a later survey of some ground as an earlier one was read, unless another option says
    /// otherwise. Its longest edge and classes hold wherever they apply. Its units hold for a file
    /// that states none, or states what the earlier file did.
    #[must_use]
    pub fn following(self, precedent: Precedent) -> Self {
        Self { precedent: Some(precedent), ..self }
    }

    fn longest_edge(&self) -> Option<f64> {
        self.max_edge.or_else(|| self.precedent.as_ref()?.max_edge)
    }

    fn chosen_classes(&self) -> Option<Classes> {
        self.classes.or_else(|| self.precedent.as_ref()?.classes)
    }

    #[cfg(feature = "costs")]
    pub(crate) fn friction_on(self, map: &BaseMap) -> Self {
        Self { friction_on: Some(map.clone()), ..self }
    }

    /// What messages call a raster's numbers.
    fn values(&self) -> &'static str {
        if self.friction_on.is_some() { "friction values" } else { "heights" }
    }
}

/// Reads the surface in a file, whose format is told by its first bytes or else its extension.
///
/// A zip of several rasters is read as by [`read_tiles`]; a path such as `tiles.zip/dem.tif` chooses
/// one member.
///
/// Lengths on the result are in metres whenever the file says enough, and otherwise in the file's
/// own units: see [`Coordinates::in_metres`].
///
/// # Errors
/// Names the file and, where there is one, the line or item at fault. A header that claims more
/// than the file holds is refused before memory is set aside for it.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<SurfaceFile, Error> {
    read_tiles([path], options)
}

/// Reads rasters that lie on one grid as one surface. A single file may be of any format.
///
/// The tiles may be in different formats and come in any order. Gaps between them are holes. Where
/// they overlap, a cell has the value of the first that has data there, with a warning if another
/// disagrees. Memory is that of the one grid around them all, and one file is open at a time.
///
/// ```no_run
/// use oracles_io::surface::{self, Options};
///
/// let alps = surface::read_tiles(["N46E007.hgt.zip", "N46E008.hgt.zip"], &Options::default())?;
/// # Ok::<(), oracles_io::Error>(())
/// ```
///
/// # Errors
/// As for [`read`]. Names two tiles that differ in the size or alignment of their cells, their
/// units or their coordinate system.
pub fn read_tiles(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    options: &Options,
) -> Result<SurfaceFile, Error> {
    let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
    inputs::read(&paths, options)
}
