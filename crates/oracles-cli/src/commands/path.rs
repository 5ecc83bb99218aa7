use std::path::PathBuf;

use oracles_io::results::RouteWriter;

use crate::batch::{Batches, LARGE_ANSWERS};
use crate::console::Stats;
use crate::input::Pairs;
use crate::kinds;
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Path {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Path {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        self.input.require()?;
        let inputs = [Some(&*self.index), self.input.pairs.as_deref()];
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let opened = kinds::open(&self.index, settings)?;
        let rows = self.input.open(&*opened.index, settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        let system = opened.index.coordinates();
        let mut writer = RouteWriter::new(&mut output, system.is_lon_lat, system.epsg)?;
        while let Some(answers) =
            batches.next(LARGE_ANSWERS, |solver, query| solver.route(&query.sites))?
        {
            for (row, route) in answers {
                writer.write(row, route.as_ref().map(|route| (route.distance, &*route.points)))?;
            }
            writer.flush()?;
        }
        writer.finish()?;
        output.finish()?;
        Ok(batches.stats)
    }
}
