use std::path::PathBuf;

use super::reading::CoordinateOptions;
use crate::console::{Stats, timed, warn};
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Convert {
    /// An IMDF folder or zip, an IndoorGML file, or OpenStreetMap with indoor tags
    venue: PathBuf,
    /// The GeoJSON to write, or - for standard output
    #[arg(short, long, value_name = "FILE.geojson")]
    output: PathBuf,
    #[command(flatten)]
    reading: CoordinateOptions,
}

impl Convert {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let mut output = Output::open(Some(&self.output), &[Some(&self.venue)])?;
        let mut stats = Stats::default();
        let file = timed(&mut stats.load, || self.reading.with(settings).read_venue(&self.venue))?;
        file.warnings.iter().for_each(warn);
        stats.rows = file.venue.rooms().len() as u64;
        let system = settings.output_system(file.output_system())?;
        oracles_io::venue::write_file_in(&file, &system, &mut output)?;
        system.warning().into_iter().for_each(warn);
        output.finish().map(|()| stats)
    }
}
