use std::io::Write;

use super::pair_question::PairQuestion;
use crate::batch::{Answered, SMALL_ANSWERS};
use crate::console::Stats;
use crate::kept::MoreCells;
use crate::output::DistanceCell;
use crate::settings::Settings;

const COLUMNS: [&str; 2] = ["row", "distance"];

#[derive(clap::Args)]
pub(crate) struct Distance {
    #[command(flatten)]
    question: PairQuestion,
}

impl Distance {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, mut output) = self.question.open(settings)?;
        let (mut batches, kept_names) = self.question.batches(&opened, &COLUMNS, settings)?;

        writeln!(output, "{}{}", COLUMNS.join(","), kept_names.csv())?;
        while let Some(answers) =
            batches.next_explained(SMALL_ANSWERS, Option::is_none, |[from, to], _| {
                opened.index.distance(from, to)
            })?
        {
            for Answered { row, kept, answer } in answers {
                writeln!(output, "{row},{}{}", DistanceCell(answer.flatten()), MoreCells(&kept))?;
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
