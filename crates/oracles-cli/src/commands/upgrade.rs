use std::path::PathBuf;

use crate::console::{Stats, timed};
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Upgrade {
    /// A stored index, which is replaced once the new one is whole
    index: PathBuf,
}

impl Upgrade {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let mut stats = Stats::default();
        let locked = timed(&mut stats.load, || settings.lock_index(&self.index))?;
        locked.upgrade()?;
        Ok(stats)
    }
}
