//! The arguments of every subcommand that answers pairs of places.

use std::path::PathBuf;

use anyhow::Result;

use super::conditions::Conditions;
use crate::batch::Batches;
use crate::input::{Pairs, RowOptions};
use crate::kept::KeptNames;
use crate::output::Output;
use crate::settings::{Opened, Settings};

#[derive(clap::Args)]
pub(super) struct PairQuestion {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Pairs,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    conditions: Conditions,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
}

impl PairQuestion {
    pub(super) fn open(&self, settings: &Settings) -> Result<(Opened, Output)> {
        self.input.require()?;
        let inputs = self.conditions.inputs(&[Some(&*self.index), self.input.pairs.as_deref()]);
        let output = Output::open(self.output.as_deref(), &inputs)?;
        Ok((self.conditions.open(&self.index, settings)?, output))
    }

    /// The pairs, and the names of their kept columns beside the answer's own `columns`.
    pub(super) fn batches<'a>(
        &self,
        opened: &'a Opened,
        columns: &[&str],
        settings: &'a Settings,
    ) -> Result<(Batches<'a, 2>, KeptNames)> {
        let mut rows = self.input.open(&opened.index, settings)?;
        let kept = KeptNames::new(rows.keep(&rows.named(&self.rows.keep))?, columns);
        Ok((Batches::new(opened, rows, self.rows.skip_bad_rows, settings), kept))
    }
}
