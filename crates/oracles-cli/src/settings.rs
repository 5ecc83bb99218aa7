//! The options that every subcommand takes.

use std::path::Path;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use oracles_index::{Detour, Error, Index, Locked, OpenOptions, Snap};
use oracles_io::crs::{Crs, CrsError, OutputSystem};
use oracles_io::index::IndexFile;
use oracles_io::places::Site;
use oracles_io::text::{DecimalMark, Dialect, Encoding};

use crate::ceiling;
use crate::console::{Stats, say_waiting};

#[derive(clap::Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Settings {
    /// Threads to work on [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Refuse work that needs more memory than this, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<u64>,
    /// Copy the index into memory instead of mapping its file
    #[arg(long, global = true)]
    in_memory: bool,
    /// Add a line of JSON with timings to standard error
    #[arg(long, global = true)]
    pub(crate) stats: bool,
    /// The furthest that a place may be moved to put it on the map [default: about one cell]
    #[arg(long, global = true, value_name = "METRES", value_parser = length, allow_negative_numbers = true)]
    pub(crate) max_snap: Option<f64>,
    /// What a position is moved to on roads [default: arc, or as the index was built]
    #[arg(long, global = true, value_name = "TO", value_parser = snap())]
    pub(crate) snap: Option<Snap>,
    /// The coordinate system of inputs and typed places that state none. lon,lat are always WGS84
    #[arg(long, global = true, value_name = "EPSG:N", value_parser = epsg_code)]
    pub(crate) crs: Option<u32>,
    /// Write geometry in WGS84 lon/lat, and not in the input's own coordinates
    #[arg(long, global = true)]
    pub(crate) lon_lat: bool,
    /// The encoding of text files that are not UTF-8, such as windows-1251 [default: detected]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The decimal mark in tables [default: detected]
    #[arg(long, global = true, value_name = "MARK", value_parser = decimal_mark())]
    decimal_mark: Option<DecimalMark>,
}

/// A stored index, ready for questions.
pub(crate) struct Opened {
    pub(crate) index: Index,
    pub(crate) load_time: Duration,
    /// What it took to fit the index to this run.
    pub(crate) work_time: Duration,
}

impl Opened {
    pub(crate) fn stats(&self) -> Stats {
        Stats { load: self.load_time, work: self.work_time, ..Stats::default() }
    }
}

impl Settings {
    pub(crate) fn dialect(&self) -> Dialect {
        let mut dialect = Dialect::default();
        dialect.encoding = self.encoding;
        dialect.decimal_mark = self.decimal_mark;
        dialect
    }

    /// The place that someone typed. An id wins, even if it looks like coordinates.
    pub(crate) fn typed_site(&self, typed: &str, index: &Index) -> Site {
        let mut site = Site::parse(typed);
        if index.pois().get(typed).is_some() {
            return Site::Id(typed.into());
        }
        if let Some(code) = self.crs {
            site.assume_crs(&Crs::from_epsg(code));
        }
        site
    }

    /// The coordinates to write, for an input or index that has its `own`.
    pub(crate) fn output_system(&self, own: OutputSystem) -> Result<OutputSystem, CrsError> {
        if self.lon_lat { own.in_lon_lat() } else { Ok(own) }
    }

    pub(crate) fn open_index(&self, path: &Path) -> Result<Opened, Error> {
        let start = Instant::now();
        let index = self.options_for(path).open(path)?;
        Ok(Opened { index, load_time: start.elapsed(), work_time: Duration::ZERO })
    }

    /// Opens an index in order to replace it, once nobody else is doing so.
    pub(crate) fn lock_index(&self, path: &Path) -> Result<Locked, Error> {
        self.options_for(path).lock(path, || say_waiting(path))
    }

    /// Also counts the file against `--max-memory`, if it is going to be mapped.
    fn options_for(&self, path: &Path) -> OpenOptions {
        // A pipe must not lose its header to this look.
        let file = path.is_file().then(|| IndexFile::open(path).ok()).flatten();
        if let Some(file) = file.filter(|file| file.version() >= 2 && !self.in_memory) {
            ceiling::count_mapped(file.size_in_bytes());
        }
        OpenOptions::new()
            .in_memory(self.in_memory)
            .max_snap(self.max_snap)
            .snap(self.snap)
            .max_memory(self.max_memory)
    }
}

fn epsg_code(typed: &str) -> Result<u32, String> {
    let crs = typed.parse::<Crs>().map_err(|fault| fault.to_string())?;
    crs.epsg().ok_or_else(|| "expected a code such as EPSG:32632".into())
}

/// Parses a length that is 0 or more, and may be `inf`.
pub(crate) fn length(typed: &str) -> Result<f64, &'static str> {
    typed.parse().ok().filter(|&metres| metres >= 0.0).ok_or("expected a number, 0 or more")
}

/// `K`, `M`, `G` and `T`, alone or before `iB`, are powers of 1024; before `B`, of 1000.
pub(crate) fn size(typed: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 500M, 4GiB or 1.5GB";
    let typed = typed.to_ascii_lowercase();
    let number = typed.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = &typed[number.len()..];
    let power = unit.chars().next().and_then(|prefix| "kmgt".find(prefix)).map_or(0, |at| at + 1);
    let base: f64 = match (power, &unit[power.min(1)..]) {
        (_, "b") => 1000.0,
        (_, "") | (1.., "ib") => 1024.0,
        _ => return Err(EXPECTED),
    };
    let number = number.trim().parse().ok().filter(|&number: &f64| number > 0.0).ok_or(EXPECTED)?;
    Ok((number * base.powi(power as i32)) as u64)
}

fn snap() -> impl TypedValueParser<Value = Snap> {
    PossibleValuesParser::new(["arc", "node"])
        .map(|to| if to == "arc" { Snap::Arc } else { Snap::Node })
}

fn decimal_mark() -> impl TypedValueParser<Value = DecimalMark> {
    PossibleValuesParser::new(["point", "comma"])
        .map(|mark| if mark == "point" { DecimalMark::Point } else { DecimalMark::Comma })
}

/// Parses `10%` or `500`.
pub(crate) fn detour(typed: &str) -> Result<Detour, &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let detour = match typed.trim().strip_suffix('%') {
        Some(percent) => number(percent).map(Detour::percent),
        None => number(typed).map(Detour::length),
    };
    detour
        .and_then(Result::ok)
        .ok_or("expected a share such as 10%, or a length such as 500, 0 or more")
}
