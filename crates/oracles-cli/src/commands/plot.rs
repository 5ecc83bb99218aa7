use std::io::Write;
use std::path::PathBuf;

use super::conditions::Conditions;
use crate::batch::{Answered, Batches};
use crate::console::{Stats, warn};
use crate::input::Pairs;
use crate::output::Output;
use crate::settings::Settings;

/// More paths than this would hide the map, and make a file that viewers struggle with.
const MOST_PATHS: u64 = 1000;

#[derive(clap::Args)]
pub(crate) struct Plot {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    /// Leave out a row that cannot be answered, with a warning, and go on
    #[arg(long)]
    skip_bad_rows: bool,
    #[command(flatten)]
    conditions: Conditions,
    /// The picture to write, or - for standard output
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    /// The heading [default: the index's file name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Plot {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let inputs = self.conditions.inputs(&[Some(&*self.index), self.input.pairs.as_deref()]);
        let mut output = Output::open(Some(&self.output), &inputs)?;
        let opened = self.conditions.open(&self.index, settings)?;
        let index = &opened.index;
        let rows = self.input.open(index, settings)?;
        let mut batches = Batches::new(&opened, rows, self.skip_bad_rows, settings);

        let mut routes = Vec::new();
        // One row more than is drawn shows whether any are left out.
        'rows: while let Some(answers) = batches.next_explained(
            (MOST_PATHS + 1 - batches.stats.rows) as usize,
            Option::is_none,
            |[from, to], _| index.path(from, to),
        )? {
            for Answered { row, answer, .. } in answers {
                match answer {
                    _ if row > MOST_PATHS => {
                        warn(format_args!("only the first {MOST_PATHS} rows are drawn"));
                        break 'rows;
                    }
                    Some(Some(route)) => routes.push((format!("row {row}"), route)),
                    Some(None) => warn(format_args!("row {row} is unreachable, and is not drawn")),
                    None => {}
                }
            }
        }
        let routes: Vec<_> = routes.iter().map(|(name, route)| (name.as_str(), route)).collect();
        let file_name = self.index.file_name().unwrap_or_default().to_string_lossy();
        let picture = index.draw(self.title.as_deref().unwrap_or(&file_name), &routes)?;
        output.write_all(picture.as_bytes())?;
        output.finish()?;
        Ok(batches.stats)
    }
}
