use std::io::Write;
use std::path::PathBuf;

use crate::console::Stats;
use crate::kinds;
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Info {
    /// A stored index
    index: PathBuf,
}

impl Info {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let opened = kinds::open(&self.index, settings)?;
        let mut output = Output::open(None, &[])?;
        writeln!(output, "kind: {}", opened.kind.name)?;
        writeln!(output, "answers: {}", opened.kind.about)?;
        for (name, value) in opened.index.facts() {
            writeln!(output, "{name}: {}", value.replace(char::is_control, " "))?;
        }
        writeln!(output, "POIs: {}", opened.index.catalogue().len())?;
        writeln!(output, "size in memory: {} bytes", opened.index.size_in_bytes())?;
        writeln!(output, "file size: {} bytes", opened.file_bytes)?;
        writeln!(output, "format version: {}", opened.version)?;
        output.finish()?;
        Ok(Stats { load: opened.load_time, ..Stats::default() })
    }
}
