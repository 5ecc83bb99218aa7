use std::io::Write;
use std::path::PathBuf;

use crate::batch::{Batches, SMALL_ANSWERS};
use crate::console::Stats;
use crate::input::Pairs;
use crate::kinds;
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Distance {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Distance {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        self.input.require()?;
        let inputs = [Some(&*self.index), self.input.pairs.as_deref()];
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let opened = kinds::open(&self.index, settings)?;
        let rows = self.input.open(&*opened.index, settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        writeln!(output, "row,distance")?;
        while let Some(answers) =
            batches.next(SMALL_ANSWERS, |solver, query| solver.distance(&query.sites))?
        {
            for (row, distance) in answers {
                match distance {
                    Some(distance) => writeln!(output, "{row},{distance}")?,
                    None => writeln!(output, "{row},")?,
                }
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
