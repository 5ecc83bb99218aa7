use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use oracles_index::{Index, Located, ReachMap, Spread};
use oracles_io::output::OutputFile;
use oracles_io::reach::{Isochrone, SourceTable};

use crate::BadUsage;
use crate::batch::{Answered, Batches, SMALL_ANSWERS};
use crate::console::{Stats, timed, warn};
use crate::input::Places;
use crate::kept::KeptNames;
use crate::output::refuse_to_replace;
use crate::settings::{Opened, Settings, length};

/// The columns that a table may have.
const COLUMNS: [&str; 7] = ["vertex", "distance", "row", "x", "y", "lon", "lat"];

#[derive(clap::Args)]
#[command(
    override_usage = "oracles reach [OPTIONS] <INDEX> <PLACES.csv|--from <PLACE>> --output <FILE>"
)]
pub(crate) struct Reach {
    /// A stored index of a grid, a cloud or a mesh
    index: PathBuf,
    #[command(flatten)]
    input: Places,
    /// A raster (.tif), polygons (.geojson), a table (.csv, or - for standard output) or a map (.svg)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Give the cost of getting to the nearest place, and not from it
    #[arg(long)]
    inward: bool,
    /// Stop at this distance or cost
    #[arg(long, value_name = "R", value_parser = length, allow_negative_numbers = true)]
    within: Option<f64>,
    /// Also write a raster with the row of each cell's nearest place
    #[arg(long, value_name = "FILE.tif")]
    nearest: Option<PathBuf>,
    /// The costs that polygons or a map show, with commas between them [default: round ones]
    #[arg(long, value_name = "COSTS", value_parser = band, value_delimiter = ',', allow_hyphen_values = true)]
    bands: Vec<f64>,
    /// For a table: columns to copy from the nearest place's row, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    keep: Vec<String>,
    /// Leave out a row that cannot be put on the surface, with a warning, and go on
    #[arg(long)]
    skip_bad_rows: bool,
    /// A map's heading [default: the index's file name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Raster,
    Polygons,
    Table,
    Map,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        if path == Path::new("-") {
            return Some(Self::Table);
        }
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "tif" | "tiff" => Some(Self::Raster),
            "geojson" | "json" => Some(Self::Polygons),
            "csv" => Some(Self::Table),
            "svg" => Some(Self::Map),
            _ => None,
        }
    }

    fn has_bands(self) -> bool {
        matches!(self, Self::Polygons | Self::Map)
    }
}

fn band(typed: &str) -> Result<f64, &'static str> {
    let cost = typed.trim().parse().ok().filter(|&cost: &f64| cost > 0.0 && cost.is_finite());
    cost.ok_or("expected costs above 0, such as 900,1800")
}

impl Reach {
    pub(super) fn run(self, settings: &Settings) -> Result<Stats> {
        self.input.require()?;
        let format = self.check_usage()?;
        let is_piped = self.output == Path::new("-");
        let mut file = (!is_piped).then(|| OutputFile::create(&self.output)).transpose()?;
        let mut nearest_file = self.nearest.as_ref().map(OutputFile::create).transpose()?;

        let opened = settings.open_index(&self.index)?;
        let name = || self.index.display().to_string();
        opened.index.prepare_reach().with_context(name)?;
        let system = settings.output_system(opened.index.output_system()).with_context(name)?;
        if settings.lon_lat && matches!(format, Format::Raster | Format::Map) {
            warn("--lon-lat is ignored: a raster or a map stays on the input's grid");
        }
        let (places, sources, mut stats) = self.read_places(&opened, settings)?;
        let spread = if self.inward { Spread::inward() } else { Spread::outward() };
        let spread = spread.within(self.within.unwrap_or(f64::INFINITY));
        let mut map = timed(&mut stats.work, || opened.index.reach(places, spread))?;
        map.set_sources(sources);
        map.set_output_system(system.clone());
        let isochrones = match format.has_bands() {
            true => timed(&mut stats.work, || map.isochrones(&self.bands_for(&map)))?,
            false => Vec::new(),
        };

        if format == Format::Raster || nearest_file.is_some() {
            let raster = map.raster().with_context(name)?;
            map.raster_warning().into_iter().for_each(warn);
            if let Some(file) = &mut nearest_file {
                map.write_nearest(&mut *file, &raster).map_err(|cause| file.error(cause))?;
            }
            if let Some(file) = file.as_mut().filter(|_| format == Format::Raster) {
                map.write_costs(&mut *file, &raster).map_err(|cause| file.error(cause))?;
            }
        }
        match &mut file {
            Some(file) => self.write_text(file, format, &map, &isochrones)?,
            None => print_table(&map)?,
        }
        system.warning().into_iter().for_each(warn);
        // Both files are whole before either takes its name.
        let mut files = Vec::from_iter(file.into_iter().chain(nearest_file));
        files.iter_mut().try_for_each(|file| file.flush().map_err(|cause| file.error(cause)))?;
        files.into_iter().try_for_each(OutputFile::commit)?;
        Ok(stats)
    }

