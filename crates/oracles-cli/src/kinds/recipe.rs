//! The arguments of `oracles build`. Each kind uses some of them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use graph::Units;
use oracles_io::places::{Options, PoiFile};
use oracles_io::venue::{self, VenueFile};

use super::Kind;
use super::roads::RoadOptions;
use crate::settings::Settings;
use crate::{BadUsage, console};

const DEFAULT_EPSILON: f64 = 0.1;

#[derive(clap::Args)]
pub(crate) struct Recipe {
    /// A surface (GeoTIFF, .asc, .hgt, .xyz, CSV, LAS, LAZ, OFF, OBJ, PLY), roads (.gr, CSV, OSM), a venue (GeoJSON, IMDF, IndoorGML) or zones (GeoJSON, CSV)
    pub(super) input: PathBuf,
    /// Where to store the index
    #[arg(short, long, value_name = "INDEX")]
    pub(crate) output: PathBuf,
    /// The POIs: CSV with id,x,y, GeoJSON points, a count and vertex numbers, or tags such as amenity=fuel
    #[arg(long, value_name = "FILE")]
    pub(super) pois: Option<PathBuf>,
    /// Answers are at most 1+E times the shortest; 0 means exact [default: 0.1]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// Join scattered points this close together, in place of Delaunay edges
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    pub(super) radius: Option<f64>,
    /// Keep short distances exact through updates, in this many levels of detail
    #[arg(long, value_name = "N")]
    pub(super) layers: Option<u8>,
    /// Leave out a venue's stairs and escalators
    #[arg(long)]
    pub(super) step_free: bool,
    /// What a metre inside a zone costs, from 0 to 1, unless the zone has its own [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    pub(super) alpha: Option<f64>,
    /// The roads to travel on between zones, in place of the open plane
    #[arg(long, value_name = "ROADS")]
    pub(super) network: Option<PathBuf>,
    #[command(flatten)]
    pub(super) roads: RoadOptions,
    #[command(flatten)]
    pub(super) reading: Reading,
}

/// What input files leave open.
#[derive(clap::Args)]
pub(crate) struct Reading {
    /// What the input's coordinates are, whatever its file says
    #[arg(long, value_name = "UNIT")]
    units: Option<Unit>,
    /// GeoJSON coordinates are planar, not lon/lat
    #[arg(long)]
    pub(super) planar: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Unit {
    #[value(alias = "meters", alias = "m")]
    Metres,
    Feet,
    UsFeet,
    Degrees,
}

impl Recipe {
    /// Insists on the options that `kind` needs, and warns of those that it has no use for.
    pub(crate) fn check(&self, kind: &Kind) -> Result<()> {
        let options = [
            ("--pois", self.pois.is_some()),
            ("--epsilon", self.epsilon.is_some()),
            ("--radius", self.radius.is_some()),
            ("--layers", self.layers.is_some()),
            ("--step-free", self.step_free),
            ("--alpha", self.alpha.is_some()),
            ("--network", self.network.is_some()),
            ("--profile", self.roads.profile.is_some()),
            ("--cost", self.roads.cost.is_some()),
            ("--detour", self.roads.detour.is_some()),
            ("--units", self.reading.units.is_some()),
        ];
        for (option, given) in options {
            let (needed, name) = (kind.needs.contains(&option), kind.name);
            ensure!(given || !needed, BadUsage(format!("`oracles build {name}` needs {option}")));
            if given && !needed && !kind.takes.contains(&option) {
                console::warn(format_args!("{option} has no effect on the kind `{name}`"));
            }
        }
        let epsilon = self.epsilon();
        ensure!(
            epsilon >= 0.0 && epsilon.is_finite(),
            "--epsilon must be a finite number, 0 or more, not {epsilon}"
        );
        Ok(())
    }

    /// Every file that the build reads.
    pub(crate) fn inputs(&self) -> Vec<Option<&Path>> {
        vec![Some(&self.input), self.pois.as_deref(), self.network.as_deref()]
    }

    pub(super) fn epsilon(&self) -> f64 {
        self.epsilon.unwrap_or(DEFAULT_EPSILON)
    }
}

impl Reading {
    pub(super) fn units(&self) -> Option<Units> {
        self.units.map(|unit| match unit {
            Unit::Metres => Units::METRES,
            Unit::Feet => Units::planar(0.3048),
            Unit::UsFeet => Units::planar(1200.0 / 3937.0),
            Unit::Degrees => Units::LON_LAT,
        })
    }

    /// Reads a venue, and reports what that took.
    pub(crate) fn venue(&self, path: &Path, settings: &Settings) -> Result<VenueFile> {
        let units = self.units().or(self.planar.then_some(Units::METRES));
        let options = venue::Options::default().units(units).dialect(settings.dialect());
        let file = match path == Path::new("-") {
            true => venue::read_text(settings.open_text(path)?, &options)?,
            false => venue::read(path, &options)?,
        };
        file.warnings.iter().for_each(console::warn);
        Ok(file)
    }

    /// Reads a POI file, if one was given, for an input that is in lon/lat or not.
    pub(super) fn pois(
        &self,
        path: Option<&Path>,
        is_lon_lat: bool,
        settings: &Settings,
    ) -> Result<Option<PoiFile>> {
        let Some(path) = path else { return Ok(None) };
        let options = Options::default().prefer_lon_lat(is_lon_lat).planar(self.planar);
        let file = oracles_io::places::read_text(settings.open_text(path)?, &options)?;
        file.warnings.iter().for_each(console::warn);
        if file.pois.is_empty() {
            console::warn(format_args!("{} has no POIs", file.name.display()));
        }
        Ok(Some(file))
    }
}
