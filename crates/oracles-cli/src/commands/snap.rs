use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use oracles_index::Placement;
use oracles_io::crs::OutputSystem;
use oracles_io::results::csv_cell;

use crate::batch::{Answered, Batches, SMALL_ANSWERS};
use crate::console::{Stats, warn};
use crate::input::{Places, RowOptions};
use crate::kept::{KeptNames, MoreCells};
use crate::output::{DistanceCell, Output};
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Snap {
    /// A stored index on roads. With no places, its POIs are listed
    index: PathBuf,
    #[command(flatten)]
    input: Places,
    #[command(flatten)]
    rows: RowOptions,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Snap {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        let inputs = [Some(&*self.index), self.input.places.as_deref()];
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let opened = settings.open_index(&self.index)?;
        let index = &opened.index;
        let system = settings.output_system(index.output_system())?;
        if self.input.require().is_err() {
            writeln!(output, "{}", columns("id", &system).join(","))?;
            for (poi, id) in index.pois().iter() {
                writeln!(
                    output,
                    "{},{}",
                    csv_cell(id),
                    cells(Some(index.placement(poi)?), &system)?
                )?;
            }
            system.warning().into_iter().for_each(warn);
            output.finish()?;
            return Ok(opened.stats());
        }

        let columns = columns("row", &system);
        let mut rows = self.input.open(index, settings)?;
        let kept_names = KeptNames::new(rows.keep(&rows.named(&self.rows.keep))?, &columns);
        let mut batches = Batches::new(&opened, rows, self.rows.skip_bad_rows, settings);
        writeln!(output, "{}{}", columns.join(","), kept_names.csv())?;
        while let Some(answers) =
            batches.next(SMALL_ANSWERS, |[place], _| index.placement(place))?
        {
            for Answered { row, kept, answer } in answers {
                writeln!(output, "{row},{}{}", cells(answer, &system)?, MoreCells(&kept))?;
            }
            output.flush()?;
        }
        system.warning().into_iter().for_each(warn);
        output.finish()?;
        Ok(batches.stats)
    }
}

fn columns(key: &'static str, system: &OutputSystem) -> [&'static str; 4] {
    let [x, y] = system.axis_names();
    [key, x, y, "moved"]
}

fn cells(placement: Option<Placement>, system: &OutputSystem) -> Result<String> {
    let position = placement.and_then(|placement| placement.position);
    let position = position.map(|point| system.plan(point)).transpose()?;
    let moved = placement.and_then(|placement| placement.moved);
    let to_millimetres = |metres: f64| (metres * 1000.0).round() / 1000.0;
    let [x, y, moved] =
        [position.map(|at| at.x), position.map(|at| at.y), moved.map(to_millimetres)]
            .map(DistanceCell);
    Ok(format!("{x},{y},{moved}"))
}
