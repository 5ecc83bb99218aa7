use std::io::Write;

use anyhow::Result;
use oracles_index::{Catalogue, Detour, OnTheWay};
use oracles_io::results::csv_cell;

use super::pair_question::PairQuestion;
use crate::batch::{Answered, rows_for_lists};
use crate::console::Stats;
use crate::kept::MoreCells;
use crate::output::{DistanceCell, Output};
use crate::settings::{Settings, detour};

/// A trip's POIs, and how much it counts.
type WeighedHits<'a> = (Vec<OnTheWay<'a>>, f64);

#[derive(clap::Args)]
pub(crate) struct InPath {
    #[command(flatten)]
    question: PairQuestion,
    /// How much longer a trip may be: a share such as 10%, or a length such as 500
    #[arg(long, value_name = "D", value_parser = detour, allow_hyphen_values = true)]
    detour: Option<Detour>,
    /// Print id,trips: the number of trips that each POI is in-path for, the most first
    #[arg(long, conflicts_with = "keep")]
    count: bool,
    /// With --count: each trip counts as much as this column says
    #[arg(long, value_name = "COLUMN", requires = "count")]
    weight: Option<String>,
    /// Only the K POIs with the least detours, in that order
    #[arg(short = 'k', long, value_name = "K")]
    best: Option<usize>,
    /// Add a column with how much longer each POI makes the trip
    #[arg(long, conflicts_with = "count")]
    extra: bool,
    /// Add a column with the distance from the start to each POI, and list them in that order
    #[arg(long, conflicts_with = "count")]
    along: bool,
    /// Only POIs of this category
    #[arg(long, value_name = "NAME")]
    category: Option<String>,
}

impl InPath {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        let (opened, mut output) = self.question.open(settings)?;
        let index = &opened.index;
        let wanted = oracles_index::InPath::default()
            .detour(self.detour)
            .category(self.category.as_deref())
            .best(self.best)
            .along(self.along);
        index.prepare_in_path(&wanted)?;
        let mut columns = vec!["row", "id"];
        columns.extend(self.extra.then_some("extra"));
        columns.extend(self.along.then_some("along"));
        let (mut batches, kept_names) = self.question.batches(&opened, &columns, settings)?;
        if let Some(column) = &self.weight {
            batches.weigh_by(column)?;
        }

        if !self.count {
            writeln!(output, "{}{}", columns.join(","), kept_names.csv())?;
        }
        let batch = rows_for_lists(index.pois().len());
        let numbers = index.pois().iter().last().map_or(0, |(poi, _)| poi.index() + 1);
        let mut trips = vec![0.0; numbers];
        let has_no_hit = |(hits, _): &WeighedHits<'_>| hits.is_empty();
        while let Some(answers) =
            batches.next_explained(batch, has_no_hit, |[from, to], query| {
                Ok((index.in_path(from, to, wanted)?, query.weight.unwrap_or(1.0)))
            })?
        {
            for answered in answers {
                if !self.count {
                    self.write_hits(answered, &mut output)?;
                } else if let Some((hits, weight)) = answered.answer {
                    hits.iter().for_each(|hit| trips[hit.poi.index()] += weight);
                }
            }
            output.flush()?;
        }
        if self.count {
            self.write_counts(index.pois(), &trips, &mut output)?;
        }
        output.finish()?;
        Ok(batches.stats)
    }

    fn write_hits(&self, answered: Answered<WeighedHits<'_>>, output: &mut Output) -> Result<()> {
        let start = format!("{},", answered.row);
        let end = format!("{}\n", MoreCells(&answered.kept));
        let Some((hits, _)) = answered.answer else {
            let empty_cells = ",".repeat(usize::from(self.extra) + usize::from(self.along));
            return Ok(write!(output, "{start}{empty_cells}{end}")?);
        };
        // A trip can have thousands of lines, which `write!` would take longer over than the query.
        for hit in hits {
            output.write_all(start.as_bytes())?;
            output.write_all(csv_cell(&hit.id).as_bytes())?;
            if self.extra {
                write!(output, ",{}", hit.extra)?;
            }
            if self.along {
                write!(output, ",{}", DistanceCell(hit.along))?;
            }
            output.write_all(end.as_bytes())?;
        }
        Ok(())
    }

    /// `trips` is indexed by the POIs' numbers.
    fn write_counts(&self, pois: &Catalogue, trips: &[f64], output: &mut Output) -> Result<()> {
        let chosen = self.category.as_deref().map(|name| pois.in_category(name));
        let is_chosen = |poi| chosen.is_none_or(|chosen| chosen.binary_search(&poi).is_ok());
        let mut listed: Vec<_> = pois.iter().filter(|&(poi, _)| is_chosen(poi)).collect();
        // Fifteen digits leave out the noise of summing fractions: 0.1 and 0.2 make 0.3.
        let tidy = |sum: &f64| format!("{sum:.14e}").parse().unwrap_or(*sum);
        let trips: Vec<f64> = trips.iter().map(tidy).collect();
        listed.sort_by(|a, b| trips[b.0.index()].total_cmp(&trips[a.0.index()]));
        writeln!(output, "id,trips")?;
        for (poi, id) in listed {
            writeln!(output, "{},{}", csv_cell(id), trips[poi.index()])?;
        }
        Ok(())
    }
}
