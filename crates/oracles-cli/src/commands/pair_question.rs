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
    /// For zones in the plane: a lower price inside them than the index was built for
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl PairQuestion {
    pub(super) fn open(&self, settings: &Settings) -> anyhow::Result<(Opened, Rows<2>, Output)> {
        self.input.require()?;
        let inputs = [Some(&*self.index), self.input.pairs.as_deref()];
        let output = Output::open(self.output.as_deref(), &inputs)?;
        let mut opened = kinds::open(&self.index, settings)?;
        self.alpha.map(|alpha| opened.index.set_alpha(alpha)).transpose()?;
        let rows = self.input.open(&*opened.index, settings)?;
        Ok((opened, rows, output))
    }
}
