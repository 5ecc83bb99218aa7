use std::io::Write;

use anyhow::ensure;
use graph::PoiId;
use inpath_oracle::Detour;
use oracles_io::places::Query;
use oracles_io::results::csv_cell;

use super::pair_question::PairQuestion;
use crate::batch::{Batches, rows_for_lists};
use crate::console::Stats;
use crate::kinds::{Solver, Wanted};
use crate::settings::{Settings, detour};

#[derive(clap::Args)]
pub(crate) struct InPath {
    #[command(flatten)]
    question: PairQuestion,
    /// How much longer a trip may be: a share such as 10%, or a length such as 500
    #[arg(long, value_name = "D", value_parser = detour, allow_hyphen_values = true)]
    detour: Option<Detour>,
    /// Print id,trips: the number of trips that each POI is in-path for, the most first
    #[arg(long)]
    count: bool,
    /// Only the K POIs with the least detours, in that order
    #[arg(short = 'k', long, value_name = "K")]
    best: Option<usize>,
    /// Add a column with how much longer each POI makes the trip
    #[arg(long, conflicts_with = "count")]
    extra: bool,
    /// Only POIs of this category
    #[arg(long, value_name = "NAME")]
    category: Option<String>,
}

impl InPath {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (opened, rows, mut output) = self.question.open(settings)?;
        let (catalogue, detour) = (opened.index.catalogue(), opened.index.detour(self.detour)?);
        let category = self.category.as_deref();
        ensure!(
            category.is_none_or(|name| catalogue.has_category(name)),
            "the index has no category {:?}",
            category.unwrap_or_default()
        );
        let chosen = catalogue.matching(&Wanted {
            count: usize::MAX,
            radius: f64::INFINITY,
            keywords: None,
            category,
        });
        let answer = |solver: &mut dyn Solver, query: &Query<2>| {
            let mut hits = solver.in_path(&query.sites, detour)?;
            if let Some(chosen) = &chosen {
                hits.retain(|hit| chosen.binary_search(&hit.0).is_ok());
            }
            if let Some(k) = self.best {
                hits.sort_by(|a, b| a.1.total_cmp(&b.1));
                hits.truncate(k);
            }
            Ok(hits)
        };

        let ids = 0..catalogue.ids().last().map_or(0, |id| id.get() + 1);
        let cells: Vec<_> = ids.map(|id| csv_cell(catalogue.name(PoiId::new(id)))).collect();
        let (mut batches, mut counts) =
            (Batches::new(&opened, rows, settings)?, vec![0_u64; cells.len()]);
        if !self.count {
            writeln!(output, "row,id{}", if self.extra { ",extra" } else { "" })?;
        }
        while let Some(answers) = batches.next(rows_for_lists(cells.len()), answer)? {
            for (row, hits) in answers {
                let start = if self.count { String::new() } else { format!("{row},") };
                for (id, extra) in hits.into_iter().filter(|hit| hit.0.index() < cells.len()) {
                    match (self.count, self.extra) {
                        (true, _) => counts[id.index()] += 1,
                        (_, true) => writeln!(output, "{start}{},{extra}", cells[id.index()])?,
                        _ => [&start, &*cells[id.index()], "\n"]
                            .into_iter()
                            .try_for_each(|part| output.write_all(part.as_bytes()))?,
                    }
                }
            }
            output.flush()?;
        }
        if self.count {
            let mut listed = chosen.unwrap_or_else(|| catalogue.ids().collect());
            listed.sort_by_key(|id| std::cmp::Reverse(counts[id.index()]));
            writeln!(output, "id,trips")?;
            listed.iter().try_for_each(|id| {
                writeln!(output, "{},{}", cells[id.index()], counts[id.index()])
            })?;
        }
        output.finish()?;
        Ok(batches.stats)
    }
}
