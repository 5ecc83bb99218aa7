use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ArgGroup;
use oracles_index::Index;
use oracles_io::results::{RouteWriter, csv_cell};
use serde_json::Value;

use super::conditions::Conditions;
use super::path;
use crate::batch::{Answered, Batches, LARGE_ANSWERS, rows_for_lists};
use crate::console::{Stats, timed, warn};
use crate::input::{Places, RowOptions};
use crate::kept::{KeptNames, MoreCells};
use crate::output::{Output, RouteFormat, finish_routes};
use crate::settings::{Settings, length};

const COLUMNS: [&str; 4] = ["row", "rank", "id", "distance"];

#[derive(clap::Args)]
#[command(group = ArgGroup::new("extent").args(["count", "within"]).required(true).multiple(true))]
#[command(
    override_usage = "oracles nearest [OPTIONS] <INDEX> <PLACES.csv|--from <PLACE>> <-k <K>|--within <METRES>>"
)]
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
    /// Take keywords as people type them: without accents or punctuation, and as the starts of words
    #[arg(long)]
    loose: bool,
    /// Only POIs of this category. `restroom` covers `restroom.female`
    #[arg(long, value_name = "NAME")]
    category: Option<String>,
    /// Print GeoJSON in place of CSV, with a line to each POI found
    #[arg(long)]
    paths: bool,
    /// What to write paths as [default: gpx if the output's name ends so, and otherwise geojson]
    #[arg(long, value_name = "FORMAT", requires = "paths")]
    format: Option<RouteFormat>,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    conditions: Conditions,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Nearest {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        self.input.require()?;
        let inputs = self.conditions.inputs(&[Some(&*self.index), self.input.places.as_deref()]);
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let mut opened = self.conditions.open(&self.index, settings)?;
        let name = self.index.display();
        timed(&mut opened.load_time, || opened.index.prepare_nearest(&self.wanted(None)))
            .with_context(|| name.to_string())?;
        // A venue's rooms are found by their names.
        let may_find_rooms =
            opened.index.access().is_some() && (self.keywords.is_some() || self.category.is_some());
        if opened.index.pois().is_empty() && !may_find_rooms {
            warn(format_args!("{name} has no POIs; build it with --pois"));
        }

        let index = &opened.index;
        let mut rows = self.input.open(index, settings)?;
        let kept = rows.keep(&rows.named(&self.rows.keep))?;
        let mut batches = Batches::new(&opened, rows, self.rows.skip_bad_rows, settings);
        match self.paths {
            true => {
                let format = self.format.unwrap_or(RouteFormat::of(self.output.as_deref()));
                let writer = format.writer(&mut output, index, settings)?;
                self.write_paths(index, &mut batches, kept, writer)?
            }
            false => self.write_table(index, &mut batches, kept, &mut output)?,
        }
        output.finish()?;
        Ok(batches.stats)
    }

    /// What a row asks for, which may have `keywords` of its own.
    fn wanted<'a>(&'a self, keywords: Option<&'a str>) -> oracles_index::Nearest<'a> {
        oracles_index::Nearest::count(self.count.unwrap_or(usize::MAX))
            .within(self.within.unwrap_or(f64::INFINITY))
            .keywords(keywords.or(self.keywords.as_deref()))
            .category(self.category.as_deref())
            .loose(self.loose)
    }

    /// The most POIs that a row can get.
    fn longest_answer(&self, index: &Index) -> usize {
        self.count.unwrap_or(usize::MAX).min(index.pois().len())
    }

    fn write_table(
        &self,
        index: &Index,
        batches: &mut Batches<'_, 1>,
        kept: Vec<String>,
        output: &mut Output,
    ) -> Result<()> {
        writeln!(output, "{}{}", COLUMNS.join(","), KeptNames::new(kept, &COLUMNS).csv())?;
        let batch = rows_for_lists(self.longest_answer(index));
        while let Some(answers) =
            batches.next_explained(batch, Vec::is_empty, |[from], query| {
                index.nearest(from, self.wanted(query.keywords.as_deref()))
            })?
        {
            for Answered { row, kept, answer } in answers {
                let kept = MoreCells(&kept);
                if answer.is_none() {
                    writeln!(output, "{row},,,{kept}")?;
                }
                for (rank, found) in (1..).zip(answer.into_iter().flatten()) {
                    let id = csv_cell(&found.id);
                    writeln!(output, "{row},{rank},{id},{}{kept}", found.distance)?;
                }
            }
            output.flush()?;
        }
        Ok(())
    }

    fn write_paths(
        &self,
        index: &Index,
        batches: &mut Batches<'_, 1>,
        kept: Vec<String>,
        mut writer: RouteWriter<&mut Output>,
    ) -> Result<()> {
        let kept_names = KeptNames::new(kept, &[&COLUMNS[..], &path::PROPERTIES].concat());
        let batch =
            (LARGE_ANSWERS / self.longest_answer(index).max(1)).max(index.concurrent_queries());
        while let Some(answers) =
            batches.next_explained(batch, Vec::is_empty, |[from], query| {
                index.nearest_paths(from, self.wanted(query.keywords.as_deref()))
            })?
        {
            for Answered { row, kept, answer } in answers {
                if answer.is_none() {
                    let mut properties = vec![("rank", Value::Null), ("id", Value::Null)];
                    properties.extend(kept_names.properties(&kept));
                    writer.write_with(row, None, &properties)?;
                }
                for (rank, (found, route)) in (1..).zip(answer.into_iter().flatten()) {
                    let mut properties = vec![("rank", rank.into()), ("id", found.id.into())];
                    properties.extend(route.properties());
                    properties.extend(kept_names.properties(&kept));
                    writer.write_with(row, Some((found.distance, &route.points)), &properties)?;
                }
            }
            writer.flush()?;
        }
        Ok(finish_routes(writer)?)
    }
}
