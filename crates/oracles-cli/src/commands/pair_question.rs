//! The arguments of every subcommand that answers pairs of places.

use std::path::PathBuf;

use crate::input::{Pairs, Rows};
use crate::kinds::{self, Opened};
use crate::output::Output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(super) struct PairQuestion {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl PairQuestion {
    pub(super) fn open(&self, settings: &Settings) -> anyhow::Result<(Opened, Rows<2>, Output)> {
        self.input.require()?;
        let inputs = [Some(&*self.index), self.input.pairs.as_deref()];
        let output = Output::open(self.output.as_deref(), &inputs)?;
        let opened = kinds::open(&self.index, settings)?;
        let rows = self.input.open(&*opened.index, settings)?;
        Ok((opened, rows, output))
    }
}
