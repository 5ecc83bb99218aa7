use std::io::Write;
use std::path::PathBuf;

use crate::batch::Batches;
use crate::console::{Stats, warn};
use crate::input::Pairs;
use crate::kinds;
use crate::output::Output;
use crate::settings::Settings;

/// More paths than this would hide the map, and make a file that viewers struggle with.
const MOST_PATHS: usize = 1000;

#[derive(clap::Args)]
pub(crate) struct Plot {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    /// The picture to write, or - for standard output
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    /// The heading [default: the index's file name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Plot {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let inputs = [Some(&*self.index), self.input.pairs.as_deref()];
        let mut output = Output::open(Some(&self.output), &inputs)?;
        let opened = kinds::open(&self.index, settings)?;
        let rows = self.input.open(&*opened.index, settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        let answers = batches.next(MOST_PATHS + 1, |solver, query| solver.route(&query.sites))?;
        let mut routes = Vec::new();
        for (row, route) in answers.unwrap_or_default() {
            match route {
                _ if row > MOST_PATHS as u64 => {
                    warn(format_args!("only the first {MOST_PATHS} rows are drawn"));
                }
                Some(route) => routes.push((row, route)),
                None => warn(format_args!("row {row} is unreachable, and is not drawn")),
            }
        }
        let file_name = self.index.file_name().unwrap_or_default().to_string_lossy();
        let picture = opened.index.draw(self.title.as_deref().unwrap_or(&file_name), &routes)?;
        output.write_all(picture.as_bytes())?;
        output.finish()?;
        Ok(batches.stats)
    }
}
