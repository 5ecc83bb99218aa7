use std::io::Write;
use std::path::PathBuf;

use crate::console::Stats;
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Info {
    /// A stored index
    index: PathBuf,
}

impl Info {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let opened = settings.open_index(&self.index)?;
        let mut output = Output::open(None, &[])?;
        for (name, value) in opened.index.facts() {
            writeln!(output, "{name}: {}", value.replace(char::is_control, " "))?;
        }
        output.finish()?;
        Ok(opened.stats())
    }
}
