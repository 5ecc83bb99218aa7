use std::path::PathBuf;

use crate::console::{Stats, timed};
use crate::output::refuse_to_replace;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Export {
    /// An index of the kind `in-path-blocks`
    index: PathBuf,
    /// A SQLite database (.sqlite, .sqlite3 or .db), or else a folder for CSV files
    #[arg(short, long, value_name = "FILE.sqlite|FOLDER")]
    output: PathBuf,
}

impl Export {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        refuse_to_replace(&self.output, &[Some(&self.index)])?;
        let opened = settings.open_index(&self.index)?;
        let mut stats = opened.stats();
        timed(&mut stats.work, || opened.index.export(&self.output))?;
        Ok(stats)
    }
}
