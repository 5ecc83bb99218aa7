use std::io::Write;

use oracles_io::results::csv_cell;

use super::pair_question::PairQuestion;
use crate::batch::{Batches, LARGE_ANSWERS};
use crate::console::Stats;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Trip {
    #[command(flatten)]
    question: PairQuestion,
    /// The categories to visit one object of, with commas between them
    #[arg(long, value_name = "CATEGORIES", value_delimiter = ',', required = true)]
    visit: Vec<String>,
    /// Visit them in the order given, rather than the best
    #[arg(long)]
    in_order: bool,
}

impl Trip {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, rows, mut output) = self.question.open(settings)?;
        let (categories, catalogue) =
            (opened.index.categories(&self.visit)?, opened.index.catalogue());
        let mut batches = Batches::new(&opened, rows, settings)?;

        writeln!(output, "row,distance,stops")?;
        while let Some(answers) = batches.next(LARGE_ANSWERS, |solver, query| {
            solver.trip(&query.sites, &categories, self.in_order)
        })? {
            for (row, trip) in answers {
                let length = trip.as_ref().map(|trip| trip.length.to_string()).unwrap_or_default();
                let stops = Vec::from_iter(
                    trip.iter().flat_map(|trip| &trip.stops).map(|&stop| catalogue.name(stop)),
                );
                writeln!(output, "{row},{length},{}", csv_cell(&stops.join(" ")))?;
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
