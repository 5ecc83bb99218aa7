use std::io::Write;

use super::pair_question::PairQuestion;
use crate::batch::{Batches, SMALL_ANSWERS};
use crate::console::Stats;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Distance {
    #[command(flatten)]
    question: PairQuestion,
}

impl Distance {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, rows, mut output) = self.question.open(settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        writeln!(output, "row,distance")?;
        while let Some(answers) =
            batches.next(SMALL_ANSWERS, |solver, query| solver.distance(&query.sites))?
        {
            for (row, distance) in answers {
                match distance {
                    Some(distance) => writeln!(output, "{row},{distance}")?,
                    None => writeln!(output, "{row},")?,
                }
            }
            output.flush()?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
