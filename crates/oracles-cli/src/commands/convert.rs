use std::path::PathBuf;

use crate::console::{Stats, timed};
use crate::kinds::Reading;
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Convert {
    /// An IMDF folder or zip, or an IndoorGML file
    venue: PathBuf,
    /// The GeoJSON to write, or - for standard output
    #[arg(short, long, value_name = "FILE.geojson")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (mut output, mut stats) =
            (Output::open(Some(&self.output), &[Some(&self.venue)])?, Stats::default());
        let file = timed(&mut stats.load, || self.reading.venue(&self.venue, settings))?;
        stats.rows = file.venue.rooms().len() as u64;
        oracles_io::venue::write(&file.venue, &file.objects, &mut output)?;
        output.finish().map(|()| stats)
    }
}
