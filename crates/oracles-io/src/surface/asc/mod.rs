//! ASCII grids of Esri and GRASS: a few keywords, then the heights from the north-west.

mod esri;
mod grass;

use std::collections::VecDeque;

use graph::GridLayout;

use super::crs::Declared;
use super::encoding::Encoding;
use super::raster::Raster;
use super::{Lines, Source, sidecars};
use crate::Error;

/// A header has a keyword within this many lines.
const HEADER_LINES: usize = 10;
/// Lines with more numbers than this are rows of a grid, not points with colours and normals.
const MOST_POINT_FIELDS: usize = 16;

struct Header {
    layout: GridLayout,
    declared: Declared,
    encoding: Encoding,
    /// The file's own word for a hole.
    null_word: Option<String>,
}

pub(super) fn open<'a>(source: &'a Source) -> Result<Raster<'a>, Error> {
    let mut lines = Lines::new(source, source.reopened_text());
    lines.advance()?;
    let is_grass = lines
        .text()
        .split_once(':')
        .is_some_and(|(word, _)| word.trim().chars().all(char::is_alphabetic));
    let Header { layout, declared, encoding, null_word } =
        if is_grass { grass::read(&mut lines)? } else { esri::read(&mut lines)? };
    let (columns, rows) = (layout.columns(), layout.rows());
    let values = source.options.values();
    let wrong_count =
        move |found: &str| format!("the header promises {columns} by {rows} {values}, but {found}");
    if (columns as u64).saturating_mul(rows as u64) > source.length / 2 {
        return Err(source.invalid(wrong_count("the file is too short for them")));
    }

    // Rows may be wrapped over several lines, or share one.
    let mut pending = VecDeque::new();
    take_heights(&lines, null_word.as_deref(), &mut pending)?;
    let read_row = move |row: usize, values: &mut Vec<f64>| {
        while pending.len() < columns {
            if !lines.advance()? {
                let found = format!("the file ends after {}", row * columns + pending.len());
                return Err(lines.fault(wrong_count(&found)));
            }
            take_heights(&lines, null_word.as_deref(), &mut pending)?;
        }
        values.extend(pending.drain(..columns));
        if row + 1 == rows && (!pending.is_empty() || lines.advance()?) {
            return Err(lines.fault(wrong_count("there are more")));
        }
        Ok(())
    };
    sidecars::complete(source, Raster { layout, declared, encoding, rows: Box::new(read_row) })
}

/// Whether a `.asc` file is a table of points, as CloudCompare and laser scanners save them.
pub(super) fn holds_points(source: &Source) -> Result<bool, Error> {
    let mut lines = Lines::open(source)?;
    for _ in 0..HEADER_LINES {
        lines.advance()?;
        let first = lines.text().split([' ', '\t', ':']).next().unwrap_or_default();
        let mut keywords = esri::KEYWORDS.iter().chain(&grass::KEYWORDS);
        // A table's header may start with `east` or `north` too, but no value follows.
        let has_value = lines.text().contains(|c: char| c.is_ascii_digit());
        let is_header = has_value && keywords.any(|keyword| keyword.eq_ignore_ascii_case(first));
        let numbers = lines.words().filter(|word| word.parse::<f64>().is_ok());
        if is_header || numbers.take(MOST_POINT_FIELDS + 1).count() > MOST_POINT_FIELDS {
            return Ok(false);
        }
    }
    Ok(true)
}

fn take_heights(
    lines: &Lines,
    null_word: Option<&str>,
    heights: &mut VecDeque<f64>,
) -> Result<(), Error> {
    for word in lines.words() {
        heights.push_back(if Some(word) == null_word { f64::NAN } else { height(lines, word)? });
    }
    Ok(())
}

/// GRASS writes a hole as `*` or `null`, and R as `NA`.
fn height(lines: &Lines, word: &str) -> Result<f64, Error> {
    if matches!(word, "*" | "null" | "NA") { Ok(f64::NAN) } else { lines.number(word) }
}

/// The number of rows or columns that a keyword gives.
fn count(source: &Source, keyword: &str, value: f64) -> Result<usize, Error> {
    if value >= 1.0 && value.fract() == 0.0 {
        return Ok(value as usize);
    }
    Err(source.invalid(format!("{keyword} is {value}, which is not a count")))
}
