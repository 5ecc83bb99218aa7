use std::path::PathBuf;

use super::update::check_index_output;
use crate::console::{Stats, timed};
use crate::kinds;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Compact {
    /// An index of the kind `up`
    index: PathBuf,
    /// Where to store the small copy
    #[arg(short, long, value_name = "INDEX2")]
    output: PathBuf,
}

impl Compact {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        check_index_output(&self.output, &[Some(&self.index)])?;
        let opened = kinds::open(&self.index, settings)?;
        let mut stats = Stats { load: opened.load_time, ..Stats::default() };
        timed(&mut stats.work, || opened.index.save_compact(&self.output))?;
        Ok(stats)
    }
}
