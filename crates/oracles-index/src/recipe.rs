//! The options of a build, as each kind reads them.

use std::path::PathBuf;

#[cfg(feature = "roads")]
use inpath_oracle::Detour;
use oracles_io::crs::Crs;
use oracles_io::places::PoiFile;
#[cfg(any(feature = "roads", feature = "zones"))]
use oracles_io::roads::{Profile, TagFilter};

use crate::cost_options::CostOptions;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::kind::Kind;
use crate::reading::{PoiSource, Reading};

const DEFAULT_EPSILON: f64 = 0.1;

#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    pub(crate) input: PathBuf,
    /// More rasters of the input's surface.
    pub(crate) tiles: Vec<PathBuf>,
    pub(crate) reading: Reading,
    pub(crate) pois: Option<PoiSource>,
    pub(crate) epsilon: Option<f64>,
    pub(crate) radius: Option<f64>,
    pub(crate) layers: Option<u8>,
    pub(crate) is_step_free: bool,
    pub(crate) alpha: Option<f64>,
    pub(crate) width: Option<f64>,
    #[cfg(feature = "zones")]
    pub(crate) zone_tags: Vec<oracles_io::zones::ZoneTag>,
    pub(crate) network: Option<PathBuf>,
    pub(crate) weight_column: Option<String>,
    pub(crate) max_size: Option<u64>,
    pub(crate) costs: CostOptions,
    #[cfg(any(feature = "roads", feature = "zones"))]
    pub(crate) osm: OsmOptions,
    #[cfg(feature = "roads")]
    pub(crate) detour: Option<Detour>,
}

#[cfg(any(feature = "roads", feature = "zones"))]
#[derive(Clone, Debug, Default)]
pub(crate) struct OsmOptions {
    pub(crate) profile: Option<Profile>,
    pub(crate) poi_tags: Vec<TagFilter>,
}

impl Recipe {
    /// Insists on the options that `kind` needs, and warns of those that it has no use for.
    pub(crate) fn check(&self, kind: Kind, job: &mut Job<'_>) -> Result<()> {
        self.check_tiles(kind)?;
        self.costs.check(kind)?;
        let has_pois = self.pois.is_some();
        #[cfg(feature = "roads")]
        let has_tags = !self.osm.poi_tags.is_empty();
        #[cfg(feature = "roads")]
        let takes_tags = matches!(kind, Kind::InPath | Kind::InPathBlocks);
        #[cfg(feature = "roads")]
        let has_pois = has_pois || (has_tags && takes_tags);
        let options = [
            ("pois", has_pois),
            ("epsilon", self.epsilon.is_some()),
            ("radius", self.radius.is_some()),
            ("max_edge", self.reading.max_edge.is_some()),
            #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
            ("classes", self.reading.classes.is_some()),
            ("layers", self.layers.is_some()),
            ("step_free", self.is_step_free),
            ("alpha", self.alpha.is_some()),
            ("width", self.width.is_some()),
            #[cfg(feature = "zones")]
            ("zone_tags", !self.zone_tags.is_empty()),
            ("network", self.network.is_some()),
            ("weight_column", self.weight_column.is_some()),
            ("max_size", self.max_size.is_some()),
            ("snap", job.limits.snap.to.is_some()),
            #[cfg(any(feature = "roads", feature = "zones"))]
            ("profile", self.osm.profile.is_some()),
            ("cost", self.costs.measure.is_some()),
            #[cfg(feature = "roads")]
            ("poi_tags", has_tags && !takes_tags),
            #[cfg(feature = "roads")]
            ("detour", self.detour.is_some()),
            ("units", self.reading.units.is_some()),
        ];
        for (option, is_given) in options {
            if !is_given && kind.needs(option) {
                return Err(Error::MissingOption { kind, option });
            }
            if is_given && !kind.uses(option) {
                job.warn(format_args!("`{option}()` has no effect on the kind `{kind}`"));
            }
        }
        if let Some(Err(fault)) = self.reading.epsg.map(|code| Crs::from_epsg(code).units()) {
            return Err(Error::BadOption {
                option: "crs",
                reason: format!("is of no use: {fault}"),
            });
        }
        if let Some(metres) = self.reading.max_edge.filter(|&it| !(it > 0.0 && it.is_finite())) {
            let reason = format!("must be a finite number above 0, not {metres}");
            return Err(Error::BadOption { option: "max_edge", reason });
        }
        let epsilon = self.epsilon();
        if !(epsilon >= 0.0 && epsilon.is_finite()) {
            let reason = format!("must be a finite number, 0 or more, not {epsilon}");
            return Err(Error::BadOption { option: "epsilon", reason });
        }
        Ok(())
    }

    fn check_tiles(&self, kind: Kind) -> Result<()> {
        let Some(second) = self.tiles.first().filter(|_| !kind.is_on_surface()) else {
            return Ok(());
        };
        let reason = format!(
            "the kind `{kind}` is built from one file, here {}; only the rasters of a surface may \
             be several",
            self.input.display()
        );
        Err(oracles_io::Error::Unsupported { file: second.clone(), reason }.into())
    }

    /// Warns if the input's own system has overruled the given one, and nothing else can use that.
    pub(crate) fn warn_of_unused_crs(&self, own: Option<Crs>, job: &mut Job<'_>) {
        let has_others =
            self.pois.is_some() || self.network.is_some() || !self.costs.avoid.is_empty();
        let Some(given) = self.reading.epsg.filter(|_| !has_others).map(Crs::from_epsg) else {
            return;
        };
        // In other units, the given system has no code.
        let is_other = own.as_ref().is_none_or(|own| own.epsg().is_some() && *own != given);
        if is_other && self.reading.units.is_none() {
            let own = own.map_or("its own coordinates".into(), |crs| crs.to_string());
            job.warn(format_args!(
                "{} is in {own}, so `crs()` has no effect",
                self.input.display()
            ));
        }
    }

    pub(crate) fn epsilon(&self) -> f64 {
        self.epsilon.unwrap_or(DEFAULT_EPSILON)
    }

    /// The POIs for an input that is in lon/lat or not. There are none if none were given.
    pub(crate) fn read_pois(&self, is_lon_lat: bool, job: &mut Job<'_>) -> Result<PoiFile> {
        match &self.pois {
            Some(source) => source.read(&self.reading, is_lon_lat, job),
            None => Ok(PoiFile::new(&self.input, Vec::new())),
        }
    }

    /// The shapes that a surface's paths are to avoid, in the coordinates of `map`.
    #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
    pub(crate) fn read_barriers(
        &self,
        map: &oracles_io::BaseMap,
        job: &mut Job<'_>,
    ) -> Result<Vec<graph::Barrier>> {
        let mut barriers = Vec::new();
        for path in &self.costs.avoid {
            let file = oracles_io::shapes::read(path, map, &self.reading.of_shapes())?;
            job.warn_of_each(&file.warnings);
            barriers.extend(file.barriers);
        }
        Ok(barriers)
    }
}
