use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use graph::{Fit, Surveyed};
use oracles_index::{Changes, Growth, Index, Report, SurveyReport};

use super::reading::ReadingOptions;
use crate::console::{Bar, Stats};
use crate::input::split_lists;
use crate::output::{Output, check_index_output};
use crate::settings::{Settings, length};

#[derive(clap::Args)]
pub(crate) struct Update {
    /// A stored index
    index: PathBuf,
    /// A new survey of all or a part of the ground: a raster, cloud or mesh. One on another grid, or in other units or coordinates, is sampled at the index's vertices. The build's --units, --classes, --max-edge and limits are remembered
    #[arg(value_name = "NEW_SURFACE")]
    surface: Option<PathBuf>,
    /// A vertex stays as it was unless the survey moves it by more than this [default: only rounding]
    #[arg(long, value_name = "METRES", requires = "surface", value_parser = length, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Where a survey on the index's own grid has no data, keep the ground instead of making a hole
    #[arg(long, requires = "surface")]
    patch: bool,
    /// Look for the pairs that grew among the N POIs nearest to the change [default: all for `up`, else 16]
    #[arg(long, value_name = "N", requires = "surface")]
    compare: Option<usize>,
    /// New weights for roads: a CSV file of from,to,weight, in which an empty weight closes the arc
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// A file of POIs to add
    #[arg(long, value_name = "FILE")]
    add_pois: Option<PathBuf>,
    /// POIs to remove: a CSV file with an id column, or ids with commas between them
    #[arg(long, value_name = "FILE|IDS", allow_hyphen_values = true)]
    remove_pois: Option<String>,
    /// Doors to remove for good, with their links
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    remove_door: Vec<String>,
    /// A GeoJSON file of doors to add
    #[arg(long, value_name = "FILE")]
    add_doors: Option<PathBuf>,
    /// Doors to close, with commas between them
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    close_door: Vec<String>,
    /// Doors to open again
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    open_door: Vec<String>,
    /// Links to take out of service, such as a lift, with commas between them
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    close_link: Vec<String>,
    /// Links to open again
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    open_link: Vec<String>,
    #[command(flatten)]
    reading: ReadingOptions,
    /// Where to store the result [default: in place, once it is whole]
    #[arg(short, long, value_name = "INDEX2")]
    output: Option<PathBuf>,
}

impl Update {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let target = self.output.as_ref().unwrap_or(&self.index);
        let inputs = [
            self.surface.as_deref(),
            self.weights.as_deref(),
            self.add_pois.as_deref(),
            self.remove_pois.as_deref().map(Path::new),
            self.add_doors.as_deref(),
        ];
        check_index_output(target, &inputs)?;
        let start = Instant::now();
        let locked = settings.lock_index(&self.index)?;
        let load_time = start.elapsed();

        let bar = Bar::new();
        let changes = self
            .changes(&locked)
            .reading(self.reading.with(settings))
            .on_warning(|warning| bar.warn(warning))
            .progress(bar.callback());
        let (_, report) = locked.update_to(&changes, target)?;
        drop(changes);
        drop(bar);

        let mut output = Output::open(None, &[])?;
        write_report(&report, &mut output)?;
        output.finish()?;
        let load = load_time + report.reading_time;
        Ok(Stats { load, work: report.work_time, rows: report.items as u64 })
    }

    fn changes<'a>(&self, index: &Index) -> Changes<'a> {
        let doors = |lists| split_lists(lists, |id| index.has_door(id));
        let links = |lists| split_lists(lists, |id| index.has_link(id));
        let mut changes = Changes::new()
            .tolerance(self.tolerance)
            .patch(self.patch)
            .compare(self.compare)
            .remove_doors(doors(&self.remove_door))
            .close_doors(doors(&self.close_door))
            .open_doors(doors(&self.open_door))
            .close_links(links(&self.close_link))
            .open_links(links(&self.open_link));
        if let Some(file) = &self.surface {
            changes = changes.surface(file);
        }
        if let Some(file) = &self.weights {
            changes = changes.weights(file);
        }
        if let Some(file) = &self.add_doors {
            changes = changes.add_doors(file);
        }
        if let Some(file) = &self.add_pois {
            changes = changes.add_pois(file);
        }
        match self.remove_pois.as_deref() {
            None => changes,
            // An id wins, even if it has a comma or a file has that name.
            Some(id) if index.pois().get(id).is_some() => changes.remove_pois([id]),
            Some(file) if file == "-" || Path::new(file).is_file() => changes.remove_pois_in(file),
            Some(list) => changes.remove_pois(list.split(',').map(str::trim)),
        }
    }
}

/// In the order of the changes, of which those to the POIs are the last.
fn write_report(report: &Report, output: &mut impl Write) -> io::Result<()> {
    let of_pois = report.changes.iter().position(|(change, _)| change.starts_with("POIs"));
    let (first, last) = report.changes.split_at(of_pois.unwrap_or(report.changes.len()));
    write_counts(first, output)?;
    if let Some(survey) = &report.survey {
        write_survey(survey, output)?;
    }
    write_counts(last, output)
}

fn write_counts(counts: &[(&str, usize)], output: &mut impl Write) -> io::Result<()> {
    counts.iter().try_for_each(|(change, count)| writeln!(output, "{change}: {count}"))
}

fn write_survey(survey: &SurveyReport, output: &mut impl Write) -> io::Result<()> {
    if survey.surveyed.fit == Fit::Sampled {
        writeln!(output, "sampled vertices: {}", survey.surveyed.covered)?;
    }
    let Surveyed { greatest_rise, greatest_fall, .. } = survey.surveyed;
    for (way, metres) in [("rise", greatest_rise), ("fall", greatest_fall)] {
        if metres > 0.0 {
            writeln!(output, "greatest {way}: {metres:.3}")?;
        }
    }
    for id in &survey.cut_off {
        writeln!(output, "cut off: {id:?}")?;
    }
    for id in &survey.rejoined {
        writeln!(output, "joined again: {id:?}")?;
    }
    if let Some(count) = survey.compared {
        writeln!(output, "POIs compared: {count}")?;
    }
    for Growth { pois: [from, to], before, after, .. } in &survey.grown {
        let percent = 100.0 * (after / before - 1.0);
        writeln!(
            output,
            "grew: {from:?} to {to:?} by {percent:.2}%, from {before:.3} to {after:.3}"
        )?;
    }
    Ok(())
}
