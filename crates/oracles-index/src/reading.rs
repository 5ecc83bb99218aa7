//! Reading the files that several kinds take.

use std::path::{Path, PathBuf};

use graph::Units;
use oracles_io::places::{self, Poi, PoiFile};
#[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
use oracles_io::surface::{self, Classes};
use oracles_io::text::Dialect;
#[cfg(feature = "indoor")]
use oracles_io::text::Text;
#[cfg(feature = "indoor")]
use oracles_io::venue::{self, VenueFile};

use crate::endpoint::{Endpoint, Naming};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::placing::Given;

/// What input files leave open. Wherever a text file is read, the name `-` is standard input.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reading {
    pub(crate) units: Option<Units>,
    pub(crate) is_planar: bool,
    pub(crate) epsg: Option<u32>,
    pub(crate) dialect: Dialect,
    pub(crate) max_edge: Option<f64>,
    #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
    pub(crate) classes: Option<Classes>,
}

impl Reading {
    /// What the input's coordinates are, whatever its file says.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    /// The EPSG code of the coordinate system of each file that states none. Columns called `lon,lat`
    /// stay WGS84.
    pub fn crs(self, epsg: impl Into<Option<u32>>) -> Self {
        Self { epsg: epsg.into(), ..self }
    }

    /// The encoding and decimal mark of text files, where they are not to be detected.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Leaves out the edges and triangles between scattered points that are over this many metres long
    /// in plan, so that no path bridges a lake or unsurveyed ground.
    pub fn max_edge(self, metres: impl Into<Option<f64>>) -> Self {
        Self { max_edge: metres.into(), ..self }
    }

    /// Takes the LiDAR points of these classes, in place of the ground.
    #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
    pub fn classes(self, classes: impl Into<Option<Classes>>) -> Self {
        Self { classes: classes.into(), ..self }
    }

    /// Reads a venue just as a build of the kind `indoor` does.
    #[cfg(feature = "indoor")]
    pub fn read_venue(&self, path: impl AsRef<Path>) -> Result<VenueFile> {
        self.read_venue_within(path.as_ref(), None)
    }

    #[cfg(feature = "indoor")]
    pub(crate) fn read_venue_within(
        &self,
        path: &Path,
        max_memory: Option<u64>,
    ) -> Result<VenueFile> {
        let options = venue::Options::default()
            .units(self.units)
            .planar(self.is_planar)
            .epsg(self.epsg)
            .dialect(self.dialect)
            .max_memory(max_memory);
        Ok(match path == Path::new("-") {
            true => venue::read_text(self.open_text(path)?, &options)?,
            false => venue::read(path, &options)?,
        })
    }

    pub(crate) fn places(&self) -> places::Options {
        places::Options::default().planar(self.is_planar).epsg(self.epsg).dialect(self.dialect)
    }

    #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
    pub(crate) fn of_surface(&self) -> surface::Options {
        surface::Options::default()
            .max_edge(self.max_edge)
            .classes(self.classes)
            .units(self.units)
            .epsg(self.epsg)
            .dialect(self.dialect)
    }

    #[cfg(any(
        feature = "point-clouds",
        feature = "changing-terrain",
        feature = "roads",
        feature = "zones"
    ))]
    pub(crate) fn of_shapes(&self) -> oracles_io::shapes::Options {
        let options = oracles_io::shapes::Options::default();
        options.planar(self.is_planar).epsg(self.epsg).dialect(self.dialect)
    }

    #[cfg(feature = "indoor")]
    pub(crate) fn open_text(&self, path: &Path) -> Result<Text> {
        Ok(Text::open(path, self.dialect)?)
    }
}

/// Where POIs come from.
#[derive(Clone, Debug)]
pub(crate) enum PoiSource {
    File(PathBuf),
    List(Vec<Poi>),
}

impl PoiSource {
    /// Reads them for an index that is in lon/lat or not.
    pub(crate) fn read(
        &self,
        reading: &Reading,
        is_lon_lat: bool,
        job: &mut Job<'_>,
    ) -> Result<PoiFile> {
        let path = match self {
            Self::List(pois) => return Ok(PoiFile::new("the list of POIs", pois.clone())),
            Self::File(path) => path,
        };
        let options = reading.places().prefer_lon_lat(is_lon_lat);
        let file = job.read(|_| Result::<_>::Ok(places::read(path, &options)?))?;
        job.warn_of_each(&file.warnings);
        if file.pois.is_empty() {
            job.warn(format_args!("{} has no POIs", file.name.display()));
        }
        Ok(file)
    }
}

/// A POI's position or vertex.
pub(crate) fn given_of(poi: &Poi) -> Result<Given<'_>> {
    match Endpoint::from(&poi.site).0 {
        Naming::Given(given) => Ok(given),
        _ => Err(Error::place("it has neither coordinates nor a vertex")),
    }
}
