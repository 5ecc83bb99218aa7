//! The arguments of every subcommand that reads surfaces, roads, venues or POIs.

use graph::Units;
use oracles_index::Reading;
use oracles_io::surface::Classes;

use crate::settings::Settings;

/// What input files leave open.
#[derive(clap::Args)]
pub(super) struct ReadingOptions {
    #[command(flatten)]
    coordinates: CoordinateOptions,
    /// Leave out edges and triangles between scattered points that are longer than this in plan, as over a lake
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    max_edge: Option<f64>,
    /// The classes of LiDAR points to use, such as 2,8,9 [default: ground and its key-points]
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    classes: Vec<u8>,
}

/// What the numbers in input files mean.
#[derive(clap::Args)]
pub(super) struct CoordinateOptions {
    /// What the input's coordinates are, whatever its file says
    #[arg(long, value_name = "UNIT")]
    units: Option<Unit>,
    /// GeoJSON coordinates are planar, not lon/lat
    #[arg(long)]
    planar: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Unit {
    #[value(alias = "meters", alias = "m")]
    Metres,
    Feet,
    UsFeet,
    Degrees,
}

impl ReadingOptions {
    pub(super) fn with(&self, settings: &Settings) -> Reading {
        let classes = (!self.classes.is_empty()).then(|| Classes::from_iter(self.classes.clone()));
        self.coordinates.with(settings).max_edge(self.max_edge).classes(classes)
    }
}

impl CoordinateOptions {
    pub(super) fn with(&self, settings: &Settings) -> Reading {
        let units = self.units.map(|unit| match unit {
            Unit::Metres => Units::METRES,
            Unit::Feet => Units::planar(0.3048),
            Unit::UsFeet => Units::planar(1200.0 / 3937.0),
            Unit::Degrees => Units::LON_LAT,
        });
        Reading::default()
            .units(units)
            .planar(self.planar)
            .crs(settings.crs)
            .dialect(settings.dialect())
    }
}