    fn check_usage(&self) -> Result<Format, BadUsage> {
        let output = self.output.display();
        let format = Format::of(&self.output).ok_or_else(|| {
            BadUsage(format!("{output}: the name must end in .tif, .geojson, .csv or .svg"))
        })?;
        let inputs = [Some(&*self.index), self.input.places.as_deref()];
        refuse_to_replace(&self.output, &inputs)?;
        if let Some(nearest) = &self.nearest {
            let name = nearest.display();
            if Format::of(nearest) != Some(Format::Raster) {
                return Err(BadUsage(format!("{name}: --nearest writes a raster, so name a .tif")));
            }
            if refuse_to_replace(nearest, &inputs).is_err() {
                return Err(BadUsage(format!("{name} is an input; give --nearest another name")));
            }
            if OutputFile::are_one_file(nearest, &self.output) {
                return Err(BadUsage(format!("-o and --nearest both name {name}")));
            }
        }
        let within = self.within.unwrap_or(f64::INFINITY);
        if let Some(band) = self.bands.iter().find(|&&band| format.has_bands() && band > within) {
            return Err(BadUsage(format!("--bands has {band}, which is beyond --within {within}")));
        }
        if !self.bands.is_empty() && !format.has_bands() {
            warn("--bands is ignored: only a .geojson or a .svg has bands");
        }
        if !self.keep.is_empty() && format != Format::Table {
            warn("--keep is ignored: only a .csv has columns");
        }
        if self.title.is_some() && format != Format::Map {
            warn("--title is ignored: only a .svg has one");
        }
        Ok(format)
    }

    /// The places that are not skipped, their rows, and what reading them took.
    fn read_places(
        &self,
        opened: &Opened,
        settings: &Settings,
    ) -> Result<(Vec<Located>, SourceTable, Stats)> {
        let mut rows = self.input.open(&opened.index, settings)?;
        let file = rows.file_name().map(Path::to_owned).unwrap_or_default();
        let kept = rows.keep(&rows.named(&self.keep))?;
        let mut sources = SourceTable::with_columns(KeptNames::new(kept, &COLUMNS).into_names());
        let mut batches = Batches::new(opened, rows, self.skip_bad_rows, settings);
        batches.locate_by(|index: &Index, site| index.locate_for_reach(site));

        let mut places = Vec::new();
        while let Some(batch) =
            batches.next_explained(SMALL_ANSWERS, |_| true, |[place], _| Ok(place))?
        {
            for Answered { row, kept, answer } in batch {
                let Some(place) = answer else { continue };
                places.push(place);
                sources.push(row, kept);
            }
        }
        ensure!(batches.stats.rows > 0, "{}: there are no places", file.display());
        if places.is_empty() {
            warn("every place is skipped, so nothing is reached");
        }
        Ok((places, sources, batches.stats))
    }

    /// Nearest first.
    fn bands_for(&self, map: &ReachMap<'_>) -> Vec<f64> {
        let mut bands = if self.bands.is_empty() { map.round_bands() } else { self.bands.clone() };
        bands.sort_by(f64::total_cmp);
        bands.dedup();
        bands
    }

    fn write_text(
        &self,
        file: &mut OutputFile,
        format: Format,
        map: &ReachMap<'_>,
        isochrones: &[Isochrone],
    ) -> Result<()> {
        let written = match format {
            Format::Raster => Ok(()),
            Format::Polygons => {
                map.geojson_warning().into_iter().for_each(warn);
                map.write_isochrones(&mut *file, isochrones)
            }
            Format::Table => map.write_table(&mut *file),
            Format::Map => {
                let file_name = self.index.file_name().unwrap_or_default().to_string_lossy();
                let picture = map.draw(self.title.as_deref().unwrap_or(&file_name), isochrones)?;
                file.write_all(picture.as_bytes())
            }
        };
        Ok(written.map_err(|cause| file.error(cause))?)
    }
}

fn print_table(map: &ReachMap<'_>) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    let written = map.write_table(&mut output).and_then(|()| output.flush());
    written.map_err(|cause| io::Error::new(cause.kind(), format!("standard output: {cause}")))
}
