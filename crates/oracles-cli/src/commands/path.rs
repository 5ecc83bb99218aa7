use oracles_io::results::RouteWriter;

use super::pair_question::PairQuestion;
use crate::batch::{Batches, LARGE_ANSWERS};
use crate::console::Stats;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Path {
    #[command(flatten)]
    question: PairQuestion,
}

impl Path {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, rows, mut output) = self.question.open(settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        let system = opened.index.coordinates();
        let mut writer = RouteWriter::new(&mut output, system.is_lon_lat, system.epsg)?;
        while let Some(answers) =
            batches.next(LARGE_ANSWERS, |solver, query| solver.route(&query.sites))?
        {
            for (row, route) in answers {
                writer.write(row, route.as_ref().map(|route| (route.distance, &*route.points)))?;
            }
            writer.flush()?;
        }
        writer.finish()?;
        output.finish()?;
        Ok(batches.stats)
    }
}
