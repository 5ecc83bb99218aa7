use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use oracles_io::output::OutputFile;

use crate::BadUsage;
use crate::console::Stats;
use crate::kinds::{self, Edits};
use crate::output::{Output, refuse_to_replace};
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Update {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    edits: Edits,
    /// Where to store the result [default: in place, once it is whole]
    #[arg(short, long, value_name = "INDEX2")]
    output: Option<PathBuf>,
}

impl Update {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let target = self.output.as_ref().unwrap_or(&self.index);
        check_index_output(target, &self.edits.inputs())?;
        let mut opened = kinds::open(&self.index, settings)?;
        self.edits.check(&*opened.index)?;
        let mut stats = Stats { load: opened.load_time, ..Stats::default() };
        let facts = opened.index.update(&self.edits, target, settings, &mut stats)?;
        stats.rows = opened.index.catalogue().len() as u64;

        let mut output = Output::open(None, &[])?;
        facts.iter().try_for_each(|(name, value)| writeln!(output, "{name}: {value}"))?;
        output.finish().map(|()| stats)
    }
}

/// An index that cannot be written should fail now, not after long work.
pub(super) fn check_index_output(path: &Path, inputs: &[Option<&Path>]) -> anyhow::Result<()> {
    ensure!(path != Path::new("-"), BadUsage("an index needs a file; - is none".into()));
    refuse_to_replace(path, inputs)?;
    Ok(OutputFile::create(path).map(drop)?)
}
