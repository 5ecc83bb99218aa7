use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use oracles_index::{Index, Located};

use super::conditions::Conditions;
use crate::batch::{Answered, Batches, SMALL_ANSWERS, batch_size, rows_for_lists};
use crate::console::{Bar, Stats, timed, warn};
use crate::input::{RowOptions, Rows};
use crate::kept::{KeptNames, MoreCells};
use crate::output::{DistanceCell, Output};
use crate::settings::{Opened, Settings};

const COLUMNS: [&str; 3] = ["from_row", "to_row", "distance"];

#[derive(clap::Args)]
pub(crate) struct Matrix {
    /// A stored index
    index: PathBuf,
    /// A CSV file of places (id, x,y or vertex) to start from, or - for standard input
    #[arg(value_name = "FROM.csv")]
    sources: PathBuf,
    /// A CSV file of places to end at [default: the same]
    #[arg(value_name = "TO.csv")]
    targets: Option<PathBuf>,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    conditions: Conditions,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The places of one file, on the index.
struct Side {
    file: PathBuf,
    kept_names: Vec<String>,
    places: Vec<Answered<Located>>,
}

impl Matrix {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        let target_file = self.targets.as_deref().filter(|&file| file != self.sources);
        let inputs =
            self.conditions.inputs(&[Some(&*self.index), Some(&self.sources), target_file]);
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let opened = self.conditions.open(&self.index, settings)?;
        let mut stats = opened.stats();
        let (sources, targets) = self.read_sides(target_file, &opened, settings, &mut stats)?;
        let targets = targets.as_ref().unwrap_or(&sources);

        let from_names = sources.kept_names.iter().map(|name| format!("from_{name}"));
        let to_names = targets.kept_names.iter().map(|name| format!("to_{name}"));
        let kept_names = KeptNames::new(from_names.chain(to_names), &COLUMNS);
        writeln!(output, "{}{}", COLUMNS.join(","), kept_names.csv())?;

        let batch = batch_size(rows_for_lists(targets.places.len()), &opened.index, settings);
        let bar = Bar::new();
        for starts in sources.places.chunks(batch) {
            bar.show("answering", starts[0].row, sources.places.len() as u64);
            let measure = || self.distances(&opened.index, &sources.file, starts, targets);
            let mut distances = timed(&mut stats.work, measure)?.into_iter();
            for from in starts {
                for to in &targets.places {
                    let is_measured = from.answer.is_some() && to.answer.is_some();
                    let distance = if is_measured { distances.next().flatten() } else { None };
                    write!(output, "{},{},{}", from.row, to.row, DistanceCell(distance))?;
                    writeln!(output, "{}{}", MoreCells(&from.kept), MoreCells(&to.kept))?;
                }
            }
            output.flush()?;
        }
        output.finish()?;
        stats.rows = sources.places.len() as u64 * targets.places.len() as u64;
        Ok(stats)
    }

    /// The sources, and the targets if they have a file of their own.
    fn read_sides(
        &self,
        target_file: Option<&Path>,
        opened: &Opened,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<(Side, Option<Side>)> {
        let open = |file| Rows::places(file, &opened.index, settings);
        let sources = open(&self.sources)?;
        let targets = target_file.map(open).transpose()?;

        // A kept column comes from whichever files have it.
        let names = sources.named(&self.rows.keep);
        let in_targets = |name: &str| targets.as_ref().is_some_and(|rows| rows.has_column(name));
        let mut source_names = names.clone();
        source_names.retain(|name| sources.has_column(name) || !in_targets(name));
        let mut target_names = names;
        target_names.retain(|name| in_targets(name));

        let mut locate = |mut rows: Rows<1>, names: &[&str]| -> Result<Side> {
            let file = rows.file_name().map(Path::to_owned).unwrap_or_default();
            let kept_names = rows.keep(names)?;
            let mut batches = Batches::new(opened, rows, self.rows.skip_bad_rows, settings);
            let mut places = Vec::new();
            // A place that no step joins has an empty answer with every other.
            while let Some(batch) =
                batches.next_explained(SMALL_ANSWERS, |_| true, |[place], _| Ok(place))?
            {
                places.extend(batch);
            }
            stats.work += batches.stats.work - opened.work_time;
            Ok(Side { file, kept_names, places })
        };
        let sources = locate(sources, &source_names)?;
        Ok((sources, targets.map(|rows| locate(rows, &target_names)).transpose()?))
    }

    /// From each of `starts` to each target, row by row, without the places that were skipped.
    fn distances(
        &self,
        index: &Index,
        source_file: &Path,
        starts: &[Answered<Located>],
        targets: &Side,
    ) -> Result<Vec<Option<f64>>> {
        fn located(places: &[Answered<Located>]) -> impl Iterator<Item = (u64, Located)> {
            places.iter().filter_map(|place| Some((place.row, place.answer?)))
        }
        let places = |side| located(side).map(|(_, place)| place);
        if let Ok(matrix) = index.matrix(places(starts), places(&targets.places)) {
            return Ok((0..matrix.row_count()).flat_map(|row| matrix.row(row)).collect());
        }
        // Some kinds take each place but not every pair. Asking pair by pair finds out which.
        let mut distances = Vec::new();
        for (from_row, from) in located(starts) {
            let mut has_warned = false;
            for (to_row, to) in located(&targets.places) {
                let distance = index.distance(from, to);
                if let Err(fault) = &distance {
                    let pair = format!(
                        "{}, row {from_row} to {}, row {to_row}: {fault}",
                        source_file.display(),
                        targets.file.display()
                    );
                    ensure!(self.rows.skip_bad_rows && fault.is_bad_place(), pair);
                    if !std::mem::replace(&mut has_warned, true) {
                        warn(format_args!("{pair}; such pairs of this row are skipped"));
                    }
                }
                distances.push(distance.unwrap_or(None));
            }
        }
        Ok(distances)
    }
}
