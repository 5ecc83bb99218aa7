use oracles_io::results::RouteWriter;

use super::pair_question::PairQuestion;
use crate::batch::{Batches, LARGE_ANSWERS};
use crate::console::Stats;
use crate::input::typed_site;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Path {
    #[command(flatten)]
    question: PairQuestion,
    /// On roads: the POI or other place to stop at on the way
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    via: Option<String>,
}

impl Path {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, rows, mut output) = self.question.open(settings)?;
        let mut batches = Batches::new(&opened, rows, settings)?;

        let system = opened.index.coordinates();
        let mut writer = RouteWriter::new(&mut output, system.is_lon_lat, system.epsg)?;
        if !system.has_heights {
            writer = writer.without_heights();
        }
        let stop = self.via.as_ref().map(|typed| typed_site(typed, &*opened.index));
        while let Some(answers) = batches.next(LARGE_ANSWERS, |solver, query| match &stop {
            Some(stop) => solver.route_through(&query.sites, stop),
            None => solver.route(&query.sites),
        })? {
            for (row, route) in answers {
                let line = route.as_ref().map(|route| (route.distance, &*route.points));
                writer.write_with(
                    row,
                    line,
                    route.as_ref().map_or(&[], |route| &route.properties),
                )?;
            }
            writer.flush()?;
        }
        writer.finish()?;
        output.finish()?;
        Ok(batches.stats)
    }
}
