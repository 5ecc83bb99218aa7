//! The header of an Esri ASCII grid: lines such as `ncols 20`.

use graph::GridLayout;

use super::{Header, height};
use crate::Error;
use crate::source::quoted;
use crate::surface::crs::Declared;
use crate::surface::encoding::Encoding;
use crate::surface::{Lines, Source};

#[rustfmt::skip]
pub(super) const KEYWORDS: [&str; 10] = [
    "ncols", "nrows", "xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy",
    "nodata_value",
];

/// Starts at the header's first line, and leaves `lines` at the first line of heights.
pub(super) fn read(lines: &mut Lines) -> Result<Header, Error> {
    let source = lines.source();
    let values = Values::read(lines)?;
    Ok(Header {
        layout: values.layout(source)?,
        declared: Declared::beside(source)?,
        encoding: Encoding::plain(values.get("nodata_value")),
        null_word: None,
    })
}

/// The value of each keyword.
struct Values([Option<f64>; KEYWORDS.len()]);

impl Values {
    fn read(lines: &mut Lines) -> Result<Self, Error> {
        let mut values = [None; KEYWORDS.len()];
        while let Some(word) = lines.words().next().filter(|word| height(lines, word).is_err()) {
            let keyword = match word.to_lowercase().replace("centre", "center") {
                short if short == "nodata" => "nodata_value".to_owned(),
                keyword => keyword,
            };
            let slot = KEYWORDS.iter().position(|&known| known == keyword).ok_or_else(|| {
                lines.fault(format!("{} is not a keyword of an ASCII grid", quoted(word)))
            })?;
            let value = lines.words().nth(1);
            let value = value.ok_or_else(|| lines.fault(format!("{keyword} has no value")))?;
            if values[slot].replace(height(lines, value)?).is_some() {
                return Err(lines.fault(format!("{keyword} is given twice")));
            }
            lines.advance()?;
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
        let count = |keyword: &str| super::count(source, keyword, required(keyword)?);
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
