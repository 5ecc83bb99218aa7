use std::borrow::Cow;
use std::io::Write;

use clap::ArgGroup;
use oracles_index::Errands;
use oracles_io::results::csv_cell;

use super::pair_question::PairQuestion;
use crate::batch::{Answered, LARGE_ANSWERS};
use crate::console::{Stats, timed};
use crate::kept::MoreCells;
use crate::output::DistanceCell;
use crate::settings::Settings;

const COLUMNS: [&str; 3] = ["row", "distance", "stops"];

#[derive(clap::Args)]
#[command(group = ArgGroup::new("errands").args(["visit", "items"]).required(true).multiple(true))]
pub(crate) struct Trip {
    #[command(flatten)]
    question: PairQuestion,
    /// The categories to visit one object of, with commas between them
    #[arg(long, value_name = "CATEGORIES", value_delimiter = ',')]
    visit: Vec<String>,
    /// Items to fetch, such as "oat milk,flowers": for each, an object that has all of its words
    #[arg(long, value_name = "ITEMS", value_delimiter = ',')]
    items: Vec<String>,
    /// Take the items as people type them: without accents or punctuation, and as the starts of words
    #[arg(long)]
    loose: bool,
    /// Visit them in the order given, categories first, rather than the best
    #[arg(long)]
    in_order: bool,
}

impl Trip {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (mut opened, mut output) = self.question.open(settings)?;
        let errands =
            Errands::new(&self.visit).items(&self.items).loose(self.loose).in_order(self.in_order);
        timed(&mut opened.load_time, || opened.index.prepare_trip(&errands))?;
        let (mut batches, kept_names) = self.question.batches(&opened, &COLUMNS, settings)?;

        writeln!(output, "{}{}", COLUMNS.join(","), kept_names.csv())?;
        while let Some(answers) =
            batches.next(LARGE_ANSWERS, |[from, to], _| opened.index.trip(from, to, &errands))?
        {
            for Answered { row, kept, answer } in answers {
                let trip = answer.flatten();
                let distance = DistanceCell(trip.as_ref().map(|trip| trip.distance));
                let stops = trip.map(|trip| stop_list(&trip.stops)).unwrap_or_default();
                writeln!(output, "{row},{distance},{}{}", csv_cell(&stops), MoreCells(&kept))?;
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}

/// Ids with spaces between them. One that has a space or a quote of its own is quoted, as in CSV.
fn stop_list(stops: &[Cow<'_, str>]) -> String {
    let spell =
        |id: &Cow<'_, str>| match id.contains(|mark: char| mark.is_whitespace() || mark == '"') {
            true => format!("\"{}\"", id.replace('"', "\"\"")),
            false => id.to_string(),
        };
    Vec::from_iter(stops.iter().map(spell)).join(" ")
}
