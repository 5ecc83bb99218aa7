use std::path::PathBuf;

use crate::console::{Stats, timed};
use crate::kinds;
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
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let is_database = ["sqlite", "sqlite3", "db"].iter().any(|known| extension == *known);
        let opened = kinds::open(&self.index, settings)?;
        let mut stats = Stats { load: opened.load_time, ..Stats::default() };
        timed(&mut stats.work, || opened.index.export(&self.output, is_database))?;
        Ok(stats)
    }
}
