use std::io::Write;
use std::path::PathBuf;

use anyhow::ensure;
use clap::ArgGroup;
use oracles_io::places::Query;
use oracles_io::results::csv_cell;

use crate::batch::{Batches, rows_for_lists};
use crate::console::{Stats, timed};
use crate::input::Places;
use crate::kinds::{self, Solver, Wanted};
use crate::output::Output;
use crate::settings::{Settings, length};

#[derive(clap::Args)]
#[command(group = ArgGroup::new("extent").args(["count", "within"]).required(true).multiple(true))]
pub(crate) struct Nearest {
    /// A stored index
    index: PathBuf,
    #[command(flatten)]
    input: Places,
    /// At most this many POIs for each place
    #[arg(short = 'k', value_name = "K")]
    count: Option<usize>,
    /// Only POIs at most this far away
    #[arg(long, value_name = "METRES", value_parser = length, allow_negative_numbers = true)]
    within: Option<f64>,
    /// Only POIs that have all of these words, for rows without keywords of their own
    #[arg(long, value_name = "WORDS")]
    keywords: Option<String>,
    /// Only POIs of this category
    #[arg(long, value_name = "NAME")]
    category: Option<String>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Nearest {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let inputs = [Some(&*self.index), self.input.places.as_deref()];
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let mut opened = kinds::open(&self.index, settings)?;
        timed(&mut opened.load_time, || opened.index.prepare_for_nearest());
        let (catalogue, name) = (opened.index.catalogue(), self.index.display());
        if catalogue.len() == 0 {
            crate::console::warn(format_args!("{name} has no POIs; build it with --pois"));
        }
        if let Some(category) = &self.category {
            ensure!(catalogue.has_category(category), "{name} has no category {category:?}");
        }
        let rows = self.input.open(&*opened.index, settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        let count = self.count.unwrap_or(usize::MAX).min(catalogue.len());
        let batch = rows_for_lists(count);
        let answer = |solver: &mut dyn Solver, query: &Query<1>| {
            let wanted = Wanted {
                count,
                radius: self.within.unwrap_or(f64::INFINITY),
                keywords: query.keywords.as_deref().or(self.keywords.as_deref()),
                category: self.category.as_deref(),
            };
            solver.nearest(&query.sites[0], &wanted)
        };
        writeln!(output, "row,rank,id,distance")?;
        while let Some(answers) = batches.next(batch, answer)? {
            for (row, neighbours) in answers {
                for (rank, found) in (1..).zip(neighbours) {
                    let id = csv_cell(catalogue.name(found.id));
                    writeln!(output, "{row},{rank},{id},{}", found.distance)?;
                }
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
