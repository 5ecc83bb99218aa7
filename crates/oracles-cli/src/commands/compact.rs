use std::path::PathBuf;

use crate::console::{Stats, timed};
use crate::output::check_index_output;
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
        let opened = settings.open_index(&self.index)?;
        let mut stats = opened.stats();
        timed(&mut stats.work, || opened.index.compact()?.save(&self.output))?;
        Ok(stats)
    }
}
