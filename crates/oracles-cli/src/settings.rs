//! The options that every subcommand takes.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inpath_oracle::Detour;
use oracles_io::text::{DecimalMark, Dialect, Encoding, Text};

#[derive(clap::Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Settings {
    /// Threads to work on [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Refuse work that needs more memory than this, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<u64>,
    /// Add a line of JSON with timings to standard error
    #[arg(long, global = true)]
    pub(crate) stats: bool,
    /// The furthest that a place may be moved to put it on the map [default: about one cell]
    #[arg(long, global = true, value_name = "METRES", value_parser = length, allow_negative_numbers = true)]
    pub(crate) max_snap: Option<f64>,
    /// The encoding of text files that are not UTF-8, such as windows-1251 [default: detected]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The decimal mark in tables [default: detected]
    #[arg(long, global = true, value_name = "MARK", value_parser = decimal_mark())]
    decimal_mark: Option<DecimalMark>,
}

impl Settings {
    /// Opens a text file, or standard input for `-`.
    pub(crate) fn open_text(&self, path: &Path) -> Result<Text, oracles_io::Error> {
        Text::open(path, self.dialect())
    }

    pub(crate) fn dialect(&self) -> Dialect {
        let mut dialect = Dialect::default();
        (dialect.encoding, dialect.decimal_mark) = (self.encoding, self.decimal_mark);
        dialect
    }

    /// Refuses `what` if it needs more than `--max-memory`; otherwise returns what is left over.
    pub(crate) fn spare_memory(&self, what: &str, needed: u64) -> anyhow::Result<u64> {
        let limit = self.max_memory.unwrap_or(u64::MAX);
        limit.checked_sub(needed).ok_or_else(|| {
            anyhow::anyhow!("{what} needs about {needed} bytes, and --max-memory is {limit}")
        })
    }
}

/// The machine's memory and swap, where the system says. A build that is expected to need more is
/// refused even without `--max-memory`, since the system would only kill it.
pub(crate) fn machine_memory() -> u64 {
    let facts = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let kilobytes = |name: &str| {
        let rest = facts.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let swap = kilobytes("SwapTotal:").unwrap_or(0);
    kilobytes("MemTotal:").map_or(u64::MAX, |memory| 1024 * (memory + swap))
}

/// Parses a length that is 0 or more, and may be `inf`.
pub(crate) fn length(typed: &str) -> Result<f64, &'static str> {
    typed.parse().ok().filter(|&metres| metres >= 0.0).ok_or("expected a number, 0 or more")
}

/// `K`, `M`, `G` and `T`, alone or before `iB`, are powers of 1024; before `B`, of 1000.
fn size(typed: &str) -> Result<u64, &'static str> {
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
