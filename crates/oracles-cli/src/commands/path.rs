use std::io::Write;

use anyhow::Context;
use oracles_index::Route;
use oracles_io::results::RouteWriter;

use super::pair_question::PairQuestion;
use crate::batch::{Answered, LARGE_ANSWERS};
use crate::console::{Stats, warn};
use crate::output::{RouteFormat, finish_routes};
use crate::settings::Settings;

/// The properties that a route's feature may have.
pub(super) const PROPERTIES: [&str; 10] = [
    "row",
    "distance",
    "vertices",
    "doors",
    "length",
    "ascent",
    "descent",
    "max_slope",
    "time",
    "legs",
];

#[derive(clap::Args)]
pub(crate) struct Path {
    #[command(flatten)]
    question: PairQuestion,
    /// For the in-path kinds: the POI or other place to stop at on the way
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    via: Option<String>,
    /// What to write paths as [default: gpx if the output's name ends so, and otherwise geojson]
    #[arg(long, value_name = "FORMAT")]
    format: Option<RouteFormat>,
}

impl Path {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, mut output) = self.question.open(settings)?;
        let index = &opened.index;
        let stop = self.via.as_ref().map(|typed| index.locate(&settings.typed_site(typed, index)));
        let stop = stop.transpose().context("--via")?;
        if let Some(stop) = stop {
            stop.warnings().for_each(warn);
            if let Some(obstacle) = index.obstacle(stop)? {
                warn(format_args!("there is no path, since the stop of --via {obstacle}"));
            }
        }
        let (mut batches, kept_names) = self.question.batches(&opened, &PROPERTIES, settings)?;

        let format = self.format.unwrap_or(RouteFormat::of(self.question.output.as_deref()));
        let mut writer = format.writer(&mut output, index, settings)?;
        while let Some(answers) =
            batches.next_explained(LARGE_ANSWERS, Option::is_none, |[from, to], _| match stop {
                Some(stop) => index.path_via(from, stop, to),
                None => index.path(from, to),
            })?
        {
            for Answered { row, kept, answer } in answers {
                let route = answer.flatten().map(|route| with_legs_as_written(route, &writer));
                let mut properties: Vec<_> = route.iter().flat_map(Route::properties).collect();
                properties.extend(kept_names.properties(&kept));
                let line = route.as_ref().map(|route| (route.distance, &*route.points));
                writer.write_with(row, line, &properties)?;
            }
            writer.flush()?;
        }
        finish_routes(writer)?;
        output.finish()?;
        Ok(batches.stats)
    }
}

/// A cut at the antimeridian adds points to the line, which the legs' positions must count.
fn with_legs_as_written(mut route: Route, writer: &RouteWriter<impl Write>) -> Route {
    if let Some(legs) = &mut route.legs {
        let positions = writer.positions(&route.points);
        // Roads without positions have legs but no points.
        let written = |at: usize| positions.get(at).copied().unwrap_or(at);
        for leg in legs {
            leg.from = written(leg.from);
            leg.to = written(leg.to);
        }
    }
    route
}
