use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use oracles_index::{Changes, Index};

use super::reading::ReadingOptions;
use crate::console::{Bar, Stats};
use crate::input::split_lists;
use crate::output::{Output, check_index_output};
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Update {
    /// A stored index
    index: PathBuf,
    /// A new survey of the same grid
    #[arg(value_name = "NEW_SURFACE")]
    surface: Option<PathBuf>,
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
        for (change, count) in &report.changes {
            writeln!(output, "{change}: {count}")?;
        }
        output.finish()?;
        let load = load_time + report.reading_time;
        Ok(Stats { load, work: report.work_time, rows: report.items as u64 })
    }

    fn changes<'a>(&self, index: &Index) -> Changes<'a> {
        let doors = |lists| split_lists(lists, |id| index.has_door(id));
        let links = |lists| split_lists(lists, |id| index.has_link(id));
        let mut changes = Changes::new()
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
