//! The arguments of every subcommand that reads surfaces, roads, venues or POIs.

use graph::Units;
use oracles_index::Reading;

use crate::settings::Settings;

/// What input files leave open.
#[derive(clap::Args)]
pub(super) struct ReadingOptions {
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
