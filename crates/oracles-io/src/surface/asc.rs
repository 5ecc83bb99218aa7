//! Esri ASCII grids: a few keywords, then the heights from the north-west.

use std::collections::VecDeque;

use graph::GridLayout;

use super::Lines;
use super::assemble;
use super::crs::Declared;
use super::encoding::Encoding;
use super::{Source, SurfaceFile};
use crate::Error;
use crate::source::quoted;

#[rustfmt::skip]
const KEYWORDS: [&str; 10] = [
    "ncols", "nrows", "xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy",
    "nodata_value",
];

pub(super) fn read(source: &Source) -> Result<SurfaceFile, Error> {
    let mut lines = Lines::open(source)?;
    let header = Header::read(&mut lines)?;
    let layout = header.layout(source)?;
    let (columns, rows) = (layout.columns(), layout.rows());
    let values = source.options.values();
    let wrong_count =
        |found: &str| format!("the header promises {columns} by {rows} {values}, but {found}");
    if (columns as u64).saturating_mul(rows as u64) > source.length / 2 {
        return Err(source.invalid(wrong_count("the file is too short for them")));
    }

    // Rows may be wrapped over several lines, or share one.
    let mut pending = VecDeque::new();
    take_heights(&lines, &mut pending)?;
    let encoding = Encoding::plain(header.get("nodata_value"));
    assemble::raster(source, layout, Declared::beside(source)?, encoding, |row, values| {
        while pending.len() < columns {
            if !lines.advance()? {
                let found = format!("the file ends after {}", row * columns + pending.len());
                return Err(lines.fault(wrong_count(&found)));
            }
            take_heights(&lines, &mut pending)?;
        }
        values.extend(pending.drain(..columns));
        if row + 1 == rows && (!pending.is_empty() || lines.advance()?) {
            return Err(lines.fault(wrong_count("there are more")));
        }
        Ok(())
    })
}

fn take_heights(lines: &Lines, heights: &mut VecDeque<f64>) -> Result<(), Error> {
    for word in lines.words() {
        heights.push_back(height(lines, word)?);
    }
    Ok(())
}

/// GRASS writes a hole as `*` or `null`, and R as `NA`.
fn height(lines: &Lines, word: &str) -> Result<f64, Error> {
    if matches!(word, "*" | "null" | "NA") { Ok(f64::NAN) } else { lines.number(word) }
}

/// The value of each keyword.
struct Header([Option<f64>; KEYWORDS.len()]);

impl Header {
    /// Leaves `lines` at the first line of heights.
    fn read(lines: &mut Lines) -> Result<Self, Error> {
        let mut values = [None; KEYWORDS.len()];
        while lines.advance()? {
            let mut words = lines.words();
            let word = words.next().unwrap_or_default();
            if height(lines, word).is_ok() {
                break;
            }
            let keyword = match word.to_lowercase().replace("centre", "center") {
                short if short == "nodata" => "nodata_value".to_owned(),
                keyword => keyword,
            };
            let slot = KEYWORDS.iter().position(|&known| known == keyword).ok_or_else(|| {
                lines.fault(format!("{} is not a keyword of an ASCII grid", quoted(word)))
            })?;
            let value =
                words.next().ok_or_else(|| lines.fault(format!("{keyword} has no value")))?;
            if values[slot].replace(height(lines, value)?).is_some() {
                return Err(lines.fault(format!("{keyword} is given twice")));
            }
        }
        Ok(Self(values))
    }

    fn get(&self, keyword: &str) -> Option<f64> {
        self.0[KEYWORDS.iter().position(|&known| known == keyword)?]
    }

    fn layout(&self, source: &Source) -> Result<GridLayout, Error> {
        let required = |keyword: &str| {
            self.get(keyword).ok_or_else(|| source.invalid(format!("the header has no {keyword}")))
        };
        let count = |keyword: &str| match required(keyword)? {
            count if count >= 1.0 && count.fract() == 0.0 => Ok(count as usize),
            other => Err(source.invalid(format!("{keyword} is {other}, which is not a count"))),
        };
        let (columns, rows) = (count("ncols")?, count("nrows")?);
        let size = |keyword| self.get(keyword).map_or_else(|| required("cellsize"), Ok);
        let (width, depth) = (size("dx")?, size("dy")?);
        let first = |centre, corner, size: f64| match self.get(centre) {
            Some(centre) => Ok(centre),
            None => required(corner).map(|corner| corner + size / 2.0),
        };
        let west = first("xllcenter", "xllcorner", width)?;
        let north = first("yllcenter", "yllcorner", depth)? + (rows - 1) as f64 * depth;
        Ok(GridLayout::new(columns, rows, (width, depth)).with_north_west([west, north]))
    }
}
