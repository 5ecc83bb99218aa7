//! Reading the files that several kinds take.

use std::path::{Path, PathBuf};

use graph::Units;
use oracles_io::places::{self, Poi, PoiFile};
use oracles_io::text::Dialect;
#[cfg(feature = "indoor")]
use oracles_io::text::Text;
#[cfg(feature = "indoor")]
use oracles_io::venue::{self, VenueFile};

use crate::endpoint::{Address, Endpoint, LON_LAT_AS_PLANAR, Naming};
use crate::error::{Error, Result};
use crate::job::Job;

/// What input files leave open. Wherever a text file is read, the name `-` is standard input.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reading {
    pub(crate) units: Option<Units>,
    pub(crate) is_planar: bool,
    pub(crate) dialect: Dialect,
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

    /// The encoding and decimal mark of text files, where they are not to be detected.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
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
            .units(self.geojson_units())
            .dialect(self.dialect)
            .max_memory(max_memory);
        Ok(match path == Path::new("-") {
            true => venue::read_text(self.open_text(path)?, &options)?,
            false => venue::read(path, &options)?,
        })
    }

    pub(crate) fn geojson_units(&self) -> Option<Units> {
        self.units.or(self.is_planar.then_some(Units::METRES))
    }

    pub(crate) fn places(&self) -> places::Options {
        places::Options::default().planar(self.is_planar).dialect(self.dialect)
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
pub(crate) fn address_of(poi: &Poi) -> Result<Address<'_>> {
    match Endpoint::from(&poi.site).0 {
        Naming::Address(address) => Ok(address),
        _ => Err(Error::place("it has neither coordinates nor a vertex")),
    }
}

/// Puts each POI of a file in its place, and names the one that fails.
pub(crate) fn locate_each<T>(
    file: &PoiFile,
    locate: impl Fn(Address<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let places = file.pois.iter().map(|poi| {
        let item = || format!("{}{}: POI {:?}", file.name.display(), poi.source, poi.id);
        address_of(poi).and_then(&locate).map_err(|fault| fault.about(item()))
    });
    places.collect()
}

/// Warns if POIs that their file calls lon/lat have been put on a planar index.
pub(crate) fn warn_of_lon_lat(file: &PoiFile, index_is_lon_lat: bool, job: &mut Job<'_>) {
    let is_lon_lat =
        |poi| matches!(address_of(poi), Ok(Address::Position { is_lon_lat: true, .. }));
    if !index_is_lon_lat && file.pois.iter().any(is_lon_lat) {
        job.warn(format_args!("{}: {LON_LAT_AS_PLANAR}", file.name.display()));
    }
}
